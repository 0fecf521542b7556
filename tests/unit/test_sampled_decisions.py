"""Decisions from a limit state, against the built-in model and against plain integration."""

import numpy as np
import pytest
from pytest import approx
from scipy import optimize, stats

import lqi

SOCIETY = {"society": {"swtp": "5e6 EUR"}}
PHI = stats.norm.cdf
AGES = np.arange(1, 21)
WEIGHTS = (np.exp(-0.03 * (AGES - 1)) - np.exp(-0.03 * AGES)) / 0.03


def built_in(resistance, load, family="lognormal", **renewal):
    return {
        "limit_state": "p * R - S",
        "variables": {
            "R": {"lognormal": [1, resistance]} | renewal,
            "S": {family: [1, load]} | renewal,
        },
    }


NEW = SOCIETY | {
    "kind": "target-reliability",
    "construction_cost": "8e6 EUR",
    "marginal_cost": "40000 EUR",
    "failure_cost": "2.4e7 EUR",
    "fatalities": 12,
}
SIZED = NEW | built_in(0.15, 0.3) | {"parameter": {"name": "p", "range": [1.5, 10]}}


def test_a_new_structure_gets_the_built_in_answer():
    old = lqi.assess(NEW | {"resistance_variation": 0.15, "load_variation": 0.3}).results
    new = lqi.assess(SIZED | {"parameter": SIZED["parameter"] | {"safety_factor": True}})
    for name in ("acceptable_beta", "optimal_beta", "required_parameter"):
        assert new.results[name] == approx(old[name], rel=3e-3)
    assert all(new.results[name] == old[name] for name in ("k1", "iso_class", "jcss_class"))
    assert "The target takes p = " in new.verdict and not new.results["undecided"]


def test_a_period_is_sampled_and_a_design_judged():
    """The variables are drawn once, so ten years are as safe as one, whatever Φⁿ would say."""
    keys = NEW | {"limit_state": "d + R - S", "reference_period": "10 years"}
    keys |= {"variables": {"d": 14, "R": {"normal": [0, 3]}, "S": {"normal": [0, 4]}}}
    answer = lqi.assess(keys | {"parameter": {"name": "d", "unit": "mm", "range": [0, 35]}})
    best = optimize.brentq(lambda d: stats.norm.pdf(d / 5) / 5 - 4e-5, 5, 35)
    assert answer.results["required_parameter"] == approx(best, rel=5e-3)
    assert answer.results["required_beta_for_period"] == approx(best / 5, abs=0.02)
    assert answer.margin.value == approx(PHI(-2.8), rel=0.03) and answer.passed is False
    assert answer.results["iso_class"] is None


@pytest.mark.parametrize(
    ("changes", "words"),
    [
        ({"parameter": {"name": "p", "range": [1.5, 2.5]}}, "ends before the LQI limit"),
        ({"parameter": {"name": "p", "range": [6, 9]}}, "starts above the LQI limit"),
        ({"parameter": {"name": "z", "range": [1, 2]}}, "p is not among the variables"),
        ({"limit_state": "3 * R - p * S / 5"}, "must grow safer as p grows"),
        ({"load_variation": 0.2}, "the limit_state says that"),
        ({"parameter": None}, "parameter: is missing"),
    ],
)
def test_a_parameter_that_cannot_answer_is_refused(changes, words):
    with pytest.raises(lqi.LqiError, match=words):
        lqi.assess(SIZED | changes)


def test_a_facility_gets_the_built_in_answer():
    keys = SOCIETY | {"kind": "cost-benefit", "interest_rate": 0.04, "base_cost": "1e6 EUR"}
    keys |= {"compensation": "1e6 EUR"}
    keys["parameters"] = [{"name": "p", "unit": "", "range": [1.5, 9], "cost": "2e4 EUR"}]
    mode = {"name": "m", "parameter": "p", "event_rate": "0.5 /year", "fatalities": 5}
    plain = {"resistance_variation": 0.2, "load_variation": 0.3, "load": 1}
    old, new = (
        lqi.assess(keys | {"failures": [mode | own]}).results
        for own in (plain | {"load_distribution": "gumbel"}, built_in(0.2, 0.3, "gumbel"))
    )
    for name in ("design", "optimum", "limit"):
        assert new[name] == approx(old[name], rel=5e-3)


