-- The derived rows, with the price basis and the flags of the inputs that each method uses.
WITH inherited AS (
    SELECT country, year, method, flatten(list(flags)) AS flags
    FROM (
        SELECT country, year, method, flags
        FROM inputs JOIN (SELECT method, unnest(variables) AS variable FROM methods) USING (variable)
        WHERE NOT (shapes_q(variable) AND (country, year, method) IN (
            SELECT (country, year, method) FROM derived WHERE list_contains(flags, 'q_assumed')
        ))
        UNION ALL
        -- Every method's sums are also converted.
        SELECT country, year, method,
               list_intersect(flags, ['sample', 'own_data', 'own_data_doubted', 'stale_source'])
        FROM inputs, methods WHERE variable IN ('to_local_currency', 'to_constant_prices')
    )
    WHERE len(flags) > 0
    GROUP BY country, year, method
)
SELECT derived.* EXCLUDE (gaps) REPLACE (
           list_sort(list_distinct(derived.flags || coalesce(inherited.flags, []))) AS flags
       ),
       income.unit AS price_basis, income.source_year AS price_year
FROM derived
JOIN (SELECT * FROM inputs WHERE variable = 'gdp') AS income USING (country, year)
LEFT JOIN inherited USING (country, year, method)
WHERE len(gaps) = 0
ORDER BY country, year, method
