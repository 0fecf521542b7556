"""Texts that a warehouse or a table of the codes holds in English, as phrases again."""

import re
from functools import cache
from string import Formatter

from lqi.common.phrases import Phrase
from lqi.sql import schema

# What the refresh writes into notes, reasons and units. A figure is marked `digits`.
NOTES = (
    "{count} tables, {first}–{last}",
    "the level of {year}, carried along real growth",
    "times {factor:digits} for real growth since",
    "all consumption less the government's",
    "{value:digits} in {year}, moved with comparable countries",
    "{factor:digits} times the figure of {parent}",
    "the employed times {factor:digits}, as in {year}",
    "{part:digits} of {whole:digits} people",
    "times {factor:digits}, to meet the level of {source} in {year}",
    "median of {count} countries ({group}, {income}): {codes}",
    "median of {count} countries ({group}): {codes}",
    "{hours:digits} hours a week for {weeks:digits} weeks",
    "it is {factor:digits} times what the nearest other source implies, and breaks with its "
    "neighbouring years",
    "it only repeats the figure of another year",
    "a zero stands for a figure that the publisher does not have",
    "{value:digits} ({unit}) is outside {low:digits} to {high:digits}",
    "fewer than {count} years have measured work time and wages",
    "productivity does not follow work time as the model has it",
    "work time does not follow a falling exponential",
    "the best fit has work time still far above its final level",
    "constant {year} PPP dollars",
    "current PPP dollars",
    "national currency",
    *("fraction", "fraction per year", "persons", "years fitted"),
    *("hours per worker and year", "years of life expectancy"),
    *("the world", "Europe & Central Asia", "East Asia & Pacific", "Latin America & Caribbean"),
    *("Middle East & North Africa", "North America", "South Asia", "Sub-Saharan Africa"),
    *("high income", "upper middle income", "lower middle income", "low income"),
    *("World Bank", "Own table", "{publisher} (sample)", "not stated"),
    *(
        "IMF terms of use",
        "HLD terms of use",
        "WHO data terms of use",
        "Eurostat's reuse policy",
        "OECD terms, section 3",
    ),
    "{cost} cost, {consequences} consequences",
    *("small", "medium", "large", "class {number:digits}"),
    *("normal", "lognormal", "gumbel", "weibull", "gamma", "uniform"),
)


def templates() -> list[str]:
    flags = [record["meaning"] for record in schema.records_of("flags")]
    return [*NOTES, *flags, *schema.variable_labels().values()]


@cache
def _patterns() -> list[tuple[re.Pattern[str], str]]:
    def pattern(template: str) -> re.Pattern[str]:
        parts = (
            re.escape(text) + (f"(?P<{name}>{'[-0-9.,e+]+' if spec else '.+?'})" if name else "")
            for text, name, spec, _ in Formatter().parse(template)
        )
        return re.compile("".join(parts))

    # One without placeholders is surer than one that merely fits.
    return [(pattern(own), own) for own in sorted(templates(), key=lambda own: "{" in own)]


def retold(text: str) -> str:
    """Any other text, such as a user's or an older release's, stays as it is."""
    if isinstance(text, Phrase):
        return text
    if "; " in text:
        return Phrase("{parts:semicolons}", parts=list(map(retold, text.split("; "))))
    for pattern, template in _patterns():
        if found := pattern.fullmatch(text):
            return Phrase(template, **{k: retold(v) for k, v in found.groupdict().items()})
    return text
