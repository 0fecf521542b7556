-- Wide enough for every real country and year, narrow enough to catch a wrong unit. A borrowed or
-- inherited value is tested too: it must not carry a fault across a border.
WITH limits (variable, low, high) AS (
    VALUES ('gdp', 10, 2e6), ('hours', 500, 4000), ('w', 0.005, 0.5),
           ('employment_ratio', 0.02, 1.5), ('labour_force_ratio', 0.02, 1.5),
           ('labour_share', 0.02, 1), ('private_consumption_share', 0.02, 3),
           ('government_consumption_share', 0, 2), ('investment_share', -0.2, 0.95),
           ('growth', -0.2, 0.2), ('population_growth', -0.25, 0.25),
           ('crude_death_rate', 0.0002, 0.7), ('life_table', 3, 100)
)
SELECT country, year,
       format('{} is {:.6g} ({}), outside {:g} to {:g}', variable, value, unit, low::DOUBLE, high::DOUBLE)
           AS reason
FROM inputs JOIN limits USING (variable)
WHERE value IS NULL OR value NOT BETWEEN low AND high
