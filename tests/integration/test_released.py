"""What a release offered keeps working, and what it stored opens whole.

Each folder of support/released was written by that release, through tools/record_release.py.
"""

import hashlib
import json
import shutil
import tarfile
from pathlib import Path

import duckdb
import interface
import pytest
from pandas.testing import assert_frame_equal

import lqi

RELEASES = sorted((Path(interface.__file__).parent / "released").iterdir())
POSITIONAL = ("POSITIONAL_ONLY", "POSITIONAL_OR_KEYWORD")
# These describe the file's own layout, which a migration extends.
SELF_DESCRIBING = ("schema_migrations", "data_dictionary")
# Results of stored cases that were wrong, by the last release that had them. The tests of the
# examples and of the rules hold the right ones.
CORRECTED = {
    "0.1.0": {
        "ageing-footbridge": (
            *("design", "optimum", "limit", "failure_rate", "replacement_age"),
            *("net_present_value", "largest_interest_rate", "margin"),
        ),
        "debris-flood": ("alternatives/yearly_will", "alternatives/yearly_net", "margin"),
        "earthquake-house": ("limit/resistance",),
        "foundry-town": ("margin",),
        "level-crossing": ("alternatives/yearly_will", "alternatives/yearly_net", "margin"),
        "sverdlovsk": ("iso_class/",),
        "tunnel-fire": ("fatalities", "groups/death", "groups/fatalities"),
    },
    "0.2.0": {
        "existing-bridge": ("firmness/turning", "firmness/lowest", "firmness/highest"),
        "level-crossing": ("firmness/turning", "firmness/lowest"),
        "own-designs": ("criteria/limit",),
        "road-programme": ("firmness/turning", "firmness/highest"),
    },
}
# Sentences and drawings may change.
PRESENTATION = ("/firmness/text/", "/plots/")


def corrected(path, release):
    starts = (
        f"assess cases/{name}.toml --json/{key}"
        for version, cases in CORRECTED.items()
        if version >= release
        for name, keys in cases.items()
        for key in keys
    )
    return path.startswith(tuple(starts)) or path.endswith(PRESENTATION)


@pytest.fixture(scope="module", params=RELEASES, ids=lambda path: path.name)
def release(request):
    return request.param


@pytest.fixture(scope="module")
def record(release):
    return json.loads((release / "interface.json").read_text())


@pytest.fixture(scope="module")
def stored(release, tmp_path_factory):
    folder = tmp_path_factory.mktemp("released")
    with tarfile.open(release / "home.tar.xz") as archive:
        archive.extractall(folder, filter="data")
    return folder / "home"


@pytest.fixture(scope="module")
def rebuilt(stored, tmp_path_factory, prefect_api):
    """The stored home after a refresh that has only the archive to go by."""
    home = shutil.copytree(stored, tmp_path_factory.mktemp("rebuilt") / "home")
    summary = lqi.refresh(offline=True, home=home)
    assert (summary.published, summary.held_back) == (True, [])
    return home


def test_commands_and_flags_stay(record):
    today = interface.commands()
    for command, flags in record["commands"].items():
        for name, then in flags.items():
            now = today[command][name]
            # A flag that took one value may come to be repeatable.
            repeated = then["action"].replace("Store", "Append")
            assert now["action"] in (then["action"], repeated), (command, name)
            assert now["nargs"] in (then["nargs"], then["nargs"] is None and "?"), (command, name)
            assert now["required"] <= then["required"], (command, name)
            assert now["choices"] is None or set(then["choices"]) <= set(now["choices"])
        added = today[command].keys() - flags.keys()
        assert [name for name in added if today[command][name]["required"]] == []


def test_python_signatures_stay(record):
    today = interface.signatures()
    for path, then in record["signatures"].items():
        assert path in today
        if then is None:
            continue
        now = {parameter["name"]: parameter for parameter in today[path]}
        in_order = [p["name"] for p in then if p["kind"] in POSITIONAL]
        assert list(now)[: len(in_order)] == in_order, path
        for parameter in then:
            kept = now.pop(parameter["name"])
            assert kept["kind"] == parameter["kind"], (path, parameter)
            assert parameter["default"] in (None, kept["default"]), (path, parameter)
        assert [name for name, added in now.items() if added["default"] is None] == [], path


