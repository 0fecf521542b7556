"""lqi inspect"""

import argparse
from pathlib import Path
from typing import Any

from lqi.cli.shared.output import print_json, print_table
from lqi.cli.shared.read_options import add_read_options, read_options
from lqi.common.errors import LqiError


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("file", type=Path, metavar="FILE", help="a table, or an archive of some")
    parser.add_argument("--json", action="store_true", help="print a list, one object a document")
    parser.add_argument(
        "--draft", action="store_true", help="write FILE.layout.toml, for you to check and complete"
    )
    add_read_options(parser)


def run(args: argparse.Namespace) -> None:
    from lqi.api.inspect import can_be_drafted, inspect_file, write_draft

    if args.draft:
        print(write_draft(args.file, read_options(args)))
        return
    reports = inspect_file(args.file, read_options(args))
    understood = [report for report in reports if not report["refused"]]
    if not understood:
        reasons = [report["refused"] for report in reports]
        if len(reports) == 1 and can_be_drafted(args.file, read_options(args)):
            reasons.append("\nOr state its layout: lqi inspect FILE --draft writes a start.")
        raise LqiError(
            " ".join(reasons[:3]).replace(" \n", "\n") or f"{args.file}: is an empty archive."
        )
    if args.json:
        print_json(reports)
    else:
        for number, report in enumerate(reports):
            print(end="\n" * bool(number))
            _print_report(report)


def _print_report(report: dict[str, Any]) -> None:
    print(report["refused"] or report["file"])
    if report["refused"]:
        return
    for part in report["contents"]:
        print(f"\n{part['kind'].capitalize()}")
        for key, value in part.items():
            if key != "kind":
                print(f"  {key + ':':<10} {value}")
    for kind, rows in report["values"].items():
        print(f"\nSome values of the {kind}")
        print_table(list(rows[0]), [list(row.values()) for row in rows])
    if report["e0"]:
        print("\nLife expectancy at birth, in the latest tables")
        print_table(list(report["e0"][0]), [list(row.values()) for row in report["e0"]])
    print()
    for note in report["notes"]:
        print(note)
    print(f"In a refresh: {report['refresh']}")
