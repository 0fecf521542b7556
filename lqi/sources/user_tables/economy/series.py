"""What the words above and beside an economic figure say: its variable, unit and scale."""

import re
from typing import NamedTuple

from babel.numbers import is_currency

from lqi.common.units import UNNAMED_CURRENCY
from lqi.sources.dataset import CURRENT_PPP, VARIABLES, constant_ppp
from lqi.sources.publishers.worldbank import INDICATORS
from lqi.sources.tabular.words import any_of, folded, scale_of

_SYNONYMS = {
    "gdp": "gdp_per_capita gdp_per_head gdp_pc gdp_ppp gdp_per_capita_ppp",
    "gdp_real": "real_gdp real_gdp_per_capita",
    "gdp_local": "gdp_lcu gdp_per_capita_local gdp_national_currency",
    "population": "pop total_population",
    "employment": "employed workers",
    "unemployment_rate": "unemployment",
    "hours": "hours_worked annual_hours hours_per_worker working_hours",
    "weekly_hours": "hours_per_week",
    "w": "work_share work_time_fraction",
    "labour_share": "beta labsh labour_income_share",
    "growth": "gdp_growth growth_rate",
    "population_growth": "pop_growth population_growth_rate",
    "crude_death_rate": "cdr",
}
NAMES = {name: name for name in VARIABLES} | {
    synonym: name for name, listed in _SYNONYMS.items() for synonym in listed.split()
}
PER_HEAD = ("gdp", "gdp_real", "gdp_local", "gdp_usd")
CONSTANT = "constant prices"

# Each description must match the first pattern, and not the second.
_SUBGROUP = r"male|men\b|youth|\bage[sd]?\b(?! 15)|urban|rural|agricul|industr|servic|manufact"
_CHANGE = r"growth|change|index|=\s?100|\bpch\b|rank|annotation"
_PART = rf"{_SUBGROUP}|{_CHANGE}|%|percent|share|ratio|\brate|densit|\bper\b|medium|projec"
_OF_ALL = re.compile(r"all ages|ages?: (all|total)|index for country groups")
_OF_GDP = r".*(%|percent|share).* gdp"
_DESCRIPTIONS = {
    "labour_share": (r"labour (income )?share|share of labour (compensation|income)", _CHANGE),
    "investment_share": (rf"(gross capital formation|total investment){_OF_GDP}", _CHANGE),
    "government_consumption_share": (rf"government (final )?consumption{_OF_GDP}", _CHANGE),
    "private_consumption_share": (rf"(household.*|private) consumption{_OF_GDP}", _CHANGE),
    "ppp": (r"ppp conversion (factor.{1,3}gdp|rate)", "ratio"),
    "weekly_hours": (r"hours.*\bweek|weekly.*hours", f"{_SUBGROUP}|{_CHANGE}"),
    "hours": (
        r"hours.*per (worker|person|employ)|annual.*hours",
        f"{_SUBGROUP}|{_CHANGE}|gdp|total h",
    ),
    "unemployment_rate": (r"unemployment(, total| rate)", f"{_SUBGROUP}|{_CHANGE}"),
    "labour_force": (r"^(total )?labour force", _PART),
    "employment": (r"^(total )?employment|persons engaged|employed persons", _PART + "|hour"),
    "population": (r"^(total )?population", _PART),
    "gdp": (
        r"(?<![a-z])gdp|gross domestic product|b1gq",
        rf"{_CHANGE}|%|percent|share|deflator|per (hour|worker|person emp|employ|unit)|_?eu ?27"
        r"|(?<![a-z])pps|purchasing power standard|gap|debt",
    ),
}
_PER_HEAD = any_of("per (capita|head|inhabitant|person), hab, pc, pcap, percap")
_CONSTANT = any_of(
    r"constant, real, chain*, clv, volumes?, kd, (in|at) \d{4} prices, \d{4} (int*|us)"
)
_PPP = any_of(r"ppp, purchasing power, international, int\.?.?\$")
_DOLLARS = any_of(r"us ?\$, u\.?s\.? dollars?, usd")
_NATIONAL = any_of("lcu, (national|local|domestic) currency, nac, xdc, euros?")
PPS = re.compile(r"(?<![a-z])pps|purchasing power standard")
MONEY_WORDS = re.compile(r"(?<![A-Za-z])(?:[A-Z]{3}|US ?\$)(?![A-Za-z])")
SCALE_WORDS = {
    "thousands": any_of(r"thousands?, ths, '000s?, ^000s?$, (in|x) ?1[ .]?000"),
    "millions": any_of("millions?, mio, mn"),
    "billions": any_of("billions?, bn"),
    "trillions": any_of("trillions?"),
}
_SCALES = {"thousands": 1e3, "millions": 1e6, "billions": 1e9, "trillions": 1e12}
# ISO 4217 codes that a heading hardly means as such.
_NO_CURRENCY = {"ALL", "TOP", "CHE", "PEN", "MAD", "CUP", "GEL", "SOS", "XDC"}


class Series(NamedTuple):
    """`unit` is None where the words leave it open. The figures are multiplied by `scale`."""

    variable: str
    unit: str | None = None
    scale: float = 1
    percent: bool = False
    source: str | None = None


