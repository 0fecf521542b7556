-- The figures that inputs are made of, with their currencies named.
SELECT source, rank, country, year, variable, value,
       if(unit = 'national currency', coalesce(currency, unit), unit) AS unit, file_id, imputed,
       precedence, vintage
FROM undoubted_observations
ANTI JOIN placeholder_zeros USING (file_id, source, country, year, variable, unit)
LEFT JOIN named_currencies USING (file_id, country)
WHERE value IS NOT NULL AND variable NOT IN ('gdp_real', 'inflation', 'exchange_rate')
