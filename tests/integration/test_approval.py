"""Nothing wrong is published unseen, and nothing stale passes as current."""

import json
import os
import shutil
import subprocess
import sys
from datetime import UTC, date, datetime, timedelta

import numpy as np
import pandas as pd
import pyarrow.parquet as pq
import pytest
from generated import ECONOMY, economy, life_tables, run, run_json, saved
from python_calamine import CalamineWorkbook
from small_servers import Webhook

import lqi
from lqi.api.status import status
from lqi.pipeline.timetable import editing
from lqi.sources.countries import alpha_2_codes
from lqi.sources.currencies import currency_of_year
from lqi.sources.publishers import ilo, worldbank

COUNTRIES, YEARS = ["BRA", "CHE", "DEU", "KEN", "USA"], range(2018, 2024)
CURRENCIES = dict(zip(COUNTRIES, ["BRL", "CHF", "EUR", "KES", "USD"], strict=True))
NAMES = {"NY.GDP.PCAP.PP.KD": "(constant 2021 international $)"}
NAMES["NY.GDP.PCAP.KD"] = "(constant 2015 US$)"
OUTPUTS = '[reports]\nsite = "site"\ncountries = ["CHE"]\natlas = false\n'


def bank(path, day, code, values, years=YEARS):
    lines = [
        ["Data Source", "World Development Indicators"],
        ["Last Updated Date", day],
        ["Country Name", "Country Code", "Indicator Name", "Indicator Code", *years],
        *(
            ["x", country, NAMES.get(code, "x"), code, *np.broadcast_to(value, len(years))]
            for country, value in values.items()
        ),
    ]
    path.parent.mkdir(exist_ok=True)
    path.write_text("".join("".join(f'"{cell}",' for cell in line) + "\n" for line in lines))
    return path


def gdp(path, day="2025-07-01", years=YEARS, **factors):
    values = {code: 50_000 * factors.get(code, 1) for code in COUNTRIES}
    return bank(path, day, "NY.GDP.PCAP.PP.CD", values, years)


@pytest.fixture(scope="module")
def first(tmp_path_factory, prefect_api):
    home = tmp_path_factory.mktemp("first")
    rows = economy(COUNTRIES, YEARS, source="worldbank", gdp=None, inflation=0.02)
    rows = rows.assign(currency=rows.country.map(CURRENCIES))
    rows["exchange_rate"] = np.where(rows.country == "KEN", 130, 1)
    files = tmp_path_factory.mktemp("files")
    saved(files, lives=life_tables(COUNTRIES, [2012, 2018], source="hmd"), work=rows)
    saved(files, old=economy(["BRA"], [2012], source="oecd"))
    gdp(files / "gdp.csv", "2024-07-01", range(2018, 2023))
    ppp = dict.fromkeys(COUNTRIES, 1) | {"KEN": 45}
    bank(files / "ppp.csv", "2024-07-01", "PA.NUS.PPP", ppp)
    lqi.refresh(files, home=home)
    return home


@pytest.fixture
def office(home, first):
    shutil.copytree(first, home.root, dirs_exist_ok=True)
    return home


def test_a_dry_run_is_read_and_approved_and_the_outputs_follow_both_ways(office, tmp_path, capsys):
    office.settings.write_text(OUTPUTS)
    before, old = office.warehouse.read_bytes(), lqi.show("CHE")["release"]
    text = run(capsys, "refresh", "--dry-run", "--from", gdp(tmp_path / "new.csv", CHE=0.6))[1]
    assert text.splitlines()[3].startswith("- Switzerland (CHE): the latest value")
    assert "50,000 to 30,000, by new.csv" in text
    assert (office.warehouse.read_bytes() == before, (office.root / "site").exists()) == (
        True,
        False,
    )
    assert run_json(capsys, "show", "CHE", "--candidate", "--json")["gdp"] == 30_000
    assert "30,000" in run(capsys, "sql", "--candidate", "SELECT gdp::DOUBLE FROM latest")[1]
    assert "CHE" in set(lqi.diff("candidate").country)
    code, out, _ = run(capsys, "status")
    assert (code, "waits for approval" in out) == (4, True)

    assert run(capsys, "approve", "--by", "Kim")[0] == 0
    new, reports = lqi.show("CHE")["release"], office.root / "reports"
    assert (lqi.show("CHE")["gdp"], run_json(capsys, "status", "--json")["approved_by"]) == (
        30_000,
        "Kim",
    )
    assert f"Release {new}," in (office.root / "site/countries/CHE.html").read_text()
    assert (reports / new / "CHE-2023.pdf").exists()
    assert "No candidate" in run(capsys, "approve")[2]
    assert not lqi.refresh(tmp_path / "new.csv").published

    assert run(capsys, "rollback", old)[0] == 0
    assert f"Release {old}," in (office.root / "site/countries/CHE.html").read_text()
    assert (reports / "CURRENT.txt").read_text().strip() == old
    assert (reports / old / "CHE-2022.pdf").exists() and (reports / new / "WITHDRAWN.txt").exists()


