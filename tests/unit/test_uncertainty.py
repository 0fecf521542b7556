import numpy as np
import pandas as pd
import pytest
from scipy.stats import norm

from lqi.common.methods import NAMED_METHODS, Method
from lqi.common.settings import Uncertainty
from lqi.transforms import gompertz
from lqi.transforms.demography import shares
from lqi.transforms.grid import AGES, MAX_HAZARD, life_expectancy
from lqi.transforms.indicators import derive
from lqi.transforms.inputs import Cohort, Inputs
from lqi.transforms.uncertainty import QUANTITIES, intervals, standard_draws

SETTINGS = Uncertainty(draws=100, hours=0.1, labour_share=0.1)
NOTHING = {"hours": 0, "labour_share": 0, "discount_rate": 0}
METHODS = NAMED_METHODS | {
    "exact": Method(discounting="exact", table="cohort", latency=15),
    "living": Method(table="living"),
}


def countries(rows=slice(None), **economy):
    random, count = np.random.default_rng(5), 4
    hazard = gompertz.hazard(*random.uniform([2e-4, 2e-5, 0.09], [4e-3, 6e-5, 0.1], (count, 3)).T)
    slopes = -random.uniform(0.01, 0.03, (count, 1)) * (1 - AGES / 105)
    ranges = {
        "gdp": (2e3, 6e4),
        "employment_ratio": (0.3, 0.5),
        "labour_force_ratio": (0.4, 0.55),
        "hours": (1400, 2200),
        "labour_share": (0.4, 0.7),
        "private_consumption_share": (0.5, 0.7),
        "government_consumption_share": (0.1, 0.2),
        "investment_share": (0.15, 0.3),
        "growth": (0.005, 0.04),
        "population_growth": (-0.004, 0.02),
    }
    drawn = {name: random.uniform(*limits, count) for name, limits in ranges.items()} | economy
    ages = shares(np.tile(110 - AGES, (count, 1)))
    ages[0] = np.nan
    return Inputs(
        {name: np.asarray(column, float)[rows] for name, column in drawn.items()},
        hazard[rows],
        ages[rows],
        {"line": slopes[rows]},
    )


def found(inputs, method=METHODS["iso2394"], settings=SETTINGS, error=0.007):
    errors = np.full(len(inputs.hazard), float(error))
    return intervals(inputs, method, settings, errors).set_index(["row", "quantity"])


def drawn_directly(row, method, settings, error):
    """Every draw as a country of its own, through the code that makes the point values."""
    draws = standard_draws(settings)
    inputs = countries(np.full(settings.draws, row))
    point = derive(inputs, method).values
    share = point["labour_share"] * (1 + settings.labour_share * draws["labour_share"])
    economy = dict(inputs.economy, w=point["w"] * (1 + settings.hours * draws["hours"]))
    economy["labour_share"] = point["labour_share"] if method.labour_share == 1 else share
    # A convention gives way in half the draws, and by half its distance in one of twenty.
    own_q = derive(inputs, method.without_conventions()).values["q"]
    gives_way = {name: np.maximum(draw, 0) for name, draw in draws.items()}
    part = {name: np.minimum(norm.ppf((1 + u) / 2), 3) / 1.645 / 2 for name, u in gives_way.items()}
    held = point["q"] * (own_q / point["q"]) ** part["q_convention"]
    economy["labour_share"] = (
        economy["labour_share"] * point["w"] / (1 - point["w"]) / point["labour_share"] / held
    )
    if method.income == "gdp-held":
        economy["g"] = point["g"] * (point["gdp"] / point["g"]) ** part["income_convention"]
    method = method.without_conventions().as_given("w", "labour_share")
    slopes = np.minimum(inputs.slopes["line"], 0) + error * draws["forecast"][:, None]
    hazard = np.minimum(inputs.hazard * np.exp(slopes * AGES), MAX_HAZARD)
    yes = np.ones(settings.draws, bool)
    varied = Inputs(economy, inputs.hazard, inputs.observed_ages)
    varied.cohort = lambda _: Cohort(slopes, hazard, life_expectancy(hazard), yes, ~yes, ~yes)
    rate = derive(varied, method).values["discount_rate"]
    economy["discount_rate"] = np.maximum(rate + settings.discount_rate * draws["discount_rate"], 0)
    return derive(varied, method).values


@pytest.mark.parametrize("name", METHODS)
@pytest.mark.parametrize(
    ("row", "settings", "error", "tolerance"),
    [
        (0, SETTINGS, 0.007, 1e-3),
        (1, Uncertainty(draws=100, hours=0.5, labour_share=0.3, discount_rate=0.05), 0.015, 1e-2),
    ],
)
def test_interpolation_agrees_with_direct_draws(name, row, settings, error, tolerance):
    result = found(countries([row]), METHODS[name], settings, error)
    direct = drawn_directly(row, METHODS[name], settings, error)
    for quantity in QUANTITIES:
        expected = np.quantile(direct[quantity], [0.05, 0.5, 0.95])
        ours = result.loc[(0, quantity), ["low", "median", "high"]].to_numpy(float)
        np.testing.assert_allclose(ours, expected, rtol=tolerance, err_msg=quantity)


