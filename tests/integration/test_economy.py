"""The faults that real economic series have, each on a country whose figures are made up."""

import numpy as np
import pandas as pd
import pytest
from documents import pages
from generated import economy, life_tables, run, saved
from pytest import approx

import lqi

YEARS = range(2000, 2023)
COUNTRIES = ["BRA", "CHL", "ETH", "NGA", "ESP", "KEN", "AND", "QAT", "USA"]
CONSTANT = "constant 2021 PPP dollars"


def only(country, years, source, **columns):
    return pd.DataFrame({"country": country, "year": years, "source": source} | columns)


@pytest.fixture(scope="module")
def built(tmp_path_factory, prefect_api):
    """Unless it is changed below, everyone has w = 0.1, β = 0.6 and a GDP of 50,000."""
    home = tmp_path_factory.mktemp("economy")
    bank = economy(COUNTRIES, YEARS, source="worldbank", investment_share=0.25, currency="USD")
    bank = bank.assign(gdp_local=bank.gdp)

    def change(country, years, **columns):
        bank.loc[(bank.country == country) & bank.year.isin(years), list(columns)] = list(
            columns.values()
        )

    change("CHL", range(2000, 2010), employment=np.nan)
    change("ETH", range(2000, 2011), investment_share=0)
    change("NGA", YEARS, gdp=np.nan, gdp_local=np.nan)
    change("ESP", [2020], hours=1314, gdp=45_000)
    change("KEN", YEARS, hours=np.nan, labour_share=np.nan)
    change("AND", YEARS, employment=np.nan, hours=np.nan, labour_share=np.nan)
    change("QAT", YEARS, labour_share=0.1)
    growing = 1000 * 1.1 ** np.arange(len(YEARS))
    files = saved(
        home / "files",
        lives=life_tables(COUNTRIES, YEARS, source="un-wpp"),
        bank=bank,
        oecd=only("BRA", range(2012, 2015), "oecd", employment=110_000),
        penn=pd.concat(
            [
                only("BRA", YEARS, "pwt", employment=510_000),
                only("CHL", YEARS, "pwt", employment=400_000),
                only("ETH", YEARS, "pwt", investment_share=0.2),
                only("ESP", YEARS, "pwt", hours=[1300 if y == 2020 else 1750 for y in YEARS]),
            ]
        ),
        levels=only(
            "NGA", [2000, 2010, 2022], "pwt", gdp=growing[[0, 10, 22]], price_basis=CONSTANT
        ),
        growth=only("NGA", YEARS, "worldbank", gdp_real=growing),
        weekly=pd.concat(
            only(code, YEARS, "ilo", weekly_hours=45 if code == "KEN" else 36.5)
            for code in ("KEN", "BRA", "CHL", "USA")
        ),
    )
    (files / "ilo.csv").write_text(
        "ref_area,indicator,time,obs_value,obs_status\n"
        + "".join(f"KEN,SDG_1041_NOC_RT,{year},45,I\n" for year in YEARS)
    )
    return home, lqi.refresh(files, home=home)


@pytest.fixture(autouse=True)
def _in_built(built, monkeypatch):
    monkeypatch.setenv("LQI_HOME", str(built[0]))


def source_of(row, variable):
    return next(source for source in row["sources"] if source["variable"] == variable)


def test_a_contradicted_count_gives_way_to_the_next_source_and_is_listed(built):
    assert list(lqi.indicators("BRA").w) == approx([0.1] * len(YEARS))
    listed = lqi.query("FROM set_aside WHERE check_name = 'contradiction' ORDER BY year")
    assert listed[["country", "year", "source", "used_source"]].to_numpy().tolist() == [
        ["BRA", year, "oecd", "worldbank"] for year in (2012, 2013, 2014)
    ]
    assert "0.22 times" in listed.reason[0]
    assert "BRA: employment_ratio from oecd in 3 years of 2012–2014" in str(built[1])


def test_a_change_of_source_is_no_jump():
    assert list(lqi.indicators("CHL").w) == approx([0.1] * len(YEARS))
    row = lqi.show("CHL", 2005)
    assert "employment_ratio_linked" in row["flags"]
    assert (
        "1.2500, to meet the level of worldbank in 2010"
        in source_of(row, "employment_ratio")["note"]
    )
    assert "employment_ratio_linked" not in lqi.show("CHL", 2010)["flags"]


def test_a_placeholder_zero_is_no_share():
    assert lqi.show("ETH", 2005, "jcss")["g"] == 35_000
    shares = lqi.query("FROM inputs WHERE country = 'ETH' AND variable = 'investment_share'")
    assert list(shares.value) == approx([0.25] * len(YEARS))
    assert len(lqi.query("FROM set_aside WHERE check_name = 'placeholder'")) == 11


def test_gdp_neither_stands_still_nor_breaks_off():
    rows = lqi.indicators("NGA")
    assert list(rows.gdp) == approx(1000 * 1.1 ** np.arange(len(YEARS)), abs=0.51)
    assert "gdp_linked" in lqi.show("NGA", 2008)["flags"]


