"""Reliability, financing, renewal and optimisation against closed forms and published figures."""

import math

import numpy as np
import pytest
from pytest import approx
from scipy import stats

from lqi.common.errors import LqiError
from lqi.decisions import Facility, Lognormal, annuity, k1, mean_income, optimise, renewals
from lqi.transforms.decisions import reliability
from lqi.transforms.decisions.renewal import Weibull


@pytest.mark.parametrize(("ratio", "pystra"), [(1e-3, 3.128), (1e-4, 3.709), (1e-5, 4.220)])
def test_acceptable_index_agrees_with_pystra(ratio, pystra):
    assert Lognormal(0.4, 0.4).acceptable_beta(ratio) == approx(pystra, abs=0.005)


def test_at_the_acceptable_index_the_probability_falls_by_k1():
    random = np.random.default_rng(0)
    for resistance, load, power in random.uniform([0.05, 0.05, -8], [0.6, 0.9, -2], (50, 3)):
        model = Lognormal(resistance, load)
        p = model.safety_factor(model.acceptable_beta(10**power))
        fall = model.failure_probability(p - 1e-5) - model.failure_probability(p + 1e-5)
        assert fall / 2e-5 == approx(10**power, rel=1e-5)


def test_unequal_variations_against_simulation():
    draws = np.random.default_rng(0).normal(size=(2, 400_000))
    resistance, load = (
        mean * np.exp(math.sqrt(math.log1p(v**2)) * z) / math.sqrt(1 + v**2)
        for mean, v, z in zip((2, 1), (0.2, 0.8), draws, strict=True)
    )
    assert Lognormal(0.2, 0.8).failure_probability(2) == approx(np.mean(resistance < load), 0.02)


@pytest.mark.parametrize(
    ("ratio", "beta"),
    [(2e-2, None), (1e-2, 3.1), (2e-3, 3.1), (1e-3, 3.7), (1e-4, 4.2), (1e-5, 4.2), (9e-6, None)],
)
def test_classes_of_k1_and_their_borders(ratio, beta):
    target = reliability.life_saving_class(ratio)
    assert (target and target.beta) == beta


def test_monetary_classes():
    def beta(cost, ratio):
        found = reliability.monetary_class(cost, ratio, reliability.JCSS_CONSEQUENCES)
        return found.target.beta if found and found.in_table else None

    table = [[beta(cost, ratio) for ratio in (1.5, 3, 8, 11)] for cost in (0.05, 5e-3, 5e-4)]
    assert table == [[3.1, 3.3, 3.7, None], [3.7, 4.2, 4.4, None], [4.2, 4.4, 4.7, None]]
    assert beta(0.5, 3) is None


def test_the_shortcut_keeps_to_its_range():
    assert reliability.shortcut(1e-4, Lognormal(0.1, 0.3)) == approx(2e-5)
    assert reliability.shortcut(1e-4, Lognormal(0.1, 0.4)) is None
    assert reliability.shortcut(0.02, Lognormal(0.2, 0.2)) is None


def test_a_country_table_follows_its_swtp():
    rich, poor = reliability.target_table(6e6), reliability.target_table(3e3)
    assert (rich[-1].cost_per_fatality, rich[-1].k1, rich[-1].target.beta) == (
        1000,
        approx(1e-5),
        4.2,
    )
    assert (poor[0].cost_per_fatality, poor[0].k1, poor[0].target.beta) == (500, approx(1e-2), 3.1)
    assert [row.beta for row in rich] == sorted(row.beta for row in rich)


def test_financing_gives_lentzs_figures():
    assert 460 * annuity(0.048, 10) == approx(59, abs=0.5)
    assert 2.42e6 * 3.5 / 500 * mean_income(0.018, 50) / annuity(0.045, 50) == approx(533_967)
    assert (annuity(0, 20), mean_income(0, 20)) == (0.05, 1)
    assert annuity(1e-12, 20) == approx(0.05)


def facility(**changes):
    keys = {"cost": 100, "failure": lambda p: 0.002, "loss": 500, "benefit": 8}
    return Facility(**keys | {"interest_rate": 0.04} | changes)


def test_rebuilding_counts_every_failure():
    value = facility(obsolescence_rate=0.02, demolition_cost=10).value(1)
    assert value == approx((200, 100, 600 * 0.002 / 0.04, 110 * 0.02 / 0.04, 0, 15))
    assert facility(failure=lambda p: 1e-12).value(1).failures == approx(1.5e-8, rel=1e-9, abs=0)


@pytest.mark.parametrize(
    ("lifetime", "transform"),
    [
        (stats.gamma(3, scale=20), (0.05 / 0.09) ** 3),
        (stats.norm(50, 1), math.exp(0.02 * (0.04 - 100))),
        (stats.uniform(10, 40), (math.exp(-0.4) - math.exp(-2)) / 1.6),
    ],
)
def test_rebuilding_with_lentzs_laplace_transforms(lifetime, transform):
    rebuilt = facility(failure=lambda p: lifetime)
    assert rebuilt.value(1).failures == approx(600 * transform / (1 - transform), rel=1e-4)
    assert rebuilt.failure_rate(1) == approx(1 / lifetime.mean())


