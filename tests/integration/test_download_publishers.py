"""Each publisher's protocol and its known ways of failing, against the loopback server."""

import json
import logging
from dataclasses import replace

import publisher_data as data
import pytest
from publisher_server import (
    BOT_PAGE,
    EMAIL,
    LOGIN_PAGE,
    PASSWORD,
    PublisherServer,
    Reply,
    shortened,
)

from lqi.common.settings import load_settings
from lqi.sources.documents import unpacked
from lqi.sources.download import DOWNLOADABLE, HmdLogin, download
from lqi.sources.download.judge import judge
from lqi.sources.download.state import State
from lqi.sources.publishers import un_wpp, worldbank

LOGIN = HmdLogin(EMAIL, PASSWORD)
GDP = "NY.GDP.PCAP.PP.CD"
FLOW = "DF_AVG_ANN_HRS_WKD"
# Most tests need one or two files of a publisher.
SKIPPED = [
    "hmd-population",
    *(f"un-wpp-{key}" for key in ("life-tables", "projections", "population", "update")),
    *(f"oecd-{k}" for k in ("labour-force", "population", "gdp", "expenditure", "wages")),
    "oecd-national-income",
    "un-wpp-projections-population",
    "worldbank-countries",
    *(f"worldbank-{code}" for code in worldbank.INDICATORS if code != GDP),
]


@pytest.fixture
def one(server, folder):
    def run(publisher, login=LOGIN, addresses=None):
        settings = server.settings(addresses, skip=SKIPPED, include=["eurostat"], attempts=2)
        (outcome,) = download(publisher, folder, settings, login)
        return outcome

    return run


def test_every_file_downloads_and_is_then_unchanged(server, folder):
    folder.settings.write_text(server.settings_toml(include=["eurostat"]))
    settings = load_settings(folder).downloads
    first, second = (
        [outcome for key in DOWNLOADABLE for outcome in download(key, folder, settings, LOGIN)]
        for _ in range(2)
    )
    assert {(outcome.status, outcome.problem) for outcome in first} == {("downloaded", None)}
    assert len({outcome.name for outcome in first}) == 38
    assert second == [replace(outcome, status="unchanged") for outcome in first]
    assert {o.path for o in first} == set((folder.raw / "files").iterdir())


def test_skipped_and_optional_publishers_are_not_asked(server, folder):
    assert download("oecd", folder, server.settings(skip=["oecd"])) == []
    assert download("eurostat", folder, server.settings()) == []
    assert not server.requests


def said(content):
    return Reply(body=content if isinstance(content, bytes) else json.dumps(content).encode())


FAILURES = [
    ("un-wpp", "WPP2024", Reply(404, b"<html>Gone</html>"), "HTTP 404"),
    ("un-wpp", "WPP2024", Reply(401), "HTTP 401"),
    ("un-wpp", "WPP2024", shortened, "cannot be read"),
    ("un-wpp", "WPP2024", said(data.un("indicators", codes=("WLD",))), "no rows"),
    ("oecd", FLOW, Reply(403, BOT_PAGE), "bot check"),
    ("oecd", FLOW, Reply(404, b"NoResultsFound"), "NoResultsFound"),
    ("oecd", FLOW, Reply(422, b"Not enough key values in query"), "Not enough key values"),
    ("oecd", FLOW, Reply(500, b"languageTag1"), "HTTP 500"),
    ("oecd", FLOW, said(b"Could not find Dataflow and/or DSD"), "error reply"),
    ("oecd", FLOW, said(b""), "empty"),
    ("oecd", FLOW, said(b"<?xml version='1.0'?><GenericData/>"), "known layout"),
    ("oecd", FLOW, said(data.oecd(FLOW).splitlines()[0]), "no rows"),
    ("oecd", FLOW, said(data.oecd(FLOW)[:-9]), "cut off"),
    ("oecd", FLOW, said(data.oecd("DF_POP_HIST")), "has no hours"),
    ("oecd", FLOW, said(data.oecd(FLOW, codes=("USA",))), "1 countries where"),
    ("oecd", FLOW, said(data.oecd(FLOW, years=range(1970, 2020))), "ends in 2019"),
    ("oecd", FLOW, said(data.oecd(FLOW, years=range(2010, 2024))), "56 values"),
    ("worldbank", GDP, said([{"message": [{"id": "120", "value": "Invalid"}]}]), "120 Invalid"),
    ("worldbank", GDP, said([{"page": 0, "pages": 0, "total": 0}, None]), "empty reply"),
    ("worldbank", GDP, Reply(400, b"\xef\xbb\xbf<html>Request Error</html>"), "HTTP 400"),
    ("worldbank", GDP, Reply(302, headers={"Location": "/hmd/Account/Login"}), "login page"),
    ("worldbank", GDP, said(BOT_PAGE), "web page"),
    ("worldbank", GDP, shortened, "cut off"),
    ("hmd", "lt_both", said(LOGIN_PAGE), "login page"),
    ("hmd", "lt_both", shortened, "cut off"),
    ("hmd", "lt_both", said(data.zipped({"readme.txt": b"moved"})), "none of the expected"),
    ("hmd", "Login", said(BOT_PAGE), "no login form"),
    ("pwt", "/pwt/", said(BOT_PAGE), "bot check"),
    ("maddison", "/maddison/", shortened, "cannot be read"),
    ("eurostat", "demo_", said(b"<env:Envelope><queued><id>1</id></queued>"), "queued"),
    ("eurostat", "demo_", Reply(413, b"EXTRACTION_TOO_BIG"), "EXTRACTION_TOO_BIG"),
]


