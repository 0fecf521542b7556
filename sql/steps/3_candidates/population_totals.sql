-- Each source's head count. A publisher's sum over ages ranks after all published totals.
SELECT * FROM (
    SELECT source, rank, country, year, value AS people, [file_id] AS file_ids, false AS summed
    FROM economy_values WHERE variable = 'population' AND value > 0
    UNION ALL
    SELECT source, rank + if(is_own(source), 0, 100), country, year, total, file_ids, true
    FROM population_tables
)
QUALIFY row_number() OVER (PARTITION BY source, country, year ORDER BY summed) = 1
