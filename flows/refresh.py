"""The refresh flow: download, gather, load, prepare, derive, check, review, publish."""

from pathlib import Path
from typing import Any

from prefect import flow
from prefect.blocks.system import Secret

from lqi.common.home import Home
from lqi.common.progress import track
from lqi.common.settings import Settings, load_settings
from lqi.flows.runners import leave_artifact, step, task_runner
from lqi.pipeline import candidate, check, derive, gather, intervals, load, prepare, publish
from lqi.pipeline.request import Request, exclusive
from lqi.pipeline.summary import RefreshSummary, conclude
from lqi.sources.archive import Archive
from lqi.sources.download import DOWNLOADABLE, HmdLogin, Outcome, download
from lqi.sql import releases


@step(task_run_name="download-{publisher}")
def download_from(publisher: str, folder: Path, settings: Settings) -> list[Outcome]:
    # The login is fetched in here, since Prefect may store a task's arguments.
    login = _hmd_login() if publisher == "hmd" else None
    return download(publisher, Home(folder), settings.downloads, login)


def _hmd_login() -> HmdLogin | None:
    if login := HmdLogin.from_environment():
        return login
    try:
        secrets: list[Any] = [Secret.load(f"hmd-{part}") for part in ("email", "password")]
    except ValueError:
        return None
    return HmdLogin(*(str(secret.get()) for secret in secrets))


gather_files = step(gather.gather)
load_files = step(load.load)
prepare_inputs = step(prepare.prepare)
derive_part = step(derive.derive_part)
collect = step(derive.collect)
complete = step(derive.complete)
draw_part = step(intervals.draw_part)
store_intervals = step(intervals.store_intervals)
check_results = step(check.check)
seal = step(publish.seal)
review = step(candidate.review)
publish_or_keep = step(candidate.settle, name="publish")


@flow(name="lqi-refresh", persist_result=False)
def refresh_flow(request: Request, settings: Settings) -> RefreshSummary:
    home = request.home
    with exclusive(home):
        publishers = DOWNLOADABLE if request.downloads else ()
        outcomes = [o for key in publishers for o in download_from(key, home.root, settings)]
        gathered = gather_files(request, settings, outcomes)
        reviewed = _build(request, settings, gathered) if gathered.rebuild else None
        summary = conclude(request, gathered, outcomes, reviewed)
    leave_artifact("lqi-refresh", str(summary))
    return summary


def _build(request: Request, settings: Settings, gathered: gather.Gathered) -> candidate.Review:
    home = request.home
    previous = releases.last_good(home, Archive(home).latest_manifest().release)
    with publish.next_warehouse(home) as built:
        manifest = load_files(request, built, gathered.manifest, settings)
        parts = prepare_inputs(request, built, previous, settings)
        running = [derive_part.submit(built, part, settings) for part in parts]
        collect(built, [task.result() for task in track(running, "Deriving")])
        forgotten = [entry.sha256 for entry in gathered.dropped]
        manifest = check_results(request, built, previous, manifest, forgotten)
        complete(built, settings)
        running = [draw_part.submit(built, part, settings) for part in parts]
        store_intervals(built, [task.result() for task in track(running, "Uncertainty")], settings)
        manifest = seal(home, built, manifest, settings)
        reviewed = review(request, built, previous, manifest, settings)
        publish_or_keep(home, built, reviewed)
    return reviewed


def run_refresh(request: Request) -> RefreshSummary:
    """Run the flow on the task runner that lqi.toml chooses."""
    settings = load_settings(request.home)
    runner = task_runner(settings.runner, processes=False)
    return refresh_flow.with_options(task_runner=runner)(request, settings)
