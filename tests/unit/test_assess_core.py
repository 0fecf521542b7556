"""The core on its own, its catalogue, the records of its keys, and cases as mappings."""

import ast
import copy
import pickle
import subprocess
import sys
import tomllib
from string import Formatter

import numpy as np
import pytest
from case_files import EXAMPLES, case
from pytest import approx
from shared_data import ROOT

import lqi
from lqi.assessment import KINDS
from lqi.assessment.answering import model_of
from lqi.assessment.case.records import all_keys
from lqi.cases.starting import starter
from lqi.cli import main
from lqi.wording.findings import catalogue

ALONE = """
import sys, tomllib
for name in ("duckdb", "pandas", "prefect", "pyarrow", "babel", "lqi.wording", "lqi.sql"):
    sys.modules[name] = None
from lqi.assessment.answering import find
from lqi.assessment.case.society import SocietyRecord
for path in sys.argv[1:]:
    keys = tomllib.load(open(path, "rb"))
    print(keys["kind"], type(find(keys).verdict).__name__)
row = {"name": "Nordmark", "year": 2020, "method": "m", "release": "r", "grade": "A"}
row |= {"swtp": 5e6, "price_basis": "EUR"}
keys = {"kind": "target-reliability", "marginal_cost": "5e3 EUR", "fatalities": 6}
print(find(keys | {"society": {"country": "Nordmark"}}, SocietyRecord(row)).results["k1"])
"""
TABLE = {
    "kind": "design-table",
    "fatalities": 1,
    "society": {"swtp": "5e6 EUR"},
    "designs": [
        {"name": "{a}", "cost": "5e5 EUR", "beta": 5.5},
        {"name": "b", "cost": "6e5 EUR", "beta": 4.5},
    ],
}


def test_the_core_answers_every_kind_without_a_warehouse_or_words(tmp_path):
    names = (
        "debris-flood sverdlovsk earthquake-house existing-bridge tunnel-fire foundry-town ferry"
    )
    paths = [EXAMPLES / f"{name}.toml" for name in names.split()]
    paths.append(tmp_path / "reliability.toml")
    paths[-1].write_text('kind = "reliability"\nlimit_state = "x"\nvariables.x.normal = [3, 1]')
    paths.append(ROOT / "tests/support/cases/useless-design-closes-table.toml")
    paths.append(tmp_path / "calibration.toml")
    paths[-1].write_text(starter("calibration"), "utf-8")
    run = subprocess.run([sys.executable, "-c", ALONE, *paths], capture_output=True, text=True)
    assert run.returncode == 0, run.stderr
    *lines, k1 = run.stdout.splitlines()
    assert set(lines) == {f"{kind} Say" for kind in KINDS}
    assert float(k1) == approx(5e3 * 0.06 / (5e6 * 6))


def test_the_catalogue_has_each_code_with_its_placeholders_and_no_other():
    used = {f"question.{kind}" for kind in KINDS}
    for path in (
        p for part in ("assessment", "cases", "common") for p in (ROOT / "lqi" / part).rglob("*.py")
    ):
        for node in ast.walk(ast.parse(path.read_text("utf-8"))):
            is_message = isinstance(node, ast.Call) and getattr(node.func, "id", "") == "Say"
            if is_message and isinstance(node.args[0], ast.Constant):
                used.add(code := node.args[0].value)
                wanted = {name for _, name, _, _ in Formatter().parse(catalogue()[code]) if name}
                assert wanted - {"money"} == {keyword.arg for keyword in node.keywords}, code
    assert used == catalogue().keys()


def test_every_key_has_a_meaning_and_every_meaning_a_key():
    codes = {key.code for kind in KINDS for key in all_keys(model_of(kind))}
    assert codes == catalogue("keys").keys()


def test_a_mapping_is_answered_like_its_file_and_left_as_it_was():
    keys = tomllib.loads((EXAMPLES / "existing-bridge.toml").read_text("utf-8"))
    before = copy.deepcopy(keys)
    assert lqi.assess(keys, sweep="beta", values=[3]) == case(
        "existing-bridge", sweep="beta", values=[3]
    )
    assert keys == before
    loose = TABLE | {"fatalities": np.int64(1), "designs": tuple(TABLE["designs"]), "check": None}
    assert lqi.assess(loose).verdict.startswith("Take “{a}”")


@pytest.mark.parametrize(
    ("changes", "key", "words"),
    [
        ({"kind": None}, "kind", "is missing"),
        ({"designs": [{"name": "a", "beta": 3}]}, "designs.0.cost", 'such as "1200 EUR"'),
        ({"designs": "nowhere.csv"}, "designs", "nowhere.csv"),
        ({"society": {"swtp": "5e6 CHF"}}, "designs.0.cost", "counts in CHF"),
        ({"society": {"swtp": "5e6 EUR", "year": 2000}}, "society.year", "no country"),
        ({"society": {"swtp": {5e6}}}, "society.swtp", "takes no set"),
        ({"criteria": {"minimum_bta": 3}}, "criteria.minimum_bta", "perhaps to minimum_beta"),
        ({"check": "c"}, "check", "must be one of"),
        ({"fatalities": 1e15}, "fatalities", "beyond belief"),
        ({"failure_cost": "1e30 EUR"}, "failure_cost", "beyond belief"),
        ({"service_life": "1e9 years"}, "service_life", "beyond belief"),
    ],
)
def test_an_error_carries_the_path_of_its_key(changes, key, words):
    with pytest.raises(lqi.LqiError, match=words) as raised:
        lqi.assess(TABLE | changes)
    assert raised.value.key == key and str(raised.value).startswith(f"{key}: ")
    assert str(pickle.loads(pickle.dumps(raised.value))) == str(raised.value)


def test_more_people_than_there_are_is_refused_also_as_a_product():
    group = {"name": "g", "people": 1e6, "units": 1e6, "death": 1}
    with pytest.raises(lqi.LqiError, match=r"groups\.0\.units: comes to 1e\+12"):
        lqi.assess({"kind": "lives-lost", "groups": [group]})


def test_two_sweeps_give_a_grid_with_a_column_for_each_result(capsys):
    grid = {"fatalities": [1, 10], "marginal_cost": np.array([1e3, 2e3, -1])}
    keys = {"kind": "target-reliability", "marginal_cost": "1 EUR", "fatalities": 1}
    table = lqi.assess(keys | {"society": TABLE["society"]}, sweep=grid).tables[-1]
    columns = dict(zip(table.header, zip(*table.rows, strict=True), strict=True))
    assert table.header[:2] == ("fatalities", "marginal_cost")
    assert [k1 for k1 in columns["k1"] if k1] == approx([1.2e-5, 2.4e-5, 1.2e-6, 2.4e-6])
    assert [bool(refusal) for refusal in columns["refused"]] == [False, False, True] * 2

    sweeps = ["assess", str(EXAMPLES / "existing-bridge.toml"), "--sweep", "beta=3,4", "--sweep"]
    assert main([*sweeps, "fatalities=1,2"]) == 0
    assert "Results over beta and fatalities" in capsys.readouterr().out
    assert main([*sweeps, "beta=5"]) == 1