STANDING = SOCIETY | {
    "kind": "existing-structure",
    "remaining_life": "20 years",
    "interest_rate": 0.03,
    "fatalities": 2,
    "complete": True,
}


def test_a_standing_structure_gets_the_built_in_answer():
    keys = STANDING | {"remaining_life": "3 years", "fatalities": 20}
    keys["strengthening"] = {"fixed_cost": "5e4 EUR", "marginal_cost": "4e4 EUR"}
    spread = np.sqrt(np.log(1.0225 * 1.09))
    beta = (np.log(2.5) + np.log(1.09 / 1.0225) / 2) / spread
    old = lqi.assess(keys | {"beta": beta, "resistance_variation": 0.15}).results
    own = built_in(0.15, 0.3, renewed="1 year")
    own["variables"]["p"] = 2.5
    new = lqi.assess(keys | own | {"parameter": {"name": "p", "range": [2, 7]}}).results
    assert new["decision"] == old["decision"] == "strengthen"
    for name in ("beta", "acceptable_beta", "target_beta"):
        assert new[name] == approx(old[name], abs=0.015)
    size = 2.5 * np.exp(spread * (old["target_beta"] - beta))
    assert new["target_parameter"] == approx(size, rel=5e-3)


# R is drawn once and S each year, so all chances are sums over a grid of R.
R = np.linspace(3, 17, 1401)
PRIOR = stats.norm(10, 1).pdf(R) * (R[1] - R[0])
CORRODING = STANDING | {
    "limit_state": "R - 0.04 * t - S",
    "survived": "5 years",
    "variables": {"R": {"normal": [10, 1]}, "S": {"normal": [5, 0.7], "renewed": "1 year"}},
}
STANDS = PRIOR * PHI((R - 0.04 * AGES[:5, None] - 5) / 0.7).prod(axis=0)


def yearly(known=STANDS, ages=AGES + 5, load=5):
    failing = PHI((load + 0.04 * ages[:, None] - R) / 0.7)
    before = np.vstack([known, known * (1 - failing).cumprod(axis=0)[:-1]])
    return (before * failing).sum(axis=1) / before.sum(axis=1)


@pytest.fixture(scope="module")
def options():
    listed = [
        {"name": "limit", "yearly_cost": "4000 EUR", "variables": {"S": {"normal": [4, 0.7]}}},
        {"name": "coat", "cost": "9e4 EUR", "service_life": "10 years", "degradation": "stops"},
        {"name": "alarm", "cost": "7e4 EUR", "fatalities": 0.5},
        {"name": "test", "cost": "5e4 EUR", "proof": "R > 8", "failed_test_cost": "2e6 EUR"},
    ]
    survey = {"name": "survey", "of": "R", "error": 0.5, "cost": "1000 EUR"}
    return lqi.assess(CORRODING | {"options": listed, "inspections": [survey]})


def test_each_option_has_its_own_years_and_costs(options):
    courses = {course["name"]: course for course in options.results["courses"]}
    breaks = STANDS[R < 8].sum() / STANDS.sum()
    expected = {
        "Keep": (yearly(), 2, 0),
        "limit": (yearly(load=4), 2, 4000 * WEIGHTS.sum()),
        "coat": (yearly(ages=np.full(20, 5)), 2, 9e4 * (1 + np.exp(-0.3))),
        "alarm": (yearly(), 0.5, 7e4),
        "test": (yearly(STANDS * (R >= 8)), 2, 5e4 + 2e6 * breaks),
    }
    for name, (chances, deaths, cost) in expected.items():
        assert courses[name]["yearly_betas"] == approx(-stats.norm.ppf(chances), abs=0.03), name
        assert courses[name]["lives"] == approx(5e6 * deaths * WEIGHTS @ chances, rel=0.04)
        assert courses[name]["cost"] == approx(cost, rel=0.02)
    assert [series.label for series in options.plots[0].series] == list(expected)
    assert f"That is in year {yearly().argmax() + 1}, its worst." in options.verdict


