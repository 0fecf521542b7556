"""The values of an assessment file: plain numbers, numbers with units, and distributions."""

import math
import re
import unicodedata
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Annotated, Any

from pydantic import AfterValidator, BaseModel, BeforeValidator, Field, PlainValidator

from lqi.common.errors import KeyedError

# Beyond these an input is a slip of the pen. The sums allow for the smallest currencies.
MOST_PEOPLE, MOST_MONEY, MOST_YEARS, MOST_A_YEAR = 1e10, 1e24, 1e6, 1e10

_WRITTEN = re.compile(r"([-+]?(?:\d[\d_]*\.?\d*|\.\d+)(?:[eE][-+]?\d+)?)\s*([^\d\s.,'].*)")
_ABSURD = "{value:g} is beyond belief; the most is {high:g}. Check the exponent and the unit"
COMPENSATIONS = ("slsc", "shc")
_DAY = 86_400
_YEAR = 365.25 * _DAY
_SECONDS = {"s": 1, "min": 60, "h": 3600} | {
    name + plural: length
    for name, length in {
        "second": 1,
        "minute": 60,
        "hour": 3600,
        "day": _DAY,
        "week": 7 * _DAY,
        "month": _YEAR / 12,
        "year": _YEAR,
    }.items()
    for plural in ("", "s")
}


@dataclass(frozen=True)
class Amount:
    """Money or a concentration. Its unit is a label, and unlike labels are never added."""

    value: float
    unit: str


@dataclass(frozen=True, eq=False)
class Parser:
    """Reads a key's value, and tells the key's record how one is written."""

    read: Callable[[object], Any]
    example: str = ""
    names: tuple[str, ...] = ()
    uncertain: bool = False

    def __call__(self, written: object) -> Any:
        return self.read(written)


@dataclass(frozen=True)
class Within:
    """A range, with advice for a value outside it. `low` itself is allowed unless `above`."""

    low: float = -math.inf
    high: float = math.inf
    advice: str = ""
    above: bool = False

    def __call__(self, written: Any) -> Any:
        value = written.value if isinstance(written, Amount) else written
        if value > self.high or value < self.low or (self.above and value == self.low):
            raise ValueError(self.advice.format(value=value, high=self.high))
        return written


def unit_label(text: str) -> str:
    """One spelling for µ and μ, m³ and m3, and 'per' and '/'."""
    spaced = " ".join(unicodedata.normalize("NFKC", text).split())
    return re.sub(r"\s*(?:/|\bper\b)\s*", "/", spaced)


def _amount(written: object, example: str) -> Amount:
    match = _WRITTEN.fullmatch(written.strip()) if isinstance(written, str) else None
    if match is None or _is_number(written):
        fault = "the unit is missing" if _is_number(written) else f"{written!r} cannot be read"
        raise ValueError(f'{fault}; write a number and its unit in quotes, such as "{example}"')
    if not math.isfinite(value := float(match[1])):
        raise ValueError("the number is too large")
    return Amount(value, unit_label(match[2]))


def _is_number(written: Any) -> bool:
    try:
        float(written)
    except (TypeError, ValueError, OverflowError):
        return False
    return not isinstance(written, bool)


def measure(units: Mapping[str, float], example: str) -> Parser:
    def parse(written: object) -> float:
        amount = _amount(written, example)
        if amount.unit not in units:
            raise ValueError(f"the unit {amount.unit!r} is not one of {', '.join(units)}")
        return amount.value * units[amount.unit]

    return Parser(parse, example)


@Parser
def plain(written: object) -> float:
    if isinstance(written, bool) or not isinstance(written, int | float):
        raise ValueError(f"{written!r} must be a plain number")
    return float(written)


def tabulated(table: Mapping[str, float], otherwise: Parser = plain) -> Parser:
    """A name from one of the papers' tables may stand for the value."""

    def parse(written: object) -> float:
        if not (isinstance(written, str) and written[:1].isalpha()):
            return otherwise(written)
        if written not in table:
            raise ValueError(f"{written!r} is not tabulated; give a value, or {', '.join(table)}")
        return table[written]

    return replace(otherwise, read=parse, names=tuple(table))


def _distribution(name: str, values: list[float]) -> object:
    from scipy import stats

    match name, values:
        case "uniform", [low, high] if low < high:
            return stats.uniform(low, high - low)
        case "triangular", [low, mode, high] if low <= mode <= high and low < high:
            return stats.triang((mode - low) / (high - low), low, high - low)
        case "normal", [mean, deviation] if deviation > 0:
            return stats.truncnorm(-mean / deviation, math.inf, mean, deviation)
        case "lognormal", [mean, deviation] if mean > 0 and deviation > 0:
            variance = math.log1p((deviation / mean) ** 2)
            return stats.lognorm(math.sqrt(variance), scale=mean * math.exp(-variance / 2))
        case "pareto", [scale, shape] if scale > 0 and shape > 0:
            return stats.lomax(shape, scale=scale)
    raise ValueError(
        "a distribution is one of uniform = [lowest, highest], triangular = [lowest, mode, "
        "highest], normal or lognormal = [mean, deviation], and pareto = [scale, shape]"
    )


def named(table: Mapping[str, float], otherwise: Parser = plain) -> BeforeValidator:
    return BeforeValidator(tabulated(table, otherwise))


