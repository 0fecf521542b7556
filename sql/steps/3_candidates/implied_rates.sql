-- For each series in an unnamed currency, its rate to the dollar in the last year that shows it.
WITH best AS (
    SELECT country, year, variable, value
    FROM economy_observations JOIN ranked_files USING (file_id) JOIN publishers USING (source)
    WHERE NOT is_own(source) AND value > 0
      AND (variable = 'gdp_usd' OR (variable = 'gdp' AND unit = 'current PPP dollars'))
    QUALIFY row_number() OVER (PARTITION BY country, year, variable ORDER BY rank, precedence) = 1
), implied AS (
    SELECT file_id, country, year, coalesce(vintage, retrieved[:10]) AS published,
           series.value * if(series.variable = 'ppp', gdp.value, 1) / usd.value AS rate
    FROM economy_observations AS series
    JOIN source_files USING (file_id)
    JOIN (FROM best WHERE variable = 'gdp_usd') AS usd USING (country, year)
    LEFT JOIN (FROM best WHERE variable = 'gdp') AS gdp USING (country, year)
    WHERE series.variable IN ('ppp', 'gdp_local') AND unit = 'national currency' AND NOT is_own(source)
)
SELECT * FROM implied WHERE rate > 0
QUALIFY row_number() OVER (PARTITION BY file_id, country ORDER BY year DESC) = 1
