"""A case goes into a form and comes out as the same case."""

import tomllib
from html.parser import HTMLParser

import pytest
from case_files import CASES, EXAMPLES
from typed_numbers import TYPED

from lqi.assessment import KINDS
from lqi.assessment.answering import checked, model_of
from lqi.cases.reading import read_case
from lqi.cases.starting import starter
from lqi.common.notation import readings
from lqi.common.toml_text import document
from lqi.workbench import drafts, forms


class Fields(HTMLParser):
    """What a browser would send."""

    def __init__(self, page):
        super().__init__()
        self.found, self._name, self._open = {}, None, False
        self.feed(page)

    def handle_starttag(self, tag, attributes):
        own = dict(attributes)
        self._name = own.get("name", self._name)
        self._open = tag == "textarea" or "selected" in own
        if tag == "input" and "name" in own:
            self.found[self._name] = own.get("value", "")

    def handle_data(self, text):
        if self._open:
            self.found[self._name], self._open = text, False

    def handle_endtag(self, tag):
        self._open = False


def through_a_form(keys):
    fields, reading = (
        Fields(forms.form(keys["kind"], forms.draft_of_case(keys))).found,
        drafts.Reading(),
    )
    own = reading.keys(drafts.from_fields(fields), model_of(keys["kind"]))
    assert reading.problems == {}
    return tomllib.loads(document({"kind": keys["kind"]} | own))


def plain(model):
    """Distributions are objects that compare by identity."""
    return model.model_dump_json(
        fallback=lambda own: [own.dist.name, *own.args, own.kwds], warnings=False
    )


@pytest.mark.parametrize(
    "path",
    sorted(EXAMPLES.glob("*.toml")) + sorted(CASES.glob("*-p*.toml")),
    ids=lambda path: path.stem,
)
def test_an_example_is_unchanged(path):
    keys = read_case(path).keys
    assert plain(checked(through_a_form(keys))) == plain(checked(keys))


@pytest.mark.parametrize("kind", KINDS)
def test_a_starter_is_unchanged(kind):
    keys = tomllib.loads(starter(kind))
    assert plain(checked(through_a_form(keys))) == plain(checked(keys))


def test_what_a_kind_does_not_know_is_kept_too():
    keys = {
        "kind": "design-table",
        "title": '"a"\n</textarea>\x7f',
        "fatalitis": 1.125,
        "fatalities": 1.125,
    }
    keys |= {"designs": [{"name": "1,500", "cost": "1.250 EUR", "more": {"x y": [1]}}] * 13}
    assert through_a_form(keys) == keys


def test_numbers_as_people_type_them():
    assert {text: readings(text) for text in TYPED} == TYPED
