import json

import numpy as np
import pytest

from lqi.backtesting import DEFAULT_COUNTRIES, DEFAULT_ORIGINS, backtest
from lqi.cli import main
from lqi.common.home import Home
from lqi.sql.arrays import read_tables
from lqi.sql.warehouse import Warehouse
from lqi.transforms.forecast import MODELS
from lqi.transforms.forecast.history import History
from lqi.transforms.grid import life_expectancy


def test_scores_on_21_countries(world_home):
    scores = backtest(home=world_home).set_index("model")
    assert (scores.forecasts == 63).all()
    assert scores.mean_absolute_error["no-trend"] == pytest.approx(4.60, abs=0.01)
    assert scores.mean_absolute_error["line"] == pytest.approx(2.15, abs=0.01)
    assert scores.mean_absolute_error["pooled"] <= 1.1
    assert scores.bias["line"] < -2


def test_lee_carter_without_the_cap_meets_an_independent_score(world_home):
    with Warehouse(Home(world_home)) as warehouse:
        about, hazard = read_tables(warehouse.connection, "source = 'hmd'")
    history = History(about.country.factorize()[0], about.year.to_numpy(), hazard)
    rows = np.flatnonzero(about.country.isin(DEFAULT_COUNTRIES) & about.year.isin(DEFAULT_ORIGINS))
    slopes = MODELS["lee-carter"](history, history.series[rows], history.year[rows])
    error = life_expectancy(hazard[rows] * np.exp(20 * slopes)) - history.e0[rows + 20]
    assert np.abs(error).mean() == pytest.approx(1.84, abs=0.01)


def test_intervals_hold_across_the_world(world_home, capsys):
    scores = backtest("all", source="un-wpp", home=world_home).set_index("model")
    assert scores.coverage.between(0.8, 0.95).all()
    assert scores.mean_absolute_error.idxmin() == "pooled"
    assert "708 of 708 forecasts start up to 4 years earlier" in capsys.readouterr().err


def test_the_sample_scores_the_usa(sample_home, monkeypatch, capsys):
    monkeypatch.setenv("LQI_HOME", str(sample_home))
    assert main(["backtest", "--json"]) == 0
    assert {row["model"]: row["forecasts"] for row in json.loads(capsys.readouterr().out)} == (
        dict.fromkeys(["no-trend", *MODELS], 3)
    )
    options = ["--countries", "United States", "--origins", "1990", "1800", "--horizon", "10"]
    assert main(["backtest", *options, "--details", "--json"]) == 0
    printed = capsys.readouterr()
    assert "USA 1800" in printed.err
    unchanged = json.loads(printed.out)[0]
    assert (unchanged["country"], unchanged["year"]) == ("USA", 2000)
    # The Human Mortality Database's own life expectancies for 1990 and 2000.
    assert (unchanged["forecast"], unchanged["actual"]) == pytest.approx((75.4, 76.85), abs=0.05)
    assert main(["backtest"]) == 0
    assert "mean_absolute_error" in capsys.readouterr().out


@pytest.mark.parametrize(
    ("options", "message"),
    [
        (["--horizon", "0"], "horizon must be"),
        (["--origins", "2015"], "Nothing can be scored"),
        (["--countries", "Atlantis"], "no country or region"),
        (["--source", "nobody"], "Sources: hmd-sample"),
    ],
)
def test_bad_requests(sample_home, monkeypatch, capsys, options, message):
    monkeypatch.setenv("LQI_HOME", str(sample_home))
    assert main(["backtest", *options]) == 1
    assert message in capsys.readouterr().err