@pytest.mark.parametrize(
    ("publisher", "text", "fault", "problem"), FAILURES, ids=[f"{f[0]} {f[3]}" for f in FAILURES]
)
def test_a_failure_leaves_the_last_good_copy(server, folder, one, publisher, text, fault, problem):
    good = one(publisher)
    content = good.path.read_bytes()
    server.fail(text, fault)
    stale = one(publisher)
    assert problem in stale.problem
    assert replace(stale, problem=None, advice=None) == replace(good, status="stale")
    assert list((folder.raw / "files").iterdir()) == [good.path]
    assert good.path.read_bytes() == content
    assert f"{server.address}/{publisher}/" in stale.advice
    assert str(folder.inbox) in stale.advice
    server.recover()
    assert one(publisher).status == "unchanged"


def test_one_file_s_failure_spares_the_others(server, folder):
    server.fail("DF_TABLE2", Reply(500))
    outcomes = download("oecd", folder, server.settings(attempts=1))
    assert [o.name for o in outcomes if o.status == "failed"] == ["oecd-national-income.csv"]
    assert sum(o.status == "downloaded" for o in outcomes) == 6


def test_a_withdrawn_oecd_version_gives_way_to_the_newest(server, one):
    server.oecd_versions[FLOW] = "2.0"
    assert f"{FLOW},/" in one("oecd").address
    assert f"{FLOW},2.0/" in one("oecd", addresses={"oecd-hours-version": "2.0"}).address


def test_worldbank_pages_are_joined_past_a_passing_error(server, one):
    server.page_size = 100
    server.fail("&page=2", Reply(502), times=1)
    _, rows = json.loads(one("worldbank").path.read_bytes())
    assert rows == data.worldbank_rows(GDP)
    assert len(server.requests) == 5


def test_a_change_on_a_later_page_is_seen(server, one):
    one("worldbank")
    server.fail("&page=2", lambda reply: said(reply.body.replace(b"2500.0", b"2600.0")))
    assert one("worldbank").status == "downloaded"


def other_page(**changes):
    def spoil(reply):
        about, rows = json.loads(reply.body)
        return said([about | changes, changes.get("rows", rows)])

    return spoil


@pytest.mark.parametrize(
    ("fault", "problem"),
    [
        (Reply(502), "page 2 of 2: HTTP 502"),
        (other_page(rows=[]), "empty reply"),
        (other_page(page=1), "sent page 1"),
        (other_page(lastupdated="2025-07-02"), "changed between pages"),
        (other_page(rows=data.worldbank_rows(GDP)[:178]), "hold 200 of 378"),
    ],
)
def test_a_missing_page_fails_and_the_zip_stands_in(server, one, fault, problem):
    server.fail("&page=2", fault)
    server.fail("downloadformat", Reply(404), times=1)
    assert problem in one("worldbank").problem
    zipped = one("worldbank")
    assert (zipped.status, zipped.address[-3:]) == ("downloaded", "csv")


def test_the_un_catalogue_leads_to_a_new_revision(server, folder):
    def names():
        settings = server.settings(skip=["un-wpp-projections", "un-wpp-life-tables"], attempts=1)
        return {outcome.name: outcome for outcome in download("un-wpp", folder, settings)}

    with unpacked(names()["un-wpp-update.zip"].path) as (correction,):
        assert un_wpp.read(correction).vintage == "2026-01-19"
    server.un_revision, server.un_first_year, server.un_folder = 2027, 1950, "assets/moved here/"
    newer = names()
    assert "un-wpp-update.zip" not in newer
    population = newer["un-wpp-population.csv.gz"]
    assert judge(population.path, population.name, un_wpp, frozenset()).last_year == 2026
    server.fail("downloads.json", said(BOT_PAGE))
    assert names() == {name: replace(o, status="unchanged") for name, o in newer.items()}


