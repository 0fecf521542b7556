"""The layouts in layouts/: each file has a table's layout, and the forms that it comes in."""

import re
import tomllib
from collections.abc import Sequence
from functools import cache
from importlib.resources import files
from typing import Any, NamedTuple

import pyarrow.compute as pc

from lqi.common.errors import FileError
from lqi.common.toml_files import validate
from lqi.sources.countries import find_country
from lqi.sources.dataset import Dataset
from lqi.sources.declared.cells import year_of
from lqi.sources.declared.layout import Layout
from lqi.sources.documents import Document
from lqi.sources.publishers.parsing import opening
from lqi.sources.tabular.options import ReadOptions


class Form(NamedTuple):
    """Each of the `signs` is a pattern that the file's name and opening lines must contain."""

    signs: list[str]
    layout: Layout


def _toml(name: str) -> dict[str, Any]:
    path = files("lqi.sources.publishers") / "layouts" / f"{name}.toml"
    return tomllib.loads(path.read_text(encoding="utf-8"))


def _merged(base: dict[str, Any], more: dict[str, Any]) -> dict[str, Any]:
    both = base | more
    for key in base.keys() & more.keys():
        if isinstance(base[key], dict):
            both[key] = _merged(base[key], more[key])
        elif key == "signs":
            both[key] = base[key] + more[key]
    return both


@cache
def forms(name: str) -> list[Form]:
    """A file's `tables`, each in each of its `forms`, on top of what they all share."""
    shared = _toml(name)
    tables, shapes = shared.pop("tables", [{}]), shared.pop("forms", [{}])
    merged = [_merged(_merged(shared, shape), table) for table in tables for shape in shapes]
    return [Form(keys.pop("signs", []), validate(Layout, keys, name)) for keys in merged]


def layout_for(document: Document, name: str) -> Layout | None:
    text = f"{opening(document)}\n{document.name}"
    known = (f for f in forms(name) if all(re.search(x, text, re.IGNORECASE) for x in f.signs))
    return next((form.layout for form in known), None)


def countries(labels: Sequence[str]) -> dict[str, str]:
    return {label: find_country(label) or "" for label in labels}


def narrowed(document: Document, dataset: Dataset, options: ReadOptions) -> Dataset:
    """The life tables that --country, --year and --sex pick."""
    wanted = {
        "country": options.country and (find_country(options.country) or options.country),
        "year": options.year and year_of(options.year),
        "sex": options.sex,
    }
    for name, value in wanted.items():
        if value:
            dataset.life_tables = dataset.life_tables.filter(pc.field(name) == value)
            options.used.add(name)
            if not len(dataset.life_tables):
                raise FileError(document.name, f"has no life table for --{name} {value}.")
    return dataset