def test_a_real_shock_stays_is_called_unusual_and_does_not_move_the_steady_method(tmp_path):
    before, shocked = (lqi.show("ESP", year) for year in (2019, 2020))
    assert shocked["w"] == approx(0.075)
    assert ("unusual_year" in before["flags"], "unusual_year" in shocked["flags"]) == (False, True)
    steady = lqi.show("ESP", 2020, "iso2394-steady")
    assert (steady["w"], steady["swtp"]) == approx((0.1, 0.9 * before["swtp"]))
    assert lqi.show("ESP", 2022, "iso2394-steady")["w"] == approx(0.1)
    page = pages(lqi.report("ESP", year=2020, method="iso2394", out=tmp_path)[0])[0]
    assert "2020 is an unusual year" in page
    assert f"gives {steady['swtp'] / 1e6:.2f} million" in page
    # The tables are the same in every year, so the pandemic's cannot have moved the value.
    assert "pandemic" not in page


def test_the_ilo_comes_before_borrowing():
    row = lqi.show("KEN", 2019)
    # Its peers work 1,752 hours in weeks of 36.5, which makes 48 weeks.
    assert (source_of(row, "hours")["value"], row["labour_share"]) == approx((45 * 48, 0.45))
    assert source_of(row, "labour_share")["origin"] == "imputed"
    assert "labour_share_imputed" in row["flags"]
    assert row["q_error"] > lqi.show("USA", 2019)["q_error"]


def test_jcss_reaches_a_country_without_data_on_work():
    assert lqi.indicators("AND").empty
    row = lqi.show("AND", 2019, "jcss")
    assert (row["swtp"], row["grade"]) == (approx(35_000 * 6.3 * row["c_delta"], abs=1), "C")


def test_the_grade_stands_beside_the_value_and_the_atlas_ranks_no_d(tmp_path, capsys):
    assert lqi.query("FROM indicators WHERE grade IS NULL").empty
    assert "grade D" in run(capsys, "show", "QAT")[1]
    atlas, report = lqi.report("QAT", atlas=True, format="html", out=tmp_path)
    ranking = atlas.read_text(encoding="utf-8").partition("by willingness to pay</h2>")[2]
    ranked, doubtful = ranking.split("too doubtful</h3>")
    assert ("Qatar" in ranked, "Qatar" in doubtful) == (False, True)
    assert "Grade D" in report.read_text(encoding="utf-8")
    (case := tmp_path / "case.toml").write_text(
        """kind = "safety-measure"
        society.country = "QAT"
        failure_rate = "0.01 /year"
        fatalities = 1
        alternatives = [{ name = "a", fatalities = 0, yearly_cost = "1 PPP dollars of 2022" }]"""
    )
    answer = lqi.assess(case)
    assert (answer.results["grade"], "grade D" in answer.verdict) == ("D", True)


def test_page_one_has_the_governments_own_value(tmp_path):
    page = pages(lqi.report("USA", year=2019, out=tmp_path)[0])[0]
    assert "The government's value is" in page
    assert "10.9 million USD" in page


def test_lqi_toml_chooses_the_default_method(built, tmp_path, capsys, monkeypatch):
    (tmp_path / "warehouse.duckdb").write_bytes((built[0] / "warehouse.duckdb").read_bytes())
    (tmp_path / "lqi.toml").write_text("default_method = 'jcss'")
    monkeypatch.setenv("LQI_HOME", str(tmp_path))
    assert lqi.show("USA")["method"] == lqi.indicators("USA").method[0] == "jcss"
    assert ", jcss," in run(capsys, "show", "USA")[1]
    assert ", iso2394," in run(capsys, "show", "USA", "--method", "iso2394")[1]
    assert lqi.report("USA", format="html", out=tmp_path)[0].name == "USA-2022-jcss.html"


def bank_file(path, date, people):
    path.write_text(
        f'"Data Source","World Development Indicators",\n\n"Last Updated Date","{date}",\n\n'
        '"Country Name","Country Code","Indicator Name","Indicator Code","2019",\n'
        f'"Albania","ALB","Population, total","SP.POP.TOTL","{people}",\n'
    )
    return path


@pytest.mark.parametrize("step", [1, -1])
def test_the_later_publication_wins_in_either_order(tmp_path, step):
    files = [
        bank_file(tmp_path / "z-old.csv", "2025-04-15", 1_250_000),
        bank_file(tmp_path / "a-new.csv", "2026-07-13", 1_000_000),
    ][::step]
    rest = saved(
        tmp_path / "rest",
        lives=life_tables(["ALB"], [2019]),
        money=economy(["ALB"], [2019], source="worldbank", population=None),
    )
    lqi.refresh([rest, files[0]], home=tmp_path / "home")
    lqi.refresh(files[1], home=tmp_path / "home")
    assert lqi.show("ALB", home=tmp_path / "home")["w"] == approx(0.1)
