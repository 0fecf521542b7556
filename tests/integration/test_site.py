"""The web atlas in a real browser, opened from a folder."""

import csv
import shutil
import zipfile

import duckdb
import pytest
from browser import chromium
from pytest import approx
from python_calamine import CalamineWorkbook
from selenium.webdriver import ActionChains, Keys
from typed_numbers import TYPED

import lqi
from lqi.common.numbers import in_words

ODD_NAME = '=<img src=x onerror="console.error(1)"></script>&'
KEPT = ["AUS", "CIV", "CZE", "DNK", "GBR", "KEN", "MLT", "PER", "TUR", "UKR", "USA"]


@pytest.fixture(scope="module")
def site(bundled_home, tmp_path_factory):
    folder = tmp_path_factory.mktemp("site")
    shutil.copy(bundled_home / "warehouse.duckdb", folder)
    with duckdb.connect(folder / "warehouse.duckdb") as connection:
        connection.execute("UPDATE countries SET name = ? WHERE country = 'PER'", [ODD_NAME])
        connection.execute("UPDATE results SET grade = 'D' WHERE country = 'CIV'")
        connection.execute(
            """DELETE FROM results WHERE year < 2020 OR NOT list_contains(?, country)
               OR (country = 'MLT' AND year = 2020) OR (country = 'TUR' AND year = 2023)""",
            [KEPT],
        )
    (folder / "KEN-2023.pdf").write_bytes(b"%PDF")
    return lqi.site(folder / "out", home=folder, reports=folder)


@pytest.fixture(scope="module")
def browser(tmp_path_factory):
    with chromium(tmp_path_factory.mktemp("downloads")) as page:
        yield page


@pytest.fixture
def page(browser, site):
    browser.open(site.as_uri())
    yield browser
    assert browser.errors() == []


def spoken(value):
    return " ".join(in_words(value).split())


def test_it_opens_on_a_search_that_answers_in_todays_money(page, bundled_home):
    ActionChains(page.driver).send_keys("UK").perform()
    assert page.texts("#matches button") == ["United Kingdom", "Ukraine"]
    value = lqi.show("GBR", home=bundled_home)["recommended"]
    assert f"{spoken(value['swtp'])}\nGBP at {value['price_year']} prices" in page["#found"].text
    for typed, name in {
        "Turkey": "Türkiye",
        "czech republic": "Czechia",
        "cote": "Côte d'Ivoire",
    }.items():
        page.type("#search", typed)
        assert page.texts("#matches button")[0] == name


def test_a_country_has_one_value_in_the_table_and_on_its_page(page):
    link = page["#table [data-country=TUR]"]
    in_table = link.find_element("xpath", "../../td/b").text
    link.click()
    assert page[".amount"].text == in_table and "data of 2022" in page["#found"].text


def test_the_view_survives_links_back_and_a_reload(page, bundled_home):
    page.choose("#method", "JCSS, fixed figures")
    page.choose("#year", "2021")
    page.choose("#currency", "PPP dollars")
    page.choose("#society", "Denmark")
    page["#order-name"].send_keys(Keys.ENTER)
    page["#table [data-country=KEN]"].click()
    assert page[".amount"].text == spoken(lqi.show("KEN", 2021, "jcss", home=bundled_home)["swtp"])
    assert "year=2021" in page[".brand"].get_attribute("href")
    assert page["a[href$='.pdf']"].text.startswith("The report on Kenya")
    denmark = spoken(lqi.show("DNK", 2021, "jcss", home=bundled_home)["swtp"])
    for step in (page.driver.back, page.driver.refresh):
        step()
        assert [page.value(f"#{id}") for id in ("method", "year", "society")] == [
            "jcss",
            "2021",
            "DNK",
        ]
        assert f"{denmark} constant 2021 PPP dollars for Denmark" in page["#answer"].text
        assert page.texts("#table tbody a")[:2] == [ODD_NAME, "Australia"]


