"""The rules that all kinds share, on cases with known answers and on seeded random ones."""

import math
import random

import pytest
from case_files import answer, case
from pytest import approx
from scipy.special import ndtr

from lqi.common.errors import LqiError

SOCIETY = {"society": {"swtp": "5e6 EUR"}}
ROUND_INDICES = [tenths / 10 for tenths in range(25, 53)]


def euros(amount):
    return f"{amount:.15g} EUR"


def criterion(assessment, name):
    (found,) = (row for row in assessment.results["criteria"] if name in row["name"])
    return found


@pytest.mark.parametrize(
    ("name", "passed", "results", "words"),
    [
        ("cheapest-and-safest-fails", True, {"choice": "steel"}, "Take “steel”"),
        ("class-border-takes-lower", True, {}, "4.2 by the JCSS's classes, and that is not"),
        ("eurocode-3.8-fails-rc2", True, {}, "EN 1990:2002, 3.8 for 50 years"),
        ("fifty-year-index-keeps", True, {"decision": "keep"}, "may be as low as 3.38"),
        ("fn-line-uses-mean-deaths", False, {"fatalities": approx(50)}, "is not met"),
        ("higher-swtp-drops-iso-target", True, {}, "3.7 by ISO 2394's classes, and that is not"),
        ("index-equal-to-minimum-fails", True, {"decision": "keep"}, "3.30 is enough"),
        ("keep-hides-individual-risk", True, {}, "228 times the 0.0001"),
        ("keep-hides-individual-risk", True, {}, "CC1 allows 0.001"),
        ("more-deaths-accepted", True, {"governing_accident": "fire"}, "can accept"),
        ("never-replacing-looks-safer", None, {"design": {"p": approx(5.041, abs=1e-3)}}, "RC2"),
        ("rejected-option-turns-verdict", False, {"choice": None}, "limit is 44,100 EUR"),
        ("short-loan-picks-dominated", True, {"choice": "Steel"}, "is the best"),
        ("upgrades-end-before-limit", False, {"decision": "undecided"}, "ends before the LQI"),
        ("useless-design-closes-table", False, {"choice": None}, "ends before the LQI limit"),
    ],
)
def test_a_case_whose_verdict_is_known(name, passed, results, words):
    found = case(name)
    assert (found.passed, {key: found.results[key] for key in results}) == (passed, results)
    assert words in found.verdict


def test_a_loan_changes_no_present_value():
    rows = case("short-loan-picks-dominated").results["alternatives"]
    assert [row["present_cost"] for row in rows] == approx([912_842, 324_848], abs=1)


def test_a_word_for_a_number_scales_the_money():
    assert case("million-as-a-currency").results["courses"][1]["cost"] == approx(1.1e6)
    with pytest.raises(LqiError, match=r"is 1e\+06 CHF, not 1.1"):
        case(
            "million-as-a-currency",
            "beta = 3.3",
            'conversions."million CHF" = "1.1 CHF"\nbeta = 3.3',
        )
    with pytest.raises(LqiError, match='"USD" = "… CHF"'):
        case("million-as-a-currency", "million CHF", "million USD")


def test_a_structure_that_is_never_replaced_is_judged_in_old_age():
    replacement = 'replacement = { ages = ["100 years"], cost = "0 EUR" }'
    never = case("never-replacing-looks-safer", replacement, "")
    first = next(step.value for step in never.steps if step.label == "Failure rate when new")
    # One in a hundred lasts ln(100) / ω years, and the hazard is then 2·r·t.
    assert 2 * first * math.log(100) / 0.02 == approx(ndtr(-4.7), rel=1e-3)


@pytest.mark.parametrize(("number", "beta"), [(1, 3.3), (2, 3.8), (3, 4.3)])
@pytest.mark.parametrize(
    "name", ['reliability_class = "RC', 'reliability_class = "CC', 'consequence_class = "CC']
)
def test_the_eurocode_has_its_own_column_for_fifty_years(name, number, beta):
    def passed(index):
        changes = ('reliability_class = "RC2', f"{name}{number}", "3.8", str(index))
        return case("eurocode-3.8-fails-rc2", *changes).passed

    assert (passed(beta), passed(beta - 0.01)) == (True, False)


