-- The publishers' values that can be held against each other. GDP comes in several kinds of dollars,
-- so each series is first scaled to the index of real GDP, which then counts as one more source.
WITH published AS (
    SELECT * FROM offered_values ANTI JOIN repeated_values USING (source, country, year, variable)
    WHERE possible AND NOT is_own(source)
), indexed AS (
    SELECT published.source, rank, country, year, variable, unit, value, span_start,
           exp(log_level) AS real_gdp
    FROM published JOIN real_gdp_index USING (country, year)
    WHERE variable = 'gdp'
)
SELECT source, rank, country, year, variable, value, imputed FROM published WHERE variable <> 'gdp'
UNION ALL
SELECT source, rank, country, year, variable,
       value / median(value / real_gdp) OVER (PARTITION BY source, country, unit, span_start), false
FROM indexed
UNION ALL
SELECT DISTINCT 'real growth', 1000, country, year, variable, real_gdp, false FROM indexed
ORDER BY rank
