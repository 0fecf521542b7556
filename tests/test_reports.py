import re
import subprocess
import sys
import threading
from http.server import BaseHTTPRequestHandler, HTTPServer

import pandas as pd
import pytest
from generated import run, saved
from pypdf import PdfReader

import lqi
from lqi.reports import figures, rendering

ODD_CODE, ODD_NAME = "../x/<b>", 'Свердловск <img src="x"> Ελλάς $a_b$ {{ 7*7 }} Côte'


def pages(path):
    texts = [" ".join(page.extract_text().split()) for page in PdfReader(path).pages]
    for text in texts:
        assert not re.search(r"\b(nan|None|inf|NaN|null)\b", text), text
    return texts


@pytest.fixture(scope="module")
def sample_pdf(sample_home, tmp_path_factory):
    [path] = lqi.report("United States", out=tmp_path_factory.mktemp("pdf"), home=sample_home)
    return path


def test_the_pdf_holds_the_warehouses_numbers(sample_pdf, sample_home):
    row, text = lqi.show("USA", home=sample_home), pages(sample_pdf)
    assert (sample_pdf.name, len(text)) == ("USA-2017.pdf", 8)
    for name in ("swtp", "svsl", "swtp_local", "swtp_low", "swtp_high"):
        assert f"{row[name] / 1e6:.2f} million" in text[0]
    assert "sample data" in text[0]
    for number in (f"{row['swtp']:,}", f"{row['g']:,}", f"{row['q']:.6f}", f"{row['c_delta']:.4f}"):
        assert number in text[6]
    assert row["release"] in text[7]


def test_the_pdf_is_archival(sample_pdf):
    reader = PdfReader(sample_pdf)
    assert reader.metadata.title.startswith("United States 2017")
    assert b"pdfaid" in reader.root_object["/Metadata"].get_data()
    assert "Demography" in [item.title for item in reader.outline[1] if not isinstance(item, list)]
    assert [round(float(side)) for side in reader.pages[0].mediabox[2:]] == [595, 842]
    for font in reader.pages[0]["/Resources"]["/Font"].values():
        assert "/FontFile2" in font.get_object()["/DescendantFonts"][0]["/FontDescriptor"]
    assert not any(page.images for page in reader.pages)


def test_the_same_release_gives_the_same_bytes(sample_pdf, sample_home, tmp_path):
    script = f"import lqi; lqi.report('USA', out={str(tmp_path)!r}, home={str(sample_home)!r})"
    subprocess.run([sys.executable, "-c", script], check=True)
    assert (tmp_path / sample_pdf.name).read_bytes() == sample_pdf.read_bytes()


@pytest.mark.parametrize(
    ("country", "options"),
    [
        ("CIV", {"paper": "letter"}),
        ("QAT", {"method": "rackwitz-proportional", "year": 2015}),
        ("DEU", {"method": "rackwitz"}),
        ("IND", {"year": 1960}),
    ],
)
def test_real_countries_fill_eight_pages(world_home, tmp_path, country, options):
    [path] = lqi.report(country, out=tmp_path, home=world_home, **options)
    assert len(pages(path)) == 8


def test_the_atlas_ranks_or_explains_every_country(world_home, tmp_path):
    [path] = lqi.report(atlas=True, year=2022, out=tmp_path, format="html", home=world_home)
    html = path.read_text().replace("&#39;", "'")
    assert all(name in html for name in lqi.query("FROM countries", home=world_home).name)
    ranked = re.findall(r'<tr><td>\d+</td><td class="text">(.*?)<', html)
    expected = lqi.indicators(year=2022, home=world_home).query(
        "price_basis == 'current PPP dollars' and price_year == 2022"
    )
    assert ranked == expected.sort_values("swtp", ascending=False).name.to_list()


def test_a_regions_name_stays_text(sample_copy, tmp_path):
    sample_copy.settings.write_text(f"[regions.'{ODD_CODE}']\nname = '{ODD_NAME}'\nparent = 'USA'")
    lqi.refresh(
        saved(tmp_path / "own", odd=pd.DataFrame({"country": [ODD_CODE], "year": 2017, "gdp": 4e4}))
    )
    atlas, pdf = lqi.report(ODD_CODE, atlas=True, out=tmp_path / "out")
    assert pdf.parent == tmp_path / "out"
    assert ODD_NAME in pages(pdf)[0]
    assert "Свердловск" in "".join(pages(atlas))
    html = lqi.report(ODD_CODE, out=tmp_path, format="html")[0].read_text()
    assert "<img" not in html
    assert not re.search(r'(src|href)="(?!#|data:)|url\((?!#|data:)', html)
    assert "font/woff2;base64" in html


def test_templates_can_be_overridden_but_fetch_nothing(sample_home, tmp_path):
    asked = []

    class Recorder(BaseHTTPRequestHandler):
        def do_GET(self):
            asked.append(self.path)
            self.send_error(404)

    with HTTPServer(("127.0.0.1", 0), Recorder) as server:
        threading.Thread(target=server.serve_forever, daemon=True).start()
        (tmp_path / "country.html").write_text(
            f'<p>Our own {{{{ row.swtp }}}}</p><img src="http://127.0.0.1:{server.server_port}/logo">'
        )
        [path] = lqi.report("USA", out=tmp_path, templates=tmp_path, home=sample_home)
        server.shutdown()
    assert pages(path) == [f"Our own {lqi.show('USA', home=sample_home)['swtp']}"]
    assert asked == []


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


def test_missing_pango_names_the_package(monkeypatch, tmp_path):
    (tmp_path / "weasyprint.py").write_text("raise OSError('cannot load library pango')")
    monkeypatch.syspath_prepend(tmp_path)
    monkeypatch.delitem(sys.modules, "weasyprint", raising=False)
    rendering._weasyprint.cache_clear()
    with pytest.raises(lqi.LqiError, match=r"apt-get install libpango-1\.0-0"):
        rendering.Style().check()


@pytest.mark.parametrize(
    ("shown", "expected"),
    [
        (figures.in_words(999_600), "1.00\xa0million"),
        (figures.in_words(312_499), "312,000"),
        (figures.in_words(1.234e12), "1.23\xa0trillion"),
        (figures.significant(0.099996), "0.100"),
        (figures.significant(float("nan")), "–"),
        (figures.percent(-0.0001, 1, signed=True), "0.0%"),
        (figures.fixed(-1234.5678, 1), "−1,234.6"),
    ],
)
def test_figures(shown, expected):
    assert shown == expected
