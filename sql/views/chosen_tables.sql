SELECT inputs.country, inputs.year, tables.source, inputs.source_year, tables.hazards
FROM inputs
JOIN mortality_tables AS tables
    ON tables.source = inputs.source AND tables.country = inputs.source_country
    AND tables.year = inputs.source_year AND NOT tables.projected
WHERE inputs.variable = 'life_table'
