import argparse
from dataclasses import asdict

from lqi.cli.shared.arguments import add_method, add_release
from lqi.cli.shared.output import print_json, print_table
from lqi.common.errors import LqiError
from lqi.common.home import Home
from lqi.common.numbers import percent

HALF_WIDTH = 16


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("country", help="a code or a name")
    parser.add_argument(
        "others",
        nargs="*",
        metavar="YEAR/COUNTRY",
        help="two years; or a second country, with one or two; default: the last two years",
    )
    add_method(parser)
    add_release(parser)
    parser.add_argument("--json", action="store_true", help="print one JSON object")


def run(args: argparse.Namespace) -> None:
    from lqi.api.explain import explain
    from lqi.common.defaults import chosen_method
    from lqi.money.explanation import LABELS
    from lqi.sql.lookup import method_for_readers
    from lqi.sql.warehouse import Warehouse

    years = [int(word) for word in args.others if word.isdecimal() and len(word) < 5]
    places = [word for word in args.others if not (word.isdecimal() and len(word) < 5)]
    if len(years) > 2 or len(places) > 1:
        raise LqiError(
            "Give at most two countries and two years. Put a name with spaces in quotes."
        )
    method = chosen_method(args.method, Home.at())
    if not args.json:
        with Warehouse(Home.at(), args.release) as warehouse:
            method = str(method_for_readers(warehouse, method))  # now a chosen one
    first, last = [*years, None, None][:2]
    other = places[0] if places else None
    found = explain(args.country, first, last, method, to_country=other, release=args.release)
    if args.json:
        print_json(asdict(found) | {"sentence": found.sentence})
        return
    print(found.sentence)
    bases = " and ".join(dict.fromkeys(side["price_basis"] for side in (found.old, found.new)))
    print(f"By the method {found.method}, release {found.release}. Money is in {bases}.\n")
    longest = max(map(abs, found.parts.values())) or 1
    causes = [
        [LABELS[name], percent(found.factors[name] - 1, signed=True), part, _bar(part / longest)]
        for name, exact in found.parts.items()
        if (part := round(exact))
    ]
    start, end = ([f"{x['name']} {x['year']}", "", x["swtp"], ""] for x in (found.old, found.new))
    rows = [[a, f"{b:>8}", f"{c:>12,}", d] for a, b, c, d in (start, *causes, end)]
    print_table(["", "effect", "money", ""], rows)
    if found.notes:
        print("", *found.notes, sep="\n")


def _bar(share: float) -> str:
    bar = "█" * round(HALF_WIDTH * abs(share))
    return f"{bar * (share < 0):>{HALF_WIDTH}}│{bar * (share > 0)}"
