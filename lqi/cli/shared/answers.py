"""The answer to a case on the screen and in files."""

import argparse
from dataclasses import asdict
from pathlib import Path

from lqi.cli.shared.arguments import add_money
from lqi.cli.shared.output import print_json, print_table
from lqi.common.assessment import Assessment
from lqi.common.errors import LqiError
from lqi.common.progress import say


def add_outputs(parser: argparse.ArgumentParser) -> None:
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


def deliver(assessment: Assessment, args: argparse.Namespace) -> None:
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
