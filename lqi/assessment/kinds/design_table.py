"""Which of an engineer's own designs does the LQI admit? (Lentz 4.7, Rackwitz 5)"""

from typing import Any, NamedTuple, Self

from pydantic import model_validator

from lqi.assessment.case import quantities as qty
from lqi.assessment.rules.choosing import Offer, best, open_end, rival
from lqi.assessment.rules.criteria import LQI, OPTIMUM
from lqi.assessment.rules.reporting import report, what_governs
from lqi.assessment.rules.risk import Risk
from lqi.assessment.structures.designs import Designs
from lqi.assessment.structures.structure import (
    Structure,
    note_free_choice,
    open_ended,
    plot_cost_and_risk,
)
from lqi.assessment.worksheet import Worksheet
from lqi.common.assessment import Finding, Margin
from lqi.common.errors import KeyedError
from lqi.common.messages import Say, Text, sentences
from lqi.transforms.decisions import reliability
from lqi.transforms.decisions.facility import Facility
from lqi.transforms.decisions.financing import yearly_share
from lqi.transforms.decisions.selection import increments


class Row(NamedTuple):
    """`yearly` is society's cost by the year, and `owner` the present value of the owner's."""

    name: str
    cost: float
    rate: float
    deaths: float
    yearly: float
    owner: float

    @property
    def lives(self) -> float:
        return self.rate * self.deaths

    @property
    def beta(self) -> float:
        return reliability.index(self.rate)

    @property
    def risk(self) -> Risk:
        return Risk([(self.rate, self.deaths)])

    def offer(self, swtp: float) -> Offer:
        return Offer(self.yearly, swtp * self.lives, self.name)


def _row(rows: list[Row], offer: Offer) -> Row:
    return next(row for row in rows if row.name == offer.name)


def _limit(rows: list[Row], swtp: float) -> Row:
    return _row(rows, best(row.offer(swtp) for row in rows))


def _rival(row: Row, rows: list[Row], swtp: float) -> Row | None:
    safer = rival(row.offer(swtp), (other.offer(swtp) for other in rows))
    return _row(rows, safer) if safer else None


