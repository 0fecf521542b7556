WITH best AS (
    SELECT country, year, source, hazards FROM mortality_tables JOIN publishers USING (source)
    WHERE fault IS NULL AND NOT projected
    QUALIFY row_number() OVER (PARTITION BY country, year ORDER BY rank) = 1
), by_age AS (
    SELECT country, year, source, unnest(range(110))::INTEGER AS age, unnest(hazards) AS hazard FROM best
), survived AS (
    SELECT *, exp(hazard - sum(hazard) OVER (PARTITION BY country, year ORDER BY age)) AS survival
    FROM by_age
)
SELECT country, year, age, hazard, 1 - exp(-hazard) AS qx, survival,
       sum(survival * CASE WHEN hazard = 0 THEN 1 ELSE (1 - exp(-hazard)) / hazard END)
           OVER (PARTITION BY country, year ORDER BY age DESC) / survival AS ex,
       source
FROM survived
