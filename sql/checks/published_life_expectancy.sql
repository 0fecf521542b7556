-- A constant hazard spreads infant deaths over the year, which shifts e0 by up to e0 · m0² / 2.
-- A table joined from two sexes must lie between theirs.
WITH compared AS (
    SELECT *, if(grouped, 0.5, 0.25) + e0 * hazards[1] ** 2 / 2 + hazards[1] / 2 AS tolerance
    FROM mortality_tables WHERE fault IS NULL AND NOT projected AND published_e0 IS NOT NULL
)
SELECT country, year,
       format('life expectancy from the rates of {} is {:.2f}, but it publishes {:.2f}',
              source, e0, published_e0) AS reason
FROM compared
WHERE e0 NOT BETWEEN least(published_e0, published_e0_other) - tolerance
                 AND greatest(published_e0, published_e0_other) + tolerance
