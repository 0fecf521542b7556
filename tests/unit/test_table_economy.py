"""Economic tables in the shapes that their publishers and users give them."""

import itertools
import random

import pytest
from pytest import approx
from shared_data import ROOT
from table_forms import as_text, as_xlsx

from lqi import LqiError
from lqi.sources.documents import unpacked
from lqi.sources.user_tables import ReadOptions, read

CASES = ROOT / "tests" / "support" / "tables"
PPP, USD = "current PPP dollars", "current US dollars"


@pytest.fixture
def figures(tmp_path):
    def figures(content, **options):
        """By "country year variable": the value and its unit."""
        path = content
        if isinstance(content, str | bytes):
            path = tmp_path / "table"
            path.write_bytes(content.encode() if isinstance(content, str) else content)
        given = ReadOptions(**options)
        with unpacked(path) as [document]:
            rows = read(document, given).economy.to_pylist()
        given.refuse_idle()
        return {
            "{country} {year} {variable}".format(**r): (approx(r["value"]), r["unit"]) for r in rows
        }

    return figures


def test_the_cases(figures):
    per_head = {"AT11 2020 gdp_local": (31000, "EUR"), "AT12 2020 gdp_local": (35000, "EUR")}
    eurostat = CASES / "eurostat_regional_gdp.csv"
    assert figures(eurostat) == per_head
    assert figures(eurostat, columns={"OBS_VALUE": "gdp_local"}, where=["unit=EUR_HAB"]) == per_head
    for where in (["unit=EUR_HAB"], []):
        assert list(figures(CASES / "economy_where_ignored.csv", where=where)) == [
            "AT11 2020 gdp_local"
        ]
    assert figures(CASES / "owid_hours.csv")["CHL 2022 hours"][0] == 1960
    assert figures(CASES / "owid_gdp.csv")["NOR 2000 gdp"] == (75000, "constant 2021 PPP dollars")
    weo = figures(CASES / "weo.csv")
    assert (weo["NOR 2019 gdp_usd"][0], weo["NOR 2019 population"][0]) == (76000, 5_350_000)


def test_the_imfs_database_without_its_projections(figures):
    found = figures((CASES / "weo_database.tsv").read_text().encode("utf-16"))
    assert {key[4:8] for key in found} == {"2022", "2023"}
    assert {key[9:]: value for key, value in found.items() if "2023" in key} == {
        "gdp_real": (587_000.5, "constant prices"),
        "gdp_local": (588_000.5, "national currency"),
        "gdp": (69_000.5, PPP),
        "investment_share": (0.25, "fraction"),
        "unemployment_rate": (0.077, "fraction"),
        "employment": (5_270_000, "persons"),
        "ppp": (8.5, "national currency"),
    }


def test_the_imfs_mapper_has_its_title_in_the_corner(figures):
    title = (
        "GDP per capita, current prices (Purchasing power parity; international dollars per capita)"
    )
    rows = [
        [title, 2019, 2020, 2099],
        [""],
        ["Chile", 25000.5, "no data", 1e5],
        ["Norway", 7e4, 67000.5, 2e5],
        ["World", 17000.5, 17100.5, 1e5],
        [""],
        ["©IMF, 2024"],
    ]
    assert figures(as_xlsx({"PPPPC": rows})) == {
        "CHL 2019 gdp": (25000.5, PPP),
        "NOR 2019 gdp": (7e4, PPP),
        "NOR 2020 gdp": (67000.5, PPP),
    }


def test_databank_as_a_workbook(figures):
    head = [
        "Country Name",
        "Country Code",
        "Series Name",
        "Series Code",
        "2019 [YR2019]",
        "2020 [YR2020]",
    ]
    rows = [
        [
            "Chile",
            "CHL",
            "GDP per capita, PPP (constant 2021 international $)",
            "NY.GDP.PCAP.PP.KD",
            28000.5,
            "..",
        ],
        ["Chile", "CHL", "Gross capital formation (% of GDP)", "NE.GDI.TOTL.ZS", 25.1, 21.0],
        ["Chile", "CHL", "Population, female", "SP.POP.TOTL.FE.IN", 9.6e6, 9.7e6],
        ["Arab World", "ARB", "Gross capital formation (% of GDP)", "NE.GDI.TOTL.ZS", 27.5, 26.5],
    ]
    notes = [
        ["Code", "License Type", "Indicator Name"],
        ["NE.GDI.TOTL.ZS", "CC BY-4.0", "Gross capital formation (% of GDP)"],
    ]
    book = as_xlsx(
        {
            "Data": [
                head,
                *rows,
                [""],
                ["Data from database: World Development Indicators"],
                ["Last Updated: 07/01/2025"],
            ],
            "Series - Metadata": notes,
        }
    )
    assert figures(book) == {
        "CHL 2019 gdp_real": (28000.5, "constant 2021 PPP dollars"),
        "CHL 2019 investment_share": (0.251, "fraction"),
        "CHL 2020 investment_share": (0.21, "fraction"),
    }


EUROSTAT = """freq,unit,na_item,geo\\TIME_PERIOD\t2019 \t2020
A,CLV10_EUR_HAB,B1GQ,AT\t38090 \t35390 p
A,CLV_PCH_PRE_HAB,B1GQ,AT\t1.1 \t-7.0
A,CP_EUR_HAB,B1GQ,AT\t44740 \t:
A,CP_EUR_HAB,P3,AT\t31000 \t30000
A,CP_EUR_HAB,B1GQ,EU27_2020\t31300 \t30000
A,CP_PPS_EU27_2020_HAB,B1GQ,AT\t39400 \t37500
A,PC_EU27_2020_HAB_MEUR_CP,B1GQ,AT\t142.9 \t142.1
"""


