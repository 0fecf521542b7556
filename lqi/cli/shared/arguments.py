"""Flags that several commands share."""

import argparse

from lqi.common.defaults import DEFAULT_METHOD
from lqi.common.home import CANDIDATE


def add_release(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--release", help="read this earlier release, such as 2026-12-21")
    add_candidate(parser, "release")


def add_candidate(parser: argparse.ArgumentParser, dest: str) -> None:
    parser.add_argument(
        "--candidate",
        action="store_const",
        const=CANDIDATE,
        dest=dest,
        help="read the candidate that waits for approval",
    )


def add_year_and_method(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--year", type=year, help="default: the latest with the country's own GDP")
    add_method(parser)


def add_method(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "--method", default=DEFAULT_METHOD, help="default: that of lqi.toml, else %(default)s"
    )


def add_money(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "--prices", type=year, metavar="YEAR", help="give sums in the money of this year"
    )
    parser.add_argument(
        "--currency",
        metavar="CODE",
        help="and in this currency, such as USD; default: the national",
    )


def add_language(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "--lang", default="en", type=str.lower, help="of the document: en (default), de or es"
    )


def year(text: str) -> int:
    if not 0 < int(text) <= 9999:
        raise ValueError(text)
    return int(text)


def add_data_choice(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "--from",
        dest="paths",
        action="append",
        default=[],
        metavar="PATH",
        help="add this file or folder instead of downloading (repeatable)",
    )
    parser.add_argument("--sample", action="store_true", help="add the bundled sample of the world")
    parser.add_argument("--offline", action="store_true", help="rebuild from the raw archive")