def test_the_schedule_waits_and_a_rejected_file_stays_out(office, tmp_path, capsys):
    from lqi.flows.schedule import scheduled_flow

    with editing(office) as timetable:
        timetable.paths = [gdp(tmp_path / "inbox" / "new.csv", CHE=0.6, DEU=1.3).parent]
    with Webhook() as heard:
        hook = f'[schedule]\nwebhook = "{heard.address}"\n'
        office.settings.write_text(f"{hook}[reports]\ncountries = []\natlas = false")
        scheduled_flow()
        said = capsys.readouterr().err
        assert "new.csv" in run(capsys, "reject")[1]
        scheduled_flow()
        gdp(tmp_path / "inbox" / "new.csv", DEU=1.2)
        scheduled_flow()
    assert heard.outcomes == ["waiting", "succeeded", "succeeded"]
    assert "figures of CHE, DEU move by over a quarter" in said
    assert [lqi.show(code)["gdp"] for code in ("CHE", "DEU")] == [50_000, 60_000]
    assert len(lqi.query("FROM releases")) == 2


@pytest.mark.parametrize(("approval", "factor"), [("always", 1.01), ("large-changes", 0.7)])
def test_lqi_toml_can_make_a_refresh_by_hand_wait(office, tmp_path, approval, factor):
    office.settings.write_text(f'[publish]\napproval = "{approval}"')
    assert lqi.refresh(gdp(tmp_path / "new.csv", CHE=factor)).waiting
    assert lqi.show("CHE")["gdp"] == 50_000


def test_what_is_held_back_is_said_and_stays_so_in_a_new_home(office, tmp_path, capsys):
    gdp(tmp_path / "new" / "gdp.csv", years=range(2018, 2023), BRA=3)
    bank(tmp_path / "new" / "ppp.csv", "2025-07-01", "PA.NUS.PPP", {"DEU": 0.001}, [2022])
    own = {
        "rate": {"country": "KEN", "year": 2023, "exchange_rate": 0.0077, "currency": "KES"},
        "prices": {"country": "CHE", "year": 2023, "inflation": 0.22},
    }
    saved(tmp_path / "new", **{name: pd.DataFrame([row]) for name, row in own.items()})
    asked = {"KEN": {"currency": "USD", "prices": 2023}, "CHE": {"prices": 2023}}
    quoted = [lqi.show(code, **money)["quoted"] for code, money in asked.items()]
    summary = lqi.refresh(tmp_path / "new")
    assert [line[:3] for line in summary.held_back] == ["BRA", "DEU"]
    assert "upside down" in summary.set_aside[1] and "22.0% a year" in summary.set_aside[0]
    assert [lqi.show(code, **money)["quoted"] for code, money in asked.items()] == quoted

    warning = "This value is of 2012, since Brazil is held back for 2018 to 2022"
    assert run(capsys, "show", "BRA")[1].startswith(warning)
    assert warning in lqi.report("BRA", format="html", out=tmp_path)[0].read_text()
    index = lqi.site(tmp_path / "site")
    assert warning in (index.parent / "countries/BRA.html").read_text()
    assert "Brazil: SWTP by" in index.read_text()
    (tmp_path / "case.toml").write_text(
        'kind = "target-reliability"\nmarginal_cost = "1e5 EUR"\nfatalities = 1\n'
        'society.country = "DEU"'
    )
    assert "Germany is held back for 2022" in lqi.assess(tmp_path / "case.toml").verdict
    assert run(capsys, "status")[0] == 4

    assert lqi.refresh(offline=True).held_back == summary.held_back
    assert lqi.refresh(office.raw, home=tmp_path / "other").held_back == summary.held_back
    assert lqi.refresh(offline=True, accept=["DEU"]).held_back == summary.held_back[:1]


def test_a_wrong_rate_for_a_new_year_is_held_back(office, tmp_path):
    gdp(tmp_path / "new" / "gdp.csv")
    bank(tmp_path / "new/ppp.csv", "2025-07-01", "PA.NUS.PPP", {"DEU": 0.001, "CHE": 1.02}, [2023])
    [held] = lqi.refresh(tmp_path / "new").held_back
    assert held.startswith("DEU: its conversion to EUR went from 1 ")


