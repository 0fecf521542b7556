"""Mistakes and mishaps, and the ways back."""

import os
import shutil
import subprocess
import sys
from contextlib import nullcontext
from datetime import UTC, datetime, timedelta

import pandas as pd
import pytest
from file_model import play
from generated import economy, life_tables, run, run_json, saved

import lqi
from lqi.api.rollback import rollback
from lqi.api.status import status
from lqi.common.home import Home
from lqi.pipeline.request import Request
from lqi.sources.archive import Archive


class Product:
    def __init__(self, home):
        self.home = home

    def start_anew(self, folder):
        self.home = Home(folder)

    def load(self, path):
        lqi.refresh(path, home=self.home.root)

    def forget(self, path):
        assert lqi.refresh(forget=[str(path)], home=self.home.root).dropped == [str(path)]

    def rollback(self, release):
        rollback(self.home, release)

    def release(self):
        return lqi.show("USA", home=self.home.root)["release"]

    def counted(self):
        sql = """SELECT file_name, value FROM economy_observations JOIN source_files USING (file_id)
                 WHERE source = 'user' AND variable = 'gdp'"""
        return dict(lqi.query(sql, home=self.home.root).to_numpy())


def test_a_sequence_of_every_action_follows_the_model(sample_copy, tmp_path):
    actions = ["rename", "edit", "forget", "rollback", "restore"]
    play(Product(sample_copy), tmp_path / "own", 3, actions)


def test_a_rollback_holds_against_the_schedule_and_shows_in_the_status(
    sample_copy, tmp_path, capsys
):
    from lqi.flows.refresh import run_refresh

    first = lqi.show("USA")
    own = saved(tmp_path / "own", usa=economy(["USA"], [2017]))
    second = lqi.refresh(own).release
    assert "usa.csv" in run(capsys, "rollback", first["release"])[1]
    again = run_refresh(Request(folder=sample_copy.root, paths=[own], unattended=True))
    assert not again.published
    assert "stays out until it changes" in again.notes[0]
    assert lqi.show("USA") == first
    assert lqi.show("USA", release=second)["gdp"] == 50_000
    found = run_json(capsys, "status", "--json")
    assert (found["release"], found["overdue"]) == (first["release"], [])
    assert found["restored"]
    assert status(sample_copy, datetime.now(UTC) + timedelta(days=401))["overdue"]
    sample_copy.settings.write_text("[schedule]\noverdue_days = 1e-9")
    code, out, _ = run(capsys, "status")
    assert (code, "Overdue:" in out) == (3, True)


def test_own_figures_in_the_wrong_unit_are_set_aside_until_accepted(sample_copy, tmp_path):
    before = lqi.show("USA")["swtp"]
    rows = pd.DataFrame({"country": "USA", "year": [2016, 2017, 2099], "gdp": [6e4, 120e3, 6e4]})
    rows["gdp_local"] = [58.2, None, None]
    table = life_tables(["USA"], [2017], level=4)
    summary = lqi.refresh(saved(tmp_path / "own", usa=rows, table=table))
    reasons = " ".join(lqi.query("SELECT reason FROM set_aside WHERE source = 'user'").reason)
    for cause in ("given in thousands", "typing slip", "another place's table", "120,000 stands"):
        assert cause in reasons
    assert "--accept USA" in str(summary)
    assert lqi.show("USA")["swtp"] == before

    lqi.refresh(offline=True, accept=["USA"], forget=["table.csv"])
    lqi.refresh(sample_copy.raw, home=tmp_path / "rebuilt")
    row = lqi.show("USA", 2017, home=tmp_path / "rebuilt")
    assert (row["gdp"], "own_data_doubted" in row["flags"]) == (120_000, True)
    [page] = lqi.report("USA", year=2017, format="html", out=tmp_path)
    assert "From your own data, not from a publisher: GDP per head" in page.read_text()

    lqi.refresh(saved(tmp_path / "own", usa=rows.assign(gdp=121e3)) / "usa.csv")
    assert lqi.show("USA", 2017)["swtp"] == before


