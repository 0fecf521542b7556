import re

import pytest
from documents import pages
from generated import run

import lqi


@pytest.mark.parametrize(
    ("country", "options"),
    [
        ("CIV", {"paper": "letter"}),
        ("QAT", {"method": "rackwitz-proportional", "year": 2015}),
        ("DEU", {"method": "rackwitz"}),
        ("IND", {"year": 1960}),
    ],
)
def test_real_countries_fill_nine_pages(world_home, tmp_path, country, options):
    [path] = lqi.report(country, out=tmp_path, home=world_home, **options)
    # Only the latest year has an outlook.
    assert len(pages(path)) == 9 - ("year" in options)


def test_the_atlas_ranks_or_explains_every_country(world_home, tmp_path):
    [path] = lqi.report(atlas=True, year=2022, out=tmp_path, format="html", home=world_home)
    html = path.read_text().replace("&#39;", "'")
    assert all(name in html for name in lqi.query("FROM countries", home=world_home).name)
    ranked = re.findall(r'<tr><td>\d+</td><td class="text">(.*?)<', html)
    expected = lqi.indicators(year=2022, method="recommended", home=world_home).query(
        "price_basis == 'current PPP dollars' and price_year == 2022 and grade != 'D'"
    )
    assert ranked == expected.sort_values("swtp", ascending=False).name.to_list()


def test_one_failing_country_does_not_stop_the_others(
    world_home, prefect_api, tmp_path, capsys, monkeypatch
):
    monkeypatch.setenv("LQI_HOME", str(world_home))
    (tmp_path / "country.html").write_text("{{ 1 // (row.country != 'DEU') }} {{ row.swtp }}")
    code, _, err = run(
        capsys,
        "report",
        "--all",
        "--year",
        1960,
        "--format",
        "html",
        "--templates",
        tmp_path,
        "--out",
        tmp_path / "out",
    )
    assert code == 1
    assert "DEU: ZeroDivisionError" in err
    expected = {f"{code}-1960.html" for code in lqi.indicators(year=1960).country} - {
        "DEU-1960.html"
    }
    assert {path.name for path in (tmp_path / "out").iterdir()} == expected


def test_a_report_on_one_country_cites_maddisons_original_papers(world_home, tmp_path):
    text = lqi.report("ARG", format="html", out=tmp_path, home=world_home)[0].read_text()
    assert "Maddison Project Database, version 2020" in text
    assert "Original papers for ARG: Prados de la Escosura" in text
