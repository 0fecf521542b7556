"""The marks by which a table says that a figure is a forecast."""

import re

from lqi.sources.tabular.sheets import Labels, Mask, Sheet
from lqi.sources.tabular.words import heading_kind
from lqi.sources.user_tables.economy.layout import EconomyLayout

_WORD = r"forecasts?|projections?|projected|proj\.?|prognosen?|pr[eé]visi[oó]n(?:e?s)?"
# SDMX has the status F, and Eurostat an f among its flags.
_FLAG = r"[bdeprsu]{0,2}f[bdeprsu]{0,2}"
_AFTER_A_NUMBER = re.compile(rf"(?i)\d\s*[(\[]?(?:{_FLAG}|{_WORD})[)\]]?$")
_ALONE, _AMONG_FLAGS = re.compile(f"(?i){_WORD}"), re.compile(f"(?i){_FLAG}")
_OF_FLAGS = re.compile(r"(?i)flag|status")


def are_forecasts(sheet: Sheet, layout: EconomyLayout, column: int) -> Mask:
    """By the figure's own cell, its year, or a label in its row."""

    def cells(at: int) -> Labels:
        return Labels.of(sheet.take(at, layout.rows))

    marked = cells(column).test(_AFTER_A_NUMBER.search)
    marked |= bool(_AFTER_A_NUMBER.search(layout.headings[column]))
    for at, heading in enumerate(layout.headings):
        if at in layout.figures or heading == "ignore":
            continue
        labels = cells(at)
        marked |= labels.test(_ALONE.fullmatch)
        if _OF_FLAGS.search(heading):
            marked |= labels.test(_AMONG_FLAGS.fullmatch)
        elif heading_kind(heading) == "period":
            marked |= labels.test(_AFTER_A_NUMBER.search)
    return marked
