"""The Prefect server that flows report to: the user's, else one of our own on loopback.

Prefect has no public way to do two things here: start a server that ends with its parent, and wait
for queued events. Hence its narrow pin.
"""

import os
import secrets
import socket
import subprocess
import sys
import tempfile
import threading
import time
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager, suppress
from importlib import import_module
from pathlib import Path

import httpx
from filelock import FileLock, Timeout

from lqi.common.atomic import replacing
from lqi.common.errors import LqiError
from lqi.common.home import Home
from lqi.common.network import environment, tls_error, usable_proxies
from lqi.common.progress import say

START_SECONDS, DRAIN_SECONDS = 180, 30


def _private(folder: Path) -> Path:
    folder.mkdir(parents=True, exist_ok=True)
    folder.chmod(0o700)
    return folder


def schedule_lock(home: Home) -> FileLock:
    _private(home.prefect)
    return FileLock(home.schedule_lock, blocking=False)


def secret(folder: Path) -> str:
    """What the server of that folder asks of every client. On POSIX only its owner can read it."""
    path = folder / "secret"
    with FileLock(folder / "secret.lock"):
        if not path.exists() or ":" not in path.read_text():
            with replacing(path) as scratch:
                scratch.touch(0o600)
                scratch.write_text(f"lqi:{secrets.token_urlsafe(24)}")
    return path.read_text().strip()


@contextmanager
def connected(home: Home, lasting: bool = False, port: int = 0) -> Iterator[str]:
    """Yield the API's address. A `lasting` server of our own schedules runs and has the UI."""
    with usable_proxies(), ExitStack() as stack:
        from prefect.settings import PREFECT_API_URL

        if api := PREFECT_API_URL.value():
            if not _answers(api):
                raise LqiError(
                    f"The Prefect server at {api} does not answer. "
                    "Start it, or unset PREFECT_API_URL."
                )
        else:
            folder = home.prefect
            try:
                api = None if lasting else _schedule_address(home)
            except OSError:
                # A home that cannot be written to still gives reports.
                scratch = tempfile.TemporaryDirectory(prefix="lqi-", ignore_cleanup_errors=True)
                folder = Path(stack.enter_context(scratch))
            api = api or stack.enter_context(_own_server(folder, lasting, port))
            stack.enter_context(_using(api, secret(folder)))
        yield api


@contextmanager
def _using(api: str, password: str) -> Iterator[None]:
    """Whatever misses the address starts a server of its own.

    Worker processes go by the environment, and Prefect's bare threads by its global settings.
    """
    from prefect.context import refresh_global_settings_context
    from prefect.settings import PREFECT_API_AUTH_STRING, PREFECT_API_URL, temporary_settings

    try:
        with (
            # A proxy for the downloads could not reach our loopback.
            usable_proxies(httpx.URL(api).netloc.decode()),
            environment({"PREFECT_API_URL": api, "PREFECT_API_AUTH_STRING": password}),
            temporary_settings({PREFECT_API_URL: api, PREFECT_API_AUTH_STRING: password}),
        ):
            refresh_global_settings_context()
            yield
    finally:
        refresh_global_settings_context()


def _answers(api: str) -> bool:
    """Any reply will do: credentials and certificates are for Prefect's own client to judge."""
    try:
        httpx.get(f"{api}/health", timeout=10, trust_env=not api.startswith("http://127.0.0.1"))
    except httpx.HTTPError as error:
        return tls_error(error) is not None
    except httpx.InvalidURL:
        return False
    return True


def _schedule_address(home: Home) -> str | None:
    try:
        with schedule_lock(home):
            return None
    except Timeout:
        noted = home.prefect / "address"
        return noted.read_text() if noted.exists() and _answers(noted.read_text()) else None


def _server_environment(folder: Path, api: str, lasting: bool) -> dict[str, str]:
    # Relative to the server's folder, whose path may hold what a URL cannot.
    values = {"PREFECT_SERVER_DATABASE_CONNECTION_URL": "sqlite+aiosqlite:///prefect.db"}
    if "PREFECT_API_DATABASE_CONNECTION_URL" in os.environ:
        values = {}
    values |= {name: value for name, value in os.environ.items() if not name.startswith("HMD_")}
    return values | {
        "PREFECT_HOME": str(folder),
        "PREFECT_API_URL": api,
        "PREFECT_SERVER_UI_ENABLED": str(lasting),
        "PREFECT_SERVER_API_AUTH_STRING": secret(folder),
        "PREFECT_API_AUTH_STRING": secret(folder),
        "PREFECT_SERVER_API_CORS_ALLOWED_ORIGINS": api.removesuffix("/api"),
    }


@contextmanager
def _own_server(folder: Path, lasting: bool, port: int) -> Iterator[str]:
    with socket.create_server(("127.0.0.1", port)) as probe:
        port = probe.getsockname()[1]
    api, log = f"http://127.0.0.1:{port}/api", _private(folder) / "server.log"
    lifeline = folder / f"{port}.lock"
    say("Starting Prefect's server…")
    kind = "lasting" if lasting else "temporary"
    with (
        log.open("wb") as output,
        FileLock(lifeline),
        subprocess.Popen(
            [sys.executable, "-P", "-m", "lqi.flows.server_process", str(port), kind],
            env=_server_environment(folder, api, lasting),
            cwd=folder,
            stdin=subprocess.DEVNULL,
            stdout=output,
            stderr=output,
            # Ctrl-C must reach the flows first, which still have their states to report.
            start_new_session=True,
            creationflags=getattr(subprocess, "CREATE_NEW_PROCESS_GROUP", 0),
        ) as process,
    ):
        try:
            # Meanwhile, on another core.
            import_module("lqi.flows.refresh")
            deadline = time.monotonic() + START_SECONDS
            while not _answers(api):
                if process.poll() is not None or time.monotonic() > deadline:
                    raise LqiError(
                        f"Prefect's server did not start; see {log}. "
                        f"Removing {folder} loses only the history of runs."
                    )
                time.sleep(0.2)
            if lasting:
                (folder / "address").write_text(api)
            try:
                yield api
            finally:
                _deliver_events()
        finally:
            process.kill()
    with suppress(OSError):
        lifeline.unlink()


def _deliver_events() -> None:
    """Events that are still queued when the server stops would keep Python from exiting."""
    from prefect.events.worker import EventsWorker

    # From a thread of its own, since under a running event loop, as in Jupyter, it would not wait.
    drain = threading.Thread(target=EventsWorker.drain_all, args=[DRAIN_SECONDS])
    drain.start()
    drain.join()
