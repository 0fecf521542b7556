"""The columns that label rows: their sex, year, place, measure and source."""

import re
from collections.abc import Callable
from difflib import get_close_matches
from typing import NamedTuple

import numpy as np

from lqi.common.errors import FileError
from lqi.sources.countries import alpha_2_codes
from lqi.sources.publishers import OWN, PUBLISHERS
from lqi.sources.tabular import words
from lqi.sources.tabular.periods import parse_period
from lqi.sources.tabular.sheets import Indices, Labels, Sheet
from lqi.sources.user_tables.places import doubts, is_aggregate, resolve_places, sure_country
from lqi.sources.user_tables.regions import region_code

SKIPPED = "skipped"
OTHER = "column "
PROJECTED, OBSERVED = "projected", "observed"
_MARKS = dict.fromkeys(["true", "t", "yes", "y", "1", "x", PROJECTED], PROJECTED)
_MARKS |= dict.fromkeys(["false", "f", "no", "n", "0", "", OBSERVED], OBSERVED)
_MOST_LABELS = 60
_REMARKS = re.compile("freq|flag|status|unit|note|symbol", re.IGNORECASE)
_USEFUL = {"qx": 4, "mx": 4, "lx": 3, "deaths": 2, "exposure": 2, "ex": 1, "population": 1}


class Stub(NamedTuple):
    heading: str
    labels: Labels

    @property
    def kind(self) -> str:
        return words.heading_kind(self.heading)

    @property
    def names(self) -> list[str]:
        return [name for name in self.labels.names if name]


def read_stubs(sheet: Sheet, rows: Indices, headings: dict[int, str]) -> list[Stub]:
    """A blank means "as above" only while the names to its left stay the same."""
    stubs, breaks = [], np.zeros(len(rows), bool)
    for column, heading in headings.items():
        stub = Stub(heading, Labels.of(sheet.take(column, rows)))
        # A blank among the marks means "no".
        if not marks_projections(heading):
            stub = Stub(heading, stub.labels.filled_down(breaks))
        if stub.kind in ("country", "region") and not all(map(str.isdigit, stub.names)):
            breaks[1:] |= np.diff(stub.labels.codes) != 0
        shown = stub.kind or ("labels" if stub.names else "nothing")
        sheet.reading[column] = f"{heading[:40]!r} as {shown.replace('period', 'year')}"
        stubs.append(stub)
    return stubs


def row_facts(sheet: Sheet, rows: Indices, stubs: list[Stub]) -> dict[str, Labels]:
    """By facet. A column that gives none is kept under its heading, to choose rows by."""
    marks = [stub for stub in stubs if marks_projections(stub.heading)]
    stubs = [stub for stub in stubs if stub.names and not marks_projections(stub.heading)]
    facts, used = {PROJECTED: _projected(sheet, rows, marks[0])} if marks else {}, []
    for facet, find in (("period", _period), ("sex", _sex), ("measure", _measure)):
        if found := find(sheet, rows, stubs):
            used.append(found[0])
            facts[facet] = found[1]
    rest = [stub for stub in stubs if not any(stub is taken for taken in used)]
    if place := _place(sheet, rows, rest):
        facts["place"] = place
    for stub in stubs:
        if stub.heading.lower() == "source":
            facts["source"] = publishers(sheet, rows, stub.labels)
        elif len(stub.names) <= _MOST_LABELS and not stub.kind:
            if any(map(words.scale_of, stub.names)):
                facts["per"] = stub.labels.map(lambda label: str(words.scale_of(label) or ""))
            if any(map(words.in_thousands, stub.names)):
                facts["thousands"] = stub.labels.map(lambda x: "yes" * words.in_thousands(x))
    return facts | {OTHER + stub.heading: stub.labels for stub in [*rest, *used[-1:], *marks]}


def _require(sheet: Sheet, rows: Indices, stub: Stub, read: Labels, what: str) -> Labels:
    unread = ~read.test(bool)
    if unread.any():
        first = unread.argmax()
        label = stub.labels.names[stub.labels.codes[first]][:40]
        remedy = f'Correct it, or give --column "{label}=MEANING".' if label else "Fill it in."
        problem = f"{label!r} is not {what}" if label else f"the {stub.heading} is blank"
        raise FileError(sheet.at(rows[first]), f"{problem}. {remedy}{sheet.also(rows[unread])}")
    return read


def marks_projections(heading: str) -> bool:
    return heading.strip().lower() == PROJECTED


def _projected(sheet: Sheet, rows: Indices, stub: Stub) -> Labels:
    read = stub.labels.map(lambda label: _MARKS.get(label.lower().removesuffix(".0"), ""))
    return _require(sheet, rows, stub, read, "true or false")


def _period_label(label: str) -> str:
    # HMD gives a year in which the territory changed twice: before (1959-) and after (1959+).
    return SKIPPED if re.fullmatch(r"\d{4}-|ignore", label) else str(parse_period(label) or "")


def _period(sheet: Sheet, rows: Indices, stubs: list[Stub]) -> tuple[Stub, Labels] | None:
    def rank(stub: Stub) -> tuple[bool, bool, int]:
        share = _share(stub, _period_label)
        plain = stub.heading.lower() == "year"
        possible = stub.kind in ("", "period") and not words.is_aside(stub.heading)
        return plain or (possible and share > 0.7), stub.kind == "period", len(stub.names)

    best = max(stubs, key=rank, default=None)
    if best is None or not rank(best)[0]:
        return None
    return best, _require(sheet, rows, best, best.labels.map(_period_label), "a year or a period")


