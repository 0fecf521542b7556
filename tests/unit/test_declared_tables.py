"""Agencies' layouts, a user's own layout, and tables that were once misread."""

import json
import random
import re
import shlex
import shutil
import tomllib

import pytest
import regional_tables
from shared_data import ROOT

from lqi.api.inspect import inspect_file, write_draft
from lqi.cli import main
from lqi.common.errors import LqiError
from lqi.common.home import Home
from lqi.sources import intake
from lqi.sources.countries import find_country
from lqi.sources.read import read_entry
from lqi.sources.user_tables import ReadOptions

TABLES = ROOT / "tests/support/tables"
MORE = TABLES / "more"


@pytest.fixture
def load(tmp_path):
    """What a refresh reads from a file, or the reason why it does not use it."""

    def run(path, earlier=False, **options):
        [entry] = intake.file_entries(Home(tmp_path / "home"), [path], options, [])
        [reading] = read_entry(entry.model_copy(update={"declared": not earlier}), path)
        if reading.unused_reason:
            raise LqiError(reading.unused_reason)
        return reading.dataset

    return run


@pytest.fixture
def written(tmp_path):
    def write(text, layout=None, name="t.csv"):
        (tmp_path / name).write_bytes(text if isinstance(text, bytes) else text.encode())
        if layout:
            (tmp_path / f"{name}.layout.toml").write_text(layout, encoding="utf-8")
        return tmp_path / name

    return write


def economy(dataset, *columns):
    rows = dataset.economy.to_pylist()
    return {(r["country"], r["year"]): tuple(r[c] for c in ("value", *columns)) for r in rows}


def test_a_nuts_code_is_not_the_iso_code_that_looks_like_it(load, written):
    regions = load(MORE / "nuts_read_as_iso.csv", parent="PRT").regions
    assert regions == {"PT11": "Norte", "PT15": "Algarve", "PT17": "Área Metropolitana de Lisboa"}
    iso = written("region,year,gdp\nPT-11,2020,30000\nPT-13,2020,20000\n")
    assert load(iso, parent="PRT").regions == {"PT-11": "Lisboa", "PT-13": "Porto"}
    older = written("region,year,gdp\nFR21,2010,30000\nFR22,2010,20000\n")
    assert set(load(older, parent="FRA").regions) == {"FR21", "FR22"}


@pytest.mark.parametrize("earlier", [False, True])
def test_the_imfs_forecasts_are_left_out(load, earlier):
    found = economy(load(MORE / "outlook_years_as_observed.xlsx", earlier), "source", "imputed")
    assert {year for _, year in found} == {2023, 2024}
    # What a released version stored as the user's own keeps its rank.
    assert found["AUT", 2023] == (70000, "user" if earlier else "imf", False)
    assert found["AUT", 2024][2] is not earlier


def test_money_has_the_scale_and_currency_of_the_corner_or_is_refused(load, written):
    dataset = load(MORE / "unit_in_corner_cell.xlsx", variable="gdp_total")
    assert economy(dataset, "unit")["AUT", 2022] == (410.5e9, "USD")
    bare = written("country,2021,2022\nAustria,400,410\nKenya,100,110\n")
    with pytest.raises(LqiError, match="what currency and scale"):
        load(bare, variable="gdp_total")
    assert economy(load(bare, True, variable="gdp_total"))["AUT", 2022] == (410,)


@pytest.mark.parametrize("where", [[], ["POPULATION TOTAL - BY AGE"]])
def test_totals_after_the_women_are_both_sexes(load, where):
    dataset = load(MORE / "total_section_after_female.csv", country="AUT", where=where)
    infants = {r["sex"]: r["population"] for r in dataset.populations.to_pylist() if not r["age"]}
    assert infants == {"both": 199570} | ({} if where else {"female": 99785, "male": 99785})


