"""Start or update the catalogue of a language: `python tools/write_catalogue.py fr`."""

import ast
import re
import sys
from collections.abc import Iterator
from pathlib import Path

import jinja2
from babel.messages import Catalog
from babel.messages.pofile import write_po
from jinja2 import nodes

from lqi.common import numbers, phrases
from lqi.common.language import read_catalogue
from lqi.wording import stored
from lqi.wording.findings import catalogue

ROOT = Path(__file__).parents[1]
HEADER = """\
# Keep the placeholders and the HTML tags. lqi/common/phrases.py lists the placeholders' formats."""


def _in_python() -> Iterator[str]:
    for path in sorted((ROOT / "lqi").rglob("*.py")):
        for node in ast.walk(ast.parse(path.read_text("utf-8"))):
            match node:
                case ast.Call(ast.Name(id="Phrase"), [ast.Constant(value=str(text))]):
                    yield text


def _in_templates() -> Iterator[str]:
    for path in sorted((ROOT / "templates").rglob("*.html")):
        for call in jinja2.Environment().parse(path.read_text("utf-8")).find_all(nodes.Call):
            match call:
                case nodes.Call(node=nodes.Name(name="_"), args=[nodes.Const(value=str(text))]):
                    yield text


def english() -> list[str]:
    """Every text that has a word or a quotation mark outside its placeholders."""
    texts = [*catalogue().values(), *_in_python(), *_in_templates(), *stored.templates()]
    texts += [*numbers.LARGE.values(), phrases.AND]
    return [t for t in dict.fromkeys(texts) if re.search(r"[A-Za-z]{2}|“", re.sub(r"{.*?}", "", t))]


def write(code: str, known: dict[str, str]) -> None:
    messages = Catalog(code, header_comment=HEADER, fuzzy=False)
    for text in english():
        messages.add(text, known.get(text, "")).flags.clear()
    with (ROOT / "lqi" / "wording" / "translations" / f"{code}.po").open("wb") as file:
        file.write(f'{HEADER}\nmsgid ""\nmsgstr ""\n"Language: {code}\\n"\n'.encode())
        file.write(b'"Content-Type: text/plain; charset=utf-8\\n"\n\n')
        write_po(file, messages, width=0, omit_header=True)


if __name__ == "__main__":
    (code,) = sys.argv[1:]
    exists = (ROOT / "lqi" / "wording" / "translations" / f"{code}.po").exists()
    write(code, read_catalogue("translations", f"{code}.po") if exists else {})
