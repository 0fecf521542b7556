"""A note repeats its answer without the warehouse, and country reports speak other languages."""

import json
import shutil

import pytest
from case_files import EXAMPLES
from documents import pages
from pypdf import PdfReader, PdfWriter
from wordless import speaking_no_words, words_left

import lqi
from lqi.cases.notes import NAME
from lqi.cli import main
from lqi.common.home import Home
from lqi.reports import rendering
from lqi.reports.country import CountryReport
from lqi.sql.warehouse import Warehouse

DOCUMENT = """
[document]
project = "<b>Ring road</b>"
checker = "Audit office"
revision = 2
date = 2026-03-01
"""


@pytest.fixture(scope="module")
def note(sample_home, tmp_path_factory):
    case = tmp_path_factory.mktemp("note") / "crossing.toml"
    shutil.copy(EXAMPLES / "level-crossing.toml", case)
    case.write_text(case.read_text("utf-8") + DOCUMENT, "utf-8")
    pdf = case.with_suffix(".pdf")
    return lqi.assess(
        case, home=sample_home, pdf=pdf, lang="de", sweep="society.year", values=[2016]
    ), pdf


def test_page_one_can_be_signed(note):
    answer, pdf = note
    first, *rest = pages(pdf)
    for part in (
        "<b>Ring road</b>",
        "01.03.2026",
        "Fragestellung",
        "Maßgebendes Kriterium",
        "Geprüft",
    ):
        assert part in first
    assert "Vereinigte Staaten 2017" in first and "nicht muttersprachlich geprüft" in rest[-1]
    assert answer.verdict.startswith("“Gates” is worth its cost")
    assert b'pdfaid:part="3"' in PdfReader(pdf).xmp_metadata.stream.get_data()


def test_it_repeats_its_answer_without_a_warehouse(note, tmp_path):
    answer, pdf = note
    again = lqi.assess(pdf, home=tmp_path, pdf=tmp_path / "again.pdf")
    repeated = again.results.pop("repeated")
    assert repeated["same"] and again == answer
    assert repeated["sha256"] in pages(tmp_path / "again.pdf")[0]


def altered(pdf, change, target):
    reader, writer = PdfReader(pdf), PdfWriter()
    content = json.loads(reader.attachments[NAME][0])
    writer.add_page(reader.pages[0])
    if change:
        change(content)
        writer.add_attachment(NAME, json.dumps(content).encode())
    writer.write(target)
    return str(target)


@pytest.mark.parametrize(
    ("change", "status", "words"),
    [
        (lambda own: own["outcome"].update(choice="Bridge"), 3, "choice: Bridge then, Gates now"),
        (lambda own: own["keys"].update(fatalities=9), 1, "not the one whose hash its pages bear"),
        (lambda own: own.pop("keys"), 1, "is damaged"),
        (None, 1, "encloses no case"),
    ],
)
def test_it_says_what_differs(note, change, status, words, tmp_path, capsys):
    assert main(["assess", altered(note[1], change, tmp_path / "other.pdf")]) == status
    assert words in capsys.readouterr().err


def test_a_glyph_that_no_font_has_is_warned_of(tmp_path, caplog):
    keys = {"kind": "lives-lost", "groups": [{"name": "g", "people": 3, "death": 1}]}
    lqi.assess(keys | {"title": "A \U0010fffd"}, pdf=tmp_path / "a.pdf")
    assert "no font has '\\U0010fffd'" in caplog.text


@pytest.mark.parametrize(
    ("country", "method"), [("USA", "lentz"), ("DJI", "recommended"), ("QAT", "recommended")]
)
def test_no_word_of_a_country_report_escapes_the_catalogue(bundled_home, country, method):
    with Warehouse(Home(bundled_home)) as warehouse, speaking_no_words():
        report = CountryReport(warehouse, country, None, method)
        page = rendering.to_html("country.html", report.context(), rendering.Style())
    assert (
        words_left(page, "recommended proportional steady US Department of Transportation") == set()
    )


def test_a_country_report_in_spanish(bundled_home, tmp_path):
    (path,) = lqi.report("DEU", home=bundled_home, out=tmp_path, lang="es")
    assert path.name == "DEU-2023-es.pdf" and "Alemania" in pages(path)[0]
    with pytest.raises(lqi.LqiError, match="no language 'fr'"):
        lqi.report("DEU", home=bundled_home, out=tmp_path, lang="fr")
