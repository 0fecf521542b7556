import argparse
import tomllib
from typing import Any

from lqi.cli.shared.arguments import add_release, add_year_and_method
from lqi.cli.shared.output import print_json, print_table

NAMED = {
    "discount_rate": "a fraction per year",
    "w": "the share of life in paid work, for all countries",
    "labour_share": "for all countries",
    "mortality": "multiplies every death rate",
    "gdp": "multiplies GDP per head",
    "hours": "multiplies the hours worked",
    "employment": "multiplies the number of workers",
}


def _option(text: str) -> tuple[str, Any]:
    name, equals, value = text.partition("=")
    if not equals:
        raise argparse.ArgumentTypeError(f"write OPTION=VALUE, such as latency=10, not {text!r}")
    try:
        return name, tomllib.loads(f"value = {value}")["value"]
    except tomllib.TOMLDecodeError:
        return name, None if value == "none" else value


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.epilog = "Several values give a row for each. Nothing is written."
    parser.add_argument("countries", nargs="*", metavar="COUNTRY", help="default: all")
    add_year_and_method(parser)
    for name, meaning in NAMED.items():
        flag = f"--{name.replace('_', '-')}"
        parser.add_argument(flag, type=float, nargs="+", metavar="X", help=meaning)
    parser.add_argument(
        "--set",
        action="append",
        default=[],
        type=_option,
        metavar="OPTION=VALUE",
        help="any other option of a method, such as ages=stable or q_bounds=none (repeatable)",
    )
    add_release(parser)
    parser.add_argument("--json", action="store_true", help="print a list, one object a row")


def run(args: argparse.Namespace) -> None:
    from lqi.api.scenario import changed, scenario

    changes = changed({name: getattr(args, name) for name in NAMED} | dict(args.set))
    rows = scenario(
        args.year, args.method, countries=args.countries or None, release=args.release, **changes
    )
    rows = rows.astype(object).where(rows.notna(), None)
    if args.json:
        print_json(rows.to_dict("records"))
        return
    shown = ["country", "name", "year", "method", *changes, "swtp", "baseline", "ratio"]
    print_table([*shown, "price_basis"], rows[[*shown, "price_basis"]].to_numpy().tolist())