def plain_name(heading: str) -> str:
    """Without what stands in brackets, a percent sign or a year."""
    bare = re.sub(r"\(.*|\[.*|(in )?(%|percent|pct)\W*$|\b(19|20)\d\d$", "", folded(heading))
    return re.sub(r"\W+", "_", bare.replace("labor", "labour")).strip("_")


def constant_prices(text: str) -> str:
    """As "constant 2021 prices", or without the year if none is named. Empty for current prices."""
    plain = folded(text)
    if not _CONSTANT.search(plain) or ("current" in plain and "constant" not in plain):
        return ""
    base = re.search(
        r"(?:constant|chained|in|at)\D{0,3}(\d{4})|(\d{4}) (?:int|us|prices|ppp|dollars)", plain
    )
    return f"constant {base[1] or base[2]} prices" if base else CONSTANT


def _currency(text: str) -> str | None:
    codes = {code for code in MONEY_WORDS.findall(text) if is_currency(code)} - _NO_CURRENCY
    if re.search(r"(?i)\beuros?\b|€", text):
        codes.add("EUR")
    return codes.pop() if len(codes) == 1 else None


def _gdp(variable: str, text: str, told: bool) -> Series:
    """Constant prices stay constant. Only the plain `gdp` lets words choose its money."""
    plain, prices = folded(text), constant_prices(text)
    ppp, dollars = _PPP.search(plain), _DOLLARS.search(plain)
    national = _NATIONAL.search(plain) or (not dollars and _currency(text))
    if prices:
        other_money = not ppp and (dollars or national or not told or variable != "gdp")
        if prices == CONSTANT or other_money or variable in ("gdp_local", "gdp_usd"):
            return Series("gdp_real", CONSTANT)
        return Series(variable, constant_ppp(int(prices.split()[1])))
    if variable != "gdp":
        return Series(variable, _currency(text) if variable == "gdp_local" else None)
    if ppp:
        return Series("gdp", CURRENT_PPP)
    if national:
        return Series("gdp_local", _currency(text) or UNNAMED_CURRENCY)
    return Series("gdp_usd" if dollars else "gdp")


def has_unit(text: str) -> bool:
    plain = folded(text)
    return any(pattern.search(plain) for pattern in (*SCALE_WORDS.values(), _DOLLARS, _NATIONAL))


def _money(text: str) -> str | None:
    """The currency of a total. PPP dollars are none."""
    plain = folded(text)
    if _PPP.search(plain):
        return None
    national = UNNAMED_CURRENCY if _NATIONAL.search(plain) else None
    return _currency(text) or ("USD" if _DOLLARS.search(plain) else national)


def described(text: str) -> str | None:
    """The variable that some words describe. Any GDP per head is `gdp` here."""
    plain = _OF_ALL.sub("", folded(text).replace("labor", "labour"))
    for variable, (wanted, unwanted) in _DESCRIPTIONS.items():
        named = any(re.search(wanted, part.strip()) for part in [plain, *plain.split("|")])
        if named and not re.search(unwanted, plain):
            return None if variable == "gdp" and not _PER_HEAD.search(plain) else variable
    return None


def is_part(variable: str, text: str) -> bool:
    """Whether the words narrow a head count or a GDP, or make a rate of it."""
    if VARIABLES[variable] == "persons":
        return bool(re.search(_PART, _OF_ALL.sub("", folded(text))))
    return variable in PER_HEAD and bool(re.search(_CHANGE, folded(text)))


def by_code(labels: list[str]) -> Series | None:
    """The World Bank's codes, also in the spelling that Our World in Data gives them."""
    for label in labels:
        if (code := label.upper().replace("_", ".")) in INDICATORS:
            variable, divisor = INDICATORS[code]
            unit = CURRENT_PPP if variable == "gdp" else None
            if variable == "gdp_real":
                unit = _gdp(variable, f"constant | {' | '.join(labels)}", True).unit
            return Series(
                variable, unit, 1 / divisor, source="worldbank" if code == label else None
            )
    return None


def qualified(variable: str, text: str, told: bool) -> Series | None:
    """With the unit and scale that the words give. None if they show it to be a total."""
    plain = folded(text)
    scale = next((_SCALES[word] for word, found in SCALE_WORDS.items() if found.search(plain)), 1)
    if (VARIABLES[variable] or "").startswith("fraction"):
        per = scale_of(text) or (100 if re.search(r"percent|pct|\bpc\b", plain) else 1)
        return Series(variable, percent=True) if per == 100 else Series(variable, scale=1 / per)
    if variable not in PER_HEAD:
        counted = VARIABLES[variable] == "persons" or variable.endswith("_total")
        rate = None if VARIABLES[variable] else _currency(text.replace("USD", ""))
        unit = _money(text) if variable.endswith("_total") else rate
        return Series(variable, unit, scale if counted else 1)
    if scale > 1e3 or PPS.search(plain) or re.search("%|eu ?27", plain):
        return None
    return _gdp(variable, text, told)._replace(scale=scale)
