"""Applying --column: a heading gains a meaning, and keeps what else it says."""

import re
from dataclasses import replace

import pyarrow.compute as pc

from lqi.sources.dataset import VARIABLES
from lqi.sources.tabular import words
from lqi.sources.tabular.options import ReadOptions
from lqi.sources.tabular.periods import parse_period, period_mentioned
from lqi.sources.tabular.sheets import Sheet
from lqi.sources.user_tables.economy import series

_LETTERS = {"m": "male", "f": "female"}


def with_meaning(label: str, meaning: str) -> str:
    is_figure = words.measure_of(meaning) not in ("", words.IGNORED) or meaning in VARIABLES
    if not (is_figure or words.is_only_a_sex(meaning) or parse_period(meaning)):
        return meaning
    kept = []
    if not is_figure and (measure := words.measure_of(label)):
        kept.append("ignore" if measure == words.IGNORED else measure)
    if not words.sex_of(meaning):
        kept.append(words.sex_of(label) or _LETTERS.get(label.lower(), "") * is_figure)
    prices = series.constant_prices(label)
    if not parse_period(meaning) and not prices:
        kept.append(str(period_mentioned([label]) or ""))
    if scale := words.scale_of(label):
        kept.append("%" if scale == 100 else f"per {scale:.0f}")
    if meaning in VARIABLES:
        kept += [prices, *series.MONEY_WORDS.findall(label)]
        kept += [
            word
            for word, pattern in series.SCALE_WORDS.items()
            if pattern.search(words.folded(label))
        ]
    elif words.in_thousands(label):
        kept.append("thousands")
    return f"{meaning} ({' '.join(filter(None, kept))})" if any(kept) else meaning


def relabelled(sheet: Sheet, options: ReadOptions) -> Sheet:
    columns, name = sheet.columns, sheet.name
    for label, meaning in options.columns.items():
        found = [pc.equal(column, label) for column in columns]
        if not any(pc.any(mask).as_py() for mask in found):
            plain = [pc.utf8_lower(pc.replace_substring_regex(c, r"\s+", " ")) for c in columns]
            found = [pc.equal(column, re.sub(r"\s+", " ", label.lower())) for column in plain]
        if name == label or any(pc.any(mask).as_py() for mask in found):
            options.used.add(f"columns {label}")
        meant = with_meaning(label, meaning)
        columns = [pc.if_else(m, meant, c) for m, c in zip(found, columns, strict=True)]
        name = meant if name == label else name
    return replace(sheet, columns=columns, name=name, parent=options.parent)
