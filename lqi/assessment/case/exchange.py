"""The unit that a case counts in, and the rates that lead to it."""

import math
from collections.abc import Iterator, Mapping

from lqi.assessment.case import quantities as qty
from lqi.assessment.case.society import MONEY, Society
from lqi.common.errors import KeyedError
from lqi.common.messages import Say, Text
from lqi.common.phrases import name_of

# More than a few years' inflation would explain.
FAR_FROM_PARITY = 1.1
SCALES = {"thousand": 1e3, "million": 1e6, "mio": 1e6, "mn": 1e6, "billion": 1e9, "bn": 1e9}


def unscaled(unit: str) -> qty.Amount:
    """What one of a unit such as "million CHF" is without its word for a number."""
    word, _, rest = unit.partition(" ")
    scale = SCALES.get(word.lower().removesuffix(".").removesuffix("s"))
    return qty.Amount(scale, rest) if scale and rest else qty.Amount(1, unit)


def units_in(value: object) -> Iterator[str]:
    """The labels of all sums and concentrations in a case's keys."""
    if isinstance(value, qty.Amount):
        yield value.unit
    elif isinstance(value, dict):
        yield from value
        yield from units_in(list(value.values()))
    elif isinstance(value, list | tuple):
        for item in value:
            yield from units_in(item)
    elif hasattr(value, "model_fields_set"):
        yield from units_in(list(vars(value).values()))


class Exchange:
    """The file's own rates come first, and then the warehouse's for the country's currency."""

    def __init__(self, own: Mapping[str, qty.Amount], society: Society, units: set[str]) -> None:
        self._own, self._society = list(own.items()), society
        for source, rate in self._own:
            one, other = unscaled(source), unscaled(rate.unit)
            if one.unit == other.unit and not math.isclose(one.value, rate.value * other.value):
                raise KeyedError(
                    f"conversions.{source}",
                    f"is {one.value / other.value:g} {rate.unit}, not {rate.value:g}. Remove it.",
                )
        units = {unscaled(unit).unit for unit in units}
        self._used: list[tuple[str, qty.Amount]] = []
        self.unit = society.money_unit or ""
        has_own_money = society.own.keys() & MONEY
        if not has_own_money and self.unit not in units_in(dict(own)):
            local = (rate.unit for _, rate in society.local_rates if rate.unit in units)
            self.unit = next(local, self.unit)
        if society.quote:
            self.unit = society.quote.currency

    def _rate(self, source: str, unit: str) -> float | None:
        if source == unit:
            return 1
        for one, rate in self._own + self._society.local_rates:
            if {one, rate.unit} == {source, unit}:
                self._used.append((one, rate))
                return rate.value ** (1 if rate.unit == unit else -1)
        return None

    def convert(self, amount: qty.Amount, unit: str, key: str) -> float:
        given, wanted = unscaled(amount.unit), unscaled(unit)
        if rate := self._rate(amount.unit, unit):
            return amount.value * rate
        if rate := self._rate(given.unit, wanted.unit):
            return amount.value * given.value * rate / wanted.value
        advice = (
            f'give the rate under [conversions] as "{given.unit}" = "… {wanted.unit}", '
            f"with what one {given.unit} is worth"
        )
        if (local := self._society.local_rates) and unit == local[0][0]:
            advice = (
                f"in {local[0][1].unit}, which needs no conversion. For another currency, give "
                f"its worth in {local[0][1].unit} under [conversions]"
            )
        raise KeyedError(
            key,
            f"is in {amount.unit}, but the case counts in {unit}. Write it in {unit}, or {advice}.",
        )

    def basis(self) -> Iterator[Text]:
        if self.unit:
            yield Say("exchange.money", unit=self.unit)
        for source, rate in dict.fromkeys(self._used):
            if (source, rate) in self._own:
                yield Say("exchange.own-rate", source=source, value=rate.value, unit=rate.unit)
            else:
                year = self._society.price_year
                yield Say(
                    "exchange.warehouse-rate",
                    source=source,
                    value=rate.value,
                    unit=rate.unit,
                    year=year,
                )

    def notes(self) -> Iterator[Text]:
        for source, rate in self._own:
            if (source, rate) not in self._used:
                yield Say("exchange.rate-not-needed", source=source, unit=rate.unit)
            elif self._society.local_rates:
                yield from self._against_parity(source, rate)

    def _against_parity(self, source: str, rate: qty.Amount) -> Iterator[Text]:
        dollar, parity = self._society.local_rates[0]
        if dollar not in (source, rate.unit):
            return
        other, given = (rate.unit, rate.value) if source == dollar else (source, 1 / rate.value)
        advice = Say("exchange.use-own-currency", unit=parity.unit)
        if other.partition(" of ")[0] != parity.unit:
            yield (
                Say(
                    "exchange.needs-parity",
                    other=other,
                    name=name_of(self._society.row),
                    advice=advice,
                )
            )
        elif not 1 / FAR_FROM_PARITY < given / parity.value < FAR_FROM_PARITY:
            yield (
                Say(
                    "exchange.far-from-parity",
                    given=given,
                    other=other,
                    value=parity.value,
                    unit=parity.unit,
                    dollar=dollar,
                    amount=given / parity.value,
                    advice=advice,
                )
            )