def test_views_columns_and_macros_stay(record, rebuilt):
    today = interface.relations(rebuilt / "warehouse.duckdb")
    for relation, then in record["relations"].items():
        if relation.endswith("()"):
            assert today[relation] == then
        else:
            # New columns come last, since a program may read them by position.
            assert list(today[relation].items())[: len(then)] == list(then.items()), relation


def test_results_keep_their_attributes_and_columns(record, rebuilt, tmp_path):
    today = interface.members_of_results(shutil.copytree(rebuilt, tmp_path / "home"))
    lost = {name: set(then) - set(today[name]) for name, then in record["results"].items()}
    assert not any(lost.values()), lost


@pytest.fixture(scope="module")
def answers(record, stored):
    return {command: interface.answer(stored, command.split()) for command in record["json_keys"]}


def test_json_keys_stay(record, answers):
    for command, keys in record["json_keys"].items():
        lost = set(keys) - interface.keys_of(answers[command])
        # A class that the case never had is null, as it always was outside the table.
        assert {key for key in lost if not key.startswith("/iso_class/")} == set(), command


def assert_same(then, now, path, release):
    """Later versions may add keys and entries, but what was there keeps its value."""
    if isinstance(then, dict):
        for key in then:
            if not corrected(f"{path}/{key}/", release):
                assert_same(then[key], now[key], f"{path}/{key}", release)
    elif isinstance(then, list):
        assert len(now) >= len(then), path
        for one, other in zip(then, now, strict=False):
            assert_same(one, other, path, release)
    else:
        assert now == (pytest.approx(then, rel=1e-5) if isinstance(then, float) else then), path


def test_stored_warehouses_and_cases_give_the_same_answers(release, record, answers):
    for command, then in record["answers"].items():
        assert_same(then, answers[command], command, release.name)


def digests(home):
    files = (path for path in home.rglob("*") if path.is_file())
    return {path: hashlib.sha256(path.read_bytes()).hexdigest() for path in files}


def test_every_stored_row_is_served_and_no_file_is_changed(record, stored):
    before = digests(stored)
    files = {None: stored / "warehouse.duckdb"}
    files |= {path.stem: path for path in (stored / "releases").iterdir()}
    relations = {
        name: columns
        for name, columns in record["relations"].items()
        if not name.endswith("()") and name not in SELF_DESCRIBING
    }
    for name, path in files.items():
        for relation, columns in relations.items() if name is None else [("indicators", None)]:
            listed = ", ".join(f'"{column}"' for column in columns or relations[relation])
            query = f"SELECT {listed} FROM {relation} ORDER BY ALL"
            with duckdb.connect(path, read_only=True) as client:
                expected = client.sql(query).df()
            assert_frame_equal(lqi.query(query, release=name, home=stored), expected)
    assert len(files) == 4
    assert digests(stored) == before


def test_a_stored_warehouse_gives_reports(stored, tmp_path):
    country, atlas = (
        lqi.report(*names, atlas=not names, format="html", out=tmp_path, home=stored)[0]
        for names in (["Nordmark"], [])
    )
    assert "Nordmark" in country.read_text(encoding="utf-8")
    assert "New Zealand" in atlas.read_text(encoding="utf-8")


def test_the_archive_and_settings_rebuild_the_same_values(stored, rebuilt):
    query = "SELECT country, year, method, swtp, svsl, q, e0 FROM indicators ORDER BY ALL"
    then, now = (lqi.query(query, home=home) for home in (stored, rebuilt))
    assert_frame_equal(now[now.method.isin(then.method)].reset_index(drop=True), then)
    assert {"patient", "jcss"} <= set(then.method)
    history = "SELECT release FROM releases ORDER BY sequence"
    assert list(lqi.query(history, home=rebuilt).release)[:3] == list(
        lqi.query(history, home=stored).release
    )
    assert lqi.diff(home=rebuilt).empty
