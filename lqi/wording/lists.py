"""The titled lists of the refresh's summary and of the status."""

from collections.abc import Mapping, Sequence

SET_ASIDE_SHOWN = 10


def titled(sections: Mapping[str, Sequence[str]]) -> list[str]:
    return [
        line
        for title, items in sections.items()
        if items
        for line in ("", f"{title}:", *(f"- {item}" for item in items))
    ]


def first_set_aside(lines: list[str]) -> list[str]:
    more = len(lines) - SET_ASIDE_SHOWN
    return lines[:SET_ASIDE_SHOWN] + [f'{more} more series: see lqi sql "FROM set_aside"'] * (
        more > 0
    )
