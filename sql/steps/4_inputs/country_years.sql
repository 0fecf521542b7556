-- The years to derive: those within five of a country's GDP or life table, between the first and
-- the last year that anything was observed in. A region counts all its figures, and ends with them.
WITH anchors AS (
    SELECT DISTINCT country, year, own_region FROM observed_inputs JOIN countries USING (country)
    WHERE variable IN ('gdp', 'life_table') OR parent IS NOT NULL
), published AS (
    SELECT coalesce(min(year), 0) AS first_year, max(year) FILTER (NOT is_own(source)) AS last_year
    FROM observed_inputs WHERE variable = 'gdp'
), bounded AS (
    SELECT *, greatest(max(year) OVER (PARTITION BY country), if(own_region, 0, last_year)) AS until
    FROM anchors, published
)
SELECT DISTINCT country, unnest(range(greatest(year, first_year), least(year + 5, until) + 1))::INTEGER AS year
FROM bounded
