"""Retries, time limits, resumption and the state on disk, against the loopback server."""

import gzip
import socket
import subprocess
import sys
import time
from dataclasses import replace

import httpx
import publisher_data as data
import pytest
from publisher_server import BOT_PAGE, THROTTLED, Reply, cut_off

from lqi.common.errors import LqiError
from lqi.sources.download import DOWNLOADABLE, HmdLogin, download, fetch
from lqi.sources.download import state as download_state
from lqi.sources.download.addresses import defaults

HOURS = data.oecd("DF_AVG_ANN_HRS_WKD")
ALL_BUT_HOURS = [
    key for key in defaults() if f"{key}-version" in defaults() and key != "oecd-hours"
]


@pytest.fixture
def hours(server, folder):
    """Download one small file, from one address."""

    def run(**options):
        settings = server.settings({"oecd-hours-version": ""}, skip=ALL_BUT_HOURS, **options)
        (outcome,) = download("oecd", folder, settings)
        return outcome

    return run


@pytest.fixture
def waits(monkeypatch):
    class Clock:
        monotonic, time = time.monotonic, time.time
        sleep = (asked := []).append

    monkeypatch.setattr(fetch, "time", Clock)
    return Clock.asked


def test_an_unchanged_file_is_not_sent_again(server, hours):
    first, second = hours(), hours()
    assert second == replace(first, status="unchanged")
    assert [request.status for request in server.requests] == [200, 304]


def test_the_same_bytes_are_unchanged_without_an_etag(server, hours):
    server.etags = False
    assert [hours().status, hours().status] == ["downloaded", "unchanged"]


def test_last_modified_serves_as_the_condition(server, hours):
    date = "Tue, 01 Jul 2025 00:00:00 GMT"
    server.fail("/oecd/", Reply(body=HOURS, headers={"Last-Modified": date}))
    hours(), hours()
    assert server.requests[1].headers["If-Modified-Since"] == date


def test_back_off_doubles(server, hours, waits):
    server.fail("/oecd/", Reply(502), times=3)
    assert hours(backoff_seconds=5).status == "downloaded"
    assert waits == [5, 10, 20]


@pytest.mark.parametrize(
    ("asked", "expected"), [("0", [5]), ("90", [90]), ("soon", [5]), ("3600", [])]
)
def test_retry_after_is_obeyed_unless_it_is_too_long(server, hours, waits, asked, expected):
    server.fail("/oecd/", Reply(429, THROTTLED, {"Retry-After": asked}), times=1)
    assert hours(backoff_seconds=5).status == ("downloaded" if expected else "failed")
    assert waits == expected


@pytest.mark.parametrize(
    ("reply", "problem"),
    [
        (Reply(404, b"NoRecordsFound"), "404 Not Found (NoRecordsFound)"),
        (Reply(403, BOT_PAGE, {"cf-mitigated": "challenge"}), "needs a browser"),
    ],
)
def test_a_final_refusal_is_not_retried(server, hours, reply, problem):
    server.fail("/oecd/", reply)
    assert problem in hours().problem
    assert len(server.requests) == 1


def test_an_unusable_proxy_is_a_failed_download(server, hours, monkeypatch):
    monkeypatch.setenv("all_proxy", server.address.replace("http", "gopher"))
    monkeypatch.delenv("no_proxy", raising=False)
    monkeypatch.delenv("NO_PROXY", raising=False)
    assert "proxy" in hours().problem


def test_a_transfer_resumes_for_as_long_as_it_advances(server, hours):
    server.fail("/oecd/", cut_off, times=5)
    assert hours(attempts=2).path.read_bytes() == HOURS
    assert [request.status for request in server.requests] == [200, *[206] * 5]
    assert server.requests[1].headers["Range"] == f"bytes={len(HOURS) // 2}-"


def test_a_transfer_starts_again_without_ranges(server, hours):
    server.ranges = False
    server.fail("/oecd/", cut_off, times=1)
    assert hours().path.read_bytes() == HOURS


def test_a_file_that_changed_meanwhile_is_not_spliced(server, hours):
    server.fail("/oecd/", cut_off, times=1)
    assert "cut off" in hours(attempts=1).problem
    server.oecd_versions["DF_AVG_ANN_HRS_WKD"] = "1.1"
    assert hours().path.read_bytes() == data.oecd("DF_AVG_ANN_HRS_WKD", "1.1")


@pytest.mark.parametrize(
    "wrong",
    [
        lambda reply: Reply(416),
        lambda reply: replace(reply, headers=reply.headers | {"ETag": '"other"'}, body=b"1"),
        lambda reply: replace(reply, headers=reply.headers | {"Content-Range": "bytes 0-0/1"}),
    ],
)
def test_a_wrong_range_is_thrown_away(server, hours, wrong):
    server.fail("/oecd/", cut_off, times=1)
    server.fail("/oecd/", wrong, times=1)
    assert hours(attempts=2).path.read_bytes() == HOURS


def test_an_encoded_transfer_is_not_resumed(server, hours):
    encoded = Reply(200, gzip.compress(HOURS), {"Content-Encoding": "gzip", "ETag": '"z"'})
    server.fail("/oecd/", cut_off(encoded), times=1)
    server.fail("/oecd/", encoded)
    assert hours().path.read_bytes() == HOURS
    assert "Range" not in server.requests[1].headers


