"""Writing reports from Python."""

import os
from collections.abc import Sequence
from pathlib import Path
from typing import Literal

from lqi.common.defaults import DEFAULT_METHOD, chosen_method
from lqi.common.errors import LqiError
from lqi.common.home import Home, HomeArgument
from lqi.common.progress import track
from lqi.common.settings import load_settings
from lqi.common.toml_files import validate
from lqi.reports import batch
from lqi.reports.atlas import write_atlas
from lqi.reports.rendering import configured_style
from lqi.sql.releases import current_name
from lqi.sql.warehouse import release_names


def report(
    countries: str | Sequence[str] = (),
    *,
    everywhere: bool = False,
    atlas: bool = False,
    year: int | None = None,
    method: str = DEFAULT_METHOD,
    out: str | os.PathLike[str] = ".",
    format: Literal["pdf", "html"] = "pdf",
    paper: Literal["a4", "letter"] | None = None,
    templates: str | os.PathLike[str] | None = None,
    release: str | None = None,
    home: HomeArgument = None,
    prices: int | None = None,
    currency: str | None = None,
    parent: str | None = None,
    lang: str = "en",
) -> list[Path]:
    """Write country reports or the atlas.

    If some fail, the others are still written before the error is raised.

    Args:
        countries: codes or names.
        everywhere: every country, in worker processes. A script must then call this under `if
            __name__ == "__main__":`.
        atlas: also write the one document on all countries.
        year: by default each country's latest.
        method: the method's name; by default that of `lqi.toml`, else `recommended`.
        out: the folder to write to.
        format: "pdf" or "html".
        paper: "a4" or "letter"; by default that of `lqi.toml`.
        templates: a folder of templates that replace the built-in ones.
        release: the name of an earlier release to read.
        home: the home folder; by default `$LQI_HOME`, else `./lqi-data`.
        prices: give sums in the money of this year; by default the present one.
        currency: give sums in this ISO 4217 currency; by default the national one.
        parent: make the atlas one of this country's regions.
        lang: the language of country reports: "en", "de" or "es". The atlas is in English.

    Returns:
        The files that were written.
    """
    place = Home.at(home)
    method = chosen_method(method, place)
    own_templates = templates and Path(templates).absolute()
    style = configured_style(
        place,
        load_settings(place).reports,
        format=format,
        paper=paper,
        templates=own_templates,
        lang=lang,
    )
    given = {"folder": place.root, "release": release, "year": year, "method": method}
    given |= {"prices": prices, "currency": currency}
    if parent and not atlas:
        raise LqiError("--parent ranks a country's regions in the atlas: add --atlas.")
    if atlas and not (countries or everywhere) and (prices, currency) != (None, None):
        raise LqiError("The atlas compares in PPP dollars, so it takes no --prices or --currency.")
    if atlas and not (countries or everywhere) and lang != "en":
        raise LqiError("The atlas is in English only, so it takes no --lang.")
    order = validate(batch.Order, given | {"out": Path(out).absolute(), "style": style}, "report")
    order.style.check()
    atlases = []
    if atlas:
        with order.warehouse() as warehouse:
            method = order.method_in(warehouse)
            english = order.style.model_copy(update={"lang": "en"})
            atlases = [write_atlas(warehouse, year, method, order.out, english, parent)]
    if everywhere:
        from lqi.flows import server

        # A refresh that ends meanwhile must not split the set between two releases.
        if not release and (current := current_name(place)) in release_names(place):
            order = order.model_copy(update={"release": current})
        codes = batch.all_countries(order)
        with server.connected(place):
            from lqi.flows.report import run_reports

            return atlases + batch.written(run_reports(order, codes))
    names = [countries] if isinstance(countries, str) else countries
    return atlases + batch.written(
        batch.render_each(order, track(names, "Reports") if len(names) > 1 else names)
    )
