-- What every file says, less what is known to be no figure. `precedence` ranks a source's files.
SELECT source, rank, country, year, variable, value,
       if(unit = 'national currency', coalesce(currency, unit), unit) AS unit, file_id, imputed,
       precedence, vintage
FROM economy_observations
ANTI JOIN placeholder_zeros USING (file_id, source, country, year, variable, unit)
ANTI JOIN (SELECT * FROM doubted_figures WHERE NOT kept) USING (file_id, country, year, variable)
LEFT JOIN named_currencies USING (file_id, country)
JOIN ranked_files USING (file_id)
JOIN publishers USING (source)
WHERE value IS NOT NULL AND variable NOT IN ('gdp_real', 'inflation', 'exchange_rate')
