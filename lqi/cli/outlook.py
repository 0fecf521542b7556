import argparse

from lqi.api.outlook import outlook
from lqi.cli.shared.arguments import add_method, add_money, add_release
from lqi.cli.shared.output import print_json, print_table
from lqi.common.grades import graded
from lqi.money.outlook import SUMS, USUAL_INTEREST


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("country", help="a code or a name")
    parser.add_argument("--years", type=int, help="the service life; default: the path to 2100")
    parser.add_argument(
        "--interest-rate",
        type=float,
        default=USUAL_INTEREST,
        help="weighs the years of the service life; default: %(default)s",
    )
    add_method(parser)
    add_money(parser)
    add_release(parser)
    parser.add_argument("--json", action="store_true", help="print every year, as one JSON object")


def run(args: argparse.Namespace) -> None:
    options = {
        key: getattr(args, key) for key in ("interest_rate", "prices", "currency", "release")
    }
    found = outlook(args.country, args.years, args.method, **options)
    if args.json:
        print_json(found)
        return
    if found["warning"]:
        print(found["warning"])
    print(f"{found['name']} ({found['country']}), {found['method']}, release {found['release']}")
    sample = " It rests on the sample data." * ("sample" in found["flags"])
    print(
        f"Money is in {found['money']}. The starting value is {graded(found['grade'])}.{sample}\n"
    )
    path, level = found["path"], found["equivalent"]
    shown = [step for step in path if step["year"] % 10 == 0 or step in (path[0], path[-1])]
    print_table(["year", *SUMS], ([s["year"], *(float(s[key]) for key in SUMS)] for s in shown))
    print(
        f"\nEquivalent over {level['years']} years at {100 * level['interest_rate']:g}% interest: "
        f"{level['swtp']:,} (90% interval {level['low']:,} to {level['high']:,})."
    )
    print(*found["notes"], sep="\n")
