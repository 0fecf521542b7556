import re
import subprocess
import sys
import threading
from http.server import BaseHTTPRequestHandler, HTTPServer

import pandas as pd
import pytest
from documents import pages
from generated import saved
from pypdf import PdfReader

import lqi

ODD_CODE, ODD_NAME = "../x/<b>", 'Свердловск <img src="x"> Ελλάς $a_b$ {{ 7*7 }} Côte'


@pytest.fixture(scope="module")
def sample_pdf(sample_home, tmp_path_factory):
    [path] = lqi.report("United States", out=tmp_path_factory.mktemp("pdf"), home=sample_home)
    return path


def test_the_pdf_holds_the_warehouses_numbers(sample_pdf, sample_home):
    row, text = lqi.show("USA", method="recommended", home=sample_home), pages(sample_pdf)
    assert (sample_pdf.name, len(text)) == ("USA-2017.pdf", 9)
    for name in ("swtp", "low", "high", "iso2394"):
        assert f"{row['recommended'][name] / 1e6:.2f} million" in text[0]
    assert "sample data" in text[0] and "What changed From 2016 to 2017" in text[0]
    for number in (f"{row['swtp']:,}", f"{row['g']:,}", f"{row['q']:.6f}", f"{row['c_delta']:.4f}"):
        assert number in text[1]
    assert row["release"] in text[8]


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
