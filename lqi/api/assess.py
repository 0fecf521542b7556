"""Answering a decision case."""

import os
from collections.abc import Iterable, Mapping, Sequence
from typing import Any

from lqi.common.assessment import Assessment
from lqi.common.errors import LqiError
from lqi.common.home import Home, HomeArgument


def assess(
    path: str | os.PathLike[str] | Mapping[str, Any],
    *,
    home: HomeArgument = None,
    sweep: str | Mapping[str, Sequence[object] | None] | None = None,
    values: Sequence[object] | None = None,
    prices: int | None = None,
    currency: str | None = None,
    pdf: str | os.PathLike[str] | None = None,
    xlsx: str | os.PathLike[str] | None = None,
    lang: str = "en",
) -> Assessment:
    """Answer a decision case, from a TOML file or from a mapping of the same keys.

    A measure is required if it costs less than the SWTP times the lives that it saves. The
    warehouse is opened only if the case names a country. An error in the case has the path
    of the key at fault as its `key`, such as "designs.2.cost".

    Args:
        path: the case's file, or its keys, or a note's PDF to repeat. Every quantity has its unit.
        home: the home folder; by default `$LQI_HOME`, else `./lqi-data`.
        sweep: a key, such as "alternatives.0.cost", for whose other values the case is answered
            again. For a grid, a mapping from each key to its values or to None.
        values: those of the one key; by default from a quarter to four times its own.
        prices: give sums in the money of this year.
        currency: give sums in this ISO 4217 currency; by default the national one.
        pdf: also write the note to sign, which encloses the case.
        xlsx: also write a workbook.
        lang: the language of those two: "en", "de" or "es". What is returned stays English.

    Returns:
        The `verdict`, `passed`, the `margin`, the `steps` and `notes`, and the kind's `results`.
    """
    from lqi.cases.delivering import deliver
    from lqi.cases.reading import read_case

    if values is not None and not isinstance(sweep, str):
        raise LqiError("values must be a list, and go with the key that sweep names.")
    grid = {sweep: values} if isinstance(sweep, str) else sweep or {}
    if not isinstance(grid, Mapping) or not all(
        listed is None or (isinstance(listed, Iterable) and not isinstance(listed, str))
        for listed in grid.values()
    ):
        raise LqiError("values must be a list, and sweep a key or a mapping from keys to lists.")
    return deliver(read_case(path).in_money(prices, currency), Home.at(home), grid, pdf, xlsx, lang)