def uncertain(parse: Parser) -> PlainValidator:
    """One value that is not negative, or a table that names a distribution of such."""

    def one(written: object, parser: Parser = parse) -> float:
        if not 0 <= (value := parser(written)) < math.inf:
            raise ValueError("must be zero or more")
        return value

    def read(written: object) -> object:
        if not isinstance(written, dict):
            return one(written)
        name, values = next(iter(written.items())) if len(written) == 1 else ("", [])
        listed = values if isinstance(values, list) else []
        shape_at = 1 if name == "pareto" else None
        return _distribution(
            name, [one(value, plain if i == shape_at else parse) for i, value in enumerate(listed)]
        )

    return PlainValidator(replace(parse, read=read, uncertain=True))


def _money(written: object) -> Amount:
    amount = _amount(written, "1200 EUR")
    if "/" in amount.unit:
        raise ValueError('give the money alone, such as "1200 EUR"; the key says what it is per')
    return Within(-MOST_MONEY, MOST_MONEY, _ABSURD)(amount)


def _compensation(written: object) -> Amount | str:
    if isinstance(written, str) and written[:1].isalpha():
        if written not in COMPENSATIONS:
            raise ValueError(f"give a sum of money, or {' or '.join(COMPENSATIONS)}")
        return written
    return _not_negative(_money(written))


def _money_a_year(written: object) -> Amount:
    amount = _amount(written, "300 EUR/day")
    money, _, period = amount.unit.rpartition("/")
    if not money or period not in _SECONDS:
        raise ValueError('the period is missing; write it as in "300 EUR/day" or "600 EUR/year"')
    return Amount(amount.value * _YEAR / _SECONDS[period], money)


_not_negative = Within(0, advice="must be zero or more")


def at_most(high: float) -> AfterValidator:
    return AfterValidator(Within(high=high, advice=_ABSURD))


def given(keys: BaseModel, *names: str) -> list[str]:
    return [name for name in names if name in keys.model_fields_set]


def require_one(keys: BaseModel, *names: str, optional: bool = False) -> None:
    found = given(keys, *names)
    if len(found) > 1:
        raise ValueError(f"give only one of {' and '.join(found)}")
    if not found and not optional:
        raise ValueError(f"give one of {', '.join(names)}")


def require_distinct_names(key: str, items: Sequence[Any]) -> None:
    names = [item.name for item in items]
    if twice := [name for name in names if names.count(name) > 1]:
        raise KeyedError(key, f"the name {twice[0]!r} is used twice; give each its own")


def refuse(keys: BaseModel, names: tuple[str, ...], reason: str) -> None:
    """A key that would have no effect is a mistake."""
    if found := given(keys, *names):
        raise KeyedError(found[0], f"{reason}, so remove {' and '.join(found)}")


seconds = measure(_SECONDS, "30 s")
metres = measure({"m": 1, "cm": 0.01, "km": 1000}, "50 m")
speed = measure({"m/s": 1, "km/h": 1 / 3.6, "m/h": 1 / 3600}, "1.2 m/s")
area = measure({"m2": 1}, "60 m2")
years = measure({unit: length / _YEAR for unit, length in _SECONDS.items()}, "50 years")
yearly = measure({f"/{unit}": _YEAR / _SECONDS[unit] for unit in ("year", "day")}, "0.002 /year")

IN_UNIT_RANGE = AfterValidator(Within(0, 1, "must be from 0 to 1, not {value:g} (5% is 0.05)"))
NOT_NEGATIVE = AfterValidator(_not_negative)
ABOVE_ZERO = AfterValidator(Within(0, advice="must be above zero", above=True))
_RATE = Within(0, 0.5, "must be a fraction from 0 to 0.5, not {value:g} (3% is 0.03)")

Number = Annotated[float, Field(strict=True)]
Count = Annotated[Number, Field(ge=0)]
Positive = Annotated[Number, Field(gt=0)]
People = Annotated[Count, at_most(MOST_PEOPLE)]
SomePeople = Annotated[Positive, at_most(MOST_PEOPLE)]
Probability = Annotated[Number, IN_UNIT_RANGE]
Rate = Annotated[Number, AfterValidator(_RATE)]
Interest = Annotated[Rate, Field(gt=0)]
Switch = Annotated[bool, Field(strict=True)]

Area = Annotated[float, BeforeValidator(area), Field(gt=0)]
Seconds = Annotated[float, BeforeValidator(seconds), Field(ge=0)]
Years = Annotated[float, BeforeValidator(years), Field(ge=0), at_most(MOST_YEARS)]
Period = Annotated[Years, Field(gt=0)]
SignedFrequency = Annotated[float, BeforeValidator(yearly), at_most(MOST_A_YEAR)]
Frequency = Annotated[SignedFrequency, Field(ge=0)]

Labelled = Annotated[Amount, PlainValidator(Parser(lambda x: _amount(x, "2 pCi/l"), "2 pCi/l"))]
SignedMoney = Annotated[Amount, PlainValidator(Parser(_money, "1200 EUR"))]
Money = Annotated[SignedMoney, NOT_NEGATIVE]
PositiveMoney = Annotated[SignedMoney, ABOVE_ZERO]
Compensation = Annotated[
    Amount | str, PlainValidator(Parser(_compensation, "1200 EUR", COMPENSATIONS))
]
MoneyAYear = Annotated[Amount, PlainValidator(Parser(_money_a_year, "300 EUR/day")), NOT_NEGATIVE]


def require_believable(key: str, people: float) -> None:
    """For a number of people that several keys make together."""
    if people > MOST_PEOPLE:
        raise KeyedError(key, f"comes to {people:g} people, more than there are")
