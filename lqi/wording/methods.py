"""The options of a method in words."""

from lqi.common.methods import Method
from lqi.wording.numbers import percent

INCOMES = {
    "gdp": "GDP",
    "gdp-held": "GDP, at most consumption ÷ 0.7 and at least half",
    "gdp-less-investment": "GDP less investment",
    "private": "private consumption",
    "consumption-mean": "private and half of government consumption",
}
WORKERS = {
    "employed": "employed",
    "labour-force": "labour force",
    "life-working-time": "45 working years",
}
TABLES = {"period": "period", "cohort": "cohort", "living": "living cohorts"}
DISCOUNTING = {
    "constant": "constant",
    "equivalent": "by generation, equivalent rate",
    "instantaneous": "by generation, instantaneous rate",
    "exact": "by generation, exact",
}
FORECASTS = {
    "line": "Straight line of the papers",
    "lee-carter": "Lee–Carter",
    "pooled": "Pooled over countries",
    "un": "UN projection",
}
ORIGINS = {
    "linked": "From a lesser source, linked to the better one",
    "imputed": "Imputed by the publisher's model",
    "extrapolated": "Extrapolated from another year",
    "borrowed": "Borrowed from comparable countries",
    "from_parent": "Taken from the parent country",
    "carried_forward": "Carried forward from an earlier year",
}


def income(method: Method) -> str:
    share = method.income
    mean = f", mean of {method.income_years} years" if method.income_years > 1 else ""
    return (INCOMES[share] if isinstance(share, str) else f"{100 * share:g}% of GDP") + mean


def _work(method: Method) -> str:
    if method.q is not None:
        return f"fixed, q = {method.q:g}"
    held = "; q held to {:g}–{:g}".format(*method.q_bounds) if method.q_bounds else ""
    if method.w is not None:
        return f"fixed, w = {method.w:g}{held}"
    mean = f", mean of {method.average_years} years" if method.average_years > 1 else ""
    return WORKERS[method.workers] + (", with commuting" if method.commuting else "") + mean + held


def describe(method: Method) -> dict[str, str]:
    table = TABLES[method.table]
    if method.c_pi_table not in (None, method.table):
        table += f"; {TABLES[method.c_pi_table or method.table]} for the proportional constant"
    if method.discounting != "constant":
        rate = f"ρ\N{NO-BREAK SPACE}=\N{NO-BREAK SPACE}{percent(method.time_preference)}"
    else:
        rate = "n + ζ(1 − ε)" if method.discount_rate == "growth" else percent(method.discount_rate)
    return {
        "Income": income(method),
        "Workers": _work(method),
        "Life table": table + (f", latency {method.latency:g} years" if method.latency else ""),
        "Ages": method.ages,
        "Discounting": f"{DISCOUNTING[method.discounting]}, {rate}",
        "Change in mortality": "equal at all ages"
        if method.swtp_uses == "c_delta"
        else "proportional",
    }