def test_other_tables_that_were_refused(load, written):
    hours = MORE / "coded_ilo_hours.csv"
    assert economy(load(hours), "source")["AUT", 2021] == (34, "ilo")
    told = {"where": ["ECO_SECTOR_TOTAL"], "variable": "weekly_hours", "columns": {"SEX_T": "both"}}
    assert economy(load(hours, **told), "source")["AUT", 2021] == (34, "user")
    aged = load(MORE / "economy_with_age_column.csv", where=["Y_GE15"], variable="employment")
    assert economy(aged)["AUT", 2022] == (4_100_000,)
    named = load(MORE / "agency_country_names.csv").places
    assert " ".join(named) == "AUT BHS CHL CHN COD FRA GMB HKG IND JPN KEN LAO MAC PER"
    assert [find_country(code) for code in ("ZAR", "ROM", "TMP")] == ["COD", "ROU", "TLS"]
    people = load(MORE / "short_table_among_notes.csv", country="AUT").populations.to_pylist()
    assert max(row["population"] for row in people if row["age"] == 0) == 199570
    odd = written("country,year,gdp\nNorth; East,2020,30000\nSouth; West,2020,31000\n")
    assert load(odd).places == ["North; East", "South; West"]


@pytest.mark.parametrize(
    ("name", "options", "cause"),
    [
        ("total_gdp_workbook.xlsx", {}, "total GDP"),
        ("pps_with_variable.tsv", {"variable": "gdp"}, r"\(PPS\), which are not used"),
        ("lfs_pointer.xlsx", {}, "Git LFS pointer"),
    ],
)
def test_a_refusal_names_the_cause(load, name, options, cause):
    with pytest.raises(LqiError, match=cause):
        load(MORE / name, **options)


def e0_of(path, capsys):
    economic = ["--gdp", "40000", "--w", "0.1", "--labour-share", "0.6"]
    main(["compute", "--life-table", str(path), *economic, "--json"])
    return json.loads(capsys.readouterr().out)["e0"]


@pytest.mark.parametrize(
    ("name", "e0"),
    [
        ("dotted_headings", 79.65),
        ("two_year_columns", 79.64),
        ("deaths_word_holds_population", 79.64),
    ],
)
def test_life_expectancies(name, e0, capsys):
    assert e0_of(MORE / f"{name}.csv", capsys) == pytest.approx(e0, abs=0.015)


def test_the_life_table_database_gives_the_whole_country_in_the_middle_year(load, written):
    header, *rows = (MORE / "two_year_columns.csv").read_text().splitlines()
    rural = [row.replace("IND,0,0,", "IND,0,R,").replace(",0.00432,", ",0.5,") for row in rows]
    tables = load(written("\n".join([header, *rural, *rows]))).life_tables.to_pandas()
    assert set(zip(tables.source, tables.country, tables.year, strict=True)) == {
        ("hld", "IND", 2016)
    }
    assert tables[(tables.sex == "male") & (tables.age == 0)].mx.tolist() == [0.00432]
    assert tables.width.isna().sum() == 2


def test_eurostats_regions(load, written):
    def read(table, **options):
        return load(written(regional_tables.text(table), name=f"estat_{table}.tsv"), **options)

    gdp = economy(read("nama_10r_2gdp", parent="PRT"), "variable")
    assert gdp == {("PT11", 2019): (0.8, "gdp_relative"), ("PT17", 2019): (1.3, "gdp_relative")}
    assert read("nama_10r_2gdp").parents == {
        "PT11": "PRT",
        "PT17": "PRT",
        "PL21": "POL",
        "MT00": "MLT",
    }
    assert economy(read("lfst_r_lfe2emp", parent="POL")) == {("PL21", 2019): (1_100_000,)}
    people = read("demo_r_pjangroup").populations.to_pandas()
    assert (people.population.sum(), people.age.max()) == (18 * 125_000, 85)
    assert read("demo_r_mlife", parent="PRT").regions == {"PT11": "Norte"}
    # Released versions took the countries of such a file, and its regions only as the user's own.
    assert read("demo_r_mlife", earlier=True).places == ["PRT"]
    assert read("demo_r_mlife", earlier=True, parent="PRT").places == ["PT1", "PT11"]
    with pytest.raises(LqiError, match="no figure of a NUTS 2 region of AUT"):
        read("nama_10r_2gdp", parent="AUT")


