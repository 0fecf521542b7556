"""The kind `reliability`, against closed forms and quadrature."""

import math
import random

import numpy as np
import pytest
from limit_states import PROBLEMS, YEARLY, standard
from pytest import approx
from scipy import stats
from scipy.special import ndtr, ndtri

import lqi
from lqi.transforms.reliability import importance
from lqi.transforms.reliability.formulas import formula
from lqi.transforms.reliability.variables import FAMILIES

SCORES = np.linspace(-8, 8, 4001)
WEIGHTS = stats.norm.pdf(SCORES) / stats.norm.pdf(SCORES).sum()
R = 250 / math.sqrt(1.04) * np.exp(math.sqrt(math.log(1.04)) * SCORES)
LOAD = stats.gumbel_r(100 - np.euler_gamma * 15 * 6**0.5 / math.pi, 15 * 6**0.5 / math.pi)


def assess(limit_state="R - S", variables=YEARLY, **keys):
    return lqi.assess(
        {"kind": "reliability", "limit_state": limit_state, "variables": variables} | keys
    )


def chance(*arguments, **keys):
    return assess(*arguments, **keys).results["failure_probability"]


@pytest.mark.parametrize("name", PROBLEMS)
def test_each_known_problem_is_met_within_five_percent(name):
    expected, keys = PROBLEMS[name]
    results = lqi.assess(keys).results
    assert results["failure_probability"] == approx(expected, rel=0.05)
    assert results["beta"] == approx(-ndtri(expected), abs=0.02) and not results["undecided"]


def test_the_interval_holds_the_truth_for_most_seeds():
    expected, keys = PROBLEMS["RP22"]
    intervals = [lqi.assess(keys | {"seed": seed}).results["interval"] for seed in range(20)]
    assert sum(low <= expected <= high for low, high in intervals) >= 18
    assert lqi.assess(keys).results["interval"] == intervals[0] != intervals[1]


def test_the_first_year_and_the_chance_of_breaking_in_the_test():
    assert assess(reference_period="50 years").results["first_year_beta"] == approx(
        3.4418, abs=0.01
    )
    assert assess(proof="170 <= R").results["proof_failure_probability"] == approx(
        3.22756e-2, rel=0.03
    )


def test_a_degrading_structure_that_has_survived_year_by_year():
    lasting = (
        np.cumprod([LOAD.cdf(R * (1 - 0.008 * age)) for age in range(1, 41)], axis=0) @ WEIGHTS
    )
    results = assess(
        "R * (1 - 0.008*t) - S", survived="15 years", reference_period="25 years"
    ).results
    assert results["failure_probability"] == approx(1 - lasting[-1] / lasting[14], rel=0.03)
    assert results["yearly_betas"] == approx(ndtri(lasting[15:] / lasting[14:-1]), abs=0.02)
    assert results["worst_year"] == 25


def test_a_load_that_is_renewed_every_five_years():
    seldom = YEARLY | {"S": {"gumbel": [100, 15], "renewed": "5 years"}}
    results = assess(variables=seldom, reference_period="12 years").results
    assert results["failure_probability"] == approx(1 - WEIGHTS @ LOAD.cdf(R) ** 3, rel=0.03)
    assert [year for year, beta in enumerate(results["yearly_betas"]) if beta] == [0, 5, 10]


@pytest.mark.parametrize("readings", [[9.0], [6.5], [8.0, 9.0, 8.5]])
def test_measurements_follow_bayes_rule(readings):
    variance = 1 / (1 / 1.5**2 + len(readings) / 0.8**2)
    mean = variance * (8 / 1.5**2 + sum(readings) / 0.8**2)
    variables = {"R": {"normal": [8, 1.5]}, "S": {"normal": [4, 1]}}
    measured = [{"of": "R", "value": value, "error": 0.8} for value in readings]
    expected = ndtr((4 - mean) / math.sqrt(variance + 1))
    assert chance(variables=variables, measurements=measured) == approx(expected, rel=0.04)


