-- Wages leave out the self-employed, and the employed the jobless, so each serves only where the
-- wider measure is unknown. It is linked to the wider one if some year has both.
WITH pairs (variable, wanted, flag) AS (
    VALUES ('wage_share', 'labour_share', 'labour_share_wages_only'),
           ('employment_ratio', 'labour_force_ratio', 'labour_force_employed_only')
), narrow AS (
    SELECT own_inputs.* REPLACE (
        wanted AS variable, [replace(name, variable, wanted) FOR name IN flags] AS flags
    ), flag
    FROM own_inputs JOIN pairs USING (variable)
), ratios AS (
    SELECT country, variable, year AS link_year, wide.value / narrow.value AS factor
    FROM narrow JOIN own_inputs AS wide USING (country, year, variable)
    WHERE wide.source_year = year AND NOT is_own(wide.source)
), linked AS (
    SELECT narrow.*, factor, link_year
    FROM narrow
    ANTI JOIN own_inputs USING (country, year, variable)
    LEFT JOIN ratios USING (country, variable)
    QUALIFY row_number() OVER (PARTITION BY country, year, variable ORDER BY abs(year - link_year), link_year) = 1
)
SELECT * EXCLUDE (flag, factor, link_year) REPLACE (
    value * coalesce(factor, 1) AS value,
    greatest(link_years, abs(year - link_year)) AS link_years,
    if(factor IS NULL, note, format('the {} times {:.4f}, as in {}',
       if(variable = 'labour_share', 'wage share', 'employed'), factor, link_year)) AS note,
    list_distinct(flags || [if(factor IS NULL, flag, variable || '_linked')]) AS flags
)
FROM linked
