"""Each check fails on the fault that it is there for."""

import shutil

import pytest
from generated import economy, life_tables, saved

import lqi
from lqi.sql import gate, staging

COUNTRIES = ["AUT", "BEL", "CHE", "DNK", "ESP"]
REMEMBER = """INSERT INTO previous_results
    SELECT 'r1', {country}, year, method, options, swtp / {factor}, g, q, c_delta, price_basis,
           NULL, NULL
    FROM results JOIN methods USING (method)"""
FAULTS = [
    ("unique_keys", "INSERT INTO results FROM results WHERE year = 2000", "more than once"),
    (
        "unique_keys",
        "INSERT INTO life_table_observations FROM life_table_observations WHERE age = 3",
        "life table is given more than once",
    ),
    ("ranges", "UPDATE inputs SET value = 34 WHERE variable = 'hours'", "hours is 34"),
    ("ranges", "UPDATE inputs SET value = 'nan' WHERE variable = 'gdp'", "gdp is nan"),
    ("finite_values", "UPDATE results SET c_pi = 'inf' WHERE year = 2000", "infinite"),
    ("finite_values", "UPDATE results SET swtp = NULL WHERE year = 2000", "missing"),
    ("finite_values", "UPDATE results SET q = -q WHERE year = 2000", "not positive"),
    ("implausible_jump", REMEMBER.format(country="country", factor=2.1), "went from"),
    (
        "implausible_rate",
        """INSERT INTO previous_rates
           SELECT 'r1', country, year, variable, price_basis, unit, source_year, value * 1000
           FROM inputs JOIN results USING (country, year) WHERE variable = 'to_local_currency'""",
        "its conversion to USD went from",
    ),
    ("country_lost", REMEMBER.format(country="'CAN'", factor=1), "has none now"),
]


@pytest.fixture
def connection(sample_home, tmp_path):
    shutil.copy(sample_home / "warehouse.duckdb", tmp_path)
    with staging.opened(tmp_path / "warehouse.duckdb") as stage:
        yield stage.connection


def test_every_check_has_a_fault_here():
    assert {check for check, *_ in FAULTS} == set(gate.CHECKS)


@pytest.mark.parametrize(("check", "fault", "reason"), FAULTS)
def test_a_check_passes_until_its_fault_is_made(connection, check, fault, reason):
    assert gate.findings(connection, check) == []
    connection.execute(fault)
    found = gate.findings(connection, check)
    assert found
    assert all(reason in said for *_, said in found)


@pytest.fixture
def five_countries(home, tmp_path):
    def refresh(gdp, **options):
        rows = economy(list(gdp), [2019], source="worldbank")
        tables = life_tables(COUNTRIES, [2019], source="hmd")
        files = saved(
            tmp_path / "files", lives=tables, economy=rows.assign(gdp=rows.country.map(gdp))
        )
        return lqi.refresh(files, **options)

    refresh(dict.fromkeys(COUNTRIES, 50_000))
    return refresh


def test_a_jump_holds_one_country_back_until_it_is_accepted(five_countries):
    first = lqi.show("AUT")["release"]
    gdp = dict.fromkeys(COUNTRIES, 51_000) | {"AUT": 200_000}
    [reason] = five_countries(gdp).held_back
    assert reason.startswith("AUT: SWTP by recommended went from")
    assert lqi.show("BEL")["gdp"] == 51_000
    with pytest.raises(lqi.LqiError, match=f"Held back.*--release {first}"):
        lqi.show("AUT")
    assert five_countries(gdp | {"BEL": 52_000}).held_back == [reason]
    assert five_countries(gdp, accept=["Austria"]).held_back == []
    assert lqi.show("AUT")["gdp"] == 200_000


def test_losing_many_countries_stops_publication(five_countries, home):
    before = home.warehouse.read_bytes()
    with pytest.raises(lqi.LqiError, match="3 of the last release's 5 countries"):
        five_countries({"AUT": 50_000, "BEL": 50_000})
    assert home.warehouse.read_bytes() == before


def test_a_finding_costs_only_its_own_years_and_methods(home, tmp_path):
    def refresh(investment):
        rows = economy(["SAU"], range(2015, 2020), source="worldbank", growth=0.02)
        rows = rows.assign(investment_share=[investment, 0.2, 0.2, 0.2, 0.2])
        lives = life_tables(["SAU"], range(2015, 2020))
        return lqi.refresh(saved(tmp_path / "files", lives=lives.assign(source="hmd"), money=rows))

    first, rows = refresh(0.2).release, len(lqi.indicators(method=None))
    [reason] = refresh(0.9).held_back
    assert reason.startswith("SAU: SWTP by lentz went from")
    assert len(lqi.indicators(method=None)) == rows - 1
    with pytest.raises(lqi.LqiError, match=f"Held back.*--release {first}.*Years: 2016–2019"):
        lqi.show("SAU", 2015, "lentz")


def test_a_correction_by_a_new_source_is_not_held_back_as_a_jump(home, tmp_path):
    lives = life_tables(["BRA"], range(2005, 2020), source="hmd")
    few = economy(["BRA"], [2012], source="oecd", employment=110_000)
    lqi.refresh(saved(tmp_path / "a", lives=lives, few=few))
    right = economy(["BRA"], range(2005, 2020), source="worldbank")
    assert lqi.refresh(saved(tmp_path / "b", right=right)).held_back == []
    assert lqi.show("BRA", 2012)["w"] == pytest.approx(0.1)


def test_a_table_that_misses_its_publishers_e0_gives_way_until_it_is_accepted(home, tmp_path):
    wrong = life_tables(["AUT"], [2019], level=2, source="hmd")
    files = saved(
        tmp_path / "files",
        wrong=wrong.assign(ex=[90, *[1] * 110]),
        other=life_tables(["AUT"], [2019], source="un-wpp"),
        money=economy(["AUT"], [2019]),
    )
    [line] = lqi.refresh(files).set_aside
    assert "but it publishes 90.00" in line
    sound = lqi.show("AUT")["e0"]
    assert lqi.refresh(files, accept=["Austria"]).set_aside == []
    assert lqi.show("AUT")["e0"] < sound - 5
