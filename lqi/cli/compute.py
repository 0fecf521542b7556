"""lqi compute"""

import argparse

from lqi.cli.shared.arguments import add_method
from lqi.cli.shared.output import print_json
from lqi.cli.shared.read_options import add_read_options, read_options
from lqi.common.progress import say

_ARGUMENTS = (
    *("gdp", "w", "labour_share", "population", "population_growth", "discount_rate", "method"),
    *("g", "consumption_share", "growth", "gompertz_makeham", "fit_gompertz_makeham"),
)


def add_arguments(parser: argparse.ArgumentParser) -> None:
    mortality = parser.add_mutually_exclusive_group(required=True)
    mortality.add_argument(
        "--life-table",
        action="append",
        metavar="FILE",
        help="repeat it for a female and a male table, or for deaths and exposures",
    )
    mortality.add_argument(
        "--gompertz-makeham",
        nargs=3,
        type=float,
        metavar=("A", "B", "C"),
        help="the hazard A + B*exp(C*age), in place of a table",
    )
    parser.add_argument(
        "--population", action="append", metavar="FILE", help="head counts by age (repeatable)"
    )
    parser.add_argument(
        "--population-growth",
        type=float,
        metavar="N",
        help="yearly growth of a stable population, such as 0.005 (default 0, flagged)",
    )
    add = parser.add_argument
    add("--gdp", type=float, required=True, metavar="G", help="per head, in PPP dollars")
    add("--w", type=float, help="share of life in paid work, such as 0.1; default: the method's")
    add(
        "--labour-share",
        "--labor-share",
        type=float,
        metavar="B",
        help="such as 0.6; default: the method's",
    )
    add("--discount-rate", type=float, metavar="R", help="or time preference (default 0.03)")
    add_method(parser)
    add("--g", type=float, help="income per head, for a method that does not use the whole GDP")
    add("--consumption-share", type=float, help="of GDP, such as 0.6: bounds the recommended g")
    add("--growth", type=float, help="long-run growth of GDP per head, for a method that needs it")
    add("--fit-gompertz-makeham", action="store_true", help="fit that law to the table, and use it")
    add("--json", action="store_true", help="print one JSON object")
    add_read_options(parser)


def run(args: argparse.Namespace) -> None:
    from lqi.api.compute import compute

    given = {name: getattr(args, name) for name in _ARGUMENTS}
    result = compute(args.life_table, **given, **read_options(args).model_dump())
    for note in result.attrs["notes"]:
        say(note)
    row = {str(key): value for key, value in result.to_dict("records")[0].items()}
    if args.json:
        print_json(row)
    else:
        from lqi.cli.shared.indicator_text import print_indicators

        print_indicators(row)
