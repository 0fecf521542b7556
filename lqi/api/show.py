"""One country's indicators."""

from contextlib import suppress
from typing import Any

from lqi.common.defaults import DEFAULT_METHOD, RECOMMENDED_METHOD, chosen_method
from lqi.common.errors import LqiError
from lqi.common.home import Home, HomeArgument
from lqi.money.headline import Headline
from lqi.money.prices import quote_if_asked, todays_quote
from lqi.sql.lookup import indicator_row
from lqi.sql.warehouse import Warehouse


def show(
    country: str,
    year: int | None = None,
    method: str = DEFAULT_METHOD,
    *,
    release: str | None = None,
    home: HomeArgument = None,
    prices: int | None = None,
    currency: str | None = None,
) -> dict[str, Any]:
    """Look up one country's indicators.

    SWTP = g / q · C, with the income per head g, the exponent q = w / (β (1 − w)) and the
    demographic constant C in years (memorandum 7 and 23).

    Args:
        country: a code or a name.
        year: by default the last in which the country has a GDP of its own.
        method: the method's name; by default that of `lqi.toml`, else `iso2394`.
        release: the name of an earlier release to read.
        home: the home folder; by default `$LQI_HOME`, else `./lqi-data`.
        prices: give sums in the money of this year.
        currency: give sums in this ISO 4217 currency; by default the national one.

    Returns:
        A row of the view `indicators`, with its `release` and its `sources`. Sums are in the
        dollars that `price_basis` names. With `prices` or `currency`, `quoted` has them in that
        money. `recommended` has the recommended value in national currency at this year's prices,
        or in the money asked for: `swtp`, `low`, `high`, `currency`, `price_year` and `grade`. It
        is None if the release has none. `outdated` is true of a latest value that is over five
        years older than most countries', and `held_back` names later years that the checks
        withheld.
    """
    place = Home.at(home)
    with Warehouse(place, release) as warehouse:
        row = indicator_row(warehouse, country, year, chosen_method(method, place))
        if asked := quote_if_asked(warehouse, row, prices, currency):
            row["quoted"] = asked.of(row)
        row["recommended"] = None
        with suppress(LqiError):
            leading = indicator_row(warehouse, row["country"], year, RECOMMENDED_METHOD)
            money = todays_quote(warehouse, leading, prices, currency)
            row["recommended"] = Headline(warehouse, leading, money).record()
        return row
