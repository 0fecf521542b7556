WITH by_age AS (
    SELECT country, year, model, unnest(range(110))::INTEGER AS age,
           unnest(hazards) AS period_hazard, least(unnest(slopes), 0) AS slope
    FROM mortality_trends JOIN chosen_tables USING (country, year)
), projected AS (
    SELECT *, period_hazard * exp(slope * age) AS hazard FROM by_age
)
SELECT country, year, model, age, year + age AS calendar_year, period_hazard, slope, hazard,
       exp(hazard - sum(hazard) OVER (PARTITION BY country, year, model ORDER BY age)) AS survival
FROM projected
