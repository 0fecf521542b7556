"""A country's SWTP carried forward."""

from numbers import Integral, Real
from typing import Any

from lqi.common.defaults import DEFAULT_METHOD, chosen_method
from lqi.common.errors import LqiError
from lqi.common.home import Home, HomeArgument
from lqi.money.outlook import SUMS, USUAL_INTEREST, Outlook
from lqi.money.prices import dollars, quote_if_asked
from lqi.sql.lookup import indicator_row
from lqi.sql.warehouse import Warehouse
from lqi.wording.headline import outdated

USUAL_LIFE, LONGEST_LIFE = 50, 500


def outlook(
    country: str,
    years: int | None = None,
    method: str = DEFAULT_METHOD,
    *,
    interest_rate: float = USUAL_INTEREST,
    prices: int | None = None,
    currency: str | None = None,
    release: str | None = None,
    home: HomeArgument = None,
) -> dict[str, Any]:
    """Carry a country's latest SWTP forward at constant prices, with a 90% interval.

    SWTP(t) = SWTP(0) · exp(ζt) · C(t) / C(0), with the world's median growth ζ and the demographic
    constant C of projected life tables and ages.

    Args:
        country: a code or a name.
        years: the service life in years. Without it the path runs to 2100, and `equivalent` is
            for 50 years.
        method: the method's name.
        interest_rate: a fraction per year, which weighs the years in `equivalent`.
        prices: give the sums in national currency at this year's prices.
        currency: give them in this ISO 4217 currency.
        release: an earlier release to read.
        home: the home folder.

    Returns:
        A dict. `path` lists `year`, `swtp`, `low` and `high`. `equivalent` is the level value
        with the same present value over the service life. `money` names the unit. The life starts
        in `start_year`: the value's own, or the release's if `warning` says that it is outdated.
    """
    if years is not None and not (isinstance(years, Integral) and 0 < years <= LONGEST_LIFE):
        raise LqiError(f"--years {years}: give a whole number from 1 to {LONGEST_LIFE}.")
    if not (isinstance(interest_rate, Real) and 0 <= interest_rate <= 0.5):
        raise LqiError(f"--interest-rate {interest_rate}: give a fraction from 0 to 0.5.")
    place = Home.at(home)
    with Warehouse(place, release) as warehouse:
        row = indicator_row(warehouse, country, None, chosen_method(method, place))
        found = Outlook(warehouse, row).required()
        quoted = quote_if_asked(warehouse, row, prices, currency)
    life, notes = years or USUAL_LIFE, [found.basis, *(quoted.notes if quoted else ())]
    if life >= len(found.path):
        notes.append(f"After {found.path[-1]['year']} the value is held level.")

    def sums(step: dict[str, Any]) -> dict[str, int]:
        return {key: round(step[key] * (quoted.rate if quoted else 1)) for key in SUMS}

    level = found.over(life, interest_rate)
    return {key: row[key] for key in ("country", "name", "method", "release", "grade", "flags")} | {
        "base_year": row["year"],
        "start_year": found.start,
        "warning": outdated(row),
        "money": quoted.money if quoted else dollars(row),
        "path": [{"year": step["year"]} | sums(step) for step in found.path[: years and years + 1]],
        "equivalent": level | sums(level),
        "notes": notes,
    }
