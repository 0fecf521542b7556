"""What must hold for any case, tried on seeded random ones."""

import copy
import json
import random
import re

import pytest
from case_files import answer
from pytest import approx

SEEDS = range(4)
# The searches end this close to the true design.
SLACK = 1e-3


def euros(amount):
    return f"{amount:.8g} EUR"


def between(draw, lowest, highest):
    return lowest * (highest / lowest) ** draw.random()


def scatter(draw):
    return {
        "resistance_variation": draw.uniform(0.08, 0.3),
        "load_variation": draw.uniform(0.15, 0.5),
        "load_distribution": draw.choice(["lognormal", "gumbel", "normal"]),
    }


def target(draw):
    return scatter(draw) | {
        "construction_cost": euros(between(draw, 1e6, 1e7)),
        "marginal_cost": euros(between(draw, 5e3, 2e5)),
        "failure_cost": euros(between(draw, 1e5, 1e7)),
        "fatalities": between(draw, 0.5, 50),
        "owner_interest_rate": draw.uniform(0.02, 0.1),
    }


def facility(draw):
    mode = {"name": "collapse", "parameter": "p", "event_rate": "1 /year", "load": 1}
    life = draw.choice([{"service_life": f"{draw.randint(20, 100)} years"}, {}])
    return life | {
        "interest_rate": draw.uniform(0.02, 0.1),
        "base_cost": euros(between(draw, 1e6, 1e7)),
        "compensation": euros(between(draw, 1e5, 1e6)),
        "parameters": [
            {"name": "p", "unit": "", "range": [1, 40], "cost": euros(between(draw, 5e3, 2e5))}
        ],
        "failures": [mode | scatter(draw) | {"fatalities": between(draw, 0.5, 50)}],
    }


def standing(draw):
    return scatter(draw) | {
        "beta": draw.uniform(2, 4),
        "remaining_life": f"{draw.randint(5, 60)} years",
        "fatalities": between(draw, 0.5, 50),
        "strengthening": {
            "fixed_cost": euros(between(draw, 1e4, 1e6)),
            "marginal_cost": euros(between(draw, 5e3, 2e5)),
        },
    }


def table(draw):
    step = between(draw, 5e3, 1e5)
    designs = [
        {"name": f"D{i}", "cost": euros(step * (i + 2 * draw.random())), "beta": 2 + i / 3}
        for i in range(12)
    ]
    return {
        "designs": designs,
        "fatalities": between(draw, 0.5, 50),
        "failure_cost": euros(between(draw, 1e5, 1e7)),
        "owner_interest_rate": draw.uniform(0.02, 0.1),
    }


def measures(draw):
    return {
        "failure_rate": "0.1 /year",
        "fatalities": between(draw, 0.1, 3),
        "financing": {"interest_rate": draw.uniform(0, 0.06), "income_growth": draw.random() / 30},
        "alternatives": [
            {
                "name": f"A{i}",
                "cost": euros(between(draw, 1e5, 1e7)),
                "yearly_cost": euros(between(draw, 1e2, 1e5)),
                "service_life": f"{draw.choice([5, 20, 50, 100])} years",
                "failure_rate": f"{draw.random() / 10} /year",
            }
            for i in range(5)
        ],
    }


def lives_saved(results):
    chosen = (row for row in results["alternatives"] if row["name"] == results["choice"])
    return sum(row["lives_saved"] / results["fatalities"] for row in chosen)


# How to draw a case of each kind, and how to read the safety that society asks of it.
KINDS = {
    "target-reliability": (target, lambda results: results["acceptable_beta"]),
    "cost-benefit": (facility, lambda results: results["limit"]["p"]),
    "existing-structure": (standing, lambda results: results["acceptable_beta"]),
    "design-table": (table, lambda results: results["acceptable_beta"]),
    "safety-measure": (measures, lives_saved),
}


def drawn(kind, seed):
    draw = random.Random(f"{kind} {seed}")
    return KINDS[kind][0](draw) | {"society": {"swtp": euros(between(draw, 5e5, 1e7))}}


def asked(kind, keys):
    return KINDS[kind][1](answer(kind, keys).results)


def scaled(keys, names, factor):
    """With every value under one of the names multiplied, at any depth."""
    if isinstance(keys, list):
        return [scaled(item, names, factor) for item in keys]
    if not isinstance(keys, dict):
        return keys

    def times(value):
        return euros(float(value.split()[0]) * factor) if isinstance(value, str) else value * factor

    return {k: times(v) if k in names else scaled(v, names, factor) for k, v in keys.items()}


