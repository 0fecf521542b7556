"""The economy on all the publishers' real files, the ILO's and the UN's projections included."""

import numpy as np
import pytest

import lqi


@pytest.fixture(autouse=True)
def _in_the_full_set(full_home, monkeypatch):
    monkeypatch.setenv("LQI_HOME", str(full_home))


def yearly_moves(expression, method="iso2394"):
    return lqi.query(
        f"""SELECT country, year, {expression} / lag({expression}) OVER series - 1 AS move
            FROM indicators WHERE method = ?
            WINDOW series AS (PARTITION BY country ORDER BY year)""",
        [method],
    ).dropna()


def test_brazils_count_and_zimbabwes_gdp_are_set_aside_but_nothing_of_2020s_work():
    listed = lqi.query("FROM set_aside WHERE variable IN ('employment_ratio', 'hours', 'gdp')")
    found = set(zip(listed.country, listed.year, listed.source, strict=True))
    assert found >= {("BRA", year, "oecd") for year in (2012, 2013, 2014)}
    assert ("ZWE", 2017, "worldbank") in found
    assert 2020 not in set(listed.year)
    assert (
        yearly_moves("(swtp / gdp)")
        .query("country == 'BRA' and 2010 < year < 2017")
        .move.abs()
        .max()
        < 0.06
    )


def test_the_change_of_source_in_1991_is_no_jump():
    jumps = yearly_moves("w").query("year == 1991 and abs(move) > 0.1")
    # The Penn World Table's own employment moves as much in these.
    assert set(jumps.country) == {"BGR", "BIH", "OMN"}


def test_nigerias_gdp_moves_in_every_year_of_the_eighties():
    gdp = lqi.indicators("NGA").query("1980 <= year < 1990").gdp
    assert len(set(gdp)) == 10


def test_no_share_is_zero_and_no_projection_is_observed():
    assert lqi.query("FROM inputs WHERE suffix(variable, '_share') AND value = 0").empty
    demography = (
        "FROM inputs WHERE variable IN ('life_table', 'age_structure') AND source = 'un-wpp'"
    )
    assert lqi.query(demography).source_year.max() <= 2023
    assert lqi.query("FROM life_tables WHERE age = 0").year.max() <= 2023
    assert len(lqi.query("FROM mortality_trends WHERE model = 'un'")) > 180


def test_the_steady_method_falls_with_gdp_in_2020():
    gdp, swtp = (
        yearly_moves(name, "iso2394-steady").query("year == 2020").set_index("country").move
        for name in ("gdp_constant_prices", "swtp_constant_prices")
    )
    fell = gdp.index[gdp < -0.02]
    assert len(fell) > 130
    assert (swtp[fell] > 0).mean() < 0.05
    moves = yearly_moves("(swtp / gdp)", "iso2394-steady").query("year >= 2000").move
    assert np.quantile(moves.abs(), 0.95) < 0.046


def test_few_countries_borrow():
    borrowing = """SELECT DISTINCT country FROM inputs JOIN results USING (country, year)
                   WHERE year = 2023 AND method = 'iso2394'
                   AND origin IN ('borrowed', 'extrapolated')"""
    assert len(lqi.query(borrowing)) <= 35


def test_the_intervals_hold_second_opinions_and_hidden_values():
    covered = lqi.backtest(inputs=True).dropna(subset="coverage")
    assert set(covered.trial) == {"second opinion", "hidden inputs"}
    assert covered.coverage.between(0.85, 0.97).all()
    # Only a labour share that was measured in the year can be hidden.
    assert covered.query("income_class == 'the world'").countries.min() > 50


def test_grades_tell_countries_apart():
    grades = lqi.query("FROM latest WHERE method = 'iso2394'").set_index("country").grade
    assert grades["DEU"] == "A"
    assert {grades["STP"], grades["QAT"]} <= {"C", "D"}
    assert grades.value_counts(normalize=True).max() < 0.6


def test_jcss_reaches_twelve_more_countries():
    counts = lqi.query("FROM latest").method.value_counts()
    assert counts["jcss"] - counts["iso2394"] == 12


def test_the_swiss_figures():
    cells = lqi.verify().query("table == 'Swiss practice' and quantity == 'swtp_local'")
    # From a separate calculation, made before employment was linked between sources.
    assert list(cells.ours) == pytest.approx([3.90e6, 4.97e6, 6.45e6], rel=0.02)


def test_the_sample_is_near_the_full_data(full_home, bundled_home):
    small, full = (lqi.indicators(year=2021, home=home) for home in (bundled_home, full_home))
    both = small.merge(full, on="country")
    assert (both.swtp_x / both.swtp_y - 1).abs().median() < 0.12


def test_the_outlook_from_1999(full_home):
    scores = lqi.backtest(origins=1999, outlook=True, home=full_home).set_index("model")
    assert scores.median_absolute_log_error["outlook"] <= 0.27
    assert 0.8 <= scores.coverage["outlook"] <= 0.95


def test_currencies_that_changed_are_named_and_a_fixed_rate_is_doubted(full_home):
    named = [lqi.show(code, home=full_home)["currency"] for code in ("HRV", "BGR", "SLE")]
    assert named == ["EUR", "EUR", "SLE"]
    notes = lqi.show("IRN", currency="USD", home=full_home)["quoted"]["notes"]
    assert any("can hardly be a market's" in note for note in notes)


def test_the_recommended_value_is_orderly_steady_and_near_the_standard():
    rows = lqi.indicators(year=2023, method="recommended")
    rows = rows[rows.price_basis == "current PPP dollars"]
    pairs = rows.merge(rows, how="cross").query("gdp_x >= 1.5 * gdp_y")
    assert (pairs.swtp_x < pairs.swtp_y).mean() < 0.01
    moves = yearly_moves("swtp_constant_prices", "recommended").query("year >= 2000").move
    assert np.quantile(np.abs(np.log1p(moves)), 0.95) < 0.085
    latest = lqi.query("FROM latest").set_index(["method", "country"])
    members = lqi.query("FROM inputs WHERE source = 'oecd' AND variable = 'hours'").country.unique()
    assert (latest.swtp["recommended"] / latest.swtp["iso2394"])[members].median() == pytest.approx(
        1, abs=0.07
    )
    assert set(latest.loc["jcss"].index) == set(latest.loc["recommended"].index)
    # From a separate calculation, in million PPP dollars of 2024. It took the Penn World Table's
    # spending shares at world prices, so it is no test of Qatar or Guyana.
    expected = {"USA": 7.15, "DEU": 7.92, "CHE": 8.32, "DJI": 0.89}
    ours = latest.swtp["recommended"][list(expected)] / 1e6
    assert list(ours) == pytest.approx(list(expected.values()), rel=0.005)
    assert "A" not in set(latest.grade["recommended"][["SGP", "QAT", "IRL", "LUX"]])
    assert (latest.grade["jcss", "DEU"], latest.grade["jcss", "SSD"]) == ("B", "D")


def test_the_mended_inputs():
    assert lqi.show("LUX")["swtp"] == pytest.approx(8.6e6, rel=0.02)
    assert lqi.show("NGA")["labour_share"] == pytest.approx(0.75, abs=0.005)
    flagged = ["gdp_above_national_income" in lqi.show(code)["flags"] for code in ("IRL", "NGA")]
    assert flagged == [True, False]
    lebanon = lqi.show("LBN", prices=2026, currency="USD")["quoted"]["notes"]
    assert any("come apart" in note for note in lebanon)