BANK = {
    "NY.GDP.PCAP.PP.CD": 50_000,
    "NY.GDP.PCAP.PP.KD": 45_000,
    "NY.GDP.PCAP.KD": 35_000,
    "NY.GDP.PCAP.CN": 400_000,
    "PA.NUS.PPP": 8,
    "PA.NUS.FCRF": 10,
    "NY.GDP.DEFL.KD.ZG": 3,
    "NY.GDP.PCAP.CD": 40_000,
    "NY.ADJ.NNTY.PC.CD": 33_000,
    "NE.CON.TOTL.ZS": 65,
    "NE.CON.PRVT.ZS": 45,
    "NE.CON.GOVT.ZS": 20,
    "NE.GDI.TOTL.ZS": 25,
    "SP.POP.TOTL": 1e6,
    "SL.TLF.TOTL.IN": 5.5e5,
    "SL.UEM.TOTL.ZS": 5,
    "SP.DYN.CDRT.IN": 10,
}
ILO = {"SDG_1041_NOC_RT": 60, "HOW_2EMP_SEX_NB": 36}
ILO |= {"HOW_TEMP_SEX_ECO_NB": 37, "EMP_TEMP_SEX_ECO_NB": 520}
SLIPS = (lambda x: 1000 * x, lambda x: x / 100, lambda x: 1 / x)


def test_no_spoilt_input_moves_a_figure_unannounced(home, tmp_path, capsys):
    """Each slip of each series has a country and a currency of its own, in one publication."""
    assert (BANK.keys(), ILO.keys()) == (worldbank.INDICATORS.keys(), ilo.INDICATORS.keys())
    slips = [(series, slip) for series in BANK | ILO for slip in SLIPS]
    money = {code: currency_of_year(code, 2023) for code in sorted(alpha_2_codes())}
    own = [code for code, unit in money.items() if unit.startswith(alpha_2_codes()[code])]
    own = [code for code in own if [*money.values()].count(money[code]) == 1]
    *codes, sound = own[: len(slips) + 1]
    years, folder = [2021, 2022, 2023], tmp_path / "files"
    saved(folder, lives=life_tables([*codes, sound], [2021], source="hmd"))
    growing = dict.fromkeys(ECONOMY) | {"growth": 0.02, "population_growth": 0.005}
    saved(folder, growth=economy([*codes, sound], years, source="pwt", **growing))

    def publish(day, spoilt):
        lines = ["ref_area,indicator,sex,classif1,time,obs_value,obs_status"]
        for series, value in (BANK | ILO).items():
            values = {code: [value] * 3 for code in (*codes, sound)}
            for code, (wrong, slip) in spoilt:
                values[code][2] = slip(value) if wrong == series else value
            if series in BANK:
                bank(folder / f"{series}.csv", day, series, values, years)
            else:
                lines += [
                    f"{code},{series},SEX_T,ECO_SECTOR_TOTAL,{year},{value},"
                    for code in values
                    for year, value in zip(years, values[code], strict=True)
                ]
        (folder / "ilo.csv").write_text("\n".join(lines) + "\n")
        # With nothing held back, every wrong figure that passes the inputs' checks is published.
        lqi.refresh(folder, accept=["all"])
        table = lqi.query("SELECT * EXCLUDE (swtp_low, swtp_high, q_error) FROM indicators")
        numbers = table.set_index(["country", "year", "method"]).select_dtypes("number")
        rates = lqi.query("FROM exchange_rates WHERE year = 2023").set_index("currency").per_dollar
        return {
            code: [
                lqi.show(code)["recommended"]["swtp"],
                rates.get(money[code]),
                *numbers.loc[code].to_numpy(float, na_value=np.nan).ravel(),
            ]
            for code in (*codes, sound)
        }

    before = publish("2024-07-01", [])
    after = publish("2025-07-01", list(zip(codes, slips, strict=True)))
    told = " ".join(run_json(capsys, "diff", "--json")["largest_moves"])
    moved = [c for c in before if after[c] != pytest.approx(before[c], rel=0.002, nan_ok=True)]
    assert len(moved) > len(slips) / 3
    announced = [c for c in before if f"({c})" in told or f"{money[c]}: its rate" in told]
    aside = set(lqi.query("FROM set_aside").country)
    assert (set(moved) - set(announced) - aside, sound in announced) == (set(), False)


def test_an_older_publication_over_the_same_path_is_named(office, tmp_path):
    lqi.refresh(gdp(tmp_path / "new.csv", "2026-07-01", CHE=1.1))
    [note] = lqi.refresh(gdp(tmp_path / "new.csv", "2025-07-01")).notes
    assert "that of 2025-07-01 has replaced that of 2026-07-01" in note


