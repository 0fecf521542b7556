-- The conversions that the last release published.
SELECT (SELECT arg_max(release, sequence) FROM previous.releases) AS release,
       country, year, variable, price_basis, unit, source_year, value
FROM previous.inputs
JOIN (SELECT DISTINCT country, year, price_basis FROM previous.results) USING (country, year)
WHERE variable IN ('to_local_currency', 'to_constant_prices')