def test_flags_and_multipliers(load, written):
    bulk = "unit,geo\\time\t2020 \t2019 \t2018 \nEUR_HAB,PT11\t17000 f\t16000 i\t: c\n"
    found = economy(load(written(bulk, name="nama_10r_2gdp.tsv")), "unit", "imputed")
    assert found == {("PT11", 2019): (16000, "EUR", True)}
    header = (
        "DATAFLOW,FREQ,REF_AREA,INDICATOR,TIME_PERIOD,OBS_VALUE,UNIT_MEASURE,UNIT_MULT,OBS_STATUS"
    )
    rows = ["A,KE,POP,2020,52.2,PS,6,A", "A,KE,POP,2021,53,PS,6,F", "Q,KE,POP,2020-Q1,52,PS,6,A"]
    plain = written("\n".join([header, *(f"X:Y(1.0),{row}" for row in rows)]))
    assert economy(load(plain)) == {("KEN", 2020): (52_200_000,)}


ODD = "Tafel 7\nQ;Z;K\n" + "".join(f"{age};{0.1 * 1.08**age:.4f};x\n" for age in range(101))
ODD_LAYOUT = """header_rows = [2]
columns = { age = "Q" }
fixed = { place = "Austria", year = 2021 }
figures = [{ column = "#2", holds = "mx", scale = 0.001 }]
"""


