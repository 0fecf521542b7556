-- Each currency's market rate: the median over the countries that use it, from the best source.
WITH quoted AS (
    SELECT unit AS currency, year, country, value, source, file_id
    FROM undoubted_observations
    WHERE variable = 'exchange_rate' AND value > 0 AND unit NOT IN ('national currency', 'USD')
    QUALIFY rank() OVER (PARTITION BY unit, year ORDER BY rank, precedence) = 1
)
SELECT currency, year, median(value) AS per_dollar, list(country ORDER BY country) AS countries,
       source, file_id
FROM quoted GROUP BY currency, year, source, file_id ORDER BY currency, year
