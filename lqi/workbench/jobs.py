"""The work on a case that a browser asks for. Each job runs in a process of its own."""

import tempfile
from pathlib import Path
from typing import Any

from lqi.assessment.answering import model_of
from lqi.cases.delivering import deliver
from lqi.cases.layouts import LAYOUTS
from lqi.cases.reading import ReadCase, read_case, read_table
from lqi.common.errors import KeyedError
from lqi.common.home import Home
from lqi.reports import assessment
from lqi.workbench import drafts, forms

MOST_ROWS_SHOWN = 250


def _case(keys: dict[str, Any]) -> ReadCase:
    layout = LAYOUTS.get(keys["kind"])
    if layout and isinstance(keys.get(layout.key), str | dict):
        raise KeyedError(layout.key, "a case here cannot name a file. Drop the file on the form")
    return read_case(keys)


def answer(keys: dict[str, Any], home: Path) -> str:
    case = _case(keys)
    found = deliver(case, Home(home))
    found.results["releases"] = case.releases
    return forms.page("answer.html", **assessment.context(found), most_rows=MOST_ROWS_SHOWN)


def document(keys: dict[str, Any], home: Path, suffix: str, lang: str) -> bytes:
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, f"case.{suffix}")
        pdf, xlsx = (path if suffix == own else None for own in ("pdf", "xlsx"))
        deliver(_case(keys), Home(home), None, pdf, xlsx, lang)
        return path.read_bytes()


def table(kind: str, name: str, content: bytes) -> tuple[drafts.Draft, list[str]]:
    """The rows of a spreadsheet as part of a draft, and what is to be said of reading them."""
    key = LAYOUTS[kind].key
    with tempfile.TemporaryDirectory() as folder:
        Path(folder, name).write_bytes(content)
        case = read_table({"kind": kind, key: name}, None, Path(folder))
    case.require_sound_rows()
    return drafts.draft_of({key: case.keys[key]}, model_of(kind)), [*case.cautions, *case.read]
