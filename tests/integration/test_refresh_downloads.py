"""A whole refresh through the real download code, against publishers on loopback."""

import os

import httpx
import publisher_data
import pytest
from generated import economy, run, saved
from pandas.testing import assert_frame_equal
from publisher_server import BOT_PAGE, EMAIL, PASSWORD, PublisherServer, Reply

import lqi
from lqi.sources.archive import Archive
from lqi.sources.download import reach

NUMBERS = "SELECT * EXCLUDE (flags) FROM indicators ORDER BY country, year, method"


@pytest.fixture
def server(home):
    with PublisherServer() as server:
        home.settings.write_text(server.settings_toml(attempts=1))
        yield server


def source_of(country, variable, year=2019):
    return next(
        s["source"] for s in lqi.show(country, year)["sources"] if s["variable"] == variable
    )


def test_a_year_in_the_life_of_the_warehouse(server, home, tmp_path, monkeypatch, prefect_api):
    monkeypatch.setenv("HMD_EMAIL", EMAIL)
    monkeypatch.setenv("HMD_PASSWORD", PASSWORD)
    lqi.refresh(sample=True)
    summary = lqi.refresh()
    assert (summary.download_problems, summary.held_back) == ([], [])
    rows = lqi.indicators(year=2019, method=None)
    assert set(rows.country) == publisher_data.COUNTRIES
    assert len(rows) == 7 * len(publisher_data.COUNTRIES)
    assert not rows["flags"].map(lambda flags: "sample" in flags).any()
    assert [source_of("USA", name) for name in ("life_table", "gdp", "labour_share")] == [
        "hmd",
        "oecd",
        "pwt",
    ]
    assert set(lqi.query("FROM outlook WHERE country = 'USA'").demography) == {"un-wpp"}
    assert "un" in set(lqi.query("SELECT model FROM mortality_trends").model)
    assert lqi.query("FROM mortality_tables WHERE year > 2023 AND NOT projected").empty
    for entry in Archive(home).latest_manifest().files:
        assert entry.kind == "sample" or (entry.address and entry.retrieved and entry.licence)
    assert not lqi.refresh().published

    lqi.refresh(saved(tmp_path / "own", sweden=economy(["SWE"], [2019], gdp=44_444)))
    numbers = lqi.query(NUMBERS)
    server.fail("/oecd/", Reply(body=BOT_PAGE))
    problems = lqi.refresh().download_problems
    assert problems
    assert all("is used" in line and str(home.inbox) in line for line in problems)
    assert "stale_source" in lqi.show("USA", 2019)["flags"]
    assert_frame_equal(lqi.query(NUMBERS), numbers, check_exact=True)

    server.recover()
    lqi.refresh()
    assert "stale_source" not in lqi.show("USA", 2019)["flags"]
    assert lqi.show("SWE", 2019)["gdp"] == 44_444

    secret = tuple(os.environ["PREFECT_API_AUTH_STRING"].split(":"))
    recorded = [
        httpx.post(f"{prefect_api}/{kind}/filter", auth=secret).raise_for_status().content
        for kind in ("flow_runs", "task_runs", "logs", "artifacts")
    ]
    stored = [path.read_bytes() for path in home.root.rglob("*") if path.is_file()]
    assert not any(PASSWORD.encode() in content for content in recorded + stored)


def test_the_next_source_steps_in_until_the_file_is_fetched_by_hand(server, home):
    server.fail("/oecd/", Reply(403, BOT_PAGE))
    assert "There is no earlier copy" in lqi.refresh().download_problems[0]
    assert (source_of("USA", "hours"), source_of("USA", "life_table")) == ("pwt", "un-wpp")
    assert "source_unavailable" in lqi.show("USA", 2019)["flags"]
    flagged = lqi.query("FROM inputs WHERE list_contains(flags, 'source_unavailable')")
    assert {"life_table", "labour_share", "growth"}.isdisjoint(flagged.variable)
    assert set(flagged.country) <= set(reach.countries_covered("oecd"))
    (home.inbox / "hours.csv").write_bytes(publisher_data.oecd("DF_AVG_ANN_HRS_WKD"))
    lqi.refresh()
    assert source_of("USA", "hours") == "oecd"


def test_the_login_may_be_a_prefect_secret(server):
    from prefect.blocks.system import Secret

    for part, value in {"email": EMAIL, "password": PASSWORD}.items():
        Secret(value=value).save(f"hmd-{part}")
    try:
        lqi.refresh()
    finally:
        Secret.delete("hmd-email")
        Secret.delete("hmd-password")
    assert source_of("USA", "life_table") == "hmd"


def test_nothing_is_published_when_every_publisher_fails(server, sample_copy):
    before = sample_copy.warehouse.read_bytes()
    server.fail("/", Reply(503))
    with pytest.raises(lqi.LqiError, match="No publisher could be downloaded from"):
        lqi.refresh()
    assert sample_copy.warehouse.read_bytes() == before


def test_no_network_is_said_before_prefect_starts(home, capsys, monkeypatch):
    with PublisherServer() as gone:
        home.settings.write_text(gone.settings_toml())
    monkeypatch.setattr("lqi.sources.download.reachability.getproxies", dict)
    monkeypatch.delattr("lqi.flows.server.connected")
    code, _, err = run(capsys, "refresh")
    assert code == 1
    assert "no network" in err
