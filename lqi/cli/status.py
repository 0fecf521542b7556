import argparse
from datetime import UTC, datetime
from typing import Any

from lqi.cli.shared.output import print_json
from lqi.common.home import Home
from lqi.wording.lists import first_set_aside, titled

OVERDUE, NEEDS_A_PERSON = 3, 4


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--json", action="store_true", help="print one JSON object")
    parser.epilog = (
        f"The exit status is {OVERDUE} if the data are overdue, and 1 if there are none. It is "
        f"{NEEDS_A_PERSON} if a candidate waits, rows are held back, or the home disagrees "
        "with itself."
    )


def run(args: argparse.Namespace) -> int:
    from lqi.api.status import status

    found = status(Home.at(), datetime.now(UTC))
    (print_json if args.json else _print)(found)
    if found["overdue"]:
        return OVERDUE
    return NEEDS_A_PERSON if found["waiting"] or found["held_back"] or found["disagreements"] else 0


def _file(entry: dict[str, Any]) -> str:
    options = ", ".join(f"{name} = {value}" for name, value in entry["options"].items())
    about = f"{entry['kind']} of {entry['retrieved'][:10]}"
    return f"{entry['place']} ({about}{'; read with ' * bool(options)}{options})"


def _print(found: Any) -> None:
    restored = f", restored on {found['restored'][:10]}" if found["restored"] else ""
    days = f"{found['age_days']} day{'s' * (found['age_days'] != 1)}"
    approved = f", approved by {found['approved_by']}" if found["approved_by"] else ""
    print(f"Release {found['release']}, {days} old{approved}{restored}.")
    if waiting := found["waiting"]:
        from lqi.pipeline.summary import HOW_TO_DECIDE

        print(f"A candidate of {waiting['built'][:10]} waits for approval: {waiting['waits']}.")
        print(HOW_TO_DECIDE)
    print(f"Releases kept: {', '.join(found['releases'])}.")
    if found["next_run"]:
        idle = "" if found["schedule_running"] else ", but `lqi schedule` is not running"
        print(f"Next run: {found['next_run'][:16].replace('T', ' ')} UTC{idle}.")
        print(f"Last scheduled run: {found['last_run'] or 'none yet'}.")
    else:
        print("Next run: none is scheduled.")
    sections = {
        "The candidate's largest moves": waiting["moves"] + waiting["notes"] if waiting else [],
        "Overdue": found["overdue"],
        "The home disagrees with itself": found["disagreements"],
        "Held back": found["held_back"],
        "Late sources": [late for late in found["late_sources"] if late not in found["overdue"]],
        "Downloads that failed": [
            *(f"{row['file_name']}: {row['problem']}" for row in found["failed_downloads"]),
            *(f"{e['name']}: an earlier copy is used" for e in found["files"] if e["stale"]),
        ],
        "Files": [_file(entry) for entry in found["files"]],
        "Set aside": first_set_aside(found["set_aside"]),
    }
    print(*titled(sections), sep="\n")
