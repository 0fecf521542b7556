"""lqi assess: answer a decision case."""

import argparse
from pathlib import Path

from lqi.assessment import KINDS
from lqi.cli.shared.answers import add_outputs, answer
from lqi.common.errors import LqiError
from lqi.common.progress import say


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "file", type=Path, nargs="?", metavar="FILE", help="the case, or a note's PDF to repeat"
    )
    parser.add_argument(
        "--new",
        choices=KINDS,
        metavar="KIND",
        help=f"write a case to start from, to the file or else to the screen: {', '.join(KINDS)}. "
        "For a safety-measure, FILE.xlsx gives a workbook of measures and its case",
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
    if args.json or args.pdf or args.xlsx or args.sweep:
        raise LqiError("--new only writes a file. Assess it with a second command.")
    from lqi.cases.starting import starter, write_starter

    if args.file is None:
        print(starter(args.new), end="")
        return
    for path in write_starter(args.new, args.file):
        say(f"Wrote {path}")


def run(args: argparse.Namespace) -> int:
    if args.new:
        _start(args)
        return 0
    if args.file is None:
        raise LqiError("Name the case's file, or write one to start from with --new KIND.")
    grid: dict[str, list[str] | None] = {}
    for key, _, values in (sweep.partition("=") for sweep in args.sweep or [] if sweep):
        if key in grid:
            raise LqiError(f"--sweep names {key} twice. Give all its values at once.")
        grid[key] = values.split(",") if values else None
    from lqi.cases.reading import read_case

    return answer(read_case(args.file), args, grid)
