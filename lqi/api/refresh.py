"""Running the flows from Python."""

import os
from collections.abc import Mapping, Sequence
from pathlib import Path

from lqi.common.errors import already_published
from lqi.common.home import Home, HomeArgument
from lqi.common.progress import say
from lqi.common.settings import load_settings
from lqi.common.toml_files import validate
from lqi.flows import server
from lqi.pipeline.gather import gather
from lqi.pipeline.places import configured_regions
from lqi.pipeline.request import Request, exclusive
from lqi.pipeline.summary import RefreshSummary, conclude
from lqi.sources.download.reachability import refuse_if_offline
from lqi.sources.user_tables import ReadOptions

PathArgument = str | os.PathLike[str]


def refresh(
    paths: PathArgument | Sequence[PathArgument] = (),
    *,
    sample: bool = False,
    offline: bool = False,
    forget: Sequence[str] = (),
    accept: Sequence[str] = (),
    read_options: Mapping[str, object] | None = None,
    home: HomeArgument = None,
    dry_run: bool = False,
) -> RefreshSummary:
    """Build and publish the warehouse.

    With no paths, no sample, nothing to forget and not offline, it downloads from the publishers.

    Args:
        paths: files or folders to add, or another home or raw archive.
        sample: add the bundled sample.
        offline: rebuild from the raw archive, even if nothing has changed.
        forget: the files or folders to drop, or "sample".
        accept: the countries, or "all", to publish despite a jump, a loss or a doubted figure.
        read_options: how to read your own tables, as in `{"parent": "CAN"}`.
        home: the home folder; by default `$LQI_HOME`, else `./lqi-data`.
        dry_run: publish nothing, and keep the result as the release "candidate". `lqi approve`
            publishes it.

    Returns:
        A summary, with the `release` and whether it was newly `published`. It prints as text,
        and opens with the largest `moves`.
    """
    request = Request(
        folder=Home.at(home).root,
        paths=[
            Path(p).absolute() for p in ([paths] if isinstance(paths, str | os.PathLike) else paths)
        ],
        options=_stored_form(read_options),
        sample=sample,
        offline=offline,
        forget=list(forget),
        accept=list(accept),
        dry_run=dry_run,
    )
    with exclusive(request.home):
        settings = load_settings(request.home)
        request.check()
        configured_regions(request.home, settings)
        if request.downloads and not any(request.home.inbox.glob("*")):
            refuse_if_offline(request.home, settings.downloads)
        if not request.downloads:
            gathered = gather(request, settings, [])
            if not gathered.rebuild:
                return conclude(request, gathered, [], None)
        with server.connected(request.home):
            from lqi.flows.refresh import run_refresh

            summary = run_refresh(request)
        if summary.published and settings.reports.site:
            from lqi.pipeline.outputs import write_site

            with already_published(summary.release):
                say(write_site(request.home, settings))
        return summary


def _stored_form(read_options: Mapping[str, object] | None) -> dict[str, object]:
    options = validate(ReadOptions, read_options or {}, "read_options")
    return options.model_dump(mode="json", exclude_defaults=True)
