"""The keys of assessment files: what they do, and how mistakes in them are refused."""

import math
import re

import numpy as np
import pytest
from case_files import OWN, case, effect
from pytest import approx

from lqi.common.errors import LqiError
from lqi.decisions import Population
from lqi.transforms import gompertz

PEOPLE = Population(gompertz.hazard(5e-4, 3e-5, 0.095)[0], discount_rate=0.03)


@pytest.mark.parametrize(
    ("name", "old", "new", "message"),
    [
        ("radon", "people =", "peeple =", "peeple: unknown key"),
        ("radon", '"1200 PPP USD"', "1200", "cost: the unit is missing"),
        ("radon", '"1200 PPP USD"', '"1200"', "cost: the unit is missing"),
        ("radon", '"1200 PPP USD"', '"1e3"', "cost: the unit is missing"),
        ("radon", '"1200 PPP USD"', '"1,200 PPP USD"', "cost: '1,200 PPP USD' cannot be read"),
        ("radon", '"1200 PPP USD"', '"1 200 PPP USD"', "cannot be read"),
        ("radon", '"1200 PPP USD"', '"1200 EUR"', "cost: is in EUR, but the case counts in PPP"),
        ("radon", '"1 pCi/l"', '"37 Bq/m3"', "mortality.0.per: is in Bq/m3"),
        ("radon", '"10 years"', '"10 m"', "service_life: the unit 'm' is not one of"),
        ("radon", '"10 years"', '"0 years"', "service_life"),
        ("radon", 'service_life = "10 years"', "", "needs a service_life"),
        ("radon", "0.048", "4.8", "financing.interest_rate: must be a fraction"),
        ("radon", "2.6", "true", "people"),
        ("radon", "2.6", "nan", "people"),
        ("radon", "q = 0.19", "", "society.q: is missing"),
        ("radon", "q = 0.19", "q = 1e-320", "too large or too small"),
        ("radon", "q = 0.19", "year = 2000", "remove year"),
        ("radon", "format = 1", "format = 2", "upgrade"),
        ("radon", '"health"', '["health"]', "kind: "),
        ("radon", "gain = 4.64e-4", 'gain = 1e-4\nlatency = "5 years"', "remove latency"),
        ("radon", "gain = 4.64e-4", 'share = 0.1\nlatency = "5 years"', "needs a life table"),
        ("particulate-matter", "600 PPP USD/year", "600 PPP USD", "therapy_cost: the period is"),
        ("particulate-matter", 'reduction = "1', 'reduction = "500', "mortality.0: comes to 3"),
        ("debris-flood", "death = 0.8", "death = 1.8", "groups.0.death: must be from 0 to 1"),
        ("debris-flood", "perceived = 0.9", "perceived = 90", "warnings.0.perceived: must be"),
        ("debris-flood", "death = 0.8", "", "groups.0: give one of death"),
        ("debris-flood", '["60 s", "240 s"]', '["240 s", "60 s"]', "time: a distribution is"),
        ("debris-flood", '["60 s", "240 s"]', "[60, 240]", "time: the unit is missing"),
        ("debris-flood", '"0.002 /year"', "0.002", "failure_rate: the unit is missing"),
        ("earthquake-town", "masonry-ix", "straw", "volume_lost: 'straw' is not tabulated"),
        ("dam-failure", "people = 600", "people = 600\nescape = 0.5", "counts escape already"),
        ("ferry", "0.214", "0.999", "add up to more than 1"),
        ("earthquake-house", 'parameter = "resistance"', 'parameter = "p"', "0.parameter: must"),
        ("earthquake-house", 'compensation = "975000 PPP USD"', "", "compensation: give"),
        ("sverdlovsk", 'swtp = "535748 USD"', "", "name a country, or give swtp"),
    ],
)
def test_a_mistake_is_refused_by_name(name, old, new, message):
    with pytest.raises(LqiError, match=r"case\.toml: .*" + re.escape(message)):
        case(name, old, new)


@pytest.mark.parametrize("rate", ['EUR = "1.25 PPP USD"', '"PPP USD" = "0.8 EUR"'])
def test_other_units_give_the_same_answer(rate):
    changes = ("1200 PPP USD", "960 EUR", "10 years", "120 months")
    other = case("radon", *changes, "[financing]", f"[conversions]\n{rate}\n[financing]")
    assert other.margin.value == approx(case("radon").margin.value)
    assert any("counts as" in line for line in other.basis)


def test_a_short_loan_and_a_yearly_cost():
    loan = ("income_growth", 'period = "25 years"\nincome_growth')
    upkeep = ("fatalities = 0", 'fatalities = 0\nyearly_cost = "700 PPP USD"')
    margin = case("debris-flood", *loan, *upkeep).margin
    assert margin.value == approx(1e6 * math.expm1(0.045) / -math.expm1(-0.045 * 50) + 700)
    assert margin.limit == approx(case("debris-flood").margin.limit)


def test_a_crowd_slows_the_way_out():
    text = """kind = "lives-lost"
        [[groups]]
        name = "hall"
        people = 100
        death = 1
        [[groups.warnings]]
        time = { uniform = ["0 s", "100 s"] }
        reaction = "awake-bell"
        route = [{ length = "14 m", speed = "base-aisle", crowd = "2 per m²" }]"""
    assert case(text).results["fatalities"] == approx(13 + 10 / (1 - 0.532), abs=0.01)