def test_a_facility_that_is_given_up_earns_until_then():
    years = -math.expm1(-0.042 * 50) / 0.042
    assert facility(service_life=50).value(1).net == approx(8 * years - 100 - 500 * 0.002 * years)
    safe = facility(service_life=50, failure=lambda p: 0)
    assert safe.value(1).benefit == approx(8 * -math.expm1(-2) / 0.04)


def test_age_replacement_against_simulation():
    lifetime = stats.weibull_min(3, scale=40)
    lives = lifetime.rvs((20_000, 25), random_state=0)
    discount = np.exp(-0.04 * np.minimum(lives, 25).cumsum(axis=1))
    simulated = (discount * np.where(lives < 25, 600, 30)).sum(axis=1).mean()
    kept = facility(
        failure=lambda p: lifetime, replacement_age=25, replacement_cost=30, limit_rate="mean"
    )
    assert kept.value(1).failures + kept.value(1).replacements == approx(simulated, rel=0.02)
    assert kept.failure_rate(1) == approx((lives < 25).sum() / np.minimum(lives, 25).sum(), 0.01)


def test_the_largest_interest_rate_is_that_of_memorandum_34():
    assert facility().largest_interest_rate(1) == approx(0.08 - 0.002 * (1 + 500 / 100))
    assert facility(benefit=1).largest_interest_rate(1) is None


@pytest.mark.parametrize("years", [2, 20, 400])
def test_renewals_of_an_erlang_lifetime(years):
    found = renewals(stats.gamma(2, scale=10), years)
    fading = -math.expm1(-0.2 * years)
    assert found.rate == approx(0.05 * fading, rel=1e-3)
    assert found.failures == approx(0.05 * years - fading / 4, rel=1e-3)
    assert found.fewest <= found.failures <= found.most
    assert found.long_run_rate == approx(0.05)


def test_a_poisson_process_has_one_rate():
    assert renewals(Weibull(0.01), 70)[3:] == approx([0.01] * 3, rel=1e-5)


def exponential_risk(loss, swtp):
    """With cost p and rate exp(-p), a failure worth X calls for p = ln(X/γ)."""
    design = facility(
        cost=lambda p: p, failure=lambda p: math.exp(-p), rebuilt_share=0, loss=loss, fatalities=1
    )
    return optimise(design, (0, 30), swtp=swtp)


def test_the_answer_is_the_safer_of_optimum_and_limit():
    for loss, swtp in 10 ** np.random.default_rng(2).uniform(0, 8, (6, 2)):
        found = exponential_risk(loss, swtp)
        expected = np.log(np.array([max(loss, swtp), loss, swtp]) / 0.04)
        assert found[:3] == approx(expected, rel=1e-4)
        assert (found.limit_binds, found.at_bound) == (swtp > loss, False)


def test_a_bound_that_is_reached_is_reported():
    found = exponential_risk(1e3, 1e20)
    assert (found.design, found.at_bound) == (approx(30), True)


def test_the_limit_binds_one_parameter_and_leaves_the_other():
    def rates(p):
        return np.exp(-p)

    design = facility(
        cost=lambda p: p.sum(),
        failure=lambda p: rates(p).sum(),
        rebuilt_share=0,
        loss=lambda p: np.average([10, 1e4], weights=rates(p)),
        fatalities=lambda p: np.average([1, 0.01], weights=rates(p)),
    )
    found = optimise(design, [(1, 20), (1, 20)], swtp=1e3)
    assert found.design == approx(np.log([1e3 / 0.04, 1e4 / 0.04]), rel=1e-3)


def test_the_limit_of_lognormal_design_is_the_acceptable_index():
    model = Lognormal(0.4, 0.4)
    design = facility(cost=lambda p: 100 + p, failure=model.failure_probability, fatalities=1)
    # The range starts where failure is certain and more strength saves nobody.
    limit = optimise(design, (0.01, 100), swtp=0.04 / 1e-4).limit
    assert model.beta(limit) == approx(3.709, abs=0.001)


@pytest.mark.parametrize(
    ("call", "name"),
    [
        (lambda: k1(1, 0, 1), "swtp"),
        (lambda: annuity(4.5, 50), "interest_rate"),
        (lambda: Lognormal(-0.1, 0.3), "resistance_variation"),
        (lambda: facility(interest_rate=0), "interest_rate"),
        (lambda: facility(replacement_age=20), "replacement_cost"),
        (lambda: facility(cost=lambda p: math.nan).value(1), "cost"),
        (lambda: optimise(facility(), (2, 1), swtp=1), "bounds"),
        (lambda: renewals(Weibull(1), 1e6), "renewals"),
    ],
)
def test_bad_arguments_are_refused_by_name(call, name):
    with pytest.raises(LqiError, match=name):
        call()
