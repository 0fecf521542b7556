"""The deployment that refreshes and then renders the configured reports."""

import threading
import time
import zlib
from contextlib import suppress
from datetime import UTC, datetime
from typing import Any
from uuid import UUID

import httpx
from cronsim import CronSim
from prefect import flow, get_client, serve
from prefect.client.schemas import filters
from prefect.client.schemas.objects import StateType
from prefect.types.entrypoint import EntrypointType

from lqi.common.errors import LqiError
from lqi.common.home import Home
from lqi.common.network import environment
from lqi.common.progress import on_standard_error, say
from lqi.common.settings import Schedule, load_settings
from lqi.common.toml_files import validate
from lqi.common.toml_text import read_toml
from lqi.flows.notify import notify
from lqi.flows.refresh import run_refresh
from lqi.flows.report import run_configured
from lqi.flows.runners import leave_artifact
from lqi.pipeline import outputs
from lqi.pipeline.request import Request
from lqi.pipeline.timetable import Timetable, editing

RETRY_POLL_SECONDS = 2


def _conclude(outcome: str, started: datetime, text: str) -> str:
    home = Home.at()
    try:
        # On its own, since a slip elsewhere in lqi.toml is just what the operator must hear of.
        settings = validate(Schedule, read_toml(home.settings).get("schedule", {}), home.settings)
    except LqiError:
        settings = Schedule()
    with editing(home) as timetable:
        timetable.record(outcome, started, datetime.now(UTC), settings.retry_hours)
    if timetable.retry_at:
        text += f"\n\nIt is tried again at {timetable.retry_at:%Y-%m-%d %H:%M} UTC."
    say(text)
    notify(settings, outcome, text)
    return text


def _crashed(flow: Any, flow_run: Any, state: Any) -> None:
    with on_standard_error():
        _conclude("failed", datetime.now(UTC), f"Failed: {state.message}")


@flow(name="lqi-scheduled", persist_result=False, on_crashed=[_crashed])
@on_standard_error()
def scheduled_flow() -> None:
    """It has no parameters, so that whoever can start a run cannot choose its files."""
    home, started = Home.at(), datetime.now(UTC)
    lines = []
    try:
        request = Timetable.of(home).request(home)
        request.check()
        summary = run_refresh(request)
        lines.append(str(summary))
        lines += [] if summary.waiting else _render(home, summary.release)
    except Exception as error:
        lines.append(f"Failed: {error if isinstance(error, LqiError) else repr(error)}")
        leave_artifact("lqi-scheduled", _conclude("failed", started, "\n\n".join(lines)))
        raise
    outcome = "incomplete" if summary.download_problems else "succeeded"
    outcome = "waiting" if summary.waiting else outcome
    leave_artifact("lqi-scheduled", _conclude(outcome, started, "\n\n".join(lines)))


def _render(home: Home, release: str) -> list[str]:
    settings = load_settings(home)
    order = outputs.report_order(home, settings, release)
    try:
        done = [run_configured(order, settings.reports)]
        outputs.mark_current(order)
    finally:
        # After the reports, to which it links, and even if one of them has failed.
        site = [outputs.write_site(home, settings)] if settings.reports.site else []
    return site + done


def _start_retries(home: Home, deployment: UUID) -> None:
    """The time of a retry is in the home, so it outlasts a restart."""
    while True:
        time.sleep(RETRY_POLL_SECONDS)
        due = Timetable.of(home).retry_at
        if due and due <= datetime.now(UTC):
            with (
                suppress(httpx.HTTPError, OSError),
                editing(home) as timetable,
                get_client(sync_client=True) as client,
            ):
                client.create_flow_run_from_deployment(deployment)
                timetable.retry_at = None


def serve_schedule(request: Request, cron: str, run_now: bool) -> None:
    """Serve until stopped. Prefect's own record of late runs is dropped for one run of ours."""
    home, now = request.home, datetime.now(UTC)
    with editing(home) as timetable:
        timetable.cron, timetable.paths = cron, request.paths
        timetable.sample, timetable.offline = request.sample, request.offline
        timetable.done_until = timetable.done_until or now
        if due := run_now or timetable.due_since(now):
            timetable.retry_at = None
    deployment: Any = scheduled_flow.to_deployment(
        # Several homes may share one server.
        name=f"{home.root.name}-{zlib.crc32(bytes(home.root)):08x}".translate(
            dict.fromkeys(b"%&<>?#", "_")
        ),
        cron=cron,
        parameters={},
        entrypoint_type=EntrypointType.MODULE_PATH,
    )
    identity = deployment.apply()
    moment: Any = now
    with get_client(sync_client=True) as client:
        late = filters.FlowRunFilter(
            deployment_id=filters.FlowRunFilterDeploymentId(any_=[identity]),
            state=filters.FlowRunFilterState(
                type=filters.FlowRunFilterStateType(any_=[StateType.SCHEDULED])
            ),
            expected_start_time=filters.FlowRunFilterExpectedStartTime(before_=moment),
        )
        for run in client.read_flow_runs(flow_run_filter=late):
            client.delete_flow_run(run.id)
        if due:
            say("A run is due, and starts now.")
            client.create_flow_run_from_deployment(identity)
    say(
        f"The next scheduled run is at {next(CronSim(cron, now)):%Y-%m-%d %H:%M} UTC. Ctrl-C stops."
    )
    threading.Thread(target=_start_retries, args=[home, identity], daemon=True).start()
    with environment({"LQI_HOME": str(home.root)}):
        serve(deployment, limit=1, print_starting_message=False)
