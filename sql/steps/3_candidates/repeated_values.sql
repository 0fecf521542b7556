-- Copies with which a publisher fills the years before its first figure and after any other.
-- Rounded figures can be equal by chance, but not those with five digits, nor the Penn World Table's.
WITH published AS (
    SELECT source, country, year, variable, value,
           value = lag(value) OVER series AS as_before, value = lead(value) OVER series AS as_after,
           max(value) OVER series = min(value) OVER series AS at_start,
           max(value) OVER whole = min(value) OVER whole AS never_moves,
           count(DISTINCT source) OVER (PARTITION BY country, variable) > 1 AS replaceable
    FROM offered_values
    WHERE variable IN ('hours', 'labour_share') AND NOT is_own(source) AND possible AND NOT indirect
    WINDOW whole AS (PARTITION BY source, country, variable), series AS (whole ORDER BY year)
)
SELECT source, country, year, variable FROM published
WHERE CASE WHEN never_moves THEN (as_before OR as_after) AND replaceable
           WHEN at_start THEN as_after ELSE as_before END
  AND (abs(format('{:.4g}', value)::DOUBLE / value - 1) > 1e-9
       OR (starts_with(source, 'pwt') AND NOT never_moves))
