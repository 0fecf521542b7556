import argparse

from lqi.cli.shared.arguments import add_method, add_release


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--out", default="site", metavar="DIR", help="default: %(default)s")
    parser.add_argument("--reports", metavar="DIR", help="link to the country reports in it")
    add_method(parser)
    add_release(parser)


def run(args: argparse.Namespace) -> None:
    from lqi.api.site import site

    print(site(args.out, method=args.method, release=args.release, reports=args.reports))
