import argparse

from lqi.api.backtest import backtest
from lqi.cli.shared.arguments import add_release, year
from lqi.cli.shared.output import print_json, print_table
from lqi.common.progress import warn
from lqi.transforms.forecast.error import HORIZON
from lqi.validation.forecasts import DEFAULT_COUNTRIES, DEFAULT_ORIGINS


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "--countries",
        nargs="+",
        metavar="COUNTRY",
        help=f"codes or names, or all; default: those loaded of {' '.join(DEFAULT_COUNTRIES)}",
    )
    parser.add_argument(
        "--origins",
        nargs="+",
        type=year,
        default=DEFAULT_ORIGINS,
        metavar="YEAR",
        help="the years to forecast from; default: %(default)s",
    )
    parser.add_argument("--horizon", type=int, default=HORIZON, help="years; default: %(default)s")
    parser.add_argument("--source", help="score this source's tables only, such as hmd or un-wpp")
    parser.add_argument("--details", action="store_true", help="print every forecast")
    parser.add_argument(
        "--inputs", action="store_true", help="try the errors of work and the labour share instead"
    )
    parser.add_argument("--outlook", action="store_true", help="score the SWTP's outlook instead")
    parser.add_argument(
        "--inflation", action="store_true", help="score the continuing of inflation instead"
    )
    add_release(parser)
    parser.add_argument("--json", action="store_true", help="print a list of objects")


def run(args: argparse.Namespace) -> None:
    result = backtest(
        args.countries,
        args.origins,
        args.horizon,
        source=args.source,
        details=args.details,
        inputs=args.inputs,
        outlook=args.outlook,
        inflation=args.inflation,
        release=args.release,
    )
    if "pooled" in set(result.get("model", ())):
        warn(
            "The pooled model's interval is too wide in rich countries: from the origins 1975 and "
            "1980 it spans 15 years, for errors of one, because the model failed in the 1960s."
        )
    if args.json:
        print_json(result.to_dict("records"))
    else:
        print_table(
            list(result.columns),
            result.round(3 if args.inputs or args.outlook or args.inflation else 2).itertuples(
                index=False
            ),
        )
