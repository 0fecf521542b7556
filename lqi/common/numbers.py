"""Numbers as a reader wants them. What is unknown becomes a dash."""

import math

from lqi.common.language import current

DASH = "–"
Number = float | None


LARGE = {
    12: "{number}\N{NO-BREAK SPACE}trillion",
    9: "{number}\N{NO-BREAK SPACE}billion",
    6: "{number}\N{NO-BREAK SPACE}million",
}


def localised(number: str) -> str:
    return number.translate(current().marks)


def _known(value: Number) -> bool:
    return value is not None and math.isfinite(value)


def fixed(value: Number, decimals: int = 0, signed: bool = False) -> str:
    if value is None or not _known(value):
        return DASH
    sign = "+" if signed and round(value, decimals) else ""
    return localised(f"{value:{sign}z,.{decimals}f}").replace("-", "−")


def significant(value: Number, digits: int = 3, signed: bool = False) -> str:
    if not value or not _known(value):
        return fixed(value)
    rounded = float(f"{value:.{digits}g}")
    return fixed(rounded, max(digits - 1 - math.floor(math.log10(abs(rounded))), 0), signed)


def percent(value: Number, decimals: int = 1, signed: bool = False) -> str:
    if value is None or not _known(value):
        return DASH
    return fixed(100 * value, decimals, signed) + localised("%")


def in_words(value: Number) -> str:
    """5.76 million, or 312,000."""
    rounded = float(f"{value:.3g}") if value else value
    for power, words in LARGE.items():
        if rounded and abs(rounded) >= 10**power:
            return current().words.get(words, words).format(number=significant(rounded / 10**power))
    return significant(rounded)


def money_scale(largest: float) -> tuple[float, str]:
    if largest >= 1e10:
        return 1e9, "billions"
    return (1e6, "millions") if largest >= 1e6 else (1e3, "thousands")


def figure(value: str | Number) -> str:
    """A value of a table or a step: four digits, and large ones in full."""
    if value is None:
        return "none"
    if isinstance(value, str):
        return value
    return localised(f"{value:,.0f}" if 1000 <= abs(value) < 1e15 else f"{value:.4g}")


def money(value: float) -> str:
    """A sum within a sentence, to three significant figures."""
    return significant(value) if 1e-4 <= abs(value) < 1e15 else localised(f"{value:.3g}")