@pytest.mark.parametrize(("name", "limit"), [("CC1", 1e-3), ("CC2", 2e-4), ("CC3", 5e-5)])
def test_the_floor_for_human_safety_binds_where_the_class_is_given(name, limit):
    found = case(
        "keep-hides-individual-risk",
        "beta = 2.0",
        f'beta = 2.0\ncriteria.consequence_class = "{name}"',
    )
    assert (found.passed, found.results["decision"]) == (False, "strengthen")
    assert ndtr(-found.results["target_beta"]) == approx(limit)
    assert "floor for human safety" in found.results["governing"]


@pytest.mark.parametrize(
    ("changes", "beta"),
    [
        ({}, 3.7),
        ({"fatalities": 5}, 4.2),
        ({"fatalities": 400}, 4.4),
        ({"failure_cost": "4e6 EUR"}, 4.4),
        ({"load_variation": 0.45}, 3.1),
        ({"load_variation": 0.4}, 3.7),
        ({"load_variation": 0.09}, 3.7),
        ({"load_variation": 0.09, "resistance_variation": 0.05}, 4.2),
        ({"marginal_cost": "1000 EUR"}, 4.2),
    ],
)
def test_the_jcss_class_heeds_cost_lives_and_scatter_and_a_border_is_safer(changes, beta):
    costs = {"construction_cost": "1e6 EUR", "marginal_cost": "5000 EUR", "failure_cost": "1e5 EUR"}
    keys = SOCIETY | costs | {"fatalities": 1} | changes
    assert answer("target-reliability", keys).results["jcss_class"]["beta"] == beta


def test_a_verdict_says_which_target_governs():
    assert "its 4.2 governs" in case("class-border-takes-lower").verdict
    found = case("class-border-takes-lower", "5e6 EUR", "5e10 EUR")
    assert f"the LQI asks for more, {found.results['acceptable_beta']:.2f} governs" in found.verdict


