"""The leading value and its inputs, on made-up countries whose answers have closed forms."""

import math
from datetime import date

import numpy as np
import pandas as pd
import pytest
from generated import economy, life_tables, run, saved
from pytest import approx

import lqi

LAST = date.today().year - 1
YEARS = range(LAST - 19, LAST + 1)
CURRENCIES = {"USA": "USD", "DEU": "EUR", "FIN": "EUR", "DNK": "DKK", "ARG": "ARS", "LBN": "LBP"}
CURRENCIES |= {"SAU": "SAR", "LUX": "EUR", "NGA": "NGN", "NOR": "NOK", "DMA": "XCD", "QAT": "QAR"}
# Of the last three years. Before them, and elsewhere, prices rise by 2% and a dollar costs 1.
INFLATION = {"FIN": [0.06] * 3, "ARG": [1.4, 2, 0.4], "SAU": [0.1, 0, -0.03], "LBN": [0.02, 1, 1]}
RATES = {"EUR": [0.95, 0.85, 0.9], "DKK": [7.125, 6.375, 6.75], "SAR": [3.75] * 3}
RATES |= {"ARS": [1, 3, 4]}


def only(country, years, source, **columns):
    return pd.DataFrame({"country": country, "year": years, "source": source} | columns)


def dated(path, day, code, values):
    lines = "".join(f'"x","{country}","x","{code}","{v}",\n' for country, v in values.items())
    path.write_text(
        f'"Data Source","World Development Indicators",\n\n"Last Updated Date","{day}",\n\n'
        f'"Country Name","Country Code","Indicator Name","Indicator Code","{LAST - 2}",\n{lines}'
    )


@pytest.fixture(scope="module")
def built(tmp_path_factory, prefect_api):
    home = tmp_path_factory.mktemp("one-value")
    bank = economy(CURRENCIES, YEARS, source="worldbank", ppp=1.0, inflation=0.02)
    bank = bank.assign(currency=bank.country.map(CURRENCIES), exchange_rate=1.0)
    recent = bank.year > LAST - 3
    for country, currency in CURRENCIES.items():
        rows = recent & (bank.country == country)
        bank.loc[rows, "inflation"] = INFLATION.get(country, 0.02)
        bank.loc[rows, "exchange_rate"] = RATES.get(currency, 1)
    bank.loc[bank.country.isin(["NGA", "NOR"]), "labour_share"] = np.nan
    bank.loc[bank.country == "QAT", "labour_share"] = 0.2
    bank.loc[(bank.country == "DMA") & (bank.year > YEARS[0]), "employment"] = np.nan
    bank.loc[bank.country == "LBN", "ppp"] = [1.0] * 18 + [2, 4]
    files = saved(
        home / "files",
        lives=life_tables(CURRENCIES, YEARS[::5], source="un-wpp"),
        bank=bank,
        survey=only("LUX", YEARS, "oecd", employment=500_000),
        penn=pd.concat(
            [
                only("LUX", YEARS[:-1], "pwt", employment=800_000),
                only("NGA", YEARS, "pwt", labour_share=[0.33, 0.32] + [0.31] * 18),
                only("NOR", YEARS, "pwt", labour_share=[*np.linspace(0.58, 0.4, 19), 0.4]),
            ]
        ),
        ilo=pd.concat(
            [
                only("NGA", YEARS, "ilo", labour_share=0.75),
                only("NOR", YEARS[-2:], "ilo", labour_share=[0.38, 0.437]),
            ]
        ),
    )
    old, new = f"{LAST - 1}-06-01", f"{LAST}-06-01"
    dated(files / "income.csv", old, "NY.ADJ.NNTY.PC.CD", {"NGA": 30_000, "DNK": 30_000})
    dated(files / "local.csv", old, "NY.GDP.PCAP.CN", {"NGA": 36_000, "DNK": 50_000})
    dated(files / "usd.csv", new, "NY.GDP.PCAP.CD", dict.fromkeys(["NGA", "DNK", "LBN"], 50_000))
    lqi.refresh(files, home=home)
    return home


@pytest.fixture(autouse=True)
def _at_home(built, monkeypatch):
    monkeypatch.setenv("LQI_HOME", str(built))


def test_it_leads_for_people_and_programs_keep_the_standard(capsys):
    row = lqi.show("Qatar")
    ours, standard = (1.02 * 50_000 / q * row["c_delta"] for q in (0.2, 1 / 1.8))
    assert (row["method"], row["q"]) == ("iso2394", approx(1 / 1.8))
    leading = row["recommended"]
    assert (leading["swtp"], leading["iso2394"]) == approx((ours, standard), abs=2)
    assert (leading["currency"], leading["price_year"]) == ("QAR", LAST + 1)
    assert leading["low"] < ours < leading["high"]
    assert leading["grade"] > "B"
    text = run(capsys, "show", "Qatar")[1]
    assert text.startswith(f"Qatar: {ours / 1e6:.2f} million QAR at {LAST + 1} prices")
    assert f"one year's data: {standard / 1e6:.2f} million" in text
    assert "q went from 0.556 to 0.2" in text