def test_eurostats_units(figures):
    assert figures(EUROSTAT) == {
        "AUT 2019 gdp_real": (38090, "constant prices"),
        "AUT 2020 gdp_real": (35390, "constant prices"),
        "AUT 2019 gdp_local": (44740, "EUR"),
    }


@pytest.mark.parametrize(
    ("text", "options"),
    [
        ("country,year,GDP per capita (constant 2015 US$)\nSWE,2020,5e4", {}),
        (
            "country,year,GDP per capita (constant 2015 US$)\nSWE,2020,5e4",
            {"columns": {"GDP per capita (constant 2015 US$)": "gdp"}},
        ),
        ("In chained 2017 dollars\ncountry,year,gdp_local\nSWE,2020,5e4", {}),
        ("Real income a head\ncountry,2019,2020\nSWE,5e4,5e4", {"variable": "gdp"}),
        ("country,year,unit,gdp\nSWE,2020,2015 prices (volume),5e4", {}),
        ("country,year,gdp\nSWE,2020,5e4\nNote: at constant prices", {}),
        ("Entity,Code,Year,ny_gdp_pcap_pp_kd\nSweden,SWE,2020,5e4", {}),
    ],
)
def test_constant_prices_never_pass_as_current(figures, text, options):
    assert all(unit.startswith("constant") for _, unit in figures(text, **options).values())


def test_a_gdp_of_unknown_money_is_refused(figures):
    with pytest.raises(LqiError, match="does not say what money"):
        figures("Entity,Code,Year,GDP per capita\nSweden,SWE,2020,5e4")
    with pytest.raises(LqiError, match="Name one with --variable"):
        figures("country,2019,2020\nSWE,1600,1590")


@pytest.mark.parametrize("seed", range(4))
def test_every_shape_gives_the_same_figures(figures, seed):
    chance, places, years = random.Random(seed), ["Chile", "Kenya", "Norway"], [2018, 2019]
    names = {"hours": "Average annual hours per worker", "population": "Population (thousands)"}
    given = {
        key: chance.randint(1400, 2200) + 0.5 for key in itertools.product(places, years, names)
    }
    expected = figures(
        as_text(
            [
                ["country", "year", *names],
                *(
                    [p, y, given[p, y, "hours"], 1000 * given[p, y, "population"]]
                    for p in places
                    for y in years
                ),
            ]
        )
    )
    assert len(expected) == 12
    shapes = [
        [
            ["Area", "Time", "Indicator", "Value"],
            *([p, y, names[v], x] for (p, y, v), x in given.items()),
        ],
        [
            ["Country", "Series", *years],
            *([p, names[v], *(given[p, y, v] for y in years)] for p in places for v in names),
        ],
        [
            ["Year", "Series", *places],
            *([y, names[v], *(given[p, y, v] for p in places)] for y in years for v in names),
        ],
        [
            ["Country", *(f"{names[v]} {y}" for v in names for y in years)],
            *([p, *(given[p, y, v] for v in names for y in years)] for p in places),
        ],
    ]
    for rows in shapes:
        assert figures(as_text(rows, separator=";", decimal=",")) == expected
        assert figures(as_xlsx({"Sheet1": rows})) == expected


def test_regions_are_one_under_their_codes_and_names(figures):
    for column in ("ON;QC", "CA-ON;CA-QC", "Ontario;Québec", "35 Ontario;Province of Quebec"):
        rows = "".join(f"{label},2019,1700\n" for label in [*column.split(";"), "Canada"])
        found = figures(f"where,year,hours\n{rows}", parent="Canada")
        assert list(found) == ["CA-ON 2019 hours", "CA-QC 2019 hours"]
    european = "geo,year,hours\nAT,2019,1600\nAT11,2019,1600\nDE11,2019,1400\nFRK2,2019,1500"
    assert list(figures(european, parent="AUT")) == ["AT11 2019 hours"]
    assert list(figures("state,year,hours\nGeorgia,2019,1800", parent="USA")) == [
        "US-GA 2019 hours"
    ]


def test_our_world_in_data_with_its_aggregates_and_ancient_years(figures):
    head = "Entity,Code,Year,Labor share of GDP,Population - Sex: all - Age: all"
    rows = ["Kenya,KEN,2019,42.5,5e7", "Least developed,,2019,40,1e9", "Peru,PER,2019,45,3e7"]
    found = figures("\n".join([head, *rows, "Peru,PER,-100,,1e6"]))
    assert {key: value for key, (value, _) in found.items()} == {
        "KEN 2019 labour_share": 0.425,
        "KEN 2019 population": 5e7,
        "PER 2019 labour_share": 0.45,
        "PER 2019 population": 3e7,
    }


def test_eurostats_workbook_has_its_unit_above_the_table(figures):
    rows = [
        ["Dataset:", "Gross domestic product (GDP) at current market prices by NUTS 2 region"],
        ["Unit of measure", "", "Euro per inhabitant"],
        ["TIME", "2019", "", "2020", ""],
        ["GEO (Labels)"],
        ["Wien", 52700, "", 50400, "p"],
    ]
    assert figures(as_xlsx({"Sheet 1": rows}), parent="AUT") == {
        "AT-9 2019 gdp_local": (52700, "EUR"),
        "AT-9 2020 gdp_local": (50400, "EUR"),
    }


@pytest.mark.parametrize("heading", ["gdp_ppp", "gdp_real", "GDP per capita"])
def test_a_column_of_price_bases_outranks_the_heading(figures, heading):
    found = figures(f"country,year,{heading},price_basis\nSWE,2020,5e4,constant 2021")
    assert [unit for _, unit in found.values()] == ["constant 2021 PPP dollars"]
