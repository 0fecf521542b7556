"""Making the loaded files' observations fit each other."""

from collections import defaultdict

from lqi.common.names import name_key
from lqi.common.settings import Settings
from lqi.sources import sample
from lqi.sources.countries import alpha_2_codes
from lqi.sql import staging


def unify_regions(stage: staging.Staging, settings: Settings) -> None:
    """A table may give the name of a region that another, or lqi.toml, knows by its code."""
    loaded = stage.connection.execute("SELECT DISTINCT country, name FROM region_observations")
    known = [*loaded.fetchall(), *((code, r.name or code) for code, r in settings.regions.items())]
    meanings = defaultdict(set)
    for code, name in known:
        for text in (code, name):
            meanings[name_key(text)].add(code)
    tables = ("life_table_observations", "population_observations", "economy_observations")
    for table in tables if known else ():
        own = stage.connection.execute(f"SELECT DISTINCT country FROM {table} WHERE is_own(source)")
        for (place,) in own.fetchall():
            codes = meanings[name_key(place)]
            if len(codes) == 1 and place not in codes and place not in alpha_2_codes():
                renamed = f"UPDATE {table} SET country = ? WHERE country = ?"
                stage.connection.execute(renamed, [min(codes), place])


def drop_superseded_sample(stage: staging.Staging) -> None:
    """Beside its own publisher's full series the sample would pass for a second opinion."""
    for table, kind in {
        "life_table_observations": "projected",
        "population_observations": "projected",
        "economy_observations": "variable",
    }.items():
        stage.connection.execute(
            f"""DELETE FROM {table} AS cut USING (
                    SELECT source || $1 AS source, country, {kind} AS kind, min(year) AS first,
                           max(year) AS last
                    FROM {table} GROUP BY ALL
                ) AS whole
                WHERE (cut.source, cut.country, cut.{kind}) = (whole.source, whole.country, kind)
                  AND year BETWEEN first AND last""",
            [sample.SUFFIX],
        )
    # Its prices are our own sums, which the World Bank's series replace.
    stage.connection.execute(
        """DELETE FROM economy_observations
           WHERE suffix(source, $1) AND variable IN ('gdp_local', 'inflation', 'exchange_rate')
             AND (country, variable) IN (
                 SELECT (country, variable) FROM economy_observations WHERE source = 'worldbank'
             )""",
        [sample.SUFFIX],
    )
