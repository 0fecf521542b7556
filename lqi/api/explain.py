"""Why a value changed, or differs from another country's."""

from lqi.common.defaults import DEFAULT_METHOD, chosen_method
from lqi.common.errors import LqiError
from lqi.common.home import Home, HomeArgument
from lqi.money.explanation import Explanation, explanation
from lqi.sql.lookup import indicator_row
from lqi.sql.warehouse import Warehouse


def explain(
    country: str,
    year: int | None = None,
    to_year: int | None = None,
    method: str = DEFAULT_METHOD,
    *,
    to_country: str | None = None,
    release: str | None = None,
    home: HomeArgument = None,
) -> Explanation:
    """Split the difference between two values of the SWTP into its causes.

    Args:
        country: a code or a name.
        year: the year to start from. By default the one before `to_year`, or for two countries
            the latest that both have.
        to_year: the year to end in. By default the latest, or for two countries `year`.
        method: the method's name; by default that of `lqi.toml`, else `iso2394`.
        to_country: the country to end in, if it is another.
        release: the name of an earlier release to read.
        home: the home folder; by default `$LQI_HOME`, else `./lqi-data`.

    Returns:
        An object with the `ratio` of the two values, `factors` whose product is that ratio, `parts`
        in PPP dollars whose sum is the change, and a `sentence`.
    """
    place = Home.at(home)
    with Warehouse(place, release) as warehouse:
        method = chosen_method(method, place)
        if to_country and year is None:
            both = (
                indicator_row(warehouse, name, to_year, method) for name in (country, to_country)
            )
            year = min(row["year"] for row in both)
        to_year = year if to_country and to_year is None else to_year
        new = indicator_row(warehouse, to_country or country, to_year, method)
        old = indicator_row(warehouse, country, new["year"] - 1 if year is None else year, method)
        if (old["country"], old["year"]) == (new["country"], new["year"]):
            raise LqiError("There is nothing to compare. Give two years, or two countries.")
        return explanation(warehouse, old, new)
