-- What has passed the checks, at the rank that it has for its country.
SELECT passed_values.* REPLACE (
    rank + if(commuters IS NULL, 0, 500) AS rank,
    flags || flag_if(
        NOT is_own(source) AND bool_or(commuters) OVER (PARTITION BY country, variable),
        'employment_with_commuters'
    ) AS flags
)
FROM passed_values LEFT JOIN outranked_series USING (source, country, variable)
