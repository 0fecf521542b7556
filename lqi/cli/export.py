import argparse

from lqi.cli.shared.arguments import add_release, year


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("out", metavar="FILE", help="ending in .parquet, .csv or .xlsx")
    parser.add_argument(
        "what",
        nargs="?",
        default="indicators",
        help="a view, a table or a query; default: %(default)s",
    )
    parser.add_argument("--country", help="write its workbook, with formulas from inputs to value")
    parser.add_argument("--year", type=year, help="that of the workbook; default: the latest")
    add_release(parser)


def run(args: argparse.Namespace) -> None:
    from lqi.api.export import export

    print(export(args.out, args.what, release=args.release, country=args.country, year=args.year))