def test_the_labour_share_alone_gives_its_own_uniform_range():
    # SWTP is proportional to β, so the interval is nine tenths of the range.
    # The user's ranges win over the measured error.
    inputs = countries(labour_share_borrowed=[0, 1, 0, 0], labour_share_error=[0.2] * 4)
    ranges = NOTHING | {"labour_share": 0.1, "borrowed_labour_share": 0.3}
    settings = Uncertainty(draws=2000, **ranges)
    swtp = found(inputs, settings=settings).xs("swtp", level="quantity")
    point = derive(inputs, Method()).values["swtp"]
    np.testing.assert_allclose(swtp.low / point, [0.91, 0.73, 0.91, 0.91], atol=1e-3)
    np.testing.assert_allclose(swtp.high / point, [1.09, 1.27, 1.09, 1.09], atol=1e-3)
    assert (swtp.share_labour_share == 1).all()


@pytest.mark.parametrize(
    ("variable", "share"),
    [("hours", "hours"), ("employment_ratio", "employment"), ("labour_share", "labour_share")],
)
def test_a_measured_error_is_lognormal(variable, share):
    inputs = countries(**{f"{variable}_error": [0.1] * 4})
    settings = Uncertainty(draws=4000, discount_rate=0)
    swtp = found(inputs, settings=settings).xs("swtp", level="quantity")
    point, factor = derive(inputs, Method()).values, np.exp(0.16449)
    # SWTP is proportional to β, and to 1 / w − 1.
    high = factor if share == "labour_share" else (factor - point["w"]) / (1 - point["w"])
    np.testing.assert_allclose(swtp.high / point["swtp"], high, rtol=1e-3)
    assert (swtp[f"share_{share}"] == 1).all()


def test_shares_follow_the_variances():
    inputs, settings = countries(), Uncertainty(hours=0.02, labour_share=0.01, discount_rate=0)
    swtp = found(inputs, settings=settings).xs("swtp", level="quantity")
    hours = (0.02 / (1 - derive(inputs, Method()).values["w"])) ** 2
    np.testing.assert_allclose(swtp.share_hours, hours / (hours + 0.01**2), rtol=1e-3)
    assert (swtp.share_forecast == 0).all()


@pytest.mark.parametrize("name", NAMED_METHODS)
def test_intervals_hold_the_point_and_only_conventions_leave_a_share(name):
    inputs = countries(growth=[-0.01, 0, 0.02, 0.05], population_growth=[-0.02, 0, 0.01, 0.03])
    result, point = found(inputs, METHODS[name]), derive(inputs, METHODS[name]).values
    assert len(result) == 4 * len(QUANTITIES)
    for (row, quantity), line in result.iterrows():
        assert line.low <= point[quantity][row] <= line.high
        assert line.low <= line["median"] <= line.high
        listed = line.filter(like="share_").sum()
        assert 0 < listed < 1 + 1e-9
        if METHODS[name] == METHODS[name].without_conventions():
            assert listed == pytest.approx(1)


def test_a_row_depends_on_the_seed_and_not_on_other_rows(monkeypatch):
    method = METHODS["lentz"]
    together = found(countries(), method)
    pd.testing.assert_frame_equal(found(countries([2]), method).loc[0], together.loc[2], rtol=1e-9)
    assert not found(countries(), method, SETTINGS.model_copy(update={"seed": 1})).equals(together)
    monkeypatch.setattr("lqi.transforms.uncertainty.DRAWS_AT_ONCE", 30)
    pd.testing.assert_frame_equal(found(countries(), method), together, rtol=1e-9)


def test_what_does_not_exist_has_no_line():
    inputs = countries(gdp=[3e4, np.nan, 3e4, 3e4])
    inputs.slopes["line"][2] = np.nan
    result = found(inputs, METHODS["lentz"], error=np.nan)
    assert result.notna().all(axis=None)
    assert set(result.index.get_level_values("row")) == {0, 2, 3}
    assert list(result.loc[2].index) == ["c_delta", "e_bar_d", "swtp", "svsl"]
    assert found(countries(gdp=[np.nan] * 4)).empty


def test_without_any_error_the_interval_is_the_point():
    inputs = countries(labour_share=[0.7] * 4)
    result = found(inputs, METHODS["rackwitz"], Uncertainty(**NOTHING), error=0)
    np.testing.assert_allclose(result.low, result.high, rtol=1e-12)
    assert (result.filter(like="share_") == 0).all(axis=None)
