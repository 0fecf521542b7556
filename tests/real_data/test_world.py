"""The whole product on the publishers' real files."""

import numpy as np
import pandas as pd
import pytest
from generated import run, run_json
from shared_data import real

import lqi
from lqi.sources.countries import country_names

FIXED_COLUMNS = """gdp g price_basis w labour_share q e0 e0_cohort e_bar_d c_delta j_pi c_pi
    swtp svsl slsc lqi flags"""


@pytest.fixture(autouse=True)
def _in_the_world(world_home, monkeypatch):
    monkeypatch.setenv("LQI_HOME", str(world_home))


def test_the_usa_in_2019(capsys):
    row = run_json(capsys, "show", "United States", "--year", 2019, "--json")
    assert set(FIXED_COLUMNS.split()) <= row.keys()
    assert row["gdp"] == 65_228
    assert (row["e_bar_d"], row["c_delta"], row["j_pi"], row["e0_cohort"]) == pytest.approx(
        (21.474, 16.550, 0.1785, 86.319), rel=0.003
    )
    # The OECD's workers, people and hours, and the Penn World Table's labour share.
    w = 157_538_100 / 328_329_953 * 1822.6 / 8760
    assert row["w"] == pytest.approx(w, rel=1e-4)
    assert row["swtp"] == pytest.approx(65_228 * 0.591833 * (1 - w) / w * 16.550, rel=0.003)
    assert row["flags"] == []
    sources = {source["variable"]: source["source"] for source in row["sources"]}
    assert (sources["life_table"], sources["hours"], sources["gdp"]) == ("hmd", "oecd", "worldbank")


def test_170_countries_have_a_value_for_2022():
    rows = lqi.indicators(year=2022)
    assert (rows.swtp > 0).sum() >= 170
    assert set(rows.country) <= set(country_names())


def test_life_expectancy_is_hmds_own_since_1980():
    ours = lqi.indicators().set_index(["country", "year"]).e0
    codes = {"DEUTNP": "DEU", "FRATNP": "FRA", "GBR_NP": "GBR", "NZL_NP": "NZL"}
    tables = lqi.query("SELECT country, year, ex FROM life_tables WHERE age = 0 AND year >= 1980")
    tables = tables.set_index(["country", "year"]).ex
    compared = 0
    for path in real("world/hmd").glob("*bltper*"):
        if (code := path.name.split(".")[0]) != "DEUTW":
            rows = pd.read_csv(path, sep=r"\s+", skiprows=2, na_values=".", dtype={"Age": str})
            theirs = rows.query("Age == '0' and Year >= 1980").set_index("Year").ex
            country = codes.get(code, code)
            assert (tables[country][theirs.index] - theirs).abs().max() < 0.05
            assert (ours[country] - theirs).abs().max() < 0.05
            compared += len(theirs)
    assert compared > 1100


def test_nothing_is_nan_infinite_or_absurd():
    for relation in ("indicators", "intervals", "time_allocation"):
        doubles = lqi.query(
            "SELECT column_name FROM data_dictionary WHERE relation = ? AND data_type = 'DOUBLE'",
            [relation],
        ).column_name
        faulty = " OR ".join(f'NOT isfinite("{name}")' for name in doubles)
        assert lqi.query(f"FROM {relation} WHERE {faulty}").empty
    rows = lqi.indicators(method=None)
    cohorts = rows.dropna(subset="e0_cohort")
    assert cohorts.e0_cohort.between(cohorts.e0 - 1e-9, 100).all()
    explained = rows["flags"].map(lambda f: "no_cohort_table" in f or "cohort_implausible" in f)
    assert (explained == rows.e0_cohort.isna()).all()


def test_every_filled_gap_is_flagged_and_every_flag_explained():
    unflagged = """FROM indicators JOIN methods USING (method) JOIN inputs USING (country, year)
        WHERE list_contains(variables, variable) AND variable <> 'national_income_share'
        AND (origin <> 'observed' OR (source_year <> year AND variable <> 'mortality_trend'))
        AND NOT (list_contains(indicators.flags, 'q_assumed') AND error IS NOT NULL)
        AND NOT list_contains(indicators.flags, variable || '_' || origin)"""
    assert lqi.query(unflagged).empty
    assert lqi.query(
        "FROM inputs WHERE year - source_year > 5 AND origin = 'carried_forward'"
    ).empty
    assert lqi.query(
        """SELECT unnest(flags) FROM results UNION SELECT flag FROM gaps
           EXCEPT SELECT flag FROM flag_meanings"""
    ).empty
    assert lqi.query("FROM inputs WHERE len(file_ids) = 0").empty


def test_awkward_countries():
    def trend(row):
        return next(source for source in row["sources"] if source["variable"] == "mortality_trend")

    assert trend(lqi.show("DEU", 2017))["source"] == "un-wpp"
    assert trend(lqi.show("BEL", 2000))["note"] == "95 tables, 1901–2000"
    assert "shrinking_population" in lqi.show("LVA", 2019, "lentz")["flags"]
    assert "rising_mortality" in lqi.show("RUS", 2010)["flags"]
    assert "zero_death_rates" in set(np.concatenate(lqi.indicators("SVN")["flags"].to_list()))
    assert "gdp_above_national_income" in lqi.show("IRL", 2021)["flags"]
    assert lqi.show("Namibia", 2019)["country"] == "NAM"
    assert lqi.show("cote d'ivoire", 2019)["name"] == "Côte d'Ivoire"


def test_only_sub_populations_and_idle_indicators_go_unused():
    unused = lqi.query(
        "SELECT file_name FROM source_files WHERE unused_reason IS NOT NULL"
    ).file_name
    assert {name.split("_DS2")[0].split(".bltper")[0].split(".Pop")[0] for name in unused} == {
        "DEUTW",
        "API_SP.DYN.LE00.IN",
        "API_SP.POP.GROW",
    }


def test_each_latest_year_has_an_interval_around_its_value():
    rows = lqi.query("FROM latest")
    assert ((rows.swtp_low < rows.swtp) & (rows.swtp < rows.swtp_high)).all()
    assert rows.swtp_low.notna().all()


def test_national_currency_follows_the_world_banks_rate():
    row = lqi.show("JPN", 2019)
    [path] = real("world/worldbank").glob("API_PA.NUS.PPP*")
    rate = pd.read_csv(path, skiprows=4, index_col="Country Code").loc["JPN", "2019"]
    assert (row["currency"], row["swtp_local"]) == ("JPY", pytest.approx(row["swtp"] * rate))


@pytest.mark.parametrize(
    ("arguments", "hint"),
    [
        (["Germny"], "Did you mean Germany (DEU)"),
        (["USA", "--year", 1900], "Years: 1950–2024"),
        (["PRK"], "No source gives the GDP per head"),
        (["USA", "--method", "other"], "iso2394, rackwitz"),
    ],
)
def test_a_miss_says_what_there_is(capsys, arguments, hint):
    code, out, err = run(capsys, "show", *arguments)
    assert (code, out) == (1, "")
    assert hint in err