def test_the_calculator_stays_with_its_country_and_converts_its_cost(page, bundled_home):
    page.choose("#society", "Malta")
    page.choose("#year", "2020")
    assert page["#answer"].text.startswith("Malta has no value for 2020")
    page.choose("#year", "2021")
    index, row = (
        float(page["#answer"].get_attribute("data-index")),
        lqi.show("MLT", 2021, home=bundled_home),
    )
    assert "for Malta" in page["#answer"].text and page["#cost-unit"].text == "EUR at 2021 prices"
    page.choose("#money", "PPP dollars")
    assert float(page.value("#cost")) == approx(50_000 * row["swtp"] / row["swtp_local"], rel=1e-5)
    assert float(page["#answer"].get_attribute("data-index")) == approx(index, abs=1e-5)


def test_the_calculator_reads_a_decimal_comma_and_agrees_with_the_core(page, site, bundled_home):
    page.open((site.parent / "countries/DNK.html").as_uri())
    for field, text in {
        "cost": "400.000,00",
        "deaths": "1,500",
        "interest": "3,5",
        "load": "x",
    }.items():
        page.type(f"#{field}", text)
    assert (
        page["#answer"].text
        == "What is meant by the deaths? Write the load's variation as a number."
    )
    page["#deaths-said button:last-child"].click()
    page.type("#load", "0,2")
    today = lqi.show("DNK", home=bundled_home)["recommended"]["price_year"]
    assert (
        page["#cost-said"].text.replace("\u202f", " ") == f"Read as 400 000 DKK at {today} prices"
    )
    keys = {"kind": "target-reliability", "marginal_cost": "4e5 DKK", "fatalities": 1.5}
    keys |= {"interest_rate": 0.035, "load_variation": 0.2}
    keys["society"] = {"country": "DNK", "method": "recommended", "prices": today}
    expected = lqi.assess(keys, home=bundled_home).results
    page.driver.refresh()
    assert float(page["#answer"].get_attribute("data-index")) == approx(expected["acceptable_beta"])
    assert (
        f"{expected['acceptable_failure_probability']:.1e}".replace("e-0", "e-")
        in page["#answer"].text
    )
    assert (
        dict(
            zip(
                TYPED,
                page.driver.execute_script("return arguments[0].map(readings)", list(TYPED)),
                strict=True,
            )
        )
        == TYPED
    )


def test_the_map_zooms_and_tells_values_to_the_keyboard(page):
    page["#map [data-country=AUS]"].send_keys(Keys.ARROW_RIGHT)
    assert page["#pointed"].text.startswith("Côte d'Ivoire: perhaps ")
    assert page["#map [data-country=CIV] path"].get_attribute("fill") == "url(#doubtful)"
    page["[data-box^='790']"].click()
    assert page["#map"].get_dom_attribute("viewBox").startswith("790 190 210")
    page["[data-box^='0']"].click()
    page["#map [data-country=AUS] path"].click()
    assert page["h1"].text == "Australia"


def test_downloads_say_what_they_hold(page, site, bundled_home):
    page.open(site.as_uri() + "?countries=KEN,PER&currency=ppp&year=2021")
    assert page.texts(".u-legend .u-label")[1:] == ["Kenya", ODD_NAME]
    text = page.download("#download-table", "*2021.csv").read_text("utf-8-sig")
    rows = {row[0]: row for row in csv.reader(text.splitlines()) if row}
    assert float(rows["KEN"][4]) == lqi.show("KEN", 2021, "recommended", home=bundled_home)["swtp"]
    assert rows["PER"][1] == f"'{ODD_NAME}" and "PPP dollars" in rows["KEN"][7]
    with zipfile.ZipFile(site.parent / "lqi-atlas.zip") as archive:
        notes = archive.read("lqi-atlas.credits.txt").decode()
        assert b"DNK,Denmark,2023,iso2394" in archive.read("lqi-atlas.csv")
    for part in ("Cite as: LQI Atlas", "CC BY", "swtp"):
        assert part in text and part in notes
    columns = CalamineWorkbook.from_path(site.parent / "lqi-atlas.xlsx").get_sheet_by_name(
        "columns"
    )
    assert len(columns.to_python()) == 19


@pytest.mark.parametrize(
    "address", ["index.html?countries=CIV,PER&society=KEN", "countries/PER.html"]
)
def test_a_phone_in_both_themes(page, site, address):
    page.open(f"{site.parent.as_uri()}/{address}", width=375)
    assert page.fits() and ODD_NAME in page["#found"].text and "PEN at" in page["#found"].text
    for _ in ("one", "the other"):
        assert page.serious_findings() == []
        page["#theme"].click()
