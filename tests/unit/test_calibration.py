"""Targets and partial factors, against closed forms, the sampler and the other kinds."""

import json
import tomllib

import numpy as np
import pytest
from pytest import approx
from scipy import stats

import lqi
from lqi.cases.starting import starter
from lqi.cli import main

STARTER = tomllib.loads(starter("calibration"))
COSTS = {"construction_cost": "8e6 EUR", "marginal_cost": "4e4 EUR", "failure_cost": "2e7 EUR"}
CLASS = COSTS | {"name": "c", "fatalities": 12}
LOGNORMAL = STARTER | {
    "variable_load": {"lognormal": [0.5, 0.15]},
    "load_model": None,
    "reference_period": "1 year",
    "members": [
        {"name": "m", "resistance": {"lognormal": [1.3, 0.195]}, "load_ratios": [1], "factor": 1.1}
    ],
    "classes": [CLASS | {"remaining_life": "30 years", "upgrade_cost": "3e5 EUR"}],
}


def test_a_lognormal_member_has_the_other_kinds_targets_and_closed_form_factors():
    (found,) = lqi.assess(LOGNORMAL).results["classes"]
    same = {"society": STARTER["society"], "interest_rate": 0.03, "resistance_variation": 0.15}
    same |= {"fatalities": 12}
    new = lqi.assess(same | COSTS | {"kind": "target-reliability"}).results
    assert found["new"]["lqi_beta"] == approx(new["acceptable_beta"], abs=0.005)
    assert found["new"]["economic_beta"] == approx(new["optimal_beta"], abs=0.005)
    assert found["new"]["jcss_beta"] == new["jcss_class"]["beta"]
    old = same | {"kind": "existing-structure", "beta": 3, "remaining_life": "30 years"}
    old["strengthening"] = {"fixed_cost": "3e5 EUR", "marginal_cost": "4e4 EUR"}
    least = lqi.assess(old).results["acceptable_beta"]
    assert found["existing"]["lqi_beta"] == approx(least, abs=0.005)

    r, s, beta = np.log(1.0225), np.log(1.09), found["new"]["target_beta"]
    medians = 1.3 * np.exp(-r / 2), 0.5 * np.exp(-s / 2)
    given = np.log(1.65 * medians[0] / medians[1]) / np.sqrt(r + s)
    assert found["given"]["mean_beta"] == approx(given, abs=0.002)
    best, fixed = found["new"]["factors"], found["new"]["fixed_sensitivities"]
    needed = np.exp(beta * np.sqrt(r + s)) * medians[1] / medians[0]
    assert best["variable"] * best["materials"]["m"] == approx(needed, rel=2e-3)
    assert fixed["variable"] == approx(medians[1] * np.exp(0.7 * beta * s**0.5), rel=2e-3)
    assert fixed["materials"]["m"] == approx(np.exp(0.8 * beta * r**0.5) / medians[0], rel=2e-3)


def test_the_integration_agrees_with_the_sampler_for_a_year_and_for_a_period():
    steel = STARTER["members"][0] | {"load_ratios": [0.6]}
    keys = STARTER | {"members": [steel], "classes": [CLASS], "reference_period": "10 years"}
    given = lqi.assess(keys).results["classes"][0]["given"]
    variables = {"R": steel["resistance"], "m": steel["resistance_model"], "l": keys["load_model"]}
    variables |= {"G": keys["permanent_load"], "Q": keys["variable_load"] | {"renewed": "1 year"}}
    formula = "1.44 * m * R - 0.4 * G - 0.6 * l * Q"
    keys = {"kind": "reliability", "limit_state": formula, "reference_period": "10 years"}
    sampled = lqi.assess(keys | {"variables": variables}).results
    assert given["mean_beta"] == approx(sampled["first_year_beta"], abs=0.012)
    assert given["mean_beta_for_period"] == approx(sampled["beta"], abs=0.012)


def test_no_nearby_factors_meet_the_target_better():
    keys = STARTER | {"classes": [CLASS | {"target_beta": 4.7}]}
    best = lqi.assess(keys).results["classes"][0]["new"]["factors"]

    def miss(factors):
        return stats.moment([own["beta"] for own in factors["betas"]], 2, center=4.7)

    for variable, material in ((1.03, 1), (0.97, 1), (1.03, 0.98), (1, 1.02)):
        members = [m | {"factor": best["materials"][m["name"]] * material} for m in keys["members"]]
        other = keys | {"variable_factor": best["variable"] * variable, "members": members}
        assert miss(lqi.assess(other).results["classes"][0]["given"]) > miss(best)


def test_the_command_reads_a_table_of_classes(tmp_path, capsys):
    (case := tmp_path / "code.toml").write_text(starter("calibration"), "utf-8")
    (table := tmp_path / "classes.csv").write_text(
        "Class;Deaths;Construction cost (EUR);Marginal cost (EUR);Failure cost (EUR);Members;"
        "Load ratios\nsheds;0,1;200.000,00;2000;1e5;steel;0,5 0,8\nhalls;50;200000;2000;1e5;;\n"
    )
    assert main(["calibrate", str(case), "--classes", str(table), "--json"]) == 0
    sheds, halls = json.loads(capsys.readouterr().out)["classes"]
    assert sheds["new"]["k1"] == approx(2000 * 0.05 / 5e5)
    assert [own["load_ratio"] for own in sheds["given"]["betas"]] == [0.5, 0.8]
    assert halls["new"]["target_beta"] > sheds["new"]["target_beta"] + 1


def test_a_variable_in_other_units_is_refused():
    with pytest.raises(lqi.LqiError, match="permanent_load: give it as a multiple"):
        lqi.assess(STARTER | {"permanent_load": {"normal": [60, 6]}})