def test_status_tells_of_a_restored_warehouse_new_settings_and_a_fast_clock(
    office, tmp_path, capsys
):
    old, kept = lqi.show("CHE")["release"], office.warehouse.read_bytes()
    lqi.refresh(gdp(tmp_path / "new.csv"))
    office.warehouse.write_bytes(kept)
    code, out, _ = run(capsys, "status")
    assert (code, "but the archive is at" in out, "new.csv" in out) == (4, True, False)
    run(capsys, "rollback", old)
    assert run(capsys, "status")[0] == 0

    office.settings.write_text("shock_years = [2020]")
    assert "has changed since release" in run(capsys, "show", "CHE")[2]
    assert "in shock_years" in run(capsys, "status")[1]
    office.settings.write_text('default_method = "jcss"')
    assert (run(capsys, "status")[0], run(capsys, "show", "CHE")[2]) == (0, "")

    now = datetime.now(UTC)
    office.confirmed.write_text((now + timedelta(days=3650)).isoformat())
    assert "in the future" in status(office, now)["overdue"][0]
    assert "over 400 days ago" in status(office, now + timedelta(days=401))["overdue"][1]


def test_a_source_is_late_by_its_last_year(office):
    def late(*day):
        found = status(office, datetime(*day, tzinfo=UTC))["late_sources"]
        return [line for line in found if line.startswith("World Bank")]

    # Its GDP ends in 2022, and that of 2023 was due in July 2024.
    assert late(2024, 9, 30) == []
    assert "(gdp in 2022). A later year was due in July 2024" in late(2024, 10, 1)[0]


def test_a_site_is_swapped_whole_and_a_strangers_files_are_safe(office, tmp_path, monkeypatch):
    out = tmp_path / "www"
    out.mkdir()
    (out / "data.js").write_text("theirs")
    with pytest.raises(lqi.LqiError, match=r"data\.js: is not a file of ours"):
        lqi.site(out)
    (out / "data.js").rename(out / "CNAME")
    lqi.site(out)
    (out / "countries" / "notes.txt").write_text("theirs")

    def files():
        return {path: path.read_bytes() for path in out.rglob("*") if path.is_file()}

    before = files()
    with monkeypatch.context() as patch, pytest.raises(ZeroDivisionError):
        patch.setattr("lqi.reports.site.Site._index", lambda *_: 1 / 0)
        lqi.site(out, method="jcss")
    assert files() == before
    for folder in (tmp_path, out):
        monkeypatch.chdir(folder)
        lqi.site(out, method="jcss")
        assert files().keys() == before.keys() and files() != before
    assert sorted(path.name for path in tmp_path.iterdir()) == ["home", "www"]


def test_every_export_has_the_credits(office, tmp_path):
    for suffix in ("csv", "xlsx", "parquet"):
        lqi.export(tmp_path / f"rows.{suffix}", "latest")
    sheet = CalamineWorkbook.from_path(tmp_path / "rows.xlsx").get_sheet_by_name("credits")
    today = datetime.now(UTC).date()
    for text in (
        (tmp_path / "rows.credits.txt").read_text(),
        str(sheet.to_python()),
        pq.read_schema(tmp_path / "rows.parquet").metadata[b"credits"].decode(),
        lqi.report("BRA", format="html", out=tmp_path)[0].read_text(),
    ):
        assert f"www.mortality.org (downloaded on {today})" in text
        assert f"OECD ({date.today().year}), " in text and "(OECD terms, section 3" in text
        assert "creativecommons.org/licenses/by/4.0" in text and "changed these data" in text


def test_load_and_prepare_can_be_tried_again(office, monkeypatch):
    from lqi.flows import refresh
    from lqi.pipeline import load, prepare

    def failing_once(step):
        tries = []

        def attempt(*arguments):
            tries.append(step(*arguments))
            assert len(tries) > 1
            return tries[-1]

        return refresh.step(attempt, retries=1)

    before = lqi.indicators(method=None)
    monkeypatch.setattr(refresh, "load_files", failing_once(load.load))
    monkeypatch.setattr(refresh, "prepare_inputs", failing_once(prepare.prepare))
    assert lqi.refresh(offline=True).held_back == []
    pd.testing.assert_frame_equal(lqi.indicators(method=None), before)


def test_redirected_output_is_utf8(office):
    query = [sys.executable, "-m", "lqi", "sql", "SELECT 'β' AS b", "--format", "json"]
    printed = subprocess.check_output(query, env=os.environ | {"PYTHONIOENCODING": "cp1252"})
    assert json.loads(printed) == [{"b": "β"}] and "β".encode() in printed


WORKER = """
import multiprocessing, os, time
from lqi.flows.runners import prepare_worker
def work():
    prepare_worker()
    print(os.getpid(), flush=True)
    time.sleep(60)
multiprocessing.get_context("fork").Process(target=work).start()
"""


@pytest.mark.skipif(sys.platform != "linux", reason="forks")
def test_a_worker_ends_with_a_killed_command():
    with subprocess.Popen([sys.executable, "-c", WORKER], stdout=subprocess.PIPE) as command:
        assert command.stdout.readline()
        command.kill()
        # The pipe closes only when the worker has gone too.
        command.communicate(timeout=30)
