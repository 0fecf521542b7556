"""The sample as users get it, and the web atlas in a real browser."""

import runpy
import shutil

import duckdb
import pytest
from pypdf import PdfReader
from pytest import approx
from selenium import webdriver
from selenium.webdriver import Keys
from selenium.webdriver.support.select import Select
from shared_data import ROOT

import lqi

ODD_NAME = '<img src=x onerror="console.error(1)"></script>&'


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
    assert pages[5].startswith("The outlook to 2100")


@pytest.fixture(scope="module")
def site(bundled_home, tmp_path_factory):
    folder = tmp_path_factory.mktemp("site")
    shutil.copy(bundled_home / "warehouse.duckdb", folder)
    with duckdb.connect(folder / "warehouse.duckdb") as connection:
        connection.execute("UPDATE countries SET name = ? WHERE country = 'PER'", [ODD_NAME])
        connection.execute(
            "DELETE FROM results WHERE year < 2020 OR country NOT IN "
            "('AUS', 'CIV', 'DEU', 'KEN', 'PER', 'USA')"
        )
    return lqi.site(folder / "out", home=folder)


@pytest.fixture(scope="module")
def chromium():
    driver = shutil.which("chromedriver") or pytest.skip("needs Chromium and its chromedriver")
    options = webdriver.ChromeOptions()
    for argument in ("--headless=new", "--no-sandbox", "--disable-dev-shm-usage"):
        options.add_argument(argument)
    options.set_capability("goog:loggingPrefs", {"browser": "ALL"})
    with webdriver.Chrome(options, webdriver.ChromeService(driver)) as browser:
        yield browser


@pytest.fixture
def page(chromium, site):
    chromium.set_window_size(1200, 900)
    chromium.get(site.as_uri())
    yield chromium
    assert chromium.get_log("browser") == []


def one(page, selector):
    return page.find_element("css selector", selector)


def names(page):
    return [link.text for link in page.find_elements("css selector", "#table tbody a")]


def test_search_and_sort_by_keyboard(page, bundled_home):
    ranked = lqi.indicators(
        ["AUS", "CIV", "DEU", "KEN", "USA"], 2023, "recommended", home=bundled_home
    )
    shown = [name for name in names(page) if name != ODD_NAME]
    assert shown == list(ranked.sort_values("swtp", ascending=False).name)
    one(page, "[data-key=name]").send_keys(Keys.ENTER)
    assert names(page)[1:4] == ["Australia", "Côte d'Ivoire", "Germany"]
    one(page, "#search").send_keys("cote")
    assert names(page) == ["Côte d'Ivoire"]


def test_method_and_year_change_the_table(page, bundled_home):
    Select(one(page, "#method")).select_by_value("jcss")
    Select(one(page, "#year")).select_by_visible_text("2020")
    one(page, "#search").send_keys("KEN")
    expected = lqi.show("KEN", 2020, "jcss", home=bundled_home)["swtp"]
    assert float(one(page, "tbody td + td").text.replace(",", "")) == approx(expected, rel=0.005)


def test_a_click_on_the_map_opens_the_country(page):
    one(page, "#map [data-country=AUS] path").click()
    assert one(page, "h1").text == "Australia"


@pytest.mark.parametrize("path", ["index.html", "countries/KEN.html"])
def test_the_calculator_agrees_with_assess(page, site, bundled_home, tmp_path, path):
    page.get((site.parent / path).as_uri())
    if path == "index.html":
        Select(one(page, "#society")).select_by_visible_text("Kenya")
    for field, value in {"cost": "3e6", "deaths": "12", "interest": "3", "load": "0.2"}.items():
        one(page, f"#{field}").clear()
        one(page, f"#{field}").send_keys(value)
    today = lqi.show("KEN", home=bundled_home)["recommended"]["price_year"]
    (tmp_path / "case.toml").write_text(
        'kind = "target-reliability"\nmarginal_cost = "3e6 KES"\nfatalities = 12\n'
        'interest_rate = 0.03\nload_variation = 0.2\n[society]\ncountry = "KEN"\n'
        f'method = "recommended"\nprices = {today}'
    )
    expected = lqi.assess(tmp_path / "case.toml", home=bundled_home).results
    answer = one(page, "#answer")
    assert float(answer.get_attribute("data-index")) == approx(expected["acceptable_beta"])
    assert f"{expected['acceptable_failure_probability']:.1e}".replace("e-0", "e-") in answer.text


def test_a_name_stays_text_and_a_phone_needs_no_sideways_scrolling(page, site):
    page.set_window_size(375, 800)
    fits = "return document.documentElement.scrollWidth <= innerWidth && !document.images.length"
    assert page.execute_script(fits)
    page.find_element("link text", ODD_NAME).click()
    assert one(page, "h1").text == ODD_NAME
    assert page.execute_script(fits)
    assert (site.parent / "lqi-atlas.xlsx").stat().st_size > 0
    assert "DEU,Germany,2023,iso2394" in (site.parent / "lqi-atlas.csv").read_text("utf-8")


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