def test_a_layout_beside_a_table_serves_refresh_and_compute(load, written, capsys):
    path = written(ODD, ODD_LAYOUT)
    rows = load(path).life_tables.to_pandas()
    assert (set(rows.country), set(rows.year), set(rows.sex)) == ({"AUT"}, {2021}, {"both"})
    assert rows.mx[50] == pytest.approx(1e-4 * 1.08**50, rel=1e-4)
    alive, lived = 1, 0
    for tenth in range(1300):
        rate = 1e-4 * 1.08 ** (tenth // 10)
        alive, lived = alive * 2.718281828 ** (-rate / 10), lived + alive / 10 * (1 - rate / 20)
    assert e0_of(path, capsys) == pytest.approx(lived, abs=0.05)


@pytest.mark.parametrize(
    ("old", "new", "cause"),
    [
        ('"#2"', '"Y"', "has no column 'Y'.*Q, Z, K"),
        ("0.001", "1", "row 42: the rate at age 39 leaves no one alive"),
        ('"mx"', '"?"', "holds is '\\?'"),
        ('"mx"', '"gdp_local"', "needs a unit"),
        ('age = "Q"', 'age = "K"', "row 3: 'x' is no age"),
        ('age = "Q"', "", "row 4: gives another mx"),
        ("[2]", "[2]\nlast_row = 50", "stops at age 47"),
        ("[2]", "[2]\nfirst_row = 4", "starts at age 1"),
        ("[2]", "[2000]", "has no row 2000"),
        ("[2]", "[2]\nacross = '('", "no regular expression"),
        ("[2]", "[2", "not valid TOML"),
    ],
)
def test_a_wrong_layout_is_named(load, written, old, new, cause):
    with pytest.raises(LqiError, match=cause):
        load(written(ODD, ODD_LAYOUT.replace(old, new)))


@pytest.mark.parametrize("seed", range(5))
def test_the_order_of_rows_and_columns_does_not_matter(load, written, seed):
    draw = random.Random(seed)
    values = {(c, y): draw.randint(900, 2500) for c in ("AUT", "KEN") for y in (2019, 2020)}
    rows = [
        [c, y, value, kind] for (c, y), v in values.items() for value, kind in ((v, "a"), (1, "b"))
    ]
    order = draw.sample(range(4), 4)
    lines = [["c", "y", "v", "k"], *draw.sample(rows, len(rows))]
    layout = 'columns = {place = "c", year = "y", value = "v"}\nkeep = {k = "a"}\n'
    text = "\n".join(",".join(str(line[at]) for at in order) for line in lines)
    found = economy(load(written(text, layout + 'figures = [{holds = "hours"}]')))
    assert found == {key: (value,) for key, value in values.items()}


def test_a_draft_says_what_it_could_not_understand_and_works_once_completed(load, written):
    path = written("Land;Jahr;Art;Zq\nAustria;2020;a;1.600,5\nAustria;2020;b;3,5\n")
    target = write_draft(path, ReadOptions())
    text = target.read_text(encoding="utf-8")
    assert tomllib.loads(text)["figures"] == [{"column": "Zq", "holds": "?", "scale": 1}]
    with pytest.raises(LqiError, match="exists already"):
        write_draft(path, ReadOptions())
    target.write_text(text.replace('holds = "?"', 'holds = "hours"').replace('# "Art"', '"Art"'))
    assert economy(load(path)) == {("AUT", 2020): (1600.5,)}


CASES = sorted(path for path in TABLES.rglob("*.*") if path.suffix in (".csv", ".tsv", ".xlsx"))
PROPOSED = {
    r"Give --country and --year\.": lambda _: {"country": "AUT", "year": "2020"},
    r"Give --country\.": lambda _: {"country": "AUT"},
    r"Give --year\.": lambda _: {"year": "2020"},
    r'--where "([^"=]+)=LABEL" among: ([^,.]+)': lambda m: {"where": [f"{m[1]}={m[2]}"]},
    r'--column ("[^"]+=ignore")': lambda m: {"columns": dict([shlex.split(m[1])[0].split("=")])},
    r'--column "([^"]+)=NAME"': lambda m: {"columns": {m[1]: "gdp"}},
    r"give --decimal (.)": lambda m: {"decimal": m[1]},
}


@pytest.mark.parametrize("case", CASES, ids=lambda path: path.name)
def test_inspect_agrees_with_refresh_and_a_proposed_option_removes_its_cause(load, tmp_path, case):
    path, options, causes = shutil.copy(case, tmp_path), {}, []
    while True:
        [report] = inspect_file(tmp_path / case.name, ReadOptions(**options))
        promised = report.get("refresh", "").startswith("read as")
        try:
            load(tmp_path / case.name, **options)
        except LqiError as error:
            assert not promised, path
            assert str(error) not in causes
            causes.append(str(error))
        else:
            assert promised, path
            return
        offers = [give(m) for text, give in PROPOSED.items() if (m := re.search(text, causes[-1]))]
        if not offers:
            return
        options |= offers[0]


@pytest.mark.parametrize(
    "table",
    [
        "country,2023,2024e,2025 (forecast),2026f\nAUT,1600,1590,1580,1570",
        "country,2023,2024,2025F\nAUT,1600,1590,1580",
        "country,year,hours\nAUT,2023,1600\nAUT,2024,1590 e\nAUT,2025,1580 f",
        "country,year,hours\nAUT,2023,1600\nAUT,2024p,1590\nAUT,2025 (proj.),1580",
        "country,year,hours,kind\nAUT,2025,1580,Forecast\nAUT,2024,1590,\nAUT,2023,1600,",
        "REF_AREA,TIME_PERIOD,OBS_VALUE,OBS_STATUS\nAUT,2023,1600,A\nAUT,2024,1590,E\n"
        "AUT,2025,1580,F",
    ],
)
def test_what_any_table_marks_as_a_forecast_is_left_out(load, written, table):
    found = load(written(table), variable="hours")
    figures = {row["year"]: row["value"] for row in found.economy.to_pylist()}
    assert figures == {2023: 1600, 2024: 1590}
    assert any("marked as projected" in note for note in found.notes)


def test_a_stored_table_of_forecasts_stops_no_refresh(written, tmp_path):
    path = written("country,year,hours\nAUT,2025,1580 f")
    [entry] = intake.file_entries(Home(tmp_path / "home"), [path], {}, [])
    [reading] = read_entry(entry.model_copy(update={"declared": False}), path)
    assert "only forecasts" in reading.unused_reason


def test_a_declared_table_names_what_it_leaves_out_and_the_key_that_helps(load, written):
    head = (
        "DATAFLOW;FREQ;REF_AREA;INDICATOR;TIME_PERIOD;OBS_VALUE;OBS_STATUS;UNIT_MULT;UNIT_MEASURE"
    )
    rows = [f"X;A;{place};EMP;2022;4442.6;A;3;PS" for place in ("AT", "EA20")]
    text = "\n".join([head, *rows])
    assert "No countries, and left out: EA20." in load(written(text)).notes
    with pytest.raises(LqiError, match='write decimal = "," in a layout'):
        load(written(text.replace("4442.6", "4442,6")))
