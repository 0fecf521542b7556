"""Measures from a table: reading, choosing, ranking, and the workbook's formulas."""

import itertools
import json
import math
import re
import shutil
import subprocess
import zipfile

import numpy as np
import pytest
from case_files import EXAMPLES
from pytest import approx
from python_calamine import CalamineWorkbook

import lqi
from lqi.cases.starting import write_starter
from lqi.cli import main

BASE = {
    "kind": "safety-measure",
    "society": {"swtp": "5e6 EUR"},
    "financing": {"interest_rate": 0.03},
}
ANNUITY = (math.exp(0.03) - 1) / (1 - math.exp(-0.6))


def measure(name, cost, lives, site="", **more):
    costs = {"cost": f"{cost} EUR", "service_life": "20 years"}
    return {"name": name, "site": site, "lives_saved": f"{lives} /year"} | costs | more


def from_table(folder, content, **keys):
    (folder / "m.csv").write_bytes(content if isinstance(content, bytes) else content.encode())
    return lqi.assess(BASE | {"measures": str(folder / "m.csv")} | keys)


def statuses(answer):
    return {row["name"]: row["status"] for row in answer.results["measures"]}


@pytest.mark.parametrize(
    "content",
    [
        "name,cost (EUR),service_life (years),lives_saved (/year),serious injuries (/year)\n"
        'Rail,"120,000.50",20,0.02,0.5\n',
        "Plan 2027\r\n\r\nMeasure;Cost [€];Life (yrs);Deaths avoided per year;"
        "Injuries serious (1/a)\r\nRail;120.000,50 €;20;0,02;0,5\r\n"
        "Total;120.000,50 €;;0,02;0,5\r\n".encode("cp1252"),
        "name\tcost (kEUR)\tservice life (months)\tlives saved (lives/year)\t"
        "Serious_injuries_avoided (/year)\nRail\t120.0005\t240\t2e-2\t.5\n".encode("utf-16"),
    ],
)
def test_a_table_as_people_save_it(content, tmp_path):
    classes = {"Serious": {"weight": 0.1, "cost": "4000 EUR"}}
    (row,) = from_table(tmp_path, content, injury_classes=classes).results["measures"]
    assert row["cost_per_life"] == approx((120_000.5 * ANNUITY - 2000) / 0.07)


def test_every_bad_cell_is_named_at_once(tmp_path):
    table = (
        "name,cost (EUR),service_life (years),lives_saved (/year)\n"
        "a,tbd,20,0.1\nb,1000,-5,0.1\nc,1000,,0.1\nd,£ 9,20,#DIV/0!\ne,tbd,20,0.1\n"
    )
    with pytest.raises(lqi.LqiError) as raised:
        from_table(tmp_path, table)
    places = re.findall(r"row (\d), column (\w)( \(also in row 6\))?", str(raised.value))
    assert [place[:2] for place in places] == [
        ("2", "B"),
        ("3", "C"),
        ("4", "C"),
        ("5", "B"),
        ("5", "D"),
    ]
    assert places[0][2] and raised.value.key == "measures.0.cost"


@pytest.mark.parametrize(
    ("heading", "words"),
    [
        ("yearly cots (EUR)", "Head it yearly_cost"),
        ("damage (EUR)", "the period is missing"),
        ("slight injuries (/year)", 'injury_classes: give the share of a death that "slight"'),
        ("deaths_today (/year)", "is more than the site's deaths_today"),
    ],
)
def test_a_column_that_would_mislead_is_refused(heading, words, tmp_path):
    table = f"name,cost (EUR),life (years),lives_saved (/year),{heading}\na,1,20,0.2,0.1\n"
    with pytest.raises(lqi.LqiError, match=re.escape(words)):
        from_table(tmp_path, table)


def test_an_unused_column_of_sums_stands_in_the_verdict(tmp_path):
    table = "name,cost (EUR),life (years),lives_saved (/year),land (EUR)\na,1,20,0.2,9\n"
    assert "The column land (EUR) is not used." in from_table(tmp_path, table).verdict


@pytest.mark.parametrize("seed", range(6))
def test_the_funded_set_is_the_best_of_all(seed):
    random = np.random.default_rng(seed)
    costs = np.round(random.uniform(1e4, 3e5, (5, 2)))
    lives = costs * (3e-8 if seed % 2 else random.uniform(5e-9, 5e-8, costs.shape))
    listed = [
        measure(f"{s}{o}", costs[s, o], lives[s, o], f"site {s}") for s, o in np.ndindex(5, 2)
    ]
    results = lqi.assess(BASE | {"measures": listed, "budget": "4e5 EUR"}).results
    sites = [
        [(0, 0), *zip(c, 5e6 * n - ANNUITY * c, strict=True)]
        for c, n in zip(costs, lives, strict=True)
    ]
    totals = np.sum(list(itertools.product(*sites)), axis=1)
    assert results["yearly_net_benefit"] == approx(totals[totals[:, 0] <= 4e5, 1].max())
    prices = [row["cost_per_life"] for row in results["measures"]]
    assert prices == sorted(prices) and results["outlay"] <= 4e5


LISTED = [
    measure("cheap", 1e5, 0.01),
    measure("large", 1e6, 0.04, "x"),
    measure("small", 9e5, 0.02, "x"),
    measure("dear", 1e6, 0.01),
]


def test_each_measure_has_its_finding_and_the_next_money_a_use():
    answer = lqi.assess(BASE | {"measures": LISTED, "budget": "3e5 EUR"})
    assert list(statuses(answer).values()) == [
        "funded",
        "required-but-unfunded",
        "other-at-site",
        "not-worth-its-cost",
    ]
    step = answer.results["next"]
    assert (step["name"], step["further_budget"]) == ("large", 8e5)
    assert step["yearly_net_benefit_per_unit"] == approx(0.2 - ANNUITY)