@pytest.mark.parametrize("rho", [-0.5, 0.6])
def test_correlated_lognormal_variables(rho):
    variables = {"R": {"lognormal": 4, "variation": 0.5}, "S": {"lognormal": 1, "variation": 0.5}}
    spread = math.sqrt(2 * math.log(1.25) - 2 * math.log1p(0.25 * rho))
    results = assess(variables=variables, correlations=[["S", "R", rho]]).results
    assert results["failure_probability"] == approx(ndtr(-math.log(4) / spread), rel=0.03)
    (point,) = results["design_points"]
    assert point["sensitivities"] == approx({"R": 0.5**0.5, "S": -(0.5**0.5)}, abs=1e-3)
    assert point["values"]["R"] == approx(point["values"]["S"], rel=1e-4)


@pytest.mark.parametrize("family", ["normal", "lognormal", "gumbel", "weibull", "gamma"])
def test_a_variable_has_its_mean_deviation_and_characteristic_value(family):
    values = FAMILIES[family](20, 7)(SCORES)
    assert [WEIGHTS @ values, WEIGHTS @ (values - 20) ** 2] == approx([20, 49], rel=1e-4)
    variable = {family: 355, "variation": 0.1, "fractile": 0.05}
    assert chance("f - 355", {"f": variable}) == approx(0.05, rel=0.03)


def test_a_uniform_variable_a_parallel_system_and_a_function():
    assert chance("x - c", {"x": {"uniform": [-1, 3]}, "c": -0.96}) == approx(0.01, rel=0.03)
    assert chance("max(2 - x1, 2.5 - x2)", standard(2)) == approx(ndtr(-2) * ndtr(-2.5), rel=0.03)
    assert chance(lambda R, S: R - S) == chance("R - S")


def test_a_member_of_a_system_is_found_whatever_its_units():
    members = "min(5 - (x1 + x2 + x3 + x4)/2, 1e6*(4.5 - (x5 + x6 + x7 + x8)/2))"
    results = assess(members, standard(8)).results
    for sampler in ("failure_probability", "second_failure_probability"):
        assert results[sampler] == approx(ndtr(-5) + ndtr(-4.5), rel=0.25)


def test_a_failure_that_only_one_sampler_finds_is_undecided():
    results = assess("min(0.5, 5.5 - x1)", standard(1)).results
    assert results["undecided"] and results["failure_probability"] == approx(ndtr(-5.5), rel=0.05)


def test_all_design_points_are_found():
    points = lqi.assess(PROBLEMS["four-branch"][1]).results["design_points"]
    assert [point["beta"] for point in points] == approx([3, 3, 3.5, 3.5], abs=1e-3)


@pytest.mark.parametrize("seed", range(3))
def test_each_input_moves_the_answer_the_right_way(seed):
    draw = random.Random(seed)
    mean, load = draw.uniform(180, 260), draw.uniform(0.1, 0.2)

    def pushed(mean=mean, load=load, **keys):
        yearly = {"gumbel": 100, "variation": load, "renewed": "1 year"}
        return chance(variables={"R": {"lognormal": mean, "variation": 0.2}, "S": yearly}, **keys)

    safer = [pushed(mean=1.1 * mean), pushed(proof="R > 150"), pushed(survived="30 years")]
    assert max(safer) < pushed() < min(pushed(load=1.5 * load), pushed(reference_period="2 years"))


@pytest.mark.parametrize(("target", "passed"), [(3.3, True), (3.4418, None), (3.6, False)])
def test_a_target_is_met_missed_or_spanned_by_the_interval(target, passed):
    for keys in ({"target_beta": target}, {"criteria": {"minimum_beta": target}}):
        found = assess(**keys)
        assert (found.passed, found.verdict.startswith("Undecided")) == (passed, passed is None)


def test_the_eurocodes_fifty_years_are_held_against_the_period_itself():
    margin = assess(reference_period="50 years", criteria={"reliability_class": "RC2"}).margin
    assert (margin.value, margin.limit) == approx((1.02508e-2, ndtr(-3.8)), rel=0.03)


