"""Writing the web atlas from Python."""

import os
from pathlib import Path

from lqi.common.defaults import DEFAULT_METHOD, chosen_method
from lqi.common.home import Home, HomeArgument
from lqi.common.settings import load_settings
from lqi.reports.site import Site
from lqi.sql.warehouse import Warehouse


def site(
    out: str | os.PathLike[str] = "site",
    *,
    method: str = DEFAULT_METHOD,
    release: str | None = None,
    home: HomeArgument = None,
) -> Path:
    """Write the atlas as a static web site, with a page for each country.

    Args:
        out: the folder. An earlier site in it is brought up to date.
        method: the method that the site opens with, and that the countries' pages follow; by
            default that of `lqi.toml`, else `recommended`.
        release: an earlier release to read.
        home: the home folder.

    Returns:
        The path of `index.html`.
    """
    place = Home.at(home)
    own = load_settings(place).reports.templates
    with Warehouse(place, release) as warehouse:
        templates = place.root / own if own else None
        return Site(warehouse, chosen_method(method, place), templates).write(Path(out).absolute())