def by_quadrature(shape):
    """The mean relative gain in discounted life expectancy, from the law itself on a fine grid."""
    step = 0.1
    age = np.arange(step / 2, 109.9, step)[:, None]
    time = age.T

    def alive(at):
        return np.exp(-5e-4 * at - 3e-5 / 0.095 * np.expm1(0.095 * at)) * (at < 110)

    weight = alive(age + time) / alive(age) * np.exp(-0.03 * time)
    change = shape(age + time, time) * np.ones(weight.shape)
    spared = (change.cumsum(axis=1) - change / 2) * step
    return np.average((weight * spared).sum(axis=1) / weight.sum(axis=1), weights=alive(age)[:, 0])


def ramp(x, middle):
    return np.clip((x - middle) / 0.2 + 0.5, 0, 1)


@pytest.mark.parametrize(
    ("keys", "shape"),
    [
        ("", lambda age, time: 1),
        ('ages = ["20 years", "65 years"]', lambda age, time: ramp(age, 20) - ramp(age, 65)),
        ('latency = "10 years"\ndelay = "5 years"', lambda age, time: time > 15),
        ('lasts = "15 years"', lambda age, time: time < 15),
        ('by_time = [["14.9 years", 0], ["15.1 years", 2]]', lambda age, time: 2 * ramp(time, 15)),
        ('by_age = [["59.9 years", 0], ["60.1 years", 1]]', lambda age, time: ramp(age, 60)),
        ('accumulates = "since-birth"\nlatency = "10 years"', lambda age, time: (age - 10).clip(0)),
        ('accumulates = "from-now"', lambda age, time: time),
    ],
)
def test_each_shape_of_a_change_in_mortality(keys, shape):
    gain = effect(f'rate = "1e-8 /year"\n{keys}')["gain"]
    assert gain == approx(1e-8 * by_quadrature(shape), rel=2e-3)


def test_a_change_that_lasts_a_month_is_not_lost():
    month = effect('rate = "1e-6 /year"\nlasts = "1 month"')["gain"]
    assert month == approx(1e-6 / 12, rel=0.03)


def test_a_change_that_phases_in():
    # At a constant force z of death and discounting, it is worth k / (z (z + k)). Here k = 1/15.
    society = OWN.replace("5e-4, 3e-5, 0.095", "0.17, 0, 0")
    gain = effect('rate = "1e-8 /year"\nphase_in = "15 years"', society=society)["gain"]
    assert gain == approx(1e-8 / (0.2 * (0.2 * 15 + 1)), rel=2e-3)


def test_an_exponential_response():
    halved = PEOPLE.gain(lambda age, time: -PEOPLE.death_rate(age) / 2)
    assert effect(f'share = {math.log(2)}\nresponse = "exponential"')["gain"] == approx(halved)


def test_at_the_critical_concentration_the_measure_just_pays():
    dear = ("900000 USD", "2.2e6 USD")
    fall = case("foundry-town", *dear).results["critical_reduction"]
    assert case("foundry-town", *dear, '"10 µg', f'"{fall} µg').margin.ratio == approx(1)


def test_therapy_lost_work_and_permanent_disability():
    own = 'g = "20000 EUR"\nq = 0.2\nc_delta = "15 years"'
    keys = 'incidence = "0.001 /year"\nseverity = 0.44\nstops_work = true\n'
    stay = effect(keys + 'duration = "14 days"\ntherapy_cost = "300 EUR/day"', "disabilities", own)
    off = 0.001 * 14 / 365.25
    assert stay["willingness_to_pay"] == approx(off * (1e5 * 0.44 / 0.88 + 20_000) + 4.2)
    lasting = effect(keys + "permanent = true", "disabilities", own)
    assert lasting["willingness_to_pay"] == approx(20_000 * 15 * 0.001 * (0.44 / 0.2 + 1))


def test_a_dearer_loss_of_life_turns_the_public_against_the_ferry():
    assert case("ferry", "tax_rate = 0.3", "tax_rate = 0.25").passed is False
    owner = ("tax_rate", 'investment = "2e7 EUR"\ninterest_rate = 0.05\ntax_rate')
    years = ((3.075e6 - 0.012 * 246_150) / 0.05 - 2e7) / (33_340 / 1.81)
    assert case("ferry", *owner).results["net_gain_years"] == approx(years)


def test_a_facility_that_is_given_up():
    text = """kind = "cost-benefit"
        interest_rate = 0.04
        base_cost = "100 EUR"
        yearly_benefit = "4 EUR"
        service_life = "50 years"
        society.swtp = "1 EUR"
        parameters = [{ name = "p", unit = "", range = [1, 20], cost = "1 EUR" }]
        [[failures]]
        name = "overload"
        parameter = "p"
        event_rate = "1 /year"
        load = 1
        resistance_variation = 0.2
        load_variation = 0.2"""
    answer = case(text)
    rate, p = answer.results["failure_rate"], answer.results["design"]["p"]
    earned = 4 * -math.expm1(-(0.04 + rate) * 50) / (0.04 + rate)
    assert answer.results["net_present_value"] == approx(earned - 100 - p)
    assert answer.passed is False
