"""Numbers as a reader wants them. What is unknown becomes a dash."""

import math

from markupsafe import Markup

DASH = "–"
Number = float | None


def _known(value: Number) -> bool:
    return value is not None and math.isfinite(value)


def fixed(value: Number, decimals: int = 0, signed: bool = False) -> str:
    if value is None or not _known(value):
        return DASH
    sign = "+" if signed and round(value, decimals) else ""
    return f"{value:{sign}z,.{decimals}f}".replace("-", "−")


def significant(value: Number, digits: int = 3, signed: bool = False) -> str:
    if not value or not _known(value):
        return fixed(value)
    rounded = float(f"{value:.{digits}g}")
    return fixed(rounded, max(digits - 1 - math.floor(math.log10(abs(rounded))), 0), signed)


def percent(value: Number, decimals: int = 1, signed: bool = False) -> str:
    return (
        DASH if value is None or not _known(value) else f"{fixed(100 * value, decimals, signed)}%"
    )


def in_words(value: Number) -> str:
    """5.76 million, or 312,000."""
    rounded = float(f"{value:.3g}") if value else value
    for power, word in ((12, "trillion"), (9, "billion"), (6, "million")):
        if rounded and abs(rounded) >= 10**power:
            return f"{significant(rounded / 10**power)}\N{NO-BREAK SPACE}{word}"
    return significant(rounded)


def scientific(value: Number) -> str:
    if value is None or not _known(value):
        return DASH
    mantissa, exponent = f"{value:.1e}".split("e")
    return Markup("{}\N{NO-BREAK SPACE}×\N{NO-BREAK SPACE}10<sup>{}</sup>").format(
        mantissa, fixed(int(exponent))
    )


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
    return f"{value:,.0f}" if 1000 <= abs(value) < 1e15 else f"{value:.4g}"


def money(value: float) -> str:
    """A sum within a sentence, to three significant figures."""
    return significant(value) if 1e-4 <= abs(value) < 1e15 else f"{value:.3g}"