def test_a_new_revision_with_a_renamed_file_is_not_missed_in_silence(server, folder):
    settings = server.settings(skip=["un-wpp-projections", "un-wpp-life-tables"], attempts=1)
    download("un-wpp", folder, settings)
    paths = [
        path.replace("WPP2024", "WPP2027").replace("Demographic_Indicators", "Key_Indicators")
        for path in State(folder, "un-wpp").catalogue.values()
    ]
    listed = [*State(folder, "un-wpp").catalogue.values(), *paths]
    server.fail("downloads.json", said({"Folders": listed}))
    [stale] = [o for o in download("un-wpp", folder, settings) if o.status != "unchanged"]
    assert (stale.name, stale.status) == ("un-wpp-indicators.csv.gz", "stale")
    assert "a revision of 2027" in stale.problem


@pytest.mark.parametrize("publisher", ["un-wpp", "pwt"])
def test_without_a_catalogue_the_configured_address_serves(server, one, publisher):
    server.fail("downloads.json", said({"Folders": []}))
    server.fail("datasets/", Reply(403, BOT_PAGE))
    assert one(publisher).status == "downloaded"


def test_an_override_beats_the_catalogue(server, one):
    with PublisherServer() as mirror:
        mirror.fail("/files/", said(data.workbook("pwt")))
        address = f"{mirror.address}/files/own.xlsx"
        outcome = one("pwt", addresses={"pwt-workbook": address})
    assert (outcome.status, outcome.address) == ("downloaded", address)


def test_dataverse_gives_the_current_id_and_checksum(server, one):
    server.workbook_ids["pwt"] = 600_000
    server.fail("store", lambda reply: said(reply.body + b"\0"), times=2)
    assert "checksum" in one("pwt").problem
    assert one("pwt").address.endswith("access/datafile/600000")
    server.requests.clear()
    assert one("pwt").status == "unchanged"
    assert not server.asked("datafile")


def test_hmd_without_a_login(server, one):
    skipped = one("hmd", login=None)
    assert (skipped.status, skipped.path, server.requests) == ("skipped", None, [])
    good = one("hmd")
    assert (one("hmd", login=None).status, one("hmd", login=None).path) == ("stale", good.path)


def test_a_wrong_password_is_tried_once(server, one):
    assert "login was refused" in one("hmd", HmdLogin(EMAIL, "wrong")).problem
    assert [request.method for request in server.requests] == ["GET", "POST"]


def test_the_login_is_not_sent_on_to_another_host(server, one):
    with PublisherServer() as other:
        server.fail("Login", lambda reply: reply, times=1)
        server.fail("Login", Reply(307, headers={"Location": f"{other.address}/hmd/Account/Login"}))
        assert "HTTP 307" in one("hmd").problem
    assert not other.requests


def test_the_login_is_not_sent_in_the_clear(server, one, monkeypatch):
    monkeypatch.setattr("lqi.sources.download.login._LOOPBACK", set())
    assert "https://" in one("hmd").problem
    assert not server.requests


def test_the_login_is_neither_shown_nor_stored(server, folder, one, caplog, capsys, monkeypatch):
    monkeypatch.setenv("HMD_EMAIL", EMAIL)
    assert HmdLogin.from_environment() is None
    monkeypatch.setenv("HMD_PASSWORD", PASSWORD)
    login = HmdLogin.from_environment()
    caplog.set_level(logging.DEBUG)
    good = one("hmd", login)
    server.fail("Login", lambda reply: reply, times=1)
    server.fail("Login", Reply(400, f"{EMAIL} {PASSWORD}".encode()))
    refused = one("hmd", login)
    assert (good.status, refused.status) == ("downloaded", "stale")
    stored = [path.read_bytes() for path in folder.root.rglob("*") if path.is_file()]
    everything = repr([login, good, refused, caplog.text, capsys.readouterr(), stored])
    assert "someone" not in everything
    assert "sesame" not in everything


def test_europes_regions_are_an_optional_download(server, folder):
    assert download("eurostat-regions", folder, server.settings()) == []
    outcomes = download("eurostat-regions", folder, server.settings(include=["eurostat-regions"]))
    assert [(outcome.status, outcome.problem) for outcome in outcomes] == [("downloaded", None)] * 4
