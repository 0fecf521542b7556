"""Existing structures, tables of designs, loads and the other criteria, against direct sums."""

import math
import re

import numpy as np
import pytest
from by_hand import annuity, chance_of_failure, discounted_years, least
from case_files import EXAMPLES, case, said
from pytest import approx
from scipy import integrate, optimize, stats

import lqi
from lqi.common.errors import LqiError

BRIDGE = chance_of_failure(0.15, 0.25, "gumbel")


def factor_of(beta):
    return optimize.brentq(lambda p: stats.norm.isf(BRIDGE(p)) - beta, 1, 8)


def bridge_failures(p):
    years = np.linspace(0, 30, 61)
    return integrate.simpson(BRIDGE(p * (1 - 0.004 * years)) * np.exp(-0.03 * years), x=years)


def strengthened(present, loss):
    """The best safety factor, and what it saves against keeping the bridge."""

    def total(p):
        return 180_000 + 120_000 * (p - present) + loss * bridge_failures(p)

    best = least(total, present, factor_of(4.8))
    return best, loss * bridge_failures(present) - total(best)


def test_the_existing_bridge():
    results, present = case("existing-bridge").results, factor_of(3.3)
    best, saved = strengthened(present, 5 * 5e6 + 4e6)
    keep, strengthen, replace = results["courses"]
    assert results["decision"] == "strengthen"
    assert results["target_beta"] == approx(stats.norm.isf(BRIDGE(best)), abs=0.002)
    assert keep["total"] - strengthen["total"] == approx(saved, rel=1e-4)
    years = discounted_years(0.03, 30)
    assert replace["total"] == approx(
        2.6e6 * years / discounted_years(0.03, 100) + 2.9e7 * stats.norm.sf(4.7) * years
    )
    lowest = optimize.brentq(lambda beta: strengthened(factor_of(beta), 2.5e7)[1], 3, 4)
    assert results["acceptable_beta"] == approx(lowest, abs=0.002)


@pytest.mark.parametrize(
    ("changes", "decision", "passed", "governing"),
    [
        (("beta = 3.3", "beta = 3.8"), "keep", True, "the LQI"),
        (('"30 years"\nfat', '"3 years"\nfat'), "keep", True, "the LQI"),
        (("beta = 3.3", "beta = 3.6", "4e6 EUR", "9e7 EUR"), "strengthen", True, "the LQI"),
        (("beta = 3.3", "beta = 2.5", "180000", "2e6"), "replace", False, "the LQI"),
        (("beta = 3.3", "beta = 3.8", "= 0.001", "= 0.1"), "strengthen", False, "individual"),
        (("= 0.001", "= 1", "1e-5 /", "1e-7 /"), "close", False, "individual"),
    ],
)
def test_each_decision_on_a_standing_structure(changes, decision, passed, governing):
    answer = case("existing-bridge", *changes)
    assert (answer.results["decision"], answer.passed) == (decision, passed)
    assert governing in answer.results["governing"] and governing in answer.verdict


def test_the_table_of_own_designs():
    costs = np.array([410, 424, 441, 459, 480, 504]) * 1e3
    rates = 1 - stats.norm.cdf([2.3, 2.9, 3.4, 3.8, 4.2, 4.6]) ** (1 / 50)
    societal = 0.05 * costs + 5e6 * 15 * rates
    results = case("own-designs").results
    assert [row["societal_cost"] for row in results["designs"]] == approx(societal)
    assert (societal.argmin(), results["choice"]) == (2, "HEB 240")
    assert results["acceptable_beta"] == approx(stats.norm.isf(rates[2]))
    assert results["acceptable_beta_for_period"] == approx(3.4)
    turns = 0.05 * np.diff(costs) / -np.diff(15 * rates)
    firmness = results["firmness"]
    assert [firmness["lowest_swtp"], firmness["highest_swtp"]] == approx(turns[1:3], rel=1e-5)


@pytest.mark.parametrize(
    ("old", "new", "passed", "choice", "words"),
    [
        ("fatalities", 'check = "HEB 220"\nfatalities', False, "HEB 240", "falls short"),
        ("fatalities", 'check = "HEB 300"\nfatalities', True, "HEB 240", "is admissible"),
        ("5e6 EUR", "5e10 EUR", False, None, "The table ends before the LQI limit"),
        ("0.01 /year", "0.001 /year", True, "HEB 260", "the F–N line governs"),
        ("fn_line", 'reliability_class = "RC2"\nfn_line', True, "HEB 260", "class RC2 governs"),
        ("fn_line", "minimum_beta = 6\nfn_line", False, None, "No design meets"),
    ],
)
def test_verdicts_on_a_table(old, new, passed, choice, words):
    answer = case("own-designs", old, new)
    assert (answer.passed, answer.results["choice"]) == (passed, choice)
    assert words in answer.verdict


def with_table(folder, content):
    (folder / "own-designs.csv").write_bytes(content)
    (folder / "case.toml").write_bytes((EXAMPLES / "own-designs.toml").read_bytes())
    return lqi.assess(folder / "case.toml")


