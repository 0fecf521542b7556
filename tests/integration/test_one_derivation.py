"""`compute` and the refresh make the same row of the same inputs, under every method."""

import numpy as np
import pandas as pd
import pytest
from generated import life_tables, saved

import lqi
from lqi.common.methods import NAMED_METHODS

OWN_METHODS = {
    "carter": 'table = "cohort"\nforecast = "lee-carter"',
    "pool": 'based_on = "rackwitz"\nforecast = "pooled"',
    "projected": 'table = "cohort"\nforecast = "un"',
    "alive": 'table = "living"\ndiscounting = "exact"\nlatency = 10\nswtp_uses = "c_pi"',
}
# The first has a short trend, and the last is a shock year.
YEARS = (1960, 2019, 2021)
ECONOMY = {"gdp": 50_000, "w": 0.11, "growth": 0.02, "population_growth": 0.004}
SHARES = {
    "investment_share": 0.25,
    "private_consumption_share": 0.5,
    "government_consumption_share": 0.2,
}


@pytest.fixture(scope="module")
def home(tmp_path_factory, prefect_api):
    """Noisy tables of each sex since 1930 that stop at 95, and a projection to 2100."""
    home, random = tmp_path_factory.mktemp("derivation"), np.random.default_rng(5)
    (home / "lqi.toml").write_text("".join(f"[methods.{n}]\n{o}\n" for n, o in OWN_METHODS.items()))
    years = [*range(1930, 2024), *range(2025, 2101, 5)]
    lives = pd.concat(
        life_tables(["SWE"], years, 0.008, level, sex=sex, source="un-wpp")
        for sex, level in (("female", 0.8), ("male", 1.3))
    )
    lives = lives[lives.age.str.len().lt(3) & ~lives.age.isin(map(str, range(96, 100)))]
    lives = lives.assign(mx=lives.mx * random.lognormal(0, 0.03, len(lives)))
    people = lives[lives.year < 2024].drop(columns="mx")
    counts = random.uniform(900, 1100, len(people)) * np.exp(-people.age.astype(int) / 60)
    money = pd.DataFrame({"country": "SWE", "year": YEARS, "labour_share": 0.6} | ECONOMY | SHARES)
    files = saved(home / "files", lives=lives, people=people.assign(population=counts), money=money)
    lqi.refresh(files, home=home)
    return home


@pytest.mark.parametrize(
    ("method", "year"),
    [(method, 2019) for method in [*NAMED_METHODS, *OWN_METHODS]]
    + [("rackwitz", 1960), ("pool", 1960), ("carter", 2021)],
)
def test_both_give_the_same_row(home, method, year):
    stored = lqi.show("SWE", year, method, home=home)
    [computed] = lqi.compute(
        home / "files" / "lives.csv",
        population=home / "files" / "people.csv",
        year=year,
        method=method,
        g=stored["g"],
        labour_share=0.6 if stored["labour_share"] == 0.6 else None,
        home=home,
        **ECONOMY | ({"w": None} if method == "jcss" else {}),
    ).to_dict("records")
    # A g that is given has no flags of its own.
    kept = [flag for flag in stored["flags"] if flag not in ("own_data", "g_of_fewer_years")]
    assert computed.pop("flags") == kept
    for name, value in computed.items():
        assert stored[name] == (value if isinstance(value, str) else pytest.approx(value)), name
    assert stored["e0_cohort"] > stored["e0"] + 3
