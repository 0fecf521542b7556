"""Explanations, scenarios, DataFrames and a country's workbook."""

import ast
import json
import math
import re
import shutil
import subprocess
import zipfile

import duckdb
import pandas as pd
import pytest
from pytest import approx
from python_calamine import CalamineWorkbook
from shared_data import ROOT

import lqi
from lqi.cli import main
from lqi.sql import schema


def row(home, country, year, method="iso2394"):
    return lqi.show(country, year, method, home=home)


@pytest.mark.parametrize("method", ["iso2394", "recommended", "rackwitz", "jcss"])
def test_the_parts_add_up_and_turn_round(bundled_home, method):
    old, new = (row(bundled_home, "DEU", year, method) for year in (2005, 2023))
    found = lqi.explain("Germany", 2005, 2023, method, home=bundled_home)
    assert found.ratio == approx(math.prod(found.factors.values()), rel=1e-12)
    assert found.ratio == new["swtp"] / old["swtp"]
    assert sum(found.parts.values()) == approx(new["swtp"] - old["swtp"])
    assert found.factors["sources"] == approx(1, abs=0.01)
    back = lqi.explain("Germany", 2023, 2005, method, home=bundled_home).factors
    assert {name: 1 / factor for name, factor in back.items()} == approx(found.factors, rel=1e-6)


def test_each_factor_is_that_of_the_formula(bundled_home):
    old, new = row(bundled_home, "DEU", 2022), row(bundled_home, "KEN", 2022)
    factors = lqi.explain("DEU", 2022, to_country="KEN", home=bundled_home).factors

    def ratio(of):
        return approx(of(new) / of(old), rel=1e-3)

    assert (factors["prices"], factors["bounds"], factors["sources"]) == (1, 1, 1)
    assert factors["real_income"] == ratio(lambda r: r["gdp"])
    assert factors["labour_share"] == ratio(lambda r: r["labour_share"])
    assert factors["hours"] * factors["employment"] == ratio(lambda r: (1 - r["w"]) / r["w"])
    assert factors["mortality"] * factors["ageing"] == ratio(lambda r: r["c_delta"])
    # Kenyans die earlier, and are younger.
    assert factors["mortality"] < 1 < factors["ageing"]


def test_the_commands(bundled_home, monkeypatch, capsys):
    monkeypatch.setenv("LQI_HOME", str(bundled_home))
    assert main(["explain", "Germany", "2022", "2023"]) == 0
    assert re.match(
        r"Germany's value .*\nBy the method recommended.*█", capsys.readouterr().out, re.S
    )
    assert main(["explain", "DEU", "2022", "2023", "--json"]) == 0
    assert json.loads(capsys.readouterr().out)["method"] == "iso2394"
    assert main(["explain", "DEU", "2022", "2022"]) == 1
    assert main(["scenario", "DEU", "--w", "0.1", "0.2", "--set", "ages=stable", "--json"]) == 0
    first, second = json.loads(capsys.readouterr().out)
    assert first["swtp"] / second["swtp"] == approx(9 / 4, rel=1e-6)


@pytest.mark.parametrize("method", ["iso2394", "recommended", "lentz"])
def test_a_scenario_without_a_change_is_the_warehouse(bundled_home, method):
    stored = lqi.indicators(year=2022, method=method, home=bundled_home)
    found = lqi.scenario(2022, method, home=bundled_home)
    assert (
        found[["country", "swtp"]].to_numpy().tolist()
        == stored[["country", "swtp"]].to_numpy().tolist()
    )


def test_scenarios_move_the_right_way(bundled_home):
    def ratios(method="iso2394", **changes):
        rows = lqi.scenario(2022, method, home=bundled_home, **changes)
        return rows.pivot(index="country", columns=next(iter(changes)), values="ratio")

    for name, values in {
        "discount_rate": [0.01, 0.03, 0.05],
        "mortality": [0.8, 1, 1.2],
        "hours": [0.9, 1, 1.1],
        "employment": [0.9, 1, 1.1],
    }.items():
        low, same, high = ratios(**{name: values}).to_numpy().T
        assert (low > 1).all() and (same == 1).all() and (high < 1).all(), name
    assert ratios("recommended", gdp=2).to_numpy() == approx(2, rel=1e-4)
    assert (ratios("lentz", discount_rate=0.01) > 1).all(axis=None)


@pytest.mark.parametrize(
    ("changes", "cause"),
    [
        ({"discount_rate": 3}, "discount_rate"),
        ({"mortality": 0}, "multiplier"),
        ({"mortality": []}, "combinations"),
        ({"colour": 1}, "cannot change 'colour'"),
        ({"w": 0.1, "q": 0.2}, "one or the other"),
        ({"year": 1700}, "No country"),
    ],
)
def test_a_wrong_scenario_is_named(bundled_home, changes, cause):
    with pytest.raises(lqi.LqiError, match=cause):
        lqi.scenario(home=bundled_home, **changes)


