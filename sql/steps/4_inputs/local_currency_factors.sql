-- National currency per dollar of a year's own price basis. Without a rate for the year, the last
-- one is carried along real growth, so that the sum is at that earlier year's prices: a rate
-- simply carried forward would mislead wherever inflation is high.
WITH levels AS (
    SELECT source, rank, country, year, value, unit, [file_id] AS file_ids, 1 AS preference
    FROM economy_values WHERE variable = 'gdp_local'
    UNION ALL
    SELECT rate.source, rate.rank, country, year, rate.value * gdp.value, rate.unit, [rate.file_id], 0
    FROM economy_values AS rate JOIN filled_inputs AS gdp USING (country, year)
    WHERE rate.variable = 'ppp' AND gdp.variable = 'gdp' AND gdp.origin = 'observed'
      AND gdp.unit = 'current PPP dollars' AND NOT is_own(gdp.source)
    UNION ALL
    -- The PPP dollar is defined by what a dollar buys in the USA.
    SELECT source, 0.5, country, year, value, 'USD', file_ids, 0
    FROM filled_inputs
    WHERE country = 'USA' AND variable = 'gdp' AND origin = 'observed'
      AND unit = 'current PPP dollars' AND NOT is_own(source)
), factors AS (
    SELECT gdp.country, gdp.year, levels.* EXCLUDE (country, year, value, unit),
           levels.country AS source_country, levels.year AS source_year,
           levels.value / if(levels.country = gdp.country AND (is_own(levels.source) OR gdp.country <> reference_country),
                             own_gdp, reference_gdp)
           * CASE WHEN levels.year = price_year THEN 1
                  WHEN wanted.span_start = known.span_start THEN exp(wanted.log_level - known.log_level)
             END AS value,
           if(levels.country = gdp.country, coalesce(nullif(levels.unit, 'national currency'), currency, levels.unit),
              levels.unit) AS unit,
           currency
    FROM price_references AS gdp
    JOIN (SELECT country, unnest([country, parent]) AS payer FROM countries) AS payers USING (country)
    JOIN levels ON levels.country = payer AND levels.year BETWEEN price_year - 5 AND price_year
    LEFT JOIN real_gdp_index AS known ON (known.country, known.year) = (levels.country, levels.year)
    LEFT JOIN real_gdp_index AS wanted ON (wanted.country, wanted.year) = (levels.country, price_year)
)
SELECT country, year, 'to_local_currency' AS variable, value, unit, 'observed' AS origin, source,
       source_country, source_year, file_ids, []::VARCHAR[] AS flags
FROM factors
WHERE value > 0 AND unit = coalesce(currency, unit)
QUALIFY row_number() OVER (
    PARTITION BY country, year
    ORDER BY source_country <> country, suffix(source, '-sample'), source_year DESC, rank, preference
) = 1
