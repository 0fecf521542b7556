-- By how much, in logarithms, each way of getting an input missed in the last twenty years. Where
-- two values are all but equal, one is a copy of the other and shows nothing.
WITH recent AS (SELECT max(year) - 20 AS since FROM country_years),
distances AS (SELECT unnest([1, 2, 3, 5, 10, 20, 40]) AS years),
gaps_between AS (
    SELECT country, year, variable, one.source, other.source AS other_source, one.imputed,
           other.imputed AS other_imputed, ln(one.value / other.value) AS gap
    FROM opinions AS one JOIN opinions AS other USING (country, year, variable)
    WHERE one.source <> other.source
), measured AS (
    SELECT country, year, variable, source, value FROM observed_inputs
    WHERE shapes_q(variable) AND NOT imputed AND NOT is_own(source)
), misses AS (
    -- The chosen source against the one that disagrees most. Half of that variance is the other's.
    SELECT 'measured' AS trial, 0 AS years, country, year, variable, max(abs(gap)) / sqrt(2) AS miss
    FROM gaps_between SEMI JOIN measured USING (country, year, variable, source)
    WHERE NOT other_imputed GROUP BY ALL
    UNION ALL
    SELECT 'measured', 0, country, year, 'gdp', gap / sqrt(2) FROM income_gaps
    UNION ALL
    SELECT 'imputed', 0, country, year, variable, gap FROM gaps_between WHERE imputed AND NOT other_imputed
    UNION ALL
    SELECT 'borrowed', 0, country, year, variable, ln(borrowed / value)
    FROM measured JOIN peer_estimates USING (country, year, variable)
    UNION ALL
    SELECT 'carried', years, now.country, now.year, now.variable, ln(earlier.value / now.value)
    FROM measured AS now CROSS JOIN distances JOIN measured AS earlier
        ON (earlier.country, earlier.variable, earlier.year) = (now.country, now.variable, now.year - years)
    UNION ALL
    -- A link holds the gap between two sources still.
    SELECT 'linked', years, now.country, now.year, now.variable, earlier.gap - now.gap
    FROM gaps_between AS now CROSS JOIN distances JOIN gaps_between AS earlier
        ON (earlier.country, earlier.variable, earlier.source, earlier.other_source, earlier.year)
         = (now.country, now.variable, now.source, now.other_source, now.year - years)
    WHERE now.source < now.other_source
)
SELECT misses.*, class_of(income_group) AS income_class
FROM misses JOIN countries USING (country), recent
WHERE variable <> 'labour_force_ratio' AND year > since AND abs(miss) > 0.001
