-- Each figure beside the one that it is divided by, or reduced by: from the same file or date if
-- there is one. Two sums of different dates give a share only if GDP is known not to have been
-- revised between them, since a revision moves it by a third in some countries.
WITH partners (variable, other_variable) AS (
    VALUES ('labour_force', 'unemployment_rate'), ('consumption_share', 'government_consumption_share'),
           ('national_income_usd', 'gdp_usd'), ('national_income_total', 'gdp_total'),
           ('private_consumption_total', 'gdp_total'), ('government_consumption_total', 'gdp_total'),
           ('investment_total', 'gdp_total'), ('wages_total', 'gdp_total')
)
SELECT a.source, a.rank, a.country, a.year, a.variable, other_variable, a.value, b.value AS other,
       [a.file_id, b.file_id] AS file_ids
FROM economy_values AS a
JOIN partners USING (variable)
JOIN usable_observations AS b
    ON (b.source, b.country, b.year, b.variable) = (a.source, a.country, a.year, other_variable)
LEFT JOIN unrevised_gdp AS steady ON (steady.source, steady.country, steady.year) = (a.source, a.country, a.year)
WHERE NOT starts_with(other_variable, 'gdp_')
   OR (a.unit = b.unit AND b.value > 0
       AND (coalesce(a.vintage = b.vintage, true) OR since <= least(a.vintage, b.vintage)))
QUALIFY row_number() OVER (
    PARTITION BY a.source, a.country, a.year, a.variable, a.unit
    -- A user's later file corrects an earlier one, which a publisher's does only as a whole.
    ORDER BY NOT is_own(a.source) AND a.file_id = b.file_id DESC,
             coalesce(a.vintage = b.vintage, false) DESC, b.precedence
) = 1