class Keys(Structure):
    designs: Designs
    fatalities: qty.SomePeople | None = None
    interest_rate: qty.Interest = reliability.INTEREST_RATE
    obsolescence_rate: qty.Rate = reliability.OBSOLESCENCE_RATE
    service_life: qty.Period | None = None
    failure_cost: qty.Money | None = None
    owner_interest_rate: qty.Interest | None = None
    check: str | None = None
    complete: qty.Switch = False

    @model_validator(mode="after")
    def _is_complete(self) -> Self:
        qty.require_one(self, "obsolescence_rate", "service_life", optional=True)
        names = [design.name for design in self.designs]
        if len(names) < 2:
            raise KeyedError("designs", "give at least two, since the LQI compares them")
        if self.check is not None and self.check not in names:
            raise KeyedError("check", f"must be one of {', '.join(names)}")
        if all(design.fatalities is not None for design in self.designs):
            qty.refuse(self, ("fatalities",), "every design has its own")
        elif self.fatalities is None:
            raise KeyedError("fatalities", "give the deaths in a failure")
        if self.failure_cost is None:
            qty.refuse(self, ("owner_interest_rate",), "failure_cost is not given")
        return self

    def _rows(self, sheet: Worksheet) -> list[Row]:
        share = yearly_share(self.interest_rate, self.obsolescence_rate, self.service_life)
        formula = "(e^γ − 1) / (1 − e^(−γt))" if self.service_life else "γ + ω"
        reference = "Lentz 4.13" if self.service_life else "Rackwitz 4.5"
        sheet.step(Say("yearly-share"), formula, share, Say("a-year"), reference)
        sheet.assumed(self, "interest_rate", *([] if self.service_life else ["obsolescence_rate"]))
        rows = []
        for index, design in enumerate(self.designs):
            cost = owner = sheet.money(design.cost, f"designs.{index}.cost")
            rate = self.yearly(design.probability)
            if self.failure_cost:
                facility = Facility(
                    cost=cost,
                    failure=float,
                    loss=sheet.money(self.failure_cost, "failure_cost"),
                    interest_rate=self.owner_interest_rate or self.interest_rate,
                    obsolescence_rate=0 if self.service_life else self.obsolescence_rate,
                    service_life=self.service_life,
                )
                owner = -facility.value(rate).net
            deaths = self.fatalities if design.fatalities is None else design.fatalities
            rows.append(Row(design.name, cost, rate, deaths or 0, share * cost, owner))
        return sorted(rows, key=lambda row: (-row.lives, -row.cost, row.name))

    def _allowed(self, rows: list[Row], swtp: float) -> list[Row]:
        """The best first."""
        met = [row for row in rows if self.limits.allow(row.risk)]
        admitted = (row for row in met if not _rival(row, met, swtp))
        return sorted(admitted, key=lambda row: (row.owner, row.lives, row.name))

    def _open_end(self, rows: list[Row], swtp: float) -> tuple[float, float] | None:
        """For the design that is checked, or else for the one to take."""
        judged = [row for row in rows if row.name == self.check] or self._allowed(rows, swtp)
        if self.complete or not judged:
            return None
        return open_end([row.offer(swtp) for row in rows], judged[0].offer(swtp))

    def _tabulate(self, sheet: Worksheet, rows: list[Row], swtp: float) -> list[dict[str, Any]]:
        first, allowed = rows[0], self._allowed(rows, swtp)
        further = increments(
            [row.yearly - first.yearly for row in rows], [first.lives - row.lives for row in rows]
        )
        found: list[dict[str, Any]] = [
            {
                "name": row.name,
                "cost": row.cost,
                "beta": row.beta,
                "failure_probability": row.rate,
                "societal_cost": row.yearly + swtp * row.lives,
                "incremental_cost_per_life": increment,
                "owner_cost": row.owner,
                "admissible": row in allowed,
            }
            for row, increment in zip(rows, further, strict=True)
        ]
        header = (
            Say("design"),
            Say("cost"),
            Say("design-table.yearly-beta"),
            Say("design-table.yearly-pf"),
            "y·C + SWTP·N·Pf",
            Say("per-further-life"),
        )
        sheet.table(
            Say("design-table.the-designs-in", unit=sheet.unit),
            (*header, Say("design-table.to-the-owner"), Say("allowed")),
            (
                (*list(row.values())[:-1], Say("yes") if row["admissible"] else Say("no"))
                for row in found
            ),
        )
        return found

    def _named(self, row: Row) -> Text:
        return Say("design-with-index", name=row.name, beta=self.spoken(row.beta))

    def _verdict(
        self, sheet: Worksheet, rows: list[Row], swtp: float
    ) -> tuple[Text, Margin, Text, Row]:
        limit, allowed = _limit(rows, swtp), self._allowed(rows, swtp)
        demand = Say("design-table.limit-is", design=self._named(limit))
        if not allowed:
            row = min(rows, key=lambda row: self.limits.excess(row.risk))
            check = self.limits.strictest(row.risk)
            assert check
            none = Say("design-table.none-meets", label=check.label)
            return sentences(demand, none), check.margin, check.label, row
        row = next((row for row in rows if row.name == self.check), allowed[0])
        safer = None if row in allowed else _rival(row, rows, swtp)
        most = safer.lives if safer else max(limit.lives, row.lives)
        lqi = Margin(
            Say("design-table.lives-lost-against-the-limit"), row.lives, most, Say("a-year")
        )
        governing, margin = self.limits.governing(row.risk, lqi)
        assert margin
        if margin.met and (ends := self._open_end(rows, swtp)):
            label = Say("design-table.risk-left")
            verdict = open_ended(
                Say("structure.table"), self._named(limit), rows[-1].lives < limit.lives
            )
            return verdict, Margin(label, *ends, Say("unit-a-year", unit=sheet.unit)), LQI, row
        named, other = self._named(row), allowed[0]
        if not self.check:
            verdict = sentences(
                Say("design-table.take", named=named),
                Say("design-table.is-the-limit") if row is limit else demand,
            )
            if self.limits.allow(limit.risk):
                governing = LQI if row is limit else OPTIMUM
        elif margin.met:
            verdict = sentences(demand, Say("design-table.admissible", named=named))
        else:
            verdict = sentences(
                demand, Say("design-table.falls-short", named=named, name=other.name)
            )
        others = what_governs(self.limits, governing, row.risk, row.beta)
        return sentences(verdict, others), margin, governing, row

    def answer(self, sheet: Worksheet) -> Finding:
        swtp = sheet.societal("swtp")
        rows = self._rows(sheet)
        limit, allowed = _limit(rows, swtp), self._allowed(rows, swtp)
        sheet.step(
            Say("lqi-limit"),
            Say("design-table.limit-formula"),
            limit.name,
            "",
            Say("cite.memorandum", number=44),
        )
        sheet.step(Say("design-table.its-yearly-reliability-index"), "−Φ⁻¹(Pf)", limit.beta)
        sheet.note(Say("design-table.only-listed"))
        designs = self._tabulate(sheet, rows, swtp)
        verdict, margin, governing, row = self._verdict(sheet, rows, swtp)
        self.note_period(sheet, row.beta)
        if not self.complete:
            note_free_choice(sheet, row.offer(swtp), Say("money-a-year"))

        def outcome(more: float) -> object:
            admitted = [row.name for row in self._allowed(rows, more * swtp)]
            taken = self.check in admitted if self.check else admitted[:1]
            return taken, self._open_end(rows, more * swtp) is None

        sheet.firmness(outcome, swtp)
        cheapest = min(row.yearly for row in rows)
        plot_cost_and_risk(
            sheet,
            Say("index-axis"),
            ((row.beta, row.yearly - cheapest, swtp * row.lives) for row in rows),
            {Say("lqi-limit"): limit.beta, row.name: row.beta},
            names=[row.name for row in rows],
        )
        is_open = self._open_end(rows, swtp) is not None
        return sheet.finish(
            verdict,
            margin,
            swtp=swtp,
            choice=allowed[0].name if allowed and not is_open else None,
            open_end=is_open,
            limit=limit.name,
            acceptable_beta=limit.beta,
            acceptable_beta_for_period=self.period_beta(limit.beta),
            designs=designs,
            governing=governing,
            criteria=report(sheet, self.limits, row.risk, f"“{row.name}”"),
        )
