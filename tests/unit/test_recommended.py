"""The recommended method's rule, interval and grade, against closed forms."""

import numpy as np
import pytest
from pytest import approx

import lqi
from lqi.common.methods import NAMED_METHODS
from lqi.common.settings import Uncertainty
from lqi.transforms.economy.errors import economic_errors, grade, whole_error
from lqi.transforms.indicators import derive
from lqi.transforms.inputs import Inputs
from lqi.transforms.uncertainty import intervals

RECOMMENDED, JCSS = NAMED_METHODS["recommended"], NAMED_METHODS["jcss"]
# A constant hazard of 0.2 and 3% give a constant of 1 / 0.23.
LAW = {"gompertz_makeham": (0.2, 0, 0), "gdp": 23_000, "method": "recommended"}


@pytest.mark.parametrize(
    ("given", "g", "q", "flags"),
    [
        ({}, 23_000, 0.159, {"q_assumed", "g_not_checked"}),
        ({"w": 0.1, "labour_share": 0.6, "consumption_share": 0.8}, 23_000, 1 / 5.4, set()),
        ({"w": 0.2, "labour_share": 0.5, "g": 9000}, 9000, 0.2, {"q_held_down"}),
        ({"w": 0.03, "labour_share": 0.7, "g": 9000}, 9000, 0.14, {"q_held_up"}),
        ({"consumption_share": 0.56}, 18_400, 0.159, {"q_assumed", "g_held_by_consumption"}),
        (
            {"consumption_share": 0.2},
            11_500,
            0.159,
            {"q_assumed", "g_held_by_consumption", "g_at_half_of_gdp"},
        ),
    ],
)
def test_the_rule(given, g, q, flags):
    row = lqi.compute(**LAW | given).iloc[0]
    assert (row.g, row.q, row.swtp) == approx((g, q, g / q / 0.23), rel=1e-4)
    assert {f for f in row["flags"] if f[:2] in ("q_", "g_")} - {"g_of_fewer_years"} == flags


def test_a_figure_that_would_be_ignored_is_refused():
    with pytest.raises(lqi.LqiError, match="Give both"):
        lqi.compute(**LAW, w=0.1)
    with pytest.raises(lqi.LqiError, match="bounds g"):
        lqi.compute(**LAW | {"method": "jcss"}, consumption_share=0.5)


def test_a_users_method_of_that_name_wins(tmp_path):
    (tmp_path / "lqi.toml").write_text("[methods.recommended]\nq = 0.3")
    assert lqi.compute(**LAW, home=tmp_path).q[0] == 0.3


def places(past=None, **economy):
    count = max(np.size(value) for value in economy.values())
    columns = {"gdp": 1e4, "w": 0.1, "labour_share": 0.65, "population_growth": 0} | economy
    return Inputs(
        {name: np.broadcast_to(np.array(value, float), count) for name, value in columns.items()},
        np.full((count, 110), 0.2),
        past={name: np.array([row], float) for name, row in (past or {}).items()},
    )


def test_income_is_the_real_mean_of_five_years_of_one_series():
    past = {
        "gdp_real": [100, 90, 80, 70, 60, 1],
        "gdp_series": [1, 1, 1, 1, 2, 1],
        "private_consumption_share": [0.6, 0.32, np.nan, 0.6, 0.6, 0.6],
        "government_consumption_share": [0.1] * 6,
    }
    inputs = places(past, **{name: row[0] for name, row in past.items()})
    assert derive(inputs, RECOMMENDED).values["g"] == approx(100 * (100 + 54 + 80 + 70) / 4)


def test_each_input_moves_the_value_the_right_way_or_not_at_all():
    random = np.random.default_rng(20)
    ranges = {
        "gdp": (500, 2e5, 1),
        "w": (0.02, 0.3, -1),
        "labour_share": (0.1, 0.85, 1),
        "private_consumption_share": (0.1, 1, 1),
        "government_consumption_share": (0.02, 0.3, 1),
    }
    drawn = {name: random.uniform(low, high, 300) for name, (low, high, _) in ranges.items()}
    base = derive(places(**drawn), RECOMMENDED).values
    assert ((base["q"] >= 0.14) & (base["q"] <= 0.2) & (base["g"] >= base["gdp"] / 2)).all()
    for name, (*_, way) in ranges.items():
        raised = derive(places(**drawn | {name: 1.1 * drawn[name]}), RECOMMENDED).values["swtp"]
        assert (way * (raised - base["swtp"]) >= 0).all(), name
        assert (raised != base["swtp"]).any(), name


@pytest.mark.parametrize(
    ("economy", "low", "high"),
    [
        # The own q is 0.8, four times the bound.
        ({"w": 0.2, "labour_share": 0.3125}, 0.5, 1),
        ({"private_consumption_share": 0.2, "government_consumption_share": 0.1}, 1, 2**0.5),
        ({"gdp_error": 0.1}, np.exp(-0.1645), np.exp(0.1645)),
    ],
)
def test_the_interval_covers_income_and_reaches_halfway_past_a_bound(economy, low, high):
    inputs, settings = places(**economy), Uncertainty(draws=4000, discount_rate=0)
    found = intervals(inputs, RECOMMENDED, settings, np.zeros(1)).set_index("quantity")
    point = derive(inputs, RECOMMENDED).values["swtp"][0]
    assert (found.low.swtp / point, found.high.swtp / point) == approx((low, high), rel=2e-3)


@pytest.mark.parametrize(("method", "expected"), [(RECOMMENDED, "ABCDCD"), (JCSS, "BBCDCD")])
def test_the_grade_falls_with_the_distance_from_a_convention_and_with_weak_data(method, expected):
    inputs = places(
        w=[0.1, 0.16, 0.25, 0.4, np.nan, 0.1], labour_share_error=[0.06] * 5 + [0.5], w_error=0.07
    )
    row, errors = derive(inputs, method).values, economic_errors(inputs, method, Uncertainty())
    assert "".join(grade(row["q"], whole_error(errors, row["w"]), method)) == expected
