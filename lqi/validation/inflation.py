"""Scoring the rule that continues inflation, against what was published later."""

import numpy as np
import pandas as pd

from lqi.common.errors import LqiError
from lqi.money.inflation import RECENT_YEARS, YEARS_CONTINUED, continued
from lqi.sql.arrays import fetch
from lqi.sql.warehouse import Warehouse

FIRST_ORIGIN, HIGH_INFLATION = 2000, 0.2


def score_inflation(warehouse: Warehouse) -> pd.DataFrame:
    """The errors of the log price level, from every country and year since FIRST_ORIGIN."""
    rows = fetch(warehouse.connection, "FROM price_changes").to_pandas()
    if rows.empty:
        raise LqiError("This release has no GDP deflators to try.")
    table = rows.pivot(index="year", columns="country", values="inflation")
    changes = table.reindex(range(table.index.min(), table.index.max() + 1)).apply(np.log1p)
    recent = changes.rolling(RECENT_YEARS)
    rules = {
        "mean of three years": recent.mean(),
        "last year": changes,
        "the lower of both": recent.mean().clip(upper=changes),
        "the lower, at least 0 (used)": recent.apply(continued, raw=True),
    }
    groups = {"all": recent.mean().notna(), "over 20%": recent.mean() > np.log1p(HIGH_INFLATION)}
    scores = []
    for years in range(1, YEARS_CONTINUED + 1):
        outcome = changes.rolling(years).sum().shift(-years)
        for group, chosen in groups.items():
            for rule, guess in rules.items():
                misses = (years * guess - outcome).where(chosen).loc[FIRST_ORIGIN:].to_numpy()
                if len(miss := misses[~np.isnan(misses)]):
                    errors = np.median(abs(miss)), np.mean(abs(miss)), np.median(miss)
                    scores.append((years, group, rule, len(miss), *errors))
    errors_named = ["median_absolute_log_error", "mean_absolute_log_error", "bias"]
    return pd.DataFrame(scores, columns=["years", "inflation", "rule", "cases", *errors_named])
