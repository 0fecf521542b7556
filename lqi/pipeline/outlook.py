"""The outlook step: each latest value's factors up to 2100."""

from collections.abc import Iterator

import numpy as np
import pandas as pd

from lqi.common.settings import Settings
from lqi.sql.arrays import as_matrix, fetch, read_inputs
from lqi.sql.staging import Staging
from lqi.transforms import outlook
from lqi.transforms.forecast.error import HALF_WIDTH
from lqi.transforms.inputs import Inputs
from lqi.transforms.tabulate import population_by_age

_LATEST = """
    SELECT country, year, method, ln(swtp / low) AS below, ln(high / swtp) AS above, q_error
    FROM latest_years JOIN results USING (country, year, method)
    LEFT JOIN (FROM intervals WHERE quantity = 'swtp' AND low > 0) USING (country, year, method)
    ORDER BY country"""
_TABLES = """
    SELECT source, country, year, hazards FROM mortality_tables JOIN publishers USING (source)
    WHERE projected AND fault IS NULL AND source IN ('un-wpp', 'un-wpp-sample')
    QUALIFY rank() OVER (PARTITION BY country ORDER BY rank) = 1 ORDER BY country, year"""
_PEOPLE = """
    WITH files AS (
        SELECT country, year, file_id, sex = 'both' AS whole, any_value(source) AS source
        FROM population_observations
        WHERE projected AND source IN ('un-wpp', 'un-wpp-sample') AND year % 5 = 0
        GROUP BY country, year, file_id, whole
        HAVING min(age) = 0 AND (whole OR count(DISTINCT sex) = 2)
        QUALIFY row_number() OVER (
            PARTITION BY country, year ORDER BY any_value(source), file_id DESC, whole DESC
        ) = 1
    )
    SELECT country, year, age, sum(population) AS population
    FROM population_observations JOIN files USING (country, year, file_id)
    WHERE projected AND whole = (sex = 'both') GROUP BY ALL ORDER BY ALL"""
# A projection that ends sooner would leave most of the outlook level.
_SHORTEST_REACH = 2075


def _projections(stage: Staging, keys: pd.DataFrame) -> list[tuple[str, outlook.Projected] | None]:
    tables = fetch(stage.connection, _TABLES)
    about, hazard = tables.drop_columns("hazards").to_pandas(), as_matrix(tables["hazards"])
    counts = fetch(stage.connection, _PEOPLE).to_pandas()
    # Each year's age groups are split by the nearest table.
    wanted = counts[["country", "year"]].drop_duplicates()
    if about.empty or wanted.empty:
        return [None] * len(keys)
    wanted = pd.merge_asof(
        wanted.sort_values("year"),
        about[["country", "year"]].reset_index(names="table").sort_values("year"),
        on="year",
        by="country",
        direction="nearest",
    ).dropna()
    people = population_by_age(counts, wanted, hazard[wanted["table"].to_numpy(int)])
    table_of, table_years = about.country.to_numpy(str), about.year.to_numpy()
    count_of, count_years = wanted.country.to_numpy(str), wanted.year.to_numpy()
    found: list[tuple[str, outlook.Projected] | None] = []
    for country, base in zip(keys.country, keys.year, strict=True):
        t = np.flatnonzero((table_of == country) & (table_years > base))
        c = np.flatnonzero((count_of == country) & (count_years > base))
        whole = min(len(t), len(c)) > 1
        whole = whole and min(table_years[t[-1]], count_years[c[-1]]) >= _SHORTEST_REACH
        known = outlook.Projected(table_years[t], hazard[t], count_years[c], people[c])
        found.append((about.source[t[0]], known) if whole else None)
    return found


def outlook_paths(stage: Staging, settings: Settings) -> Iterator[pd.DataFrame]:
    connection = stage.connection
    latest = "(country, year) IN (SELECT (country, year) FROM latest_years) AND year < ?"
    keys, arguments = read_inputs(connection, latest, [outlook.LAST_YEAR])
    if keys.empty:
        return
    rates = fetch(
        connection,
        """SELECT arg_max(value, year) AS rate FROM inputs JOIN countries USING (country)
           WHERE variable = 'growth' AND NOT own_region AND NOT is_own(source) GROUP BY country""",
    )
    growth = outlook.world_growth(rates["rate"].to_numpy())
    known, base = _projections(stage, keys), keys.year.to_numpy()
    span = outlook.LAST_YEAR - int(base.min())
    future = outlook.Future(Inputs(**arguments), base, [k and k[1] for k in known], span)
    keys["demography"] = [
        k[0] if k else "trend" if trend else "level"
        for k, trend in zip(known, future.has_trend, strict=True)
    ]
    starts = fetch(connection, _LATEST).to_pandas().merge(keys.reset_index(names="row"))
    for name, rows in starts.groupby("method"):
        factors = future.factors(settings.all_methods[str(name)])
        paths = rows.merge(pd.DataFrame({"ahead": np.arange(span + 1)}), how="cross")
        paths = paths[paths.year + paths.ahead <= outlook.LAST_YEAR]
        ahead, own = paths.ahead.to_numpy(), HALF_WIDTH * paths.q_error.fillna(0)
        widths = (paths[side].fillna(own).to_numpy(float) for side in ("below", "above"))
        low, high = outlook.interval(ahead, *widths)
        yield paths[["country", "method", "demography"]].assign(
            base_year=paths.year,
            year=paths.year + ahead,
            income_factor=np.exp(growth * ahead),
            demographic_factor=factors[paths.row, ahead],
            low_factor=low,
            high_factor=high,
        )