def test_an_inspection_is_worth_the_decisions_that_it_changes(options):
    def totals(known):
        risk = [
            1e7 * WEIGHTS @ yearly(known, *own) for own in ((), (AGES + 5, 4), (np.full(20, 5),))
        ]
        costs = np.array([0, 4000 * WEIGHTS.sum(), 9e4 * (1 + np.exp(-0.3)), 7e4])
        return costs + np.array([*risk, risk[0] / 4])

    read = [STANDS * stats.norm(z, 0.5).pdf(R) for z in np.linspace(5.5, 14.5, 91)]
    after = np.array(list(map(totals, read)))
    saved = after[:, totals(STANDS).argmin()] - after.min(axis=1)
    (survey,) = options.results["inspections"]
    assert survey["value"] == approx(np.average(saved, weights=np.sum(read, axis=1)), rel=0.06)
    assert survey["pays"] and "first make the inspection “survey”" in options.verdict
    assert [own["choice"] for own in survey["readings"]][-2:] == ["limit", "Keep"]


def test_work_waits_until_a_years_risk_outweighs_its_interest():
    keys = STANDING | {"beta": 4.6, "resistance_variation": 0.1, "load_variation": 0.1}
    keys |= {"degradation": {"loss": 0.2, "at": "20 years"}}
    keys["replacement"] = {"cost": "1e4 EUR", "beta": 8, "service_life": "50 years"}
    spread = np.sqrt(2 * np.log(1.01))
    chances = PHI(-4.6 - np.log(1 - 0.01 * AGES) / spread)
    yearly_cost = 1e4 * 0.03 / (1 - np.exp(-1.5))
    assert lqi.assess(keys).results["act_within"] == (1e7 * chances < yearly_cost).sum() > 3
    # However dear the work, it does not wait through a year above fib's floor.
    keys |= {"replacement": keys["replacement"] | {"cost": "5e5 EUR"}}
    keys |= {"criteria": {"consequence_class": "CC2"}}
    assert lqi.assess(keys).results["act_within"] == (chances < 2e-4).sum()


def test_a_repair_stops_the_built_in_degradation():
    repair = {"name": "repair", "cost": "1e4 EUR", "beta": 4, "yearly_cost": "100 EUR"}
    keys = STANDING | {"beta": 3, "degradation": {"loss": 0.3, "at": "20 years"}}
    goes_on, stops = (
        lqi.assess(keys | {"upgrades": [repair | {"degradation": own}]}).results["courses"][1]
        for own in ("goes-on", "stops")
    )
    assert goes_on["last_beta"] < 3.2 and stops["last_beta"] == approx(4)
    assert stops["lives"] == approx(1e7 * PHI(-4) * WEIGHTS.sum())
    assert stops["cost"] == approx(1e4 + 100 * WEIGHTS.sum())


@pytest.mark.parametrize(
    ("option", "words"),
    [
        ({"variables": {"Z": 1}}, "options.0.variables.Z: the limit_state has no such"),
        ({"proof": "R > 8"}, "options.0.failed_test_cost: give what it costs"),
        ({"proof": "S > 8", "failed_test_cost": "1 EUR"}, "options.0.proof: S is renewed"),
        ({}, "say what it changes"),
    ],
)
def test_a_faulty_option_is_named(option, words):
    keys = CORRODING | {"remaining_life": "1 year", "survived": None}
    with pytest.raises(lqi.LqiError, match=words):
        lqi.assess(keys | {"options": [{"name": "a", "cost": "1 EUR"} | option]})
