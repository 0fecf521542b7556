"""The form of a kind, from the records of its keys, and the examples to start from."""

import tempfile
import tomllib
from functools import cache
from pathlib import Path
from typing import Any

from lqi import examples
from lqi.assessment import KINDS
from lqi.assessment.answering import model_of
from lqi.assessment.case.records import keys_of
from lqi.cases.layouts import LAYOUTS
from lqi.cases.reading import read_case
from lqi.cases.starting import starter, write_starter
from lqi.common.messages import Say
from lqi.reports import rendering
from lqi.wording import keys as key_words
from lqi.wording.findings import said
from lqi.workbench import drafts

STARTER = "A made-up case to fill in"
ENVELOPE = ("format", "kind")


def page(template: str, **context: Any) -> str:
    shared = {"served": True, "root": "../", "sample": False, "keys_of": keys_of, "drafts": drafts}
    return rendering.to_html(
        f"workbench/{template}", shared | {"key_words": key_words} | context, rendering.Style()
    )


def questions() -> dict[str, str]:
    return {kind: said(Say(f"question.{kind}")) for kind in KINDS}


@cache
def examples_of(kind: str) -> dict[str, Path]:
    """By their titles."""
    paths = sorted(Path(examples.__file__).parent.glob("*.toml"))
    found = {path: tomllib.loads(path.read_text("utf-8")) for path in paths}
    return {keys["title"]: path for path, keys in found.items() if keys["kind"] == kind}


def draft_of_case(keys: dict[str, Any]) -> drafts.Draft:
    own = {key: value for key, value in keys.items() if key not in ENVELOPE}
    return drafts.draft_of(own, model_of(keys["kind"]))


def example(kind: str, title: str) -> drafts.Draft:
    path = examples_of(kind).get(title)
    return draft_of_case(read_case(path).keys if path else tomllib.loads(starter(kind)))


def blank_workbook() -> bytes:
    with tempfile.TemporaryDirectory() as folder:
        return write_starter("safety-measure", Path(folder, "measures.xlsx"))[0].read_bytes()


def form(kind: str, draft: drafts.Draft) -> str:
    table = LAYOUTS[kind].key if kind in LAYOUTS else None
    return page("form.html", model=model_of(kind), draft=draft, table=table)
