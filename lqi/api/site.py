"""Writing the web atlas from Python."""

import os
from pathlib import Path

from lqi.common.defaults import DEFAULT_METHOD, chosen_method
from lqi.common.errors import LqiError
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
    reports: str | os.PathLike[str] | None = None,
) -> Path:
    """Write the atlas as a static web site, with a page for each country.

    Args:
        out: the folder. An earlier site in it is brought up to date.
        method: the method that the site opens with; by
            default that of `lqi.toml`, else `recommended`.
        release: an earlier release to read.
        home: the home folder.
        reports: a folder of country reports to link to; by default the release's own.

    Returns:
        The path of `index.html`.
    """
    place = Home.at(home)
    settings = load_settings(place).reports
    if reports is not None and not Path(reports).is_dir():
        raise LqiError(f"{reports}: no such folder of reports.")
    with Warehouse(place, release) as warehouse:
        templates = place.root / settings.templates if settings.templates else None
        built = Path(reports or place.root / settings.out / warehouse.release()["release"])
        return Site(warehouse, chosen_method(method, place), templates, built).write(
            Path(out).absolute()
        )
