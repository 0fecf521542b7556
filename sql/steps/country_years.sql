-- The years to derive: from the first with any GDP at all, to the last in which the country's
-- GDP or life table was observed. A region counts all of its own figures.
WITH anchors AS (
    SELECT country, year FROM observed_inputs WHERE variable IN ('gdp', 'life_table')
    UNION
    SELECT country, year FROM observed_inputs JOIN countries USING (country) WHERE parent IS NOT NULL
), carried AS (
    SELECT country, unnest(range(year, least(year + 5, max(year) OVER (PARTITION BY country)) + 1)) AS year
    FROM anchors
)
SELECT DISTINCT country, year::INTEGER AS year FROM carried
WHERE year >= (SELECT coalesce(min(year), 0) FROM observed_inputs WHERE variable = 'gdp')
