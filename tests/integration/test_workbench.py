"""`lqi serve` as a command, by HTTP and in a real browser."""

import os
import subprocess
import sys
import tomllib
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager

import httpx
import pytest
from browser import chromium
from case_files import EXAMPLES
from documents import pages
from selenium.webdriver import Keys

import lqi


@contextmanager
def serving(home, *options):
    command = [sys.executable, "-m", "lqi", "serve", "--port", "0", *options]
    environment = os.environ | {"LQI_HOME": str(home)}
    with subprocess.Popen(command, env=environment, stdout=subprocess.PIPE, text=True) as server:
        try:
            address = server.stdout.readline().strip()
            with httpx.Client(base_url=address, trust_env=False, timeout=120) as client:
                yield client
        finally:
            server.terminate()


@pytest.fixture(scope="module")
def client(sample_home):
    with serving(sample_home) as own:
        yield own


@pytest.fixture(scope="module")
def browser(tmp_path_factory):
    with chromium(tmp_path_factory.mktemp("downloads")) as page:
        yield page


@pytest.fixture
def page(browser):
    yield browser
    browser.driver.execute_script("localStorage.clear()")
    assert browser.errors() == []


def verdict(page):
    page.until(lambda: page["#result"].get_attribute("aria-busy") is None and page["#result"].text)
    return page["#result"].text


def test_only_its_own_pages_with_the_secret_get_in(client):
    root = str(client.base_url.copy_with(path="/"))
    assert client.base_url.host == "127.0.0.1" and "LQI Atlas" in client.get("").text
    assert client.get("data.js", headers={"origin": root.rstrip("/")}).status_code == 200
    refused = [
        client.get(root),
        client.get(f"{root}wrong/data.js"),
        client.get("", headers={"host": "example.org"}),
        client.post("decide/health/answer", json={}, headers={"origin": "http://example.org"}),
    ]
    assert [reply.status_code for reply in refused] == [403] * 4


def test_a_case_names_no_file_and_an_upload_has_a_limit(client):
    for text in (f'"{EXAMPLES / "own-designs.csv"}"', f'{{ file = "{EXAMPLES}/own-designs.csv" }}'):
        found = client.post("decide/design-table/answer", json={"designs": text}).json()
        assert "cannot name a file" in found["problems"]["designs"]
    large = client.post("decide/safety-measure/table?name=a.csv", content=b"x" * 10_000_001)
    assert "over the limit of 10 MB" in large.text
    assert "JSON object" in client.post("decide/health/answer", content=b"[1").text


def test_a_slow_case_is_stopped_and_blocks_no_page(sample_home):
    slow = {
        "limit_state": "R - S - t / 100",
        "reference_period": "500 years",
        "survived": "400 years",
    }
    slow["variables"] = 'R = { normal = [25, 1] }\nS = { gumbel = [5, 1], renewed = "1 year" }'
    with serving(sample_home, "--seconds", "2") as own, ThreadPoolExecutor() as pool:
        waiting = pool.submit(own.post, "decide/reliability/answer", json=slow)
        assert own.get("decide/").status_code == 200 and not waiting.done()
        assert "took over 2 seconds" in waiting.result().json()["problems"][""]


def test_the_verdict_follows_the_form_and_nothing_typed_is_lost(page, client):
    page.open(f"{client.base_url}decide/")
    page["a[href=target-reliability]"].click()
    verdict(page)
    page.type("[name=fatalities]", "1,500")
    page.type("[name=interest_rate]", "3,5")
    assert "No verdict yet" in verdict(page)
    page["[id='fatalities-said'] button:last-child"].click()
    verdict(page)
    assert "3% is 0.03" in page["[id='interest_rate-said']"].text
    page.type("[name=interest_rate]", "3,5 %")
    for step in (page.driver.refresh, lambda: (page.driver.back(), page.driver.forward())):
        step()
        shown = verdict(page)
        assert (page.value("[name=interest_rate]"), page["[id='interest_rate-said']"].text) == (
            "3,5 %",
            "Read as 0.035",
        )
    saved = page.download("[data-save=toml]", "*.toml")
    keys = tomllib.loads(saved.read_text("utf-8"))
    assert (keys["fatalities"], keys["interest_rate"]) == (1.5, 0.035)
    assert lqi.assess(saved).conclusion in shown
    for _ in ("one theme", "the other"):
        assert page.serious_findings() == []
        page["#theme"].click()


def test_a_spreadsheet_goes_in_and_a_note_comes_out(page, client, tmp_path):
    page.open(f"{client.base_url}decide/safety-measure", width=375)
    verdict(page)
    heading = "name;cost (EUR);service_life (years);lives_saved (/year)\n"
    (table := tmp_path / "roads.csv").write_text(heading + "a;tbd;20;0,1\n")
    page["#table"].send_keys(str(table))
    page.until(lambda: "roads.csv, row 2, column B" in page["#message"].text)
    table.write_text(heading + "".join(f"<b>{n}</b>;{n}000,5;20;0,1\n" for n in range(1, 21)))
    page["#table"].send_keys(str(table))
    page.until(lambda: "20 rows were read" in page["#message"].text)
    assert "Fund 20 of the 20 measures" in verdict(page) and "<b>7</b>" in verdict(page)
    assert page.fits()
    page.choose("#lang", "Español")
    assert "Financiar 20 de las 20 medidas" in pages(page.download("[data-save=pdf]", "*.pdf"))[0]
    page["#open"].send_keys(str(EXAMPLES / "level-crossing.toml"))
    page.until(lambda: "“Gates” is worth its cost" in verdict(page))
    page["[data-remove='alternatives.1.']"].send_keys(Keys.ENTER)
    page.until(lambda: "“Gates”" not in verdict(page))
    page["#undo"].click()
    page.until(lambda: "“Gates” is worth its cost" in verdict(page))


def test_the_workbook_to_fill_in_leads_to_a_verdict(page, client):
    page.open(f"{client.base_url}decide/safety-measure")
    verdict(page)
    page["#table"].send_keys(str(page.download("#blank", "measures.xlsx")))
    page.until(lambda: '"serious" and "slight"' in page["#injury_classes-said"].text)
    page.type("[name=injury_classes]", "serious = 0.1\nslight = 0.01")
    page.until(lambda: "“Guard rail” at Quarry bend" in verdict(page))
