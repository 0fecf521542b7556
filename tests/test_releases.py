import numpy as np
import pytest
from generated import economy, life_tables, run, run_json, saved
from pypdf import PdfReader
from shared_data import real

import lqi
from lqi.transforms.attribution import split_change


def test_diff_names_the_cause_and_old_releases_stay(home, tmp_path, capsys):
    countries = ["AUT", "BEL", "CHE", "DNK"]
    first = lqi.refresh(
        saved(
            tmp_path / "a", lives=life_tables(countries, [2019]), money=economy(countries, [2019])
        )
    ).release
    old = lqi.show("AUT")
    assert run(capsys, "diff")[0] == 1
    lqi.refresh(
        saved(
            tmp_path / "b",
            richer=economy(["AUT"], [2019], gdp=55_000),
            busier=economy(["BEL"], [2019], hours=1900),
            sicker=life_tables(["CHE"], [2019], level=1.2),
            later=economy(["DNK"], [2020], gdp=51_000),
        )
    )
    found = run_json(capsys, "diff", "--json")
    assert (found["old"], len(found["files_added"])) == (first, 4)
    moved = {
        row["country"]: [part for part in ("income", "work_time", "demography") if row[part]]
        for row in found["changes"]
    }
    assert moved == {
        "AUT": ["income"],
        "BEL": ["work_time"],
        "CHE": ["demography"],
        "DNK": ["income"],
    }
    assert found["changes"][0]["income"] == pytest.approx(old["swtp"] / 10, abs=1)
    assert "2019 to 2020" in run(capsys, "diff")[1]

    assert run_json(capsys, "show", "AUT", "--release", first, "--json") == old
    query = "SELECT gdp FROM indicators WHERE country = 'AUT' AND method = 'iso2394'"
    assert run_json(capsys, "sql", query, "--release", first, "--format", "json") == [
        {"gdp": 50_000}
    ]
    for release, figure in ((first, old["swtp"]), (None, found["changes"][0]["income"])):
        [path] = lqi.report("AUT", release=release, out=tmp_path)
        assert f"{figure:,}" in "".join(page.extract_text() for page in PdfReader(path).pages)
    assert first in run(capsys, "show", "AUT", "--release", "../warehouse")[2]


def test_an_older_hmd_release_changes_demography_alone(sample_copy):
    lqi.refresh(real("layouts/hmd-older-release"))
    changes = lqi.diff()
    assert changes.year_new.between(1950, 2015).all()
    assert len(changes) > 40
    assert (changes.demography == changes.change).all()
    assert (changes.change / changes.swtp_old).abs().max() < 0.01


def test_the_parts_add_up_and_reverse_with_the_order():
    random = np.random.default_rng(4)

    def release():
        g, q, constant = (
            random.integers(1000, 9e4, 50),
            random.uniform(0.1, 0.4, 50),
            random.uniform(12, 20, 50),
        )
        return {
            "g": g,
            "q": q,
            "demographic_constant": constant,
            "swtp": np.round(g / q * constant),
        }

    old, new = release(), release()
    parts, back = split_change(old, new), split_change(new, old)
    assert (
        parts["income"] + parts["work_time"] + parts["demography"] == new["swtp"] - old["swtp"]
    ).all()
    assert all((parts[name] == -back[name]).all() for name in parts)
