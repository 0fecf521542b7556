"""The answer to a case on the screen and in files."""

import argparse
import os
import sys
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from dataclasses import asdict
from pathlib import Path
from typing import TYPE_CHECKING, Any

from lqi.cli.shared.arguments import add_language, add_money
from lqi.cli.shared.output import print_json, print_table
from lqi.common.assessment import Assessment
from lqi.common.home import Home
from lqi.common.progress import say, warn

if TYPE_CHECKING:
    from lqi.cases.reading import ReadCase

# The exit status when a note's answer is not repeated.
DIFFERS, MOST_DIFFERENCES = 3, 12


def add_outputs(parser: argparse.ArgumentParser) -> None:
    add_money(parser)
    parser.add_argument("--json", action="store_true", help="print one JSON object")
    parser.add_argument("--pdf", type=Path, metavar="OUT", help="also write the note to sign")
    parser.add_argument("--xlsx", type=Path, metavar="OUT", help="also write a workbook")
    add_language(parser)


def _print(assessment: Assessment) -> None:
    from lqi.common.numbers import figure
    from lqi.wording.findings import further_notes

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


def _print_repeated(repeated: dict[str, Any]) -> None:
    version, differences = repeated["version"], repeated["differences"]
    if repeated["same"]:
        say(f"The answer is the same as in the note, which version {version} wrote.")
        return
    warn(
        f"The answer DIFFERS from the note's, which version {version} wrote: {repeated['verdict']}"
    )
    for own in differences[:MOST_DIFFERENCES]:
        warn(f"- {own['result']}: {str(own['then'])[:200]} then, {str(own['now'])[:200]} now")
    if len(differences) > MOST_DIFFERENCES:
        warn(f"--json lists all {len(differences)} differences.")


@contextmanager
def _stray_output_aside() -> Iterator[None]:
    """The solver's compiled code prints remarks, which would spoil the JSON."""
    sys.stdout.flush()
    kept = os.dup(1)
    with Path(os.devnull).open("wb") as nowhere:
        os.dup2(nowhere.fileno(), 1)
    try:
        yield
    finally:
        os.dup2(kept, 1)
        os.close(kept)


def answer(
    case: "ReadCase", args: argparse.Namespace, grid: Mapping[str, Any] | None = None
) -> int:
    from lqi.cases.delivering import deliver

    with _stray_output_aside():
        case = case.in_money(args.prices, args.currency)
        assessment = deliver(case, Home.at(), grid, args.pdf, args.xlsx, args.lang)
    if args.json:
        fields = asdict(assessment)
        if assessment.margin:
            fields["margin"]["ratio"] = assessment.margin.ratio
        print_json(fields.pop("results") | fields)
    else:
        _print(assessment)
    if repeated := assessment.results.get("repeated"):
        _print_repeated(repeated)
    return DIFFERS if repeated and not repeated["same"] else 0
