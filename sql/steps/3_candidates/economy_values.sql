-- Each source's value of a variable. Totals stay apart by unit, to be divided by their like.
-- The ILO has two series of hours, and its survey comes before its model in any order of loading.
SELECT * FROM usable_observations
QUALIFY row_number() OVER (
    PARTITION BY source, country, year, variable, CASE WHEN suffix(variable, '_total') THEN unit END
    ORDER BY variable = 'weekly_hours' AND imputed, precedence, unit
) = 1
