-- Each source's value of a variable. Totals stay apart by unit, to be divided by their like.
SELECT * FROM usable_observations
QUALIFY row_number() OVER (
    PARTITION BY source, country, year, variable, CASE WHEN suffix(variable, '_total') THEN unit END
    ORDER BY precedence, unit
) = 1
