import argparse

from lqi.common.home import Home


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--by", metavar="NAME", help="who approves; default: your login name")


def run(args: argparse.Namespace) -> None:
    from lqi.api.approval import approve

    print("\n".join(approve(Home.at(), args.by)))
