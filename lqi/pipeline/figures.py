"""Every figure that a release publishes, in a form in which two releases can be compared."""

from contextlib import suppress
from datetime import date

import numpy as np
import pandas as pd

from lqi.common.errors import LqiError
from lqi.money.inflation import Deflator
from lqi.sql.arrays import fetch
from lqi.sql.warehouse import Warehouse

KEYS = ["subject", "year", "method"]
TODAY = "today"
# These lie near 0, so a move in them is one of 1 + the figure.
RATES = (
    *("growth", "population_growth", "discount_rate", "time_preference_min", "interest_max"),
    *("interest_max_wide", "elasticity", "q_error", "inflation"),
)
_INDICATORS = """
    SELECT country AS subject, indicators.* EXCLUDE (country, price_year, local_price_year),
           icaf, icai
    FROM indicators LEFT JOIN (SELECT country, year, icaf, icai FROM time_allocation)
        USING (country, year)"""
_PRICES = """
    SELECT country AS subject, year, '' AS method, inflation, NULL AS per_dollar FROM price_changes
    UNION ALL SELECT currency, year, '', NULL, per_dollar FROM exchange_rates"""
_LATEST = """
    SELECT country, method, swtp, swtp_local, local_price_year, changes
    FROM latest JOIN countries USING (country)
    LEFT JOIN (
        SELECT country AS priced,
               list({year: year, change: ln(1 + inflation), sample: false} ORDER BY year) AS changes
        FROM price_changes GROUP BY country
    ) ON priced = if(country IN (SELECT country FROM price_changes), country, parent)"""


def figures(warehouse: Warehouse) -> list[pd.DataFrame]:
    """Numbers by KEYS: the indicators, prices and rates, and the value in today's money."""
    tables = [fetch(warehouse.connection, sql).to_pandas() for sql in (_INDICATORS, _PRICES)]
    tables.append(_in_todays_money(warehouse))
    return [table.set_index(KEYS).select_dtypes("number").astype(float) for table in tables]


def _in_todays_money(warehouse: Warehouse) -> pd.DataFrame:
    """What readers are shown first. It moves with a new latest year and with inflation, too."""
    year, found = date.today().year, []
    for row in warehouse.rows(_LATEST):
        value = row["swtp_local"] or row["swtp"]
        if row["swtp_local"]:
            prices, start = Deflator(row["changes"] or [], ""), row["local_price_year"]
            with suppress(LqiError):
                value *= prices.factor(start, max(min(year, prices.reach), start), [])
        found.append((row["country"], year, row["method"], value))
    return pd.DataFrame(found, columns=[*KEYS, TODAY])


def log_changes(old: pd.DataFrame, new: pd.DataFrame) -> pd.DataFrame:
    """A row for each figure of `old` that `new` has otherwise. A sum that is gone counts as 0."""
    new = new.reindex(index=old.index, columns=old.columns)
    for lost in {TODAY, "swtp_local"} & set(old.columns):
        new[lost] = new[lost].fillna(0 if lost == TODAY else 0 * new["swtp"])
    before, after, shift = old.to_numpy(), new.to_numpy(), old.columns.isin(RATES)
    with np.errstate(all="ignore"):
        change = np.log((after + shift) / (before + shift))
    # After a hyperinflation, old sums in today's denomination are a few whole units.
    rounding = old.columns.str.endswith("_local") & (np.abs(after - before) <= 1)
    rows, columns = np.nonzero((np.abs(change) > 0) & ~rounding)
    cells = {"old": before, "new": after, "change": change}
    return (
        old.index[rows]
        .to_frame(index=False)
        .assign(
            figure=old.columns[columns], **{name: of[rows, columns] for name, of in cells.items()}
        )
    )
