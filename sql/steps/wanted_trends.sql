-- The series to fit for each year, or for the latest years alone if $1.
SELECT country, year, source, source_country FROM inputs
WHERE variable = 'mortality_trend'
  AND (NOT $1 OR (country, year) IN (SELECT (country, year) FROM latest_years))
ORDER BY country, year
