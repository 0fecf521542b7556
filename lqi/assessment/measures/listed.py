"""Measures as a spreadsheet lists them: each with its costs, and with what it averts a year."""

from collections.abc import Mapping, Sequence
from typing import Annotated, Any, Self

from pydantic import BeforeValidator, Field, model_validator

from lqi.assessment.case import quantities as qty
from lqi.assessment.measures.alternatives import Choice, InjuryValue, Option
from lqi.assessment.measures.spending import Outlay, Spending
from lqi.assessment.rules.risk import Risk
from lqi.assessment.worksheet import Worksheet
from lqi.common.errors import KeyedError
from lqi.common.rounding import meets
from lqi.common.toml_files import Strict

MOST_MEASURES = 10_000
TODAY = ("deaths_today", "deaths_per_accident")


class InjuryClass(Strict):
    weight: qty.Probability = 0
    cost: qty.Money | None = None


def _or_weight(written: object) -> object:
    return written if isinstance(written, dict) else {"weight": written}


InjuryClasses = dict[str, Annotated[InjuryClass, BeforeValidator(_or_weight)]]


def plain_name(name: str) -> str:
    """A heading's capitals and underscores do not count."""
    return " ".join(name.replace("_", " ").casefold().split())


class Measure(Spending):
    name: Annotated[str, Field(min_length=1)]
    site: str = ""
    lives_saved: qty.SignedFrequency = 0
    injuries: dict[str, qty.SignedFrequency] = {}
    damage_avoided: qty.MoneyAYear | None = None
    deaths_today: qty.Frequency | None = None
    deaths_per_accident: qty.SomePeople | None = None

    @model_validator(mode="after")
    def _is_complete(self) -> Self:
        if not qty.given(self, "cost", "yearly_cost"):
            raise KeyedError("cost", "give cost, yearly_cost or both")
        if self.service_life and self.cost is None:
            raise KeyedError("cost", "is missing beside a service_life. Write 0 if there is none")
        if not qty.given(self, "lives_saved", "injuries", "damage_avoided"):
            raise KeyedError(
                "lives_saved", "give the lives, injuries or damage that it averts, or 0"
            )
        return self

    def option(
        self, sheet: Worksheet, key: str, values: Mapping[str, InjuryValue], left: Risk
    ) -> Option:
        once, yearly = (
            sheet.money(getattr(self, name), f"{key}.{name}") for name in ("cost", "yearly_cost")
        )
        damage = sheet.money(self.damage_avoided, f"{key}.damage_avoided")
        hurt = {plain_name(name): count for name, count in self.injuries.items()}
        return Option(
            self.name,
            left,
            Outlay(once, yearly, self.service_life),
            self.service_life,
            lives=self.lives_saved,
            injuries=sum(hurt.values()),
            weighted=self.lives_saved + sum(values[name].deaths * n for name, n in hurt.items()),
            money=damage + sum(values[name].money * n for name, n in hurt.items()),
            by_class=hurt,
            damage=damage,
        )


Measures = Annotated[list[Measure], Field(min_length=1, max_length=MOST_MEASURES)]
# The measures of one site, by their place in the list.
Rows = dict[int, Measure]


def _sites(measures: Sequence[Measure]) -> list[Rows]:
    sites: dict[str | int, Rows] = {}
    for index, measure in enumerate(measures):
        sites.setdefault(" ".join(measure.site.casefold().split()) or index, {})[index] = measure
    return list(sites.values())


def _today(rows: Rows, name: str) -> Any:
    return next((value for row in rows.values() if (value := getattr(row, name)) is not None), None)


def faults(measures: Sequence[Measure], classes: Sequence[str], criteria: bool) -> dict[str, str]:
    """Those that no row shows by itself."""
    found, seen = {}, set()
    for rows in _sites(measures):
        for index, row in rows.items():
            key, today = f"measures.{index}", _today(rows, "deaths_today")
            if (own := (row.site.casefold(), row.name)) in seen:
                found[f"{key}.name"] = (
                    f"{row.name!r} is there twice. Give each its own name or site"
                )
            seen.add(own)
            for name in TODAY:
                if getattr(row, name) not in (None, _today(rows, name)):
                    found[f"{key}.{name}"] = "differs from that in another row of this site"
            if today is None and criteria:
                found[f"{key}.deaths_today"] = "is missing, and the criteria need it"
            if today is not None and not meets(row.lives_saved, today):
                found[f"{key}.lives_saved"] = "is more than the site's deaths_today"
    unweighted = {plain_name(name) for row in measures for name in row.injuries} - set(classes)
    if "" in unweighted:
        found["injury_weight"] = "the measures avert injuries. Give this, an injury_cost or both"
    if named := sorted(unweighted - {""}):
        listed = " and ".join(f'"{name}"' for name in named)
        found["injury_classes"] = (
            f'give the share of a death that {listed} injuries count for, as in "{named[0]}" = 0.1'
        )
    return found


def choices(
    sheet: Worksheet, measures: Sequence[Measure], values: Mapping[str, InjuryValue]
) -> list[Choice]:
    """Where today's deaths are not given, the risk is left empty."""
    found = []
    for rows in _sites(measures):
        today, size = _today(rows, "deaths_today"), _today(rows, "deaths_per_accident") or 1

        def risk(saved: float, today: float | None = today, size: float = size) -> Risk:
            return Risk([] if today is None else [(max(today - saved, 0) / size, size)])

        options = [
            row.option(sheet, f"measures.{i}", values, risk(row.lives_saved))
            for i, row in rows.items()
        ]
        found.append(Choice(next(iter(rows.values())).site, size, Option("", risk(0)), options))
    return found