def _sex(sheet: Sheet, rows: Indices, stubs: list[Stub]) -> tuple[Stub, Labels] | None:
    candidates = []
    for stub in stubs:
        if len(stub.names) <= _MOST_LABELS and stub.kind in ("", "sex"):
            lettered = set(stub.names) <= {"F", "M"} and not _REMARKS.search(stub.heading)
            sexes = words.sexes_of(stub.names, codes=stub.kind == "sex" or lettered)
            share = np.mean([bool(sex) for sex in sexes.values()])
            if stub.kind == "sex" or share >= 0.5:
                worded = sum(bool(words.sex_of(name)) for name in stub.names)
                candidates.append(((share, worded), stub, sexes))
    if not candidates:
        return None
    _, stub, sexes = max(candidates, key=lambda candidate: candidate[0])

    def meaning(label: str) -> str:
        unknown = words.is_unknown(label) or label == "ignore"
        return sexes.get(label) or (SKIPPED if unknown else "")

    read = stub.labels.map(meaning)
    if stub.kind == "sex" or all(map(words.is_only_a_sex, stub.names)):
        _require(sheet, rows, stub, read, "female, male or both")
    return stub, read


def _measure(sheet: Sheet, rows: Indices, stubs: list[Stub]) -> tuple[Stub, Labels] | None:
    def rank(stub: Stub) -> int:
        if stub.kind not in ("", "value") or len(stub.names) > _MOST_LABELS:
            return 0
        named = (name for name in stub.names if len(name) > 1 or "q" in stub.names)
        return sum(_USEFUL.get(measure, 0) for measure in set(map(words.measure_of, named)))

    best = max(stubs, key=rank, default=None)
    if best is None or not rank(best):
        return None
    return best, best.labels.map(lambda label: words.measure_of(label) or words.IGNORED)


def _share(stub: Stub, holds: Callable[[str], object]) -> float:
    return float(np.mean([bool(holds(name)) for name in stub.names[:500]]))


def _place(sheet: Sheet, rows: Indices, stubs: list[Stub]) -> Labels | None:
    def rank(stub: Stub) -> tuple[float, float, float]:
        is_code = alpha_2_codes().__contains__
        return _share(stub, is_code), _share(stub, sure_country), -_share(stub, str.isdigit)

    def is_national(stub: Stub) -> bool:
        unheaded = not stub.kind and not words.is_aside(stub.heading)
        return stub.kind == "country" or (unheaded and rank(stub)[1] > 0.5)

    if parent := sheet.parent:
        # The names tell which column has the regions, whatever it is headed.
        known = [
            (_share(stub, lambda x: region_code(x, parent)), -n) for n, stub in enumerate(stubs)
        ]
        if known and max(known)[0] >= 0.3:
            main = stubs[-max(known)[1]]
            return _require(sheet, rows, main, _resolved(sheet, main), "a place")
    national = sorted(filter(is_national, stubs), key=rank, reverse=True)
    # Beside a column of countries, a `region` is a part of one, unless it groups them.
    regional = [
        stub
        for stub in stubs
        if stub.kind == "region"
        and not (national and len(stub.names) < len(national[0].names))
        and not (national and all(map(is_aggregate, stub.names)))
    ]
    regional.sort(key=lambda stub: (len(stub.names), rank(stub)), reverse=True)
    if not national and not regional:
        return None
    main = (regional or national)[0]
    place = _resolved(sheet, main)
    if regional and national:
        place = place.map(lambda label: "" if words.is_total(label) else label)
        place = place.otherwise(_resolved(sheet, national[0]))
    # The UN leaves an aggregate's code blank, and its name is then not to be taken for a country's.
    for stub in sorted(national[1:], key=lambda stub: rank(stub)[1:], reverse=True):
        if len(stub.names) > len(main.names) or not place.test(bool).all():
            place = place.otherwise(stub.labels)
    return _require(sheet, rows, main, place, "a place")


def _resolved(sheet: Sheet, stub: Stub) -> Labels:
    places = resolve_places(stub.names, stub.kind == "region", sheet.parent)
    sheet.notes += doubts(places)
    return stub.labels.map(lambda label: places.get(label, ""))


def publishers(sheet: Sheet, rows: Indices, labels: Labels) -> Labels:
    """A `source` column. One that names no publisher of ours is the user's own remark."""
    for code, label in enumerate(labels.names):
        if label and label.lower() not in PUBLISHERS:
            meant = get_close_matches(label.lower(), PUBLISHERS, 1, 0.75)
            if meant:
                raise FileError(
                    sheet.at(rows[(labels.codes == code).argmax()]),
                    f"the source {label!r} is "
                    f"not known. Write {meant[0]}, or {OWN} for your own figures.",
                )
    if others := [label for label in labels.names if label and label.lower() not in PUBLISHERS]:
        sheet.notes.append(f"The source {others[0]!r} is no known publisher; it ranks as your own.")
    return labels.map(lambda label: label.lower() if label.lower() in PUBLISHERS else OWN)
