"""Today's money and the outlook, on made-up countries whose answers have closed forms."""

import math

import numpy as np
import pandas as pd
import pytest
from generated import economy, life_tables, run_json, saved
from pytest import approx

import lqi
from lqi.transforms.outlook import USUAL_GROWTH

CASE = """kind = "target-reliability"
marginal_cost = "1e5 {unit}"
fatalities = 10
[society]
country = "HRV"
{keys}
"""


@pytest.fixture(scope="module")
def place(tmp_path_factory, prefect_api):
    """Croatia's prices rise by 10% a year, the USA's by 2%, and the euro has 0.8 to the dollar."""
    home, both = tmp_path_factory.mktemp("prices"), ["HRV", "USA"]
    money = economy(both, [2020], source="worldbank", ppp=[0.5, 1], gdp_usd=[31_250, 50_000])
    prices = pd.MultiIndex.from_product([both, range(2015, 2024)], names=["country", "year"])
    prices = prices.to_frame(index=False).assign(source="worldbank", exchange_rate=0.8)
    prices["inflation"] = np.where(prices.country == "HRV", 0.1, 0.02)
    prices["currency"] = np.where(prices.country == "HRV", "EUR", "USD")
    files = saved(home / "files", lives=life_tables(both, [2020]), money=money, prices=prices)
    lqi.refresh(files, home=home)
    return home


def quoted(place, **money):
    row = lqi.show("HRV", home=place, **money)
    return row["quoted"]["swtp"] / row["swtp"], " ".join(row["quoted"]["notes"])


def test_a_currency_is_named_by_the_rate_that_its_figures_imply(place):
    assert lqi.show("HRV", home=place)["currency"] == "EUR"


def test_prices_follow_the_deflator_both_ways_and_the_market_rate(place):
    assert quoted(place, prices=2023) == (approx(0.5 * 1.1**3), "")
    assert quoted(place, prices=2018)[0] == approx(0.5 / 1.1**2)
    assert quoted(place, prices=2023, currency="usd")[0] == approx(0.5 * 1.1**3 / 0.8)


def test_three_more_years_continue_inflation_and_say_so(place):
    rate, notes = quoted(place, prices=2026)
    assert (rate, "continue its recent inflation, 10.0%" in notes) == (approx(0.5 * 1.1**6), True)
    # Its rate has not moved for years, and so is taken for a peg.
    assert quoted(place, prices=2026, currency="USD")[0] == approx(0.5 * 1.1**6 / 0.8)


@pytest.mark.parametrize(
    ("money", "message"),
    [
        ({"prices": 2027}, "up to 2026"),
        ({"prices": 2000}, "lacks 2014"),
        ({"currency": "XYZ"}, "No market rate is loaded"),
        ({"prices": "soon"}, "give a year"),
    ],
)
def test_what_cannot_be_quoted_is_refused(place, money, message):
    with pytest.raises(lqi.LqiError, match=message):
        quoted(place, **money)


def test_the_path_and_its_equivalent(place, capsys, monkeypatch):
    monkeypatch.setenv("LQI_HOME", str(place))
    row, found = lqi.show("HRV"), run_json(capsys, "outlook", "HRV", "--years", 40, "--json")
    path = pd.DataFrame(found["path"])
    assert list(path.year) == list(range(2020, 2061))
    assert list(path.iloc[0, 1:]) == approx([row["swtp"], row["swtp_low"], row["swtp_high"]], abs=2)
    assert (path.high / path.low).is_monotonic_increasing
    # These people are nearly stationary already, so income does nearly all.
    assert path.swtp.iloc[-1] / row["swtp"] == approx(math.exp(40 * USUAL_GROWTH), rel=0.04)
    weights = np.exp(-0.03 * np.arange(41))
    level = np.trapezoid(path.swtp * weights) / np.trapezoid(weights)
    assert found["equivalent"]["swtp"] == approx(level, rel=1e-4)
    assert lqi.query("SELECT max(year) FROM outlook").iloc[0, 0] == 2100


def test_an_assessment_counts_in_the_money_asked_for_and_over_a_life(place, tmp_path):
    def answer(unit, keys):
        (tmp_path / "case.toml").write_text(CASE.format(unit=unit, keys=keys))
        return lqi.assess(tmp_path / "case.toml", home=place).results

    today, in_dollars = answer("EUR", ""), answer("USD", 'prices = 2023\ncurrency = "USD"')
    assert (in_dollars["money"], in_dollars["swtp"]) == ("USD", approx(today["swtp"] * 1.331 / 0.8))
    in_euros = answer("EUR", 'prices = 2023\ncurrency = "USD"')
    assert in_euros["k1"] == approx(today["k1"] / 1.331)
    ahead = answer("EUR", 'outlook = "50 years"')
    level = lqi.outlook("HRV", 50, prices=2020, home=place)["equivalent"]["swtp"]
    assert ahead["swtp"] == approx(level, abs=1)
    assert ahead["acceptable_beta"] > today["acceptable_beta"]
