"""lqi calibrate: targets and partial factors for a code's classes."""

import argparse
from pathlib import Path

from lqi.cli.shared.answers import add_outputs, answer
from lqi.common.defaults import RECOMMENDED_METHOD
from lqi.common.errors import KeyedError


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "file",
        type=Path,
        metavar="FILE.toml",
        help="the members and classes; `lqi assess --new calibration` writes one to start from",
    )
    parser.add_argument("--country", help="judge by this country, in place of the file's [society]")
    parser.add_argument(
        "--classes",
        type=Path,
        metavar="TABLE",
        help="take the classes from this CSV file or workbook",
    )
    add_outputs(parser)


def run(args: argparse.Namespace) -> int:
    from lqi.cases.reading import read_case

    changes: dict[str, object] = {}
    if args.country:
        changes["society"] = {"country": args.country, "method": RECOMMENDED_METHOD}
    if args.classes:
        changes["classes"] = str(args.classes.absolute())
    case = read_case(args.file, changes)
    if case.keys["kind"] != "calibration":
        raise KeyedError(
            "kind", 'must be "calibration". Answer other cases with lqi assess', origin=args.file
        )
    return answer(case, args)
