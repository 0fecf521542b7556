import argparse

from lqi.common.home import Home


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.epilog = "Naming a barred file with `lqi refresh --from` loads it again."


def run(args: argparse.Namespace) -> None:
    from lqi.api.approval import reject

    print("\n".join(reject(Home.at())))