@pytest.mark.parametrize("seed", range(8))
def test_more_deaths_or_a_higher_swtp_never_lower_or_remove_a_target(seed):
    draw = random.Random(seed)
    cost = 10 ** draw.uniform(4, 7)
    keys = {"construction_cost": euros(cost), "relative_cost": 10 ** draw.uniform(-5, -1)}
    keys |= {"failure_cost": euros(cost * draw.uniform(0, 12))}
    deaths, swtp, before = 10 ** draw.uniform(-2, 1), 1e5, [0, 0, 0]
    for step in range(6):
        own = {
            "fatalities": deaths * 9 ** (step // 2),
            "society": {"swtp": euros(swtp * 9 ** ((step + 1) // 2))},
        }
        results = answer("target-reliability", keys | own).results
        now = [results["required_beta"], *(target["beta"] for target in results["targets"])]
        assert all(new >= old for new, old in zip(now, before, strict=True))
        before = now


@pytest.mark.parametrize("seed", range(10))
def test_more_deaths_never_bring_an_activity_nearer_to_acceptance(seed):
    draw = random.Random(seed)
    paid = ("1e6 EUR", euros(10 ** draw.uniform(3, 9)))
    chances = sorted(draw.uniform(0, 0.7) for _ in range(4))
    ratios = [case("more-deaths-accepted", *paid, "0.05", str(p)).margin.ratio for p in chances]
    assert ratios == sorted(ratios)


def test_the_accidents_of_an_activity_are_tested_on_their_sums():
    burdens = [
        case("more-deaths-accepted", "0.05", p).margin.ratio * 1e7 for p in ("0.005", "0.05")
    ]
    assert burdens == approx([8.4e4, 3.2e5], rel=0.01)


@pytest.mark.parametrize("beta", ROUND_INDICES)
def test_an_index_exactly_at_a_limit_meets_it_in_every_kind(beta):
    shared = {"society": {"swtp": "1 EUR"}, "fatalities": 1, "criteria": {"minimum_beta": beta}}
    work = {"fixed_cost": "1e6 EUR", "marginal_cost": "1e5 EUR", "highest_beta": beta}
    standing = shared | {"remaining_life": "20 years", "strengthening": work}
    standing |= {"load_distribution": ["lognormal", "gumbel"][round(beta * 10) % 2]}
    designs = [
        {"name": "a", "cost": "1e5 EUR", "beta": beta},
        {"name": "b", "cost": "2e5 EUR", "beta": 6},
    ]
    assert answer("existing-structure", standing | {"beta": beta}).passed
    assert answer("existing-structure", standing | {"beta": 2}).results["target_beta"] == approx(
        beta
    )
    assert answer("design-table", shared | {"designs": designs}).results["choice"] == "a"
    assert answer("target-reliability", shared | {"marginal_cost": "10 EUR", "beta": beta}).passed


@pytest.mark.parametrize("seed", range(10))
def test_a_cost_or_a_risk_exactly_at_its_limit_meets_it(seed):
    draw = random.Random(seed)
    rate, deaths = draw.randint(1, 99) / 1e4, draw.randint(1, 30) / 10
    today = SOCIETY | {"failure_rate": f"{rate} /year"}
    option = {"name": "a", "yearly_cost": euros(5e6 * rate * deaths), "failure_rate": "0 /year"}
    measure = answer("safety-measure", today | {"fatalities": deaths, "alternatives": [option]})
    assert (measure.passed, measure.results["choice"]) == (True, "a")
    group = {"name": "g", "people": 30, "death": deaths / 30}
    criteria = {"individual_risk": f"{rate * deaths / 30:.15g} /year"}
    assert answer("lives-lost", today | {"groups": [group], "criteria": criteria}).passed


def three_ways(present, offers, deaths, complete):
    """One decision over 30 years as a table, as a standing structure and as measures."""
    rows = [{"name": n, "cost": euros(cost), "beta": beta} for n, (cost, beta) in offers.items()]
    shared = SOCIETY | {"fatalities": deaths, "complete": complete}
    keep = {"name": "Keep", "cost": "0 EUR", "beta": present}
    # At so low a rate, paying at the end of each year is the same as paying throughout it.
    rate, life = {"interest_rate": 1e-6}, "30 years"
    table = answer("design-table", shared | rate | {"designs": [keep, *rows], "service_life": life})
    standing = shared | rate | {"beta": present, "remaining_life": life, "upgrades": rows}
    measures = shared | {"failure_rate": f"{ndtr(-present)} /year", "financing": rate}
    measures["alternatives"] = [
        {"name": n, "cost": euros(cost), "service_life": life, "failure_rate": f"{ndtr(-b)} /year"}
        for n, (cost, b) in offers.items()
    ]
    return table, answer("existing-structure", standing), answer("safety-measure", measures)


def drawn_offers(seed):
    draw = random.Random(seed)
    present = draw.uniform(2.3, 3.5)
    offers = {
        name: (10 ** draw.uniform(3.5, 6.5), present + draw.uniform(0.1, 2)) for name in "abc"
    }
    return present, offers, 10 ** draw.uniform(-0.5, 1.5)


@pytest.mark.parametrize("seed", range(15))
def test_one_decision_gets_one_verdict_in_every_kind(seed):
    present, offers, deaths = drawn_offers(seed)
    totals = {
        name: cost + 30 * 5e6 * deaths * ndtr(-beta)
        for name, (cost, beta) in (offers | {"Keep": (0, present)}).items()
    }
    chosen = [
        found.results["choice"] or "Keep" for found in three_ways(present, offers, deaths, True)
    ]
    assert chosen == [min(totals, key=totals.get)] * 3
    ends = ["before the LQI limit" in f.verdict for f in three_ways(present, offers, deaths, False)]
    assert ends == [ends[0]] * 3


@pytest.mark.parametrize("seed", range(10))
def test_an_overpriced_option_changes_no_verdict(seed):
    present, offers, deaths = drawn_offers(seed)
    more = offers | {"dear": (1e11, present + 2.1), "worse": (1e7, present + 0.05)}
    alone, among = (three_ways(present, listed, deaths, False) for listed in (offers, more))
    for one, other in zip(alone, among, strict=True):
        assert (one.passed, one.results["choice"]) == (other.passed, other.results["choice"])


def test_a_list_is_open_where_the_highest_index_binds_unless_it_is_complete():
    work = {"fixed_cost": "1e4 EUR", "marginal_cost": "1e4 EUR", "highest_beta": 3.2}
    keys = SOCIETY | {"beta": 2.8, "remaining_life": "30 years", "fatalities": 10}

    def decision(changes, **more):
        return answer(
            "existing-structure", keys | {"strengthening": work | changes} | more
        ).results["decision"]

    assert decision({}) == "undecided"
    assert decision({}, complete=True) == decision({"highest_beta": 7}) == "strengthen"


def test_an_upgrade_may_lower_the_deaths():
    found = case("upgrades-end-before-limit", "beta = 3.0", "beta = 2.8, fatalities = 0.01")
    assert found.results["choice"] == "Patch"
    assert found.results["courses"][1]["lives"] == approx(
        found.results["courses"][0]["lives"] / 1e3
    )


def large_accidents(group):
    line = {"fn_line": {"frequency": "0.1 /year", "slope": 2}}
    town = {"name": "town", "people": 1000} | group
    return answer("lives-lost", {"failure_rate": "1e-5 /year", "criteria": line, "groups": [town]})


@pytest.mark.parametrize("seed", range(5))
def test_large_accidents_are_tested_on_the_distribution_of_deaths(seed):
    missed = random.Random(seed).uniform(0.02, 0.3)
    unissued = {"time": "60 min", "reaction": "5 min", "issued": 1 - missed}
    late = {"time": {"uniform": ["0 s", "1000 s"]}, "reaction": f"{1000 * missed} s"}
    situations = [
        {"name": "warned", "weight": 1 - missed, "escape": 1},
        {"name": "not", "weight": missed},
    ]
    for keys in ({"warnings": [unissued]}, {"warnings": [late]}, {"situations": situations}):
        found = large_accidents({"death": 0.5} | keys)
        assert found.margin.ratio == approx(1e-5 * missed / (0.1 / 500**2), rel=2e-3)


def test_a_flood_is_as_deep_for_everyone():
    body = {"body_mass": "75 kg", "body_height": "1.8 m", "velocity": "0 m/s"}
    found = large_accidents({"flood": body | {"depth": {"uniform": ["0 m", "2 m"]}}})
    assert 0.05 < (drowning := found.results["fatalities"] / 1000) < 0.5
    assert found.margin.ratio == approx(1e-5 * drowning / (0.1 / 1000**2), rel=0.05)


@pytest.mark.parametrize("beta", [1, 2, 3, 3.8, 6])
def test_the_individual_risk_is_never_dropped(beta):
    for found in three_ways(beta, {"dear": (1e12, 7)}, 1, True):
        row = criterion(found, "individual risk")
        assert (row["value"], row["met"]) == (approx(ndtr(-beta)), ndtr(-beta) <= 1e-4)


@pytest.mark.parametrize(
    ("name", "words"),
    [
        ("zero-interest-default", "No interest was assumed"),
        ("upgrades-end-before-limit", "interest_rate = 0.04"),
        ("index-equal-to-minimum-fails", "risk to life that is left is worth 33,300 EUR"),
        ("own-designs", "only if the years are independent"),
        ("never-replacing-looks-safer", "limit.interest_rate = 0.03"),
        ("more-deaths-accepted", "healthy_share = 0.95"),
    ],
)
def test_an_assumption_that_could_turn_the_verdict_stands_in_it(name, words):
    assert words in case(name).verdict