@pytest.mark.parametrize("seed", SEEDS)
@pytest.mark.parametrize("kind", KINDS)
def test_what_moves_societys_limit_and_what_does_not(kind, seed):
    keys = drawn(kind, seed)
    limit = asked(kind, keys)
    safety = {"cost", "marginal_cost", "fixed_cost", "yearly_cost"}
    pushes = [({"fatalities"}, 4), ({"swtp"}, 4), (safety, 1 / 4)]
    # All three enter through their ratio alone, so they must move the limit alike.
    moved = [asked(kind, scaled(keys, *push)) for push in pushes]
    assert moved == approx([moved[0]] * 3, rel=SLACK) and moved[0] >= limit
    assert moved[0] > limit or kind in ("design-table", "safety-measure")

    in_yen = re.sub(r'"([^" ]+) EUR"', lambda m: f'"{float(m[1]) * 160} JPY"', json.dumps(keys))
    converted = json.loads(in_yen) | {"society": keys["society"], "conversions": {"EUR": "160 JPY"}}
    reversed_lists = {k: v[::-1] if isinstance(v, list) else v for k, v in keys.items()}
    rate = "interest_rate" if kind == "cost-benefit" else "owner_interest_rate"
    for same in (json.loads(in_yen), converted, reversed_lists, scaled(keys, {rate}, 2.5)):
        assert asked(kind, same) == approx(limit, rel=SLACK)


@pytest.mark.parametrize("seed", SEEDS)
def test_ageing_never_lowers_the_limit_or_the_design(seed):
    keys = drawn("cost-benefit", seed)
    found = [answer("cost-benefit", keys | {"ageing": k}).results for k in (1, 1.05, 2.5)]
    for name in ("limit", "design"):
        sizes = [results[name]["p"] for results in found]
        assert sizes == sorted(sizes)


@pytest.mark.parametrize("seed", SEEDS[:2])
def test_degradation_never_lowers_the_limit(seed):
    new = drawn("cost-benefit", seed) | {"service_life": "50 years"}
    old = drawn("existing-structure", seed)
    limits = []
    for loss in (0, 0.1):
        new["failures"][0]["degradation"] = old["degradation"] = {"loss": loss, "at": "50 years"}
        limits.append((asked("cost-benefit", new), asked("existing-structure", old)))
    for lasting, worn in zip(*limits, strict=True):
        assert lasting < worn


@pytest.mark.parametrize("seed", range(25))
def test_a_dominated_alternative_never_wins(seed):
    keys = drawn("safety-measure", seed)
    for option in copy.deepcopy(keys["alternatives"]):
        worse = {"name": f"{option['name']}, but worse", "service_life": "150 years"}
        yearly = next(
            row["yearly_cost"]
            for row in answer("safety-measure", keys | {"alternatives": [option]}).results[
                "alternatives"
            ]
        )
        rate = float(option["failure_rate"].split()[0]) * 1.01
        worse |= {"yearly_cost": euros(yearly * 1.01), "failure_rate": f"{rate} /year"}
        keys["alternatives"].insert(0, worse)
    assert "worse" not in (answer("safety-measure", keys).results["choice"] or "")


@pytest.mark.parametrize("seed", range(10))
def test_a_dominated_design_never_wins(seed):
    keys = drawn("design-table", seed)
    worse = [
        scaled(design, {"cost"}, 1.01) | {"name": f"worse {i}", "beta": design["beta"] - 0.01}
        for i, design in enumerate(keys["designs"])
    ]
    alone = answer("design-table", keys).results
    among = answer("design-table", keys | {"designs": worse + keys["designs"]}).results
    assert among["limit"] == alone["limit"] and "worse" not in (among["choice"] or "")


@pytest.mark.parametrize("seed", range(25))
def test_a_rejected_alternative_with_a_long_life_changes_no_verdict(seed):
    keys = drawn("safety-measure", seed)
    tunnel = {
        "name": "T",
        "cost": "1e10 EUR",
        "service_life": "200 years",
        "failure_rate": "0 /year",
    }
    alone = answer("safety-measure", keys)
    among = answer("safety-measure", keys | {"alternatives": [*keys["alternatives"], tunnel]})
    assert (among.passed, among.results["choice"]) == (alone.passed, alone.results["choice"])
