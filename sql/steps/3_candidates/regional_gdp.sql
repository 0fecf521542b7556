-- A region's GDP in its parent's currency, converted to PPP dollars at the parent's rate;
-- or as a multiple of the parent's.
WITH best AS (
    SELECT * FROM economy_values WHERE variable IN ('gdp', 'gdp_local', 'gdp_relative', 'ppp')
    QUALIFY row_number() OVER (PARTITION BY country, year, variable ORDER BY rank) = 1
), rates AS (
    SELECT country, year, value AS rate, unit AS currency, 'current PPP dollars' AS unit,
           [file_id] AS file_ids, 0 AS preference
    FROM best WHERE variable = 'ppp'
    UNION ALL
    SELECT country, year, local.value / gdp.value, local.unit, gdp.unit, [local.file_id, gdp.file_id], 1
    FROM best AS local JOIN best AS gdp USING (country, year)
    WHERE local.variable = 'gdp_local' AND gdp.variable = 'gdp'
)
SELECT own.source, own.rank, own.country, own.year, 'gdp' AS variable, own.value / rate AS value,
       rates.unit, [own.file_id] || rates.file_ids AS file_ids, true AS indirect,
       format('converted at the rate of {}', parent) AS note
FROM best AS own
JOIN countries USING (country)
JOIN rates ON (rates.country, rates.year) = (parent, own.year)
WHERE own.variable = 'gdp_local'
  AND coalesce(nullif(own.unit, 'national currency'), countries.currency, rates.currency) = rates.currency
QUALIFY row_number() OVER (PARTITION BY own.country, own.year ORDER BY preference) = 1
UNION ALL
SELECT own.source, own.rank, own.country, own.year, 'gdp', own.value * whole.value,
       whole.unit, [own.file_id, whole.file_id], true,
       format('{:.4g} times the figure of {}', own.value, parent)
FROM best AS own
JOIN countries USING (country)
JOIN best AS whole ON (whole.country, whole.year, whole.variable) = (parent, own.year, 'gdp')
WHERE own.variable = 'gdp_relative'
  AND NOT EXISTS (FROM best AS direct WHERE direct.variable = 'gdp_local'
                  AND (direct.source, direct.country, direct.year) = (own.source, own.country, own.year))
