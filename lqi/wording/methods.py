"""The options of a method in words."""

from lqi.common.methods import Method
from lqi.common.phrases import Phrase

INCOMES = {
    "gdp": Phrase("GDP"),
    "gdp-held": Phrase("GDP, at most consumption ÷ 0.7 and at least half"),
    "gdp-less-investment": Phrase("GDP less investment"),
    "private": Phrase("private consumption"),
    "consumption-mean": Phrase("private and half of government consumption"),
}
WORKERS = {
    "employed": Phrase("employed"),
    "labour-force": Phrase("labour force"),
    "life-working-time": Phrase("45 working years"),
}
TABLES = {
    "period": Phrase("period"),
    "cohort": Phrase("cohort"),
    "living": Phrase("living cohorts"),
}
DISCOUNTING = {
    "constant": Phrase("constant"),
    "equivalent": Phrase("by generation, equivalent rate"),
    "instantaneous": Phrase("by generation, instantaneous rate"),
    "exact": Phrase("by generation, exact"),
}
FORECASTS = {
    "line": Phrase("straight line of the papers"),
    "lee-carter": "Lee–Carter",
    "pooled": Phrase("pooled over countries"),
    "un": Phrase("UN projection"),
}
ORIGINS = {
    "linked": Phrase("From a lesser source, linked to the better one"),
    "imputed": Phrase("Imputed by the publisher's model"),
    "extrapolated": Phrase("Extrapolated from another year"),
    "borrowed": Phrase("Borrowed from comparable countries"),
    "from_parent": Phrase("Taken from the parent country"),
    "carried_forward": Phrase("Carried forward from an earlier year"),
}
AGES = {"observed": Phrase("observed"), "stable": Phrase("stable")}


def _listed(*parts: str | None) -> Phrase:
    return Phrase("{parts:commas}", parts=list(filter(None, parts)))


def _mean(years: int) -> Phrase | None:
    return Phrase("mean of {years} years", years=years) if years > 1 else None


def income(method: Method) -> str:
    share = method.income
    basis = (
        INCOMES[share] if isinstance(share, str) else Phrase("{share:g}% of GDP", share=100 * share)
    )
    return _listed(basis, _mean(method.income_years))


def _work(method: Method) -> str:
    if method.q is not None:
        return Phrase("fixed, {name} = {value:g}", name="q", value=method.q)
    commuting = Phrase("with commuting") if method.commuting else None
    rule = _listed(WORKERS[method.workers], commuting, _mean(method.average_years))
    if method.w is not None:
        rule = Phrase("fixed, {name} = {value:g}", name="w", value=method.w)
    if not method.q_bounds:
        return rule
    low, high = method.q_bounds
    return Phrase("{rule}; q held to {low:g}–{high:g}", rule=rule, low=low, high=high)


def _table(method: Method) -> str:
    table = TABLES[method.table]
    if method.c_pi_table and method.c_pi_table != method.table:
        table = Phrase(
            "{table}; {other} for the proportional constant",
            table=table,
            other=TABLES[method.c_pi_table],
        )
    latency = Phrase("latency {years:g} years", years=method.latency) if method.latency else None
    return _listed(table, latency)


def _rate(method: Method) -> str:
    if method.discounting != "constant":
        return Phrase(
            "ρ\N{NO-BREAK SPACE}=\N{NO-BREAK SPACE}{rate:.1%}", rate=method.time_preference
        )
    return (
        "n + ζ(1 − ε)"
        if method.discount_rate == "growth"
        else Phrase("{rate:.1%}", rate=method.discount_rate)
    )


def describe(method: Method) -> dict[str, str]:
    equal = method.swtp_uses == "c_delta"
    return {
        Phrase("Income"): income(method),
        Phrase("Workers"): _work(method),
        Phrase("Life table"): _table(method),
        Phrase("Ages"): AGES[method.ages],
        Phrase("Discounting"): _listed(DISCOUNTING[method.discounting], _rate(method)),
        Phrase("Change in mortality"): Phrase("equal at all ages")
        if equal
        else Phrase("proportional"),
    }
