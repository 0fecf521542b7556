-- How far the publishers' GDPs lie apart, in logarithms, in the last year that two give in the
-- same dollars. A series at constant prices is at current ones in its base year.
SELECT country, year, ln(max(value) / min(value)) AS gap
FROM sound_values
WHERE variable = 'gdp' AND NOT is_own(source)
  AND unit IN ('current PPP dollars', format('constant {} PPP dollars', year))
GROUP BY country, year HAVING gap > 0.001
QUALIFY year = max(year) OVER (PARTITION BY country)
