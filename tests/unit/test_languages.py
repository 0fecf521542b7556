"""German and Spanish: nothing is left in English, and numbers are written as they should be."""

import pickle
import re
from string import Formatter

import pytest
from case_files import EXAMPLES
from wordless import ENGLISH_TEXTS, speaking_no_words, words_left

from lqi.cases.reading import read_case
from lqi.cases.starting import write_starter
from lqi.common import numbers
from lqi.common.home import Home
from lqi.common.language import language, languages, speaking
from lqi.common.phrases import Phrase, name_of
from lqi.reports import assessment, filters, rendering
from lqi.wording.findings import said, worded

SLOW_OR_WITH_A_COUNTRY = {
    "flame-retardants",
    "level-crossing",
    "corroding-girder",
    "corroding-bridge",
}


def parts(text):
    names = {name for _, name, _, _ in Formatter().parse(text) if name}
    formats = {
        (n, spec) for _, n, spec, _ in Formatter().parse(text) if spec not in ("", None, "upper")
    }
    return names, formats, sorted(re.findall(r"</?\w+>", text))


@pytest.mark.parametrize("code", languages()[1:])
def test_a_catalogue_has_every_text_with_its_placeholders_and_no_other(code):
    words = language(code).words
    assert words.keys() == set(ENGLISH_TEXTS)
    assert [text for text, own in words.items() if parts(text) != parts(own)] == []
    copied = [text for text, own in words.items() if text == own and len(text.split()) > 5]
    assert copied == []


def note_without_words(path):
    found = read_case(path).find(Home.at(path.parent))
    found.results.update(sha256="0" * 64, releases=[])
    with speaking_no_words():
        page = rendering.to_html(
            "assessment.html", assessment.context(worded(found)), rendering.Style()
        )
    own = "".join(
        own.read_text("utf-8") for own in (path, path.with_suffix(".csv")) if own.exists()
    )
    return words_left(page, re.sub("#.*", "", own) + " " + path.stem)


@pytest.mark.parametrize(
    "name", sorted({p.stem for p in EXAMPLES.glob("*.toml")} - SLOW_OR_WITH_A_COUNTRY)
)
def test_no_word_of_an_example_escapes_the_catalogue(name):
    assert note_without_words(EXAMPLES / f"{name}.toml") == set()


@pytest.mark.parametrize("kind", ["calibration", "reliability"])
def test_nor_of_a_starter(kind, tmp_path):
    assert note_without_words(write_starter(kind, tmp_path / "case.toml")[0]) == set()


def test_the_check_finds_a_word_that_escapes():
    with speaking_no_words():
        assert words_left(f"<p>{filters.translated('Verdict')} forgotten</p>") == {"forgotten"}


@pytest.mark.parametrize(
    ("code", "expected"),
    [
        ("en", ["1,234,567.9", "5.76 million", "2.5%", "1.3e-05", "2026-12-24", "Côte d'Ivoire"]),
        ("de", ["1.234.567,9", "5,76 Mio.", "2,5 %", "1,3e-05", "24.12.2026", "Côte d’Ivoire"]),
        (
            "es",
            ["1.234.567,9", "5,76 millones", "2,5 %", "1,3e-05", "24 dic 2026", "Côte d’Ivoire"],
        ),
    ],
)
def test_numbers_dates_and_countries(code, expected):
    with speaking(code):
        found = [
            numbers.fixed(1234567.89, 1),
            numbers.in_words(5.76e6),
            numbers.percent(0.025),
            numbers.figure(1.3e-5),
            filters.day("2026-12-24"),
            said(name_of({"country": "CIV", "name": "Côte d'Ivoire"})),
        ]
    assert [" ".join(text.split()) for text in found] == expected


def test_a_phrase_is_english_until_it_is_said():
    with speaking("de"):
        phrase = Phrase("{count} rows were read from {file}.", count=2000, file="1.5 {x}.csv")
        assert phrase == "2000 rows were read from 1.5 {x}.csv."
        assert (
            said(pickle.loads(pickle.dumps(phrase)))
            == "2000 Zeilen wurden aus 1.5 {x}.csv gelesen."
        )
        assert said(name_of({"country": "DEU", "name": "Germany"})) == "Deutschland"


def test_nor_of_a_table_as_a_german_spreadsheet_saves_it(tmp_path):
    rows = "name;cost (EUR);service_life (years);lives_saved (/year)\nBrücke;1.500,5;20;0,01\n"
    (tmp_path / "m.csv").write_text(rows, "cp1252")
    case = 'kind = "safety-measure"\nmeasures = "m.csv"\nsociety.swtp = "5e6 EUR"\n'
    (tmp_path / "roads.toml").write_text(case)
    assert note_without_words(tmp_path / "roads.toml") == set()