def assessed(tmp_path, keys):
    (tmp_path / "case.toml").write_text(
        'kind = "safety-measure"\nfailure_rate = "0.01 /year"\nfatalities = 1\n'
        f'alternatives = [{{ name = "a", fatalities = 0, yearly_cost = "1 X" }}]\n'
        f'conversions.X = "1 {keys.pop("unit")}"\n[society]\n'
        + "".join(f'{key} = "{value}"\n' for key, value in keys.items())
    )
    return lqi.assess(tmp_path / "case.toml")


def test_a_case_without_a_method_is_told_where_the_two_differ(tmp_path):
    def told(country, **keys):
        keys |= {"country": country, "unit": f"PPP dollars of {LAST}"}
        return any("names no method" in note for note in assessed(tmp_path, keys).notes)

    assert [told("QAT"), told("QAT", method="iso2394"), told("DEU")] == [True, False, False]


def test_an_old_value_says_so_first_and_starts_no_service_life(capsys, tmp_path):
    old = YEARS[5]
    for command in ("show", "outlook"):
        text = run(capsys, command, "DMA", "--method", "iso2394")[1]
        assert text.startswith(f"This value is of {old}, and out of date")
    assert lqi.outlook("DMA")["path"][0]["year"] == LAST + 1
    assert lqi.outlook("DEU")["path"][0]["year"] == LAST
    case = {"country": "DMA", "unit": f"PPP dollars of {old}"}
    assert "out of date" in assessed(tmp_path, case).verdict
    assert [lqi.show("DMA")["recommended"][key] for key in ("year", "q")] == [LAST, 0.159]


def test_commuters_count_where_their_pay_does():
    rows = lqi.indicators("LUX")
    assert list(rows.w) == approx([0.16] * len(YEARS))
    assert "employment_with_commuters" in lqi.show("LUX")["flags"]


def test_a_repeated_figure_is_no_observation(capsys):
    assert lqi.show("NGA")["labour_share"] == 0.75
    assert lqi.show("NOR")["labour_share"] == approx(0.4 * 0.437 / 0.38)
    assert "ilo, at the level of pwt" in run(capsys, "show", "NOR")[1]
    repeats = lqi.query("FROM set_aside WHERE check_name = 'repeated'")
    assert repeats.country.value_counts().to_dict() == {"NGA": 17, "NOR": 1}


def test_old_income_is_not_divided_by_revised_gdp():
    flagged = ["gdp_above_national_income" in lqi.show(code)["flags"] for code in ("DNK", "NGA")]
    assert flagged == [True, False]


def rate(country, currency=None):
    """What one unit of the last year comes to in this one, and the notes."""
    row = lqi.show(country, prices=LAST + 1, currency=currency)
    return row["quoted"]["swtp"] / row["swtp_local"], " ".join(row["quoted"]["notes"])


def test_neither_old_inflation_nor_falling_prices_are_carried_on():
    assert [rate(code)[0] for code in ("ARG", "SAU")] == approx([1.4, 1])
    assert ("Warning" in rate("ARG")[1], "Warning" in rate("DEU")[1]) == (True, False)
    scores = lqi.backtest(inflation=True).query("years == 1 and inflation == 'over 20%'")
    # Argentina's last two years and Lebanon's last, whose mean inflation had been over 20%.
    misses = [math.log(3 / (2.4 * 1.02**2) ** (1 / 3)), math.log(2 / (2 * 1.02**2) ** (1 / 3))]
    misses.append(math.log((3 * 2.4 * 1.02) ** (1 / 3) / 1.4))
    assert scores.mean_absolute_log_error.iloc[-1] == approx(np.mean(misses))


def test_one_currency_has_one_rate_and_pegs_hold():
    def exchange(country, currency):
        return rate(country, currency)[0] / rate(country)[0]

    assert [exchange(code, "USD") for code in ("DEU", "FIN")] == approx([1 / 0.9] * 2)
    assert (exchange("DNK", "EUR"), exchange("SAU", "USD")) == approx((1 / 7.5, 1 / 3.75))
    assert exchange("ARG", "USD") == approx(1 / 4 / 1.4 * 1.02)
    assert exchange("FIN", "DKK") * exchange("DNK", "EUR") == approx(1)


def test_prices_that_have_left_the_rate_behind_are_warned_of_on_either_side():
    assert "come apart" in rate("LBN", "USD")[1]
    assert "come apart" in rate("DEU", "LBP")[1]
    assert "Warning" not in rate("DEU", "USD")[1]
