import argparse

from lqi.cli.shared.arguments import add_candidate, add_method, year
from lqi.cli.shared.output import print_json, print_table
from lqi.common.home import Home
from lqi.wording.lists import titled

NAMES_SHOWN, MOVES_SHOWN = 12, 25


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("old", nargs="?", help="a release; default: the one before the current")
    parser.add_argument("new", nargs="?", help="a release; default: the current one")
    add_candidate(parser, "candidate")
    add_method(parser)
    parser.add_argument("--year", type=year, help="the changes of this year alone")
    parser.add_argument("--json", action="store_true", help="print every changed year as JSON")


def run(args: argparse.Namespace) -> None:
    from lqi.api.diff import PARTS, compare, largest_moves

    found = compare(Home.at(), args.old, args.candidate or args.new, args.method)
    moved = largest_moves(Home.at(), found.old, found.new, None if args.json else MOVES_SHOWN)
    changes = found.changes[found.changes.year_new == args.year] if args.year else found.changes
    changes = changes.astype(object).where(changes.notna(), None)
    if args.json:
        heading: dict[str, object] = {"old": found.old, "new": found.new, "method": found.method}
        heading["largest_moves"] = moved
        print_json(heading | found.other_changes | {"changes": changes.to_dict("records")})
        return
    print(f"From release {found.old} to {found.new}, by {found.method}")
    for subject, names in found.other_changes.items():
        more = f" and {len(names) - NAMES_SHOWN} more" if len(names) > NAMES_SHOWN else ""
        if names:
            print(
                f"{subject.replace('_', ' ').capitalize()}: {', '.join(names[:NAMES_SHOWN])}{more}"
            )
    for line in titled({"Largest moves, of any figure by any method": moved}):
        print(line)
    if changes.empty:
        print(
            f"\nIn PPP dollars by {found.method}, all is as it was."
            if moved
            else "No SWTP has changed."
        )
        return
    print("\nEach country's last revised year, and its move to a new latest year:\n")
    groups = changes.groupby(["country", "kind"])
    last = groups.tail(1).assign(years=groups.year_new.transform("size"))
    print_table(
        ["country", "year", "years changed", "old swtp", "new swtp", *PARTS, "note"],
        [
            [
                row["country"],
                f"{row['year_old']} to {row['year_new']}"
                if row["kind"] == "latest"
                else str(row["year_new"]),
                row["years"],
                *(
                    None if row[name] is None else float(row[name])
                    for name in ("swtp_old", "swtp_new", *PARTS)
                ),
                row["note"],
            ]
            for row in last.to_dict("records")
        ],
    )
