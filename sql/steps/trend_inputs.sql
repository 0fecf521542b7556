-- The series that each year's mortality trend is fitted to: one source, the last 100 years.
WITH spans AS (
    SELECT wanted.country, wanted.year, source, min(tables.year) AS first_year,
           max(tables.year) AS source_year, max(tables.year) - min(tables.year) + 1 AS span,
           count(*) AS points, min(file_ids) AS first_files, max(file_ids) AS last_files
    FROM country_years AS wanted
    JOIN mortality_tables AS tables
        ON tables.country = wanted.country AND tables.year BETWEEN wanted.year - 99 AND wanted.year
    WHERE fault IS NULL AND NOT projected AND tables.year NOT IN (SELECT year FROM shock_years)
    GROUP BY wanted.country, wanted.year, source
)
SELECT country, year, 'mortality_trend' AS variable, span::DOUBLE AS value, 'years fitted' AS unit,
       'observed' AS origin, source, country AS source_country, source_year,
       list_sort(list_distinct(first_files || last_files)) AS file_ids,
       format('{} tables, {}–{}', points, first_year, source_year) AS note,
       flag_if(span < 50, 'short_trend') AS flags
FROM spans JOIN publishers USING (source)
WHERE span >= 20 AND points >= 4
QUALIFY row_number() OVER (PARTITION BY country, year ORDER BY span < 50, rank) = 1
