-- The GDP that conversion factors are worked out on. Where a user has replaced a country's GDP,
-- or a region has its own from any source, that is the country's published GDP of the same price basis.
WITH published AS (
    SELECT * FROM sound_values WHERE variable = 'gdp' AND NOT is_own(source)
    QUALIFY row_number() OVER (PARTITION BY country, year, unit ORDER BY rank) = 1
)
SELECT gdp.country, gdp.year, gdp.source_year AS price_year, gdp.unit, gdp.source, gdp.file_ids,
       priced.value AS own_gdp,
       coalesce(countries.parent, gdp.country) AS reference_country,
       if(is_own(gdp.source) OR gdp.source_country <> reference_country, published.value, priced.value) AS reference_gdp,
       if(gdp.source_country <> reference_country, published.source, gdp.source) AS reference_source,
       coalesce(countries.currency, CASE WHEN list_contains(gdp.flags, 'gdp_converted') THEN (
           SELECT max(unit) FROM economy_values
           WHERE country = countries.parent AND year = gdp.source_year AND variable IN ('gdp_local', 'ppp')
       ) END) AS currency
FROM filled_inputs AS gdp
JOIN countries USING (country)
JOIN observed_inputs AS priced
    ON (priced.country, priced.year, priced.variable) = (gdp.source_country, gdp.source_year, 'gdp')
LEFT JOIN published
    ON (published.country, published.year, published.unit)
     = (coalesce(countries.parent, gdp.country), gdp.source_year, gdp.unit)
WHERE gdp.variable = 'gdp'
