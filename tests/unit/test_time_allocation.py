import numpy as np
import pytest

from lqi.transforms.decisions.time_units import fatality_years, injury_years
from lqi.transforms.time_allocation import REASONS, time_allocation

YEARS = np.arange(1950, 2024)
DERIVED = ["lqtai", "icaf_years", "icaf", "icai_years", "icai"]


def history(c=0.084, a=0.04, b=0.08, p_min=1.81):
    """Work time and wage share that obey equations 5 and 4."""
    w = c + a * np.exp(-b * (YEARS - 1950))
    return w, (1 - c) ** (1 - 1 / c) / c / (p_min * (1 - w) ** (1 - 1 / c) / w)


def allocate(*histories, gdp=33_340.0, **options):
    w, share = (np.concatenate(part) for part in zip(*histories, strict=True))
    series = np.repeat(np.arange(len(histories)), len(YEARS))
    year = np.tile(YEARS, len(histories))
    return time_allocation(
        series, year, w, share, np.full(len(w), gdp), np.full(len(w), 80.0), **options
    )


def test_the_ferry_terms():
    assert fatality_years(0.084, 1.81, 80) * 7.85e-3 == pytest.approx(6.68, abs=0.005)
    assert injury_years(0.084, 1.81) * 0.059 * (1 - 7.85e-3) == pytest.approx(1.46, abs=0.005)


def test_the_fit_recovers_each_countrys_parameters():
    random = np.random.default_rng(1)
    truth = random.uniform([0.07, 0.01, 0.05, 1.4], [0.12, 0.05, 0.2, 2.5], (30, 4))
    fits = allocate(*(history(*row) for row in truth))[:: len(YEARS)]
    assert fits[["c", "p_min"]].to_numpy() == pytest.approx(truth[:, [0, 3]], rel=1e-4)
    assert fits["reason"].isna().all()


def test_a_settled_year_has_the_papers_values():
    last = allocate(history(b=0.3)).iloc[-1]
    work = 0.084 / 0.95
    assert last["p"] == pytest.approx(1.81)
    assert last["lqtai"] == pytest.approx((1.81 * work) ** work * (1 - work) ** (1 - work) * 76)
    assert last["icaf"] * 7.85e-3 == pytest.approx(123_000, abs=500)
    assert last["icai"] == pytest.approx(last["icai_years"] * 18_420, rel=1e-4)


def test_every_missing_value_has_a_reason():
    w, share = history()
    short = np.where(YEARS < 2010, np.nan, w)
    gap = np.where(YEARS == 1990, 0, share)
    cases = {
        "too_few_years": (short, share),
        "work_time_misfit": (w[::-1] * np.linspace(0.6, 1.2, len(w)), share),
        "productivity_misfit": (w, np.linspace(0.8, 0.3, len(w))),
        "work_time_unsettled": history(a=0.05, b=0.005),
        "no_inputs": (w, gap),
    }
    assert cases.keys() == REASONS.keys()
    result = allocate(*cases.values())
    assert list(result["reason"][40 :: len(YEARS)]) == list(cases)
    assert (np.isfinite(result[DERIVED]).all(axis=1) == result["reason"].isna()).all()
    assert result["reason"][-len(YEARS) :].notna().sum() == 1


def test_rows_that_are_not_measured_stay_out_of_the_fit():
    w, share = history()
    result = allocate((np.where(YEARS < 1960, 0.3, w), share), measured=YEARS >= 1960)
    assert result.loc[0, ["years_used", "first_year", "last_year"]].tolist() == [64, 1960, 2023]
    assert result["c"][0] == pytest.approx(0.084, rel=1e-4)


def test_no_rows_and_no_usable_rows():
    nothing, unknown = np.array([]), np.full(len(YEARS), np.nan)
    assert time_allocation(nothing.astype(int), nothing.astype(int), *[nothing] * 4).empty
    assert set(allocate((unknown, unknown))["reason"]) == {"too_few_years"}
