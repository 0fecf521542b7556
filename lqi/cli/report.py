import argparse

from lqi.cli.shared.arguments import add_language, add_money, add_release, add_year_and_method
from lqi.common.errors import LqiError


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("countries", nargs="*", metavar="COUNTRY", help="a code or a name")
    parser.add_argument("--all", action="store_true", help="every country, in parallel")
    parser.add_argument("--atlas", action="store_true", help="all countries in one document")
    parser.add_argument("--parent", metavar="COUNTRY", help="an atlas of this country's regions")
    add_year_and_method(parser)
    add_money(parser)
    add_release(parser)
    add_language(parser)
    parser.add_argument("--out", default=".", metavar="DIR", help="default: the current folder")
    parser.add_argument(
        "--format", choices=["pdf", "html"], default="pdf", help="default: %(default)s"
    )
    parser.add_argument("--paper", choices=["a4", "letter"], type=str.lower, help="default: a4")
    parser.add_argument("--templates", metavar="DIR", help="templates that override the built-in")


def run(args: argparse.Namespace) -> None:
    if not (args.countries or args.all or args.atlas):
        raise LqiError("Name a country, as in `lqi report USA`, or give --all or --atlas.")
    if args.countries and args.all:
        raise LqiError("Name countries or give --all, not both.")
    from lqi.api.report import report

    chosen = ("atlas", "year", "method", "out", "format", "paper", "templates", "release")
    options = {
        name: getattr(args, name) for name in (*chosen, "prices", "currency", "parent", "lang")
    }
    print(*report(args.countries, everywhere=args.all, **options), sep="\n")
