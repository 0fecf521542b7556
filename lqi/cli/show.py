import argparse

from lqi.api.show import show
from lqi.cli.shared.arguments import add_money, add_release, add_year_and_method
from lqi.cli.shared.indicator_text import print_indicators
from lqi.cli.shared.output import print_json, print_table
from lqi.common.defaults import RECOMMENDED_METHOD, chosen_method, is_unchosen
from lqi.common.grades import graded
from lqi.common.home import Home
from lqi.common.numbers import in_words
from lqi.money.headline import Headline
from lqi.money.prices import quote_if_asked, todays_quote
from lqi.sql.lookup import indicator_row, method_for_readers
from lqi.sql.warehouse import Warehouse
from lqi.wording import headline as words


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("country", help="a code or a name")
    add_year_and_method(parser)
    add_money(parser)
    add_release(parser)
    parser.add_argument("--json", action="store_true", help="print every column as one JSON object")


def run(args: argparse.Namespace) -> None:
    money = {"prices": args.prices, "currency": args.currency}
    if args.json:
        print_json(show(args.country, args.year, args.method, release=args.release, **money))
        return
    home = Home.at()
    with Warehouse(home, args.release) as warehouse:
        method = method_for_readers(warehouse, chosen_method(args.method, home))
        row = indicator_row(warehouse, args.country, args.year, method)
        # What was asked for and cannot be given is an error, where today's money only falls back.
        if asked := quote_if_asked(warehouse, row, *money.values()):
            row["quoted"] = asked.of(row)
        headline = Headline(warehouse, row, todays_quote(warehouse, row, *money.values()))
        titles = words.titles(warehouse)
        for line in filter(None, _opening(headline, titles)):
            print(line.replace("\N{NO-BREAK SPACE}", " "))
        if is_unchosen(method) and method != RECOMMENDED_METHOD:
            print("This release has no recommended value. `lqi refresh --offline` adds it.")
        print()
        print_indicators(row)
        _print_methods(headline, titles)


def _opening(headline: Headline, titles: dict[str, str]) -> list[str | None]:
    row = headline.row
    interval = f"90% interval {in_words(headline.low)} to {in_words(headline.high)}, "
    beside = (
        f"{titles[other['method']]}: {in_words(other['swtp'] * headline.rate)}."
        for other in (headline.recommended, headline.standard)
        if other and other["method"] != row["method"]
    )
    return [
        words.outdated(row),
        f"{row['name']}: {in_words(headline.swtp)} {headline.money}, for each life saved",
        f"{titles[row['method']]}, from the data of {row['year']}: "
        f"{interval * bool(headline.low)}{graded(row['grade'])}.",
        *beside,
        words.difference(headline.recommended, headline.standard),
        words.official(headline),
        *headline.notes,
        words.NOT_COVERED if row["method"] == RECOMMENDED_METHOD and headline.low else None,
    ]


def _print_methods(headline: Headline, titles: dict[str, str]) -> None:
    print(f"\nBy every method, in {headline.money}:")
    rows = [(name, headline.by_method[name]) for name in titles if name in headline.by_method]
    print_table(
        ["method", "swtp", "grade", "--method"],
        [
            (titles[name], float(f"{row['swtp'] * headline.rate:.3g}"), row["grade"], name)
            for name, row in rows
        ],
    )