def test_a_sampler_that_misses_a_design_point_is_caught(monkeypatch):
    sampled = importance.sampled

    def blind(*arguments):
        found = sampled(*arguments)
        return found._replace(parts=0.76 * found.parts)

    monkeypatch.setattr(importance, "sampled", blind)
    expected, keys = PROBLEMS["four-branch"]
    found = lqi.assess(keys | {"target_beta": 2})
    assert found.passed is None and "two samplers disagree" in found.verdict
    assert found.results["interval"][1] == approx(expected, rel=0.1)


def test_a_formula_follows_the_rules_of_arithmetic():
    text = "-x^2 + 2^3^2 / 4 - min(x, 1, 7) * abs(-2)\n + log(exp(pi)) + sqrt(max(x, 16))"
    assert formula("g", text, ["x"])({"x": 3.0}) == approx(-9 + 128 - 2 + math.pi + 4)
    assert formula("g", "2 × x − 4 · x – 1", ["x"])({"x": 3.0}) == -7


@pytest.mark.parametrize(
    ("keys", "key", "words"),
    [
        ({"limit_state": "R - Q"}, "limit_state", "Q is not among the variables"),
        ({"limit_state": "R.real - S"}, "limit_state", "cannot use 'R.real'"),
        ({"limit_state": "open(R) - S"}, "limit_state", "cannot use"),
        ({"limit_state": "R - S # - 100"}, "limit_state", "has the sign '#'"),
        ({"limit_state": "R - 2,5*S"}, "limit_state", "cannot use"),
        ({"limit_state": "R -"}, "limit_state", "cannot be read"),
        ({"limit_state": "R" + " - S" * 200}, "limit_state", "150 deep"),
        ({"limit_state": "-" * 3900 + "R"}, "limit_state", "deep|cannot be read"),
        ({"limit_state": "R" + " " * 4000}, "limit_state", "4,001 characters"),
        ({"limit_state": "R + S"}, "limit_state", "never fails"),
        ({"limit_state": "9^9^9 - S"}, "limit_state", "never fails"),
        ({"limit_state": "sqrt(R - 200) - S"}, "limit_state", r"NaN\) at R = "),
        ({"limit_state": "1 - t"}, "limit_state", "no random variable"),
        ({"limit_state": lambda R, Q: R}, "limit_state", "Q is not among"),
        ({"limit_state": lambda R, S: math.sqrt(R) - S}, "limit_state", "NumPy arrays"),
        ({"limit_state": lambda R, S: np.ones(3)}, "limit_state", "NumPy arrays"),
        ({"proof": "R"}, "proof", "one inequality"),
        ({"proof": "R > S"}, "proof", "S is renewed"),
        ({"proof": "R < 0"}, "proof", "cannot happen"),
        ({"reference_period": "18 months"}, "reference_period", "whole years"),
        ({"correlations": [["R", "S", 0.5]]}, "correlations.0", "renewed alike"),
        ({"correlations": [["R", "Q", 0.5]]}, "correlations.0", "name two of"),
        ({"variables": YEARLY | {"t": 1}}, "variables.t", "Choose another"),
        ({"variables": YEARLY | {"R": {"lognormal": [-1, 1]}}}, "variables.R.lognormal", "above"),
        ({"variables": YEARLY | {"R": {"normal": 5}}}, "variables.R.variation", "is missing"),
        ({"variables": YEARLY | {"R": {"normla": [5, 1]}}}, "variables.R.normla", "to normal"),
        ({"variables": YEARLY | standard(99)}, "variables", "at most 100"),
        (
            {"variables": YEARLY | standard(3)}
            | {"correlations": [["x1", "x2", 0.9], ["x2", "x3", 0.9], ["x1", "x3", -0.9]]},
            "correlations",
            "not positive definite",
        ),
    ],
)
def test_bad_input_is_refused_with_its_cause(keys, key, words):
    with pytest.raises(lqi.LqiError, match=words) as raised:
        assess(**keys)
    assert raised.value.key == key