def test_a_killed_download_resumes_in_the_next_process(server, folder, hours):
    server.fail("/oecd/", lambda reply: replace(reply, pause=0.05), times=1)
    options = server.settings({"oecd-hours-version": ""}, skip=ALL_BUT_HOURS).model_dump()
    code = (
        "from lqi.sources.download import Downloads, Home, download\n"
        f"download('oecd', Home.at({str(folder.root)!r}), Downloads(**{options!r}))"
    )
    partial = folder.raw / "downloads" / "oecd" / "oecd-hours.csv"
    with subprocess.Popen([sys.executable, "-c", code]) as process:
        while process.poll() is None and not (partial.exists() and partial.stat().st_size):
            time.sleep(0.02)
        process.kill()
    assert hours().path.read_bytes() == HOURS
    assert server.requests[-1].status == 206
    assert not list(partial.parent.iterdir())


def test_a_silent_server_times_out(server, hours):
    server.fail("/oecd/", Reply(body=HOURS, pause=5))
    assert "silent for 0.1 s" in hours(timeout_seconds=0.1, attempts=1).problem


def test_a_trickle_ends_at_the_deadline(server, hours):
    server.fail("/oecd/", Reply(body=HOURS * 100, pause=0.01))
    assert "deadline_seconds" in hours(deadline_seconds=0.5, attempts=20).problem


def test_an_endless_reply_is_refused(hours, monkeypatch):
    monkeypatch.setattr(fetch, "LARGEST_FILE", 1000)
    assert "larger than" in hours().problem


def test_a_redirect_loop_fails(server, hours):
    server.fail("/oecd/", Reply(302, headers={"Location": "/oecd/X,DSD_HW@DF,/"}))
    assert "redirects" in hours().problem


def test_the_hourly_limit_outlives_a_run(server, hours, monkeypatch):
    outcomes = [hours(oecd_requests_per_hour=2) for _ in range(3)]
    assert [outcome.status for outcome in outcomes] == ["downloaded", "unchanged", "stale"]
    assert "2 requests an hour" in outcomes[2].problem
    assert len(server.requests) == 2

    class Later:
        time = staticmethod(lambda: time.time() + 3601)

    monkeypatch.setattr(download_state, "time", Later)
    assert hours(oecd_requests_per_hour=2).status == "unchanged"


@pytest.mark.parametrize("status", [429, 200])
def test_throttling_stops_all_further_requests(server, folder, status):
    server.fail("/oecd/", Reply(status, THROTTLED))
    outcomes = download("oecd", folder, server.settings(attempts=2))
    assert all("exceeded the number" in outcome.problem for outcome in outcomes)
    assert (len(outcomes), len(server.requests)) == (7, 2)


@pytest.mark.parametrize("publisher", DOWNLOADABLE)
def test_without_a_network_there_is_no_long_wait(server, folder, waits, monkeypatch, publisher):
    def no_name_service(*_, **__):
        raise socket.gaierror(socket.EAI_AGAIN, "Temporary failure in name resolution")

    monkeypatch.setattr(socket, "getaddrinfo", no_name_service)
    settings = server.settings(backoff_seconds=5, include=["eurostat", "eurostat-regions"])
    outcomes = download(publisher, folder, settings, HmdLogin("a", "b"))
    assert {outcome.status for outcome in outcomes} == {"failed"}
    assert all("check the network" in outcome.problem for outcome in outcomes)
    assert waits == [0.5]


def test_a_host_that_answered_before_gets_the_full_back_off(server, hours, waits, monkeypatch):
    send = httpx.HTTPTransport.handle_request

    def drop_after_the_first(transport, request):
        if server.requests:
            raise httpx.ConnectError("Network is unreachable")
        return send(transport, request)

    monkeypatch.setattr(httpx.HTTPTransport, "handle_request", drop_after_the_first)
    server.fail("/oecd/", Reply(503))
    assert hours(backoff_seconds=5).status == "failed"
    assert waits == [5, 10, 20]


def test_damage_on_disk_costs_only_a_download(folder, hours):
    hours().path.write_bytes(HOURS[::-1])
    assert hours().path.read_bytes() == HOURS
    (folder.raw / "downloads" / "oecd.json").write_text('{"copies": ')
    assert hours().status == "downloaded"


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"addresses": {"oecd-hour": "x"}}, "addresses: 'oecd-hour' is unknown.*oecd-hours"),
        ({"addresses": {"oecd": "relative/"}}, "addresses.oecd: give an http"),
        (
            {"addresses": {"pwt-workbook": "ftp://127.0.0.1/x"}},
            "addresses.pwt-workbook: give an http",
        ),
        ({"skip": ["world-bank"]}, "skip: 'world-bank' is unknown.*worldbank"),
        ({"include": ["who"]}, "include: 'who' is unknown.*eurostat"),
    ],
)
def test_wrong_settings_are_refused_by_name(server, folder, options, message):
    with pytest.raises(LqiError, match=f"lqi.toml: downloads.{message}"):
        download("oecd", folder, server.settings(**options))
    assert not server.requests