def test_compute_takes_dataframes():
    table = pd.DataFrame({"age": range(110), "mx": 0.05})
    people = pd.DataFrame({"population": 1000.0}, pd.RangeIndex(101, name="age"))
    given = {"gdp": 4e4, "w": 0.1, "labour_share": 0.6, "measure": "mx", "per": 1}
    for frame in (table, table.set_index("age")):
        found = lqi.compute(frame, population=people, **given)
        assert found.e0[0] == approx(20 * -math.expm1(-5.5), abs=0.1)


def test_the_notebook_runs_and_shows_its_results(sample_home, monkeypatch):
    monkeypatch.setenv("LQI_HOME", str(sample_home))
    cells = json.loads((ROOT / "examples/first-look.ipynb").read_text(encoding="utf-8"))["cells"]
    names, shown = {}, []
    for cell in cells:
        if cell["cell_type"] == "code":
            *steps, last = ast.parse("".join(cell["source"])).body
            exec(compile(ast.Module(steps, []), "cell", "exec"), names)
            shown.append(eval(ast.unparse(last), names))
    assert shown[0]["currency"] == "USD"
    pages = [result._repr_html_() for result in shown[1:]]
    assert "real income" in pages[0] and "yearly reliability index of at least" in pages[-1]


@pytest.mark.skipif(not shutil.which("soffice"), reason="LibreOffice is not installed")
def test_the_workbooks_formulas_give_the_value_and_follow_an_input(bundled_home, tmp_path):
    lacking = "SELECT min(country) FROM latest WHERE list_contains(flags, 'q_assumed')"
    countries = ["DEU", "IRL", "KEN", *lqi.query(lacking, home=bundled_home).iloc[0].dropna()]
    for name, country in {**dict(zip(countries, countries, strict=True)), "dear": "DEU"}.items():
        path = lqi.export(tmp_path / "whole.xlsx", country=country, home=bundled_home)
        with (
            zipfile.ZipFile(path) as source,
            zipfile.ZipFile(tmp_path / f"{name}.xlsx", "w") as bare,
        ):
            for part in source.namelist():
                text = re.sub(rb"</f><v>[^<]*</v>", b"</f>", source.read(part))
                if name == "dear" and part.endswith("sheet1.xml"):
                    text = text.replace(b"<v>0.03</v>", b"<v>0.05</v>")
                bare.writestr(part, text)
    profile = f"-env:UserInstallation={(tmp_path / 'profile').as_uri()}"
    files = [f"{name}.xlsx" for name in (*countries, "dear")]
    command = ["soffice", profile, "--headless", "--convert-to", "ods", *files]
    subprocess.run(command, cwd=tmp_path, check=True, capture_output=True)

    def values(name):
        book = CalamineWorkbook.from_path(tmp_path / f"{name}.ods")
        return {line[0]: line[1] for line in book.get_sheet_by_name("Value").to_python()}

    for country in countries:
        stored = lqi.show(country, method="recommended", home=bundled_home)
        assert values(country)["SWTP"] == approx(stored["swtp"], abs=1)
    today = lqi.show("DEU", home=bundled_home)["recommended"]["swtp"]
    assert values("DEU")["Recommended value"] == approx(today, rel=1e-6)
    dear = lqi.scenario(
        method="recommended", countries="DEU", discount_rate=0.05, home=bundled_home
    )
    assert values("dear")["SWTP"] == approx(dear.swtp[0], abs=1)


def test_a_new_column_cannot_escape_the_check_for_infinite_values(sample_home):
    with duckdb.connect() as connection:
        connection.execute(f"ATTACH '{sample_home / 'warehouse.duckdb'}' AS home (READ_ONLY)")
        connection.execute("CREATE TABLE results AS SELECT *, 1.0::DOUBLE AS new FROM home.results")
        check = schema.text_of("checks/finite_values")
        assert connection.execute(check).fetchall() == []
        connection.execute("UPDATE results SET new = 'nan' WHERE year = 2022")
        assert {found[1] for found in connection.execute(check).fetchall()} == {2022}


def test_work_moves_nothing_while_q_stays_at_its_bound(bundled_home):
    old, new = (row(bundled_home, "MEX", year, "recommended") for year in (2022, 2023))
    assert old["q"] == new["q"] == 0.2 and old["w"] != new["w"]
    factors = lqi.explain("MEX", 2022, 2023, "recommended", home=bundled_home).factors
    assert [factors[name] for name in ("hours", "employment", "labour_share", "sources")] == [1] * 4
    income = factors["prices"] * factors["real_income"] * factors["bounds"]
    assert income == approx(new["g"] / old["g"], rel=1e-4)
