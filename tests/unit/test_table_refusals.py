"""What the reader refuses, and how it tells countries from regions."""

import gzip

import numpy as np
import pytest
from table_forms import (
    ABRIDGED,
    as_ods,
    as_parquet,
    as_text,
    as_xlsx,
    as_zip,
    assert_holds,
    labels,
    loaded,
    plain,
    rezipped,
    table,
    understood,
)

from lqi.common.errors import LqiError, UnusedFileError
from lqi.sources import documents
from lqi.sources.tabular import limits
from lqi.sources.tabular.periods import Period, choose_period, parse_period
from lqi.sources.user_tables import ReadOptions
from lqi.sources.user_tables.life_tables.ages import OPEN, parse_age
from lqi.sources.user_tables.places import place_in_titles, resolve_places


def changed(rows, age, value):
    rows[age + 1][1] = value
    return rows


def without(rows, row):
    return rows[:row] + rows[row + 1 :]


def starts_only(ages):
    return [["age", "mx"], *([age, 0.02] for age in ages)]


@pytest.mark.parametrize(
    ("rows", "message"),
    [
        (changed(plain(), 30, -0.001), "row 32: the death rate at age 30 is negative"),
        (changed(plain("qx"), 85, 1.2), "row 87: qx at age 85 is 1.2"),
        (changed(plain("qx"), 30, 1.0), "row 32: the rate at age 30 leaves no one alive"),
        (changed(plain("lx"), 30, 99999.0), "row 32: the survivors rise at age 30"),
        (changed(plain(), 30, ""), "row 31: age 30 is missing"),
        (changed(plain(), 0, "about 1"), "row 2, column 2: 'about 1' is not a number"),
        (changed(plain(), 30, "inf"), "row 32, column 2: 'inf' is not a number"),
        (as_text(plain()).replace(b"\n30,0.", b"\n30,0,"), "row 32: has more figures than"),
        (without(plain(), 41), "row 41: age 40 is missing"),
        (without(plain(), 96), "row 96: age 95 is missing"),
        (without(plain(), 1), "row 2: the table starts at age 1"),
        (plain()[:67], "row 67: the table stops at age 65"),
        (without(plain(ages=ABRIDGED), 7), "row 7: ages 25-29 are missing"),
        (starts_only(np.delete(ABRIDGED, 6)), "row 7: ages 25-29 are missing"),
        (starts_only(np.delete(ABRIDGED, -2)), "row 19: ages 85-89 are missing"),
        (starts_only([*range(41), *range(45, 101)]), "row 42: ages 41-44 are missing"),
        ([*plain(), [30, 0.5]], "row 103: conflicting duplicate: mx at age 30 .* in row 32"),
        ([*plain()[:-1], ["c. 100 (or so)", 0.5]], "row 102: .* is not an age"),
        ([["age", "mx"], *([age, 20.0] for age in range(101))], "--per"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_a_faulty_table_is_refused_with_its_row(tmp_path, rows, message):
    with pytest.raises(LqiError, match=f"^table.dat, .*{message}"):
        understood(tmp_path, rows)


def test_an_empty_first_cell_does_not_hide_the_headings(tmp_path):
    rows = [["year", "age", "mx"], *([year, *row] for year in (2019, 2020) for row in plain()[1:])]
    rows[1][2] = "n/a"
    assert_holds(understood(tmp_path, rows, year=2020), "mx", years=[2020])


def test_identical_duplicates_and_empty_cells_at_the_oldest_ages_pass(tmp_path):
    assert_holds(understood(tmp_path, [*plain(), plain()[31]]), "mx")
    assert understood(tmp_path, changed(plain(), 97, ".")).life_tables["age"][-1].as_py() == 96


def test_measures_that_disagree_are_refused(tmp_path):
    rows = [["age", "mx", "qx"], *zip(labels(), 2 * table()["mx"], table()["qx"], strict=True)]
    with pytest.raises(LqiError, match="--measure"):
        understood(tmp_path, rows)
    assert_holds(understood(tmp_path, rows, measure="qx"), "qx")


def test_a_mark_that_could_be_decimal_or_thousands_needs_the_option(tmp_path):
    content = as_text([["age", "population"], *([age, "12.345"] for age in range(101))], ";")
    with pytest.raises(LqiError, match="--decimal"):
        understood(tmp_path, content)
    assert understood(tmp_path, content, decimal=",").populations["population"][0].as_py() == 12345


@pytest.mark.parametrize(
    "content",
    [b"", b"# Notes\n\nWords.\n", b"%PDF-1.7", b"code,name\n1100,North\n1101,South\n", plain("ex")],
)
def test_a_file_that_is_no_table_of_ours_is_unused(tmp_path, content):
    with pytest.raises(UnusedFileError, match=r"^table\.dat"):
        loaded(tmp_path, content)


def test_a_refresh_needs_a_country_and_a_year(tmp_path):
    with pytest.raises(LqiError, match="Give --country and --year"):
        loaded(tmp_path, plain())
    first = loaded(tmp_path, plain(), country="Sweden", year="2021/23").life_tables.to_pylist()[0]
    assert (first["source"], first["country"], first["year"]) == ("user", "SWE", 2022)


def places_read(tmp_path, heading, *places):
    rows = [[*place.split("/"), 2020, *row] for place in places for row in plain()[1:]]
    dataset = loaded(tmp_path, [[*heading.split("/"), "year", "age", "mx"], *rows])
    return set(dataset.life_tables["country"].to_pylist())


def test_aggregates_are_left_out_and_regions_keep_their_text(tmp_path):
    places = ("NA", "Sweden", "usa", "Deutschland", "WLD", "EU27_2020", "North Shore")
    expected = {"NAM", "SWE", "USA", "DEU", "North Shore"}
    assert places_read(tmp_path, "country", *places) == expected
    assert places_read(tmp_path, "country/region", "USA/North Shore") == {"North Shore"}
    assert places_read(tmp_path, "country/region", "SWE/Europe") == {"SWE"}


@pytest.mark.parametrize(
    ("places", "regional"),
    [(["Georgia", "Texas", "Ohio"], False), (["CA", "TX", "NY"], False), (["Georgia"], True)],
)
def test_a_region_is_not_taken_for_the_country_of_its_name(places, regional):
    assert list(resolve_places(places, regional).values()) == places


@pytest.mark.parametrize(
    ("title", "country"),
    [
        ("Life table, Germany, 2020", "DEU"),
        ("Life table: Bayern, Germany", ""),
        ("Life table for the Hispanic population: United States, 2021", ""),
        ("West Germany, Life tables", ""),
        ("Life table for Georgia", ""),
    ],
)
def test_a_title_gives_the_country_only_if_it_means_all_of_it(title, country):
    assert place_in_titles([title]) == country


@pytest.mark.parametrize(
    ("label", "start", "last"),
    [
        ("<1 year", 0, 0),
        ("unter 1 Jahr", 0, 0),
        ("1 bis unter 5 Jahre", 1, 4),
        ("AGEGROUP_YEARS05-09", 5, 9),
        ("AGE85PLUS", 85, OPEN),
        ("[5,10)", 5, 9),
        ("Y_GE85", 85, OPEN),
        ("≥ 90", 90, OPEN),
        ("100 and older", 100, OPEN),
        ("100-", 100, OPEN),
    ],
)
def test_age_labels(label, start, last):
    assert parse_age(label)[:2] == (start, last)


def test_periods_are_dated_and_chosen_by_their_middle():
    assert [parse_period(text).year for text in ("2022/24", "1999/01", "2021/22")] == [
        2023,
        2000,
        2021,
    ]
    offered = [Period(2020, 2022), Period(2021, 2023)]
    chosen = [choose_period(Period(year, year), offered) for year in (2021, 2022, 2023, 2024)]
    assert chosen == [offered[0], offered[1], offered[1], None]


def test_options_survive_json():
    options = ReadOptions(year=2020, where=["Group=T"], columns={"Kor": "age"}, per=1000)
    assert ReadOptions.model_validate_json(options.model_dump_json()) == options


def economy(tmp_path, text, **options):
    dataset = loaded(tmp_path, text.encode(), **options)
    rows = dataset.economy.to_pylist()
    return {row["variable"]: (row["value"], row["unit"]) for row in rows}, dataset.notes


def test_economic_columns_with_their_units(tmp_path):
    text = (
        "Country;Year;GDP per capita;Labor share (%);gdp_local;currency;growth;colour\n"
        "Sweden;2020;55.000,5;58;490.000;sek;1,5%;blue\n"
    )
    values, notes = economy(tmp_path, text)
    assert values == {
        "gdp": (55000.5, "current PPP dollars"),
        "labour_share": (0.58, "fraction"),
        "gdp_local": (490000, "SEK"),
        "growth": (0.015, "fraction per year"),
    }
    assert any("not used: colour" in note for note in notes)
    values, _ = economy(tmp_path, "country,year,gdp,price_basis\nSWE,2020,5e4,constant 2021\n")
    assert values == {"gdp": (5e4, "constant 2021 PPP dollars")}


@pytest.mark.parametrize(
    ("columns", "cells", "message"),
    [
        ("labour_share", "58", "row 2: labour_share is 58.*fraction"),
        ("growth", "1.5", "row 2: growth is 1.5.*fraction"),
        ("hours", "38", "row 2: hours is 38"),
        ("gdp", "165,000", "row 2: has more figures than"),
        ("gdp", "-5", "row 2: gdp is -5"),
        ("population,employment", "1000000,480", "row 2: employment is 0.00048 times"),
        ("gdp,labour_shar", "50000,0.6", "row 1: the column 'labour_shar'.*labour_share"),
        ("gdp_local,currency", "50000,crowns", "row 2: the currency 'crowns'"),
        ("gdp,price_basis", "50000,real", "row 2: the price_basis 'real'"),
        ("gdp,source", "50000,worldbnk", "row 2: the source 'worldbnk'"),
        ("gdp", "50000\nSweden,2020,51000", "row 3: conflicting duplicate"),
    ],
)
def test_a_faulty_economic_value_is_refused_with_its_row(tmp_path, columns, cells, message):
    with pytest.raises(LqiError, match=message):
        economy(tmp_path, f"country,year,{columns}\nSWE,2020,{cells}\n")


@pytest.mark.parametrize(
    ("module", "limit", "content"),
    [
        (documents, "LARGEST_FILE", as_text(plain())),
        (documents, "LARGEST_UNPACKED", gzip.compress(as_text(plain()))),
        (documents, "LARGEST_UNPACKED", as_zip({"a": as_text(plain())})),
        (documents, "LARGEST_WORKBOOK_UNPACKED", as_ods(plain())),
        (documents, "MOST_MEMBERS", as_zip({str(name): b"" for name in range(60)})),
        (limits, "MOST_ROWS", as_text(plain())),
        (limits, "MOST_ROWS", as_parquet(plain())),
        (limits, "MOST_CELLS", as_text(plain())),
        (limits, "MOST_WORKBOOK_CELLS", as_ods(plain())),
        (limits, "LONGEST_LINE", b"1," * 50_000),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_each_limit_is_enforced(tmp_path, monkeypatch, module, limit, content):
    monkeypatch.setattr(module, limit, 50)
    with pytest.raises(LqiError, match="limit"):
        understood(tmp_path, content)


def test_a_small_workbook_that_claims_billions_of_cells_is_refused(tmp_path):
    def far_corner(xml):
        return xml.replace(b'<row r="2"', b'<row r="1048576"').replace(b'"B2"', b'"XFD1048576"')

    with pytest.raises(LqiError, match="limit"):
        understood(tmp_path, rezipped(as_xlsx({"a": [[1, 2], [3, 4]]}), far_corner))
