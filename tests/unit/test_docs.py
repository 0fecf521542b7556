"""What the manual shows works."""

import inspect
import re
import runpy
import shlex
import tomllib

import pytest
from documents import PAGES, blocks
from shared_data import ROOT

import lqi
from lqi import decisions
from lqi.assessment import KINDS
from lqi.cli import _parse
from lqi.common.settings import Settings
from lqi.sources.declared.layout import parse

WITH_CASES = ("decisions", "programmes", "tutorial", *KINDS)


def test_every_command_is_understood():
    lines = "".join(blocks("sh")).replace("\\\n", " ").splitlines()
    commands = [shlex.split(line, comments=True)[1:] for line in lines if line.startswith("lqi ")]
    assert len(commands) > 20
    assert all(callable(_parse(command).run) for command in commands)


def test_every_settings_example_is_valid():
    examples = blocks(
        "toml",
        [page for page in PAGES if page.stem not in (*WITH_CASES, "layouts")],
    )
    assert all(Settings(**tomllib.loads(example)) for example in examples)
    [layout] = blocks("toml", [page for page in PAGES if page.stem == "layouts"])
    assert len(parse(layout, "the example").figures) == 2
    assert len(examples) >= 4


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_lead_somewhere(page):
    links = re.findall(r"\]\((?!http)([^)#]+)", page.read_text(encoding="utf-8"))
    assert [link for link in links if not (page.parent / link).exists()] == []


def test_the_generated_pages_are_current():
    for name, write in runpy.run_path(ROOT / "tools" / "write_docs.py")["PAGES"].items():
        assert (ROOT / "docs" / name).read_text(encoding="utf-8") == write() + "\n", name


@pytest.mark.parametrize("module", [lqi, decisions])
def test_every_public_parameter_is_explained(module):
    for name in set(module.__all__) - {"LqiError"}:
        public = getattr(module, name)
        explained = re.findall(r"^    \**(\w+): ", inspect.getdoc(public), re.MULTILINE)
        assert explained == list(inspect.signature(public).parameters), name


def test_the_citation_has_the_version():
    assert f"\nversion: {lqi.__version__}\n" in (ROOT / "CITATION.cff").read_text()
