"""lqi assess: answer a decision case."""

import argparse
from pathlib import Path

from lqi.api.assess import assess
from lqi.assessment import KINDS
from lqi.cli.shared.answers import add_outputs, deliver
from lqi.common.atomic import replacing
from lqi.common.errors import LqiError
from lqi.common.progress import say


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("file", type=Path, nargs="?", metavar="FILE.toml", help="the case")
    parser.add_argument(
        "--new",
        choices=KINDS,
        metavar="KIND",
        help=f"write a case to start from, to the file or else to the screen: {', '.join(KINDS)}",
    )
    parser.add_argument(
        "--sweep",
        action="append",
        metavar="KEY[=A,B,…]",
        help="answer again for these values of a key, or for a quarter up to four times its own; "
        "repeat it for a grid",
    )
    add_outputs(parser)


def _start(args: argparse.Namespace) -> None:
    if args.json or args.pdf or args.sweep:
        raise LqiError("--new only writes a file. Assess it with a second command.")
    from lqi.cases.starting import starter

    text = starter(args.new)
    if args.file is None:
        print(text, end="")
        return
    if args.file.exists():
        raise LqiError(f"{args.file}: exists already. Name a new file.")
    with replacing(args.file) as scratch:
        scratch.write_text(text, "utf-8")
    say(f"Wrote {args.file}")


def run(args: argparse.Namespace) -> None:
    if args.new:
        _start(args)
        return
    if args.file is None:
        raise LqiError("Name the case's file, or write one to start from with --new KIND.")
    grid: dict[str, list[str] | None] = {}
    for key, _, values in (sweep.partition("=") for sweep in args.sweep or [] if sweep):
        if key in grid:
            raise LqiError(f"--sweep names {key} twice. Give all its values at once.")
        grid[key] = values.split(",") if values else None
    assessment = assess(args.file, sweep=grid, prices=args.prices, currency=args.currency)
    deliver(assessment, args)