@pytest.mark.parametrize(
    "content",
    [
        "Trusses\r\n\r\nVariant;Cost [EUR];β\r\nA;1000;2,5\r\nB;2500,5;3,5\r\n".encode("utf-16"),
        b"pf,name,cost,note\n6.20967e-3,A,1000 EUR,x\n2.32629e-4,B,2500.5 EUR,y\n",
    ],
)
def test_a_table_as_a_spreadsheet_saves_it(content, tmp_path):
    designs = with_table(tmp_path, content).results["designs"]
    assert [(row["name"], row["cost"]) for row in designs] == [("A", 1000), ("B", 2500.5)]
    yearly = 1 - stats.norm.cdf([2.5, 3.5]) ** 0.02
    assert [row["failure_probability"] for row in designs] == approx(yearly, rel=1e-5)


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (b"design,cost,beta\nA,1,3\nB,2,4\n", "the cost has no unit"),
        (b"design,cost (EUR),beta,pf\nA,1,3,0.1\nB,2,4,\n", "means beta = 1.28"),
        (b"design,cost (EUR),beta\nA,1,3\nB,2,\n", "give beta or failure_probability"),
        (b"design,cost (EUR),beta\nA,1,3\nA,2,4\n", "name"),
        (b"A,1,3\nB,2,4\n", "rows of headings"),
    ],
)
def test_a_faulty_table_is_refused(content, message, tmp_path):
    with pytest.raises(LqiError, match=re.escape(message)):
        with_table(tmp_path, content)


@pytest.mark.parametrize("distribution", ["gumbel", "normal", "lognormal"])
def test_each_load_distribution(distribution):
    keys = f'load_distribution = "{distribution}"\nbeta = 3\nreference_period = "50 years"'
    answer = case("beta-2.2-passes", "beta = 2.2", keys)
    chance = chance_of_failure(0.15, 0.4, distribution)
    limit = chance(least(lambda p: 0.06 * 190_000 * p + 5e6 * 0.05 * chance(p), 1.3, 9))
    assert answer.margin.limit == approx(limit, rel=1e-3)
    assert answer.margin.value == approx(1 - stats.norm.cdf(3) ** 0.02)


def test_a_resistance_that_degrades_is_judged_in_its_last_year():
    worn = 'degradation = { loss = 0.2, at = "60 years", start = "10 years", exponent = 2 }'
    results = case("ageing-weakens-design", "ageing = 2", "", "loss =", f"{worn}\nloss =").results
    chance, left = chance_of_failure(0.15, 0.25), 1 - 0.2 * 0.8**2
    limit = least(lambda p: annuity(0.03, 50) * 5e4 * p + 5e7 * chance(p * left), 1, 10)
    assert results["limit"]["resistance"] == approx(limit, rel=1e-3)


def test_consequences_that_grow_with_the_load():
    changes = (
        *("load = 1\n", "load = { uniform = [0.5, 1.5] }\n"),
        "fatalities = 10",
        "consequences = [{ load = 0.5, fatalities = 0 }, { load = 1.5, fatalities = 40 }]",
    )
    chance, loads = chance_of_failure(0.15, 0.25), np.linspace(0.5, 1.5, 101)

    def societal(p):
        return 0.03 * 5e4 * p + 5e6 * integrate.simpson(
            chance(p / loads) * 40 * (loads - 0.5), x=loads
        )

    results = case("owner-rate-sets-lqi-limit", *changes).results
    assert results["limit"]["resistance"] == approx(least(societal, 2, 10), rel=1e-3)


@pytest.mark.parametrize(
    ("criterion", "rate"),
    [
        ('reliability_class = "RC3"', stats.norm.sf(5.2)),
        ('individual_risk = "broadly-acceptable"\ndeath_in_failure = 0.5', 2e-6),
        ('fn_line = { frequency = "1e-4 /year", slope = 2 }', 1e-6),
    ],
)
def test_a_stricter_criterion_sets_the_design_and_is_named(criterion, rate):
    answer = case("owner-rate-sets-lqi-limit", "[society]", f"[criteria]\n{criterion}\n[society]")
    assert answer.results["failure_rate"] == approx(rate, rel=2e-3)
    assert f"{answer.results['governing']} governs" in answer.verdict
    assert answer.results["governing"] != "the LQI"


def test_the_ageing_footbridge_meets_the_conditions_of_its_limit():
    results = case("ageing-footbridge").results
    age, (deck, piers) = results["replacement_age"], results["limit"].values()
    crowd, scour = chance_of_failure(0.15, 0.25), chance_of_failure(0.25, 0.5)

    def societal(deck, piers):
        # While failures are rare, the rate at that age is the hazard of r·t².
        deaths = 2 * age * (6 * crowd(deck) + 0.2 * 0.1 * scour(piers))
        return 0.04 * (60_000 * deck + 25_000 * piers**1.2) + 4.5e6 * deaths

    assert deck == approx(least(lambda p: societal(p, piers), 1, 8), rel=5e-3)
    assert piers == approx(least(lambda p: societal(deck, p), 1, 12), rel=5e-3)


def test_the_swtp_at_which_a_design_stops_being_enough():
    answer = case("office-building")
    spread = math.sqrt(math.log(1.0225 * 1.09))
    slope = stats.norm.pdf(4.2) / (spread * math.exp(4.2 * spread) * math.sqrt(1.0225 / 1.09))
    factor = answer.results["firmness"]["turning_factor"]
    assert factor == approx(answer.results["k1"] / slope, rel=1e-4)
    assert answer.results["firmness"]["firm"] is None and "interval" not in said(answer)
