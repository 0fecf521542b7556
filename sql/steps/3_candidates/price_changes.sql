-- The yearly change in each country's GDP deflator, from the best source.
SELECT country, year, value AS inflation, source, file_id
FROM undoubted_observations
WHERE variable = 'inflation' AND value > -1
QUALIFY row_number() OVER (PARTITION BY country, year ORDER BY rank, precedence) = 1
ORDER BY country, year