def test_what_was_published_stays_and_the_sample_is_flagged_in_a_conversion(home, tmp_path):
    tables = {"t": life_tables(["USA"], [2017]), "e": economy(["USA"], [2017], gdp=20_000)}
    lqi.refresh(saved(tmp_path / "own", **tables))
    lqi.refresh(sample=True)
    row = lqi.show("USA", 2017)
    assert row["gdp"] == 20_000
    assert {"own_data_doubted", "sample"} <= set(row["flags"])


def test_forgetting_one_file_publishes_no_other_jump(home, tmp_path):
    both = ["SWE", "NOR"]
    tables = {"t": life_tables(both, [2019]), "e": economy(both, [2019])}
    lqi.refresh(saved(tmp_path / "own", **tables, nor=economy(["NOR"], [2019], gdp=51_000)))
    assert lqi.refresh(saved(tmp_path / "new", swe=economy(["SWE"], [2019], gdp=1e6))).held_back
    assert lqi.refresh(forget=["nor.csv"]).held_back[0].startswith("SWE: ")
    assert lqi.show("NOR")["gdp"] == 50_000


def test_damage_is_named_and_mended(sample_copy, capsys):
    before = lqi.show("USA", method="recommended")["swtp"]
    data = bytearray(sample_copy.warehouse.read_bytes())
    spoilt = 0
    for offset in range(20_000, len(data), 2**18):
        sample_copy.warehouse.write_bytes(data[:offset] + b"\xa5" * 16 + data[offset + 16 :])
        code, out, err = run(capsys, "show", "USA")
        assert f"{before:,}" in out if code == 0 else "refresh --offline" in err
        spoilt = offset if code else spoilt
    sample_copy.warehouse.write_bytes(data[:spoilt] + b"\xa5" * 16 + data[spoilt + 16 :])
    assert "could not be read" in lqi.refresh(sample=True).notes[0]
    assert lqi.show("USA", method="recommended")["swtp"] == before
    assert len(lqi.query("FROM releases")) == 2


@pytest.mark.skipif(os.name != "posix", reason="names a locale and a path that Windows has not")
def test_an_odd_path_an_ascii_locale_and_a_socks_variable(tmp_path):
    own = saved(
        tmp_path / "own", t=life_tables(["USA"], [2017]), **{"Zürich": economy(["USA"], [2017])}
    )
    shutil.copy(own / "Zürich.csv", os.fsdecode(bytes(own) + b"/\xff.txt"))
    odd = {"LQI_HOME": str(tmp_path / "what?#é"), "ALL_PROXY": "socks4://127.0.0.1:1"}
    odd |= {"LC_ALL": "C", "PYTHONUTF8": "0", "PYTHONCOERCECLOCALE": "0"}
    ended = subprocess.run(
        [sys.executable, "-m", "lqi", "refresh", "--from", own],
        env={k: v for k, v in os.environ.items() if not k.startswith("PREFECT_API")} | odd,
        capture_output=True,
    )
    assert ended.returncode == 0, ended.stderr
    home = Home(tmp_path / "what?#é")
    assert "Zürich.csv" in {entry.name for entry in Archive(home).latest_manifest().files}
    assert lqi.show("USA", home=home.root)["gdp"] == 50_000
    assert {path.name for path in tmp_path.iterdir()} == {"own", "what?#é"}


def test_a_home_that_cannot_be_written_to_gets_a_server_elsewhere(folder, monkeypatch):
    from prefect.settings import PREFECT_API_URL, temporary_settings

    from lqi.flows import server

    folders = []
    # A file in the folder's place refuses even root.
    folder.prefect.touch()
    monkeypatch.setattr(
        server,
        "_own_server",
        lambda place, *_: folders.append(place) or nullcontext("http://127.0.0.1:1/api"),
    )
    with temporary_settings({PREFECT_API_URL: ""}), server.connected(folder):
        assert folders[0].is_dir()
        assert not folders[0].is_relative_to(folder.root)
