"""The sample as users get it."""

import runpy
import shutil

from pypdf import PdfReader
from pytest import approx
from shared_data import ROOT

import lqi


def test_the_sample_has_the_world_and_says_what_it_is(bundled_home):
    rows = lqi.indicators(year=2021, home=bundled_home)
    assert rows.swtp_local.count() >= 160
    assert rows["flags"].map(lambda flags: "sample" in flags).all()
    assert sum(p.stat().st_size for p in (ROOT / "lqi/sources/sample").glob("*.*")) < 3e6


def test_the_readme_shows_what_the_sample_gives(bundled_home):
    front = runpy.run_path(str(ROOT / "tools" / "write_front_page.py"))
    assert front["table"](bundled_home) in (ROOT / "README.md").read_text(encoding="utf-8")


def test_a_report_with_every_section_has_nine_pages(bundled_home, tmp_path):
    [path] = lqi.report("Kenya", prices=2026, currency="USD", out=tmp_path, home=bundled_home)
    pages = [page.extract_text() for page in PdfReader(path).pages]
    assert (len(pages), "USD at 2026 prices" in pages[0]) == (9, True)
    assert pages[2].startswith("The outlook to 2100")


def test_all_of_a_countrys_regions_load_at_once(bundled_home, tmp_path, prefect_api):
    shutil.copytree(bundled_home, tmp_path, dirs_exist_ok=True)
    regions = ROOT / "tests" / "support" / "tables" / "regions"
    lqi.refresh(regions, read_options={"parent": "CAN"}, home=tmp_path)
    rows = [
        lqi.show(name, 2019, home=tmp_path) for name in ("CA-ON", "CA-NL", "Prince Edward Island")
    ]
    assert [row["gdp"] * row["swtp_local"] / row["swtp"] for row in rows] == approx(
        [61e3, 66e3, 47e3], rel=1e-4
    )
    [atlas] = lqi.report(atlas=True, parent="Canada", format="html", out=tmp_path, home=tmp_path)
    assert (atlas.name, "<b>3</b>regions ranked" in atlas.read_text()) == (
        "atlas-CAN-2019.html",
        True,
    )
