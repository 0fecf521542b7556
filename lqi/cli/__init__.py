"""The command line. Each command is a module with `add_arguments(parser)` and `run(args)`."""

import argparse
import io
import os
import sys
from collections.abc import Sequence
from contextlib import suppress
from importlib import import_module

from lqi import __version__
from lqi.common.errors import LqiError
from lqi.common.garbage import collect_seldom
from lqi.common.home import Home
from lqi.common.progress import on_standard_error, warn

COMMANDS = {
    "refresh": "download, load, derive, check and publish the warehouse",
    "report": "write country reports or the atlas",
    "show": "print a country's indicators with their sources and flags",
    "outlook": "carry a country's value forward, and over a service life",
    "explain": "say why a value changed between two years, or differs from another country's",
    "scenario": "work out all countries under other options, inputs or mortality",
    "site": "write the atlas as a static web site",
    "serve": "open the atlas and the decisions in a browser",
    "sql": "run a read-only query",
    "compute": "derive the indicators from your own life table, with no warehouse",
    "inspect": "say how a file is understood",
    "assess": "answer a decision case written in TOML",
    "calibrate": "find the targets and partial factors for a code's classes",
    "diff": "say what changed between two releases",
    "export": "write a view or a query as Parquet, CSV or xlsx, or a country's workbook",
    "schedule": "repeat the refresh and the reports on a Prefect schedule",
    "status": "say how the home stands, and whether its data are overdue",
    "approve": "publish the candidate that waits",
    "reject": "drop the candidate that waits, and bar its files",
    "rollback": "go back to an earlier release and its files",
    "verify": "recompute the papers' tables and print the differences",
    "backtest": "score the forecasts, the outlook or the inputs' errors on the loaded data",
}
READERS = (
    "show",
    "report",
    "outlook",
    "explain",
    "scenario",
    "site",
    "sql",
    "export",
    "assess",
    "calibrate",
)


def _parse(arguments: Sequence[str]) -> argparse.Namespace:
    parser = argparse.ArgumentParser(
        prog="lqi",
        description="The Life Quality Index for every country and year.",
        epilog="State lives in $LQI_HOME (default ./lqi-data).",
    )
    parser.add_argument("--version", action="version", version=f"lqi-atlas {__version__}")
    commands = parser.add_subparsers(required=True, metavar="COMMAND")
    for name, purpose in COMMANDS.items():
        command = commands.add_parser(name, help=purpose, description=purpose)
        # Only the chosen command is imported, which keeps `lqi show` quick.
        if name in arguments[:1]:
            module = import_module(f"lqi.cli.{name}")
            module.add_arguments(command)
            command.set_defaults(run=module.run, command=name)
    return parser.parse_args(arguments)


def _speak_utf8() -> None:
    """An ASCII locale could name no file such as Zürich.csv, so the command starts anew."""
    if sys.getfilesystemencoding() == "ascii" and os.environ.get("PYTHONUTF8") != "1":
        command = [sys.executable, "-P", "-m", "lqi", *sys.argv[1:]]
        os.execve(sys.executable, command, os.environ | {"PYTHONUTF8": "1"})
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            # Windows would write a file or a pipe in a code page that has no β.
            stream.reconfigure(
                encoding=None if stream.isatty() else "utf-8", errors="backslashreplace"
            )


def _remind_of_settings() -> None:
    """Only a file that is newer than the warehouse is worth the time of reading."""
    home = Home.at()
    with suppress(OSError, LqiError):
        if home.settings.stat().st_mtime > home.warehouse.stat().st_mtime:
            from lqi.pipeline.agreement import changed_settings

            for line in changed_settings(home):
                warn(line)


def main(arguments: Sequence[str] | None = None) -> int:
    if arguments is None:
        _speak_utf8()
        collect_seldom()
    try:
        args = _parse(sys.argv[1:] if arguments is None else arguments)
        with on_standard_error():
            code = args.run(args)
            if args.command in READERS and not getattr(args, "release", None):
                _remind_of_settings()
        sys.stdout.flush()
        return code or 0
    except BrokenPipeError:
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
    except (LqiError, OSError) as error:
        print(f"lqi: {error}", file=sys.stderr)
        return 1
    except KeyboardInterrupt:
        return 130
    return 0
