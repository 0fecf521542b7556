"""lqi assess: answer a decision case."""

import argparse
from dataclasses import asdict
from pathlib import Path

from lqi.api.assess import assess
from lqi.assessment import KINDS
from lqi.cli.shared.arguments import add_money
from lqi.cli.shared.output import print_json, print_table
from lqi.common.assessment import Assessment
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
    add_money(parser)
    parser.add_argument("--json", action="store_true", help="print one JSON object")
    parser.add_argument("--pdf", type=Path, metavar="OUT", help="also write the answer as a PDF")


def _print(assessment: Assessment) -> None:
    from lqi.wording.findings import further_notes
    from lqi.wording.numbers import figure

    print(assessment.title, "", assessment.verdict, sep="\n")
    if margin := assessment.margin:
        ratio = "" if margin.ratio is None else f" (ratio {figure(margin.ratio)})"
        sizes = f"{figure(margin.value)}, limit {figure(margin.limit)} {margin.unit}"
        print(f"{margin.label}: {sizes.rstrip()}{ratio}.")
    if firmness := assessment.results["firmness"]:
        print(firmness["text"])
    print()
    for step in assessment.steps:
        reference = f"  [{step.reference}]" if step.reference else ""
        print(f"{step.label}: {figure(step.value)} {step.unit}".rstrip() + reference)
        if step.formula:
            print(f"    {step.formula}")
    for table in assessment.tables:
        print(f"\n{table.title}")
        print_table(table.header, table.rows)
    if remarks := (*assessment.basis, *further_notes(assessment)):
        print("", *remarks, sep="\n")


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
    if args.pdf:
        from lqi.reports.assessment import write_assessment

        if args.pdf.is_dir() or (args.pdf.exists() and args.pdf.samefile(args.file)):
            raise LqiError(f"{args.pdf}: is a folder or the case itself. Name a new PDF file.")
        write_assessment(assessment, args.pdf)
        say(f"Wrote {args.pdf}")
    if args.json:
        fields = asdict(assessment)
        if assessment.margin:
            fields["margin"]["ratio"] = assessment.margin.ratio
        print_json(fields.pop("results") | fields)
    else:
        _print(assessment)