def test_disproportion_and_an_official_value_move_the_limit():
    price = 1e6 * ANNUITY / 0.01
    for factor, status in (
        (price / 5e6 * 1.001, "funded"),
        (price / 5e6 * 0.999, "not-worth-its-cost"),
    ):
        assert (
            statuses(lqi.assess(BASE | {"measures": LISTED, "disproportion": factor}))["dear"]
            == status
        )
    both = BASE | {"measures": LISTED, "official_value": "7e6 EUR"}
    dear = lqi.assess(both).results["measures"][-1]
    assert (dear["status"], dear["official_status"]) == ("not-worth-its-cost", "funded")
    assert (
        statuses(lqi.assess(both | {"value_of_life": "official", "society": None}))["dear"]
        == "funded"
    )


def test_the_line_is_held_against_all_sites_together():
    line = {"criteria": {"fn_line": {"frequency": "0.001 /year", "slope": 1}}}
    sites = [
        {
            "name": name,
            "failure_rate": "0.0008 /year",
            "fatalities": 1,
            "alternatives": [
                {"name": "fix", "yearly_cost": f"{cost} EUR", "failure_rate": "0.0001 /year"}
            ],
        }
        for name, cost in (("a", 9000), ("b", 8000))
    ]
    answer = lqi.assess(BASE | line | {"sites": sites})
    assert answer.results["programme"] == {"a": None, "b": "fix"}
    assert answer.results["fn_curve"]["before"] == [[1, approx(0.0016)]]
    assert answer.results["fn_curve"]["upper_ratio"] == approx(0.9) and answer.passed
    listed = [measure(name, 1e5, 0.0001, deaths_today="0.0008 /year") for name in "ab"]
    hopeless = lqi.assess(BASE | line | {"measures": listed})
    assert hopeless.passed is False and hopeless.margin.value == approx(0.0016)


def cells(path, sheet):
    return CalamineWorkbook.from_path(path).get_sheet_by_name(sheet).to_python()


@pytest.mark.skipif(not shutil.which("soffice"), reason="LibreOffice is not installed")
def test_the_workbooks_formulas_give_the_jsons_figures(tmp_path, capsys):
    assert main(["assess", "--new", "safety-measure", str(tmp_path / "roads.xlsx")]) == 0
    case, out = tmp_path / "roads.toml", tmp_path / "out.xlsx"
    assert main(["assess", str(case), "--xlsx", str(tmp_path / "roads.xlsx")]) == 1
    case.write_text(
        case.read_text("utf-8").replace("disproportion = 1", "disproportion = 2"), "utf-8"
    )
    assert main(["assess", str(case), "--xlsx", str(out), "--json"]) == 0
    rows = json.loads(capsys.readouterr().out)["measures"]
    # Without their stored values, the formulas have to be worked out.
    with zipfile.ZipFile(out) as source, zipfile.ZipFile(tmp_path / "bare.xlsx", "w") as bare:
        for name in source.namelist():
            bare.writestr(name, re.sub(rb"</f><v>[^<]*</v>", b"</f>", source.read(name)))
    profile = f"-env:UserInstallation={(tmp_path / 'profile').as_uri()}"
    command = ["soffice", profile, "--headless", "--convert-to", "ods", "bare.xlsx"]
    subprocess.run(command, cwd=tmp_path, check=True, capture_output=True)
    for path in (tmp_path / "bare.ods", out):
        columns = {own[0]: own[1:] for own in zip(*cells(path, "Measures"), strict=True)}
        for heading, key in (
            ("whole cost (EUR a year)", "yearly_cost"),
            ("cost per life (EUR)", "cost_per_life"),
            ("net benefit (EUR a year)", "yearly_net_benefit"),
            ("benefit over cost", "benefit_cost_ratio"),
        ):
            assert columns[heading] == approx([row[key] for row in rows], rel=1e-9)


def test_a_users_text_stays_text_in_a_workbook(tmp_path):
    keys = BASE | {"title": "=1+1", "measures": [measure('=HYPERLINK("x")', 1, 1, "http://a.b")]}
    lqi.assess(keys, xlsx=tmp_path / "a.xlsx", lang="de")
    assert cells(tmp_path / "a.xlsx", "Zusammenfassung")[0][0] == "=1+1"
    assert cells(tmp_path / "a.xlsx", "Maßnahmen")[1][1:4] == [
        '=HYPERLINK("x")',
        "http://a.b",
        "finanziert",
    ]


@pytest.mark.parametrize(
    "name", ["existing-bridge", "ferry", "radon", "own-designs", "debris-flood"]
)
def test_every_kind_has_a_workbook(name, tmp_path):
    answer = lqi.assess(EXAMPLES / f"{name}.toml", xlsx=tmp_path / "a.xlsx")
    assert ["Verdict", answer.conclusion] in cells(tmp_path / "a.xlsx", "Summary")
    assert [row[1] for row in cells(tmp_path / "a.xlsx", "Steps")[1:2]] == [
        approx(answer.steps[0].value)
    ]


def test_an_option_of_the_reader_is_named_as_a_case_writes_it(tmp_path):
    write_starter("safety-measure", tmp_path / "m.xlsx")
    with pytest.raises(lqi.LqiError, match=r'written { file = "…", sheet = "…" }'):
        lqi.assess(BASE | {"measures": {"file": str(tmp_path / "m.xlsx"), "sheet": "other"}})
