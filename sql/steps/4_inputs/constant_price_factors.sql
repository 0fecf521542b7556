-- Constant-price dollars per dollar of a year's own price basis.
WITH anchors AS (
    SELECT source, country, year, value, unit, file_id
    FROM undoubted_observations
    WHERE variable = 'gdp_real' AND unit LIKE 'constant % PPP dollars' AND value > 0
    QUALIFY row_number() OVER (PARTITION BY country ORDER BY rank, precedence, year DESC) = 1
)
SELECT * FROM (
    SELECT gdp.country, gdp.year, 'to_constant_prices' AS variable,
           CASE WHEN (anchors.source, anchors.unit) = (reference_source, gdp.unit) THEN 1
                WHEN anchors.unit IS NULL AND gdp.unit LIKE 'constant %' THEN 1
                WHEN wanted.span_start = anchored.span_start
                THEN anchors.value * exp(wanted.log_level - anchored.log_level) / reference_gdp
           END AS value,
           coalesce(anchors.unit, gdp.unit) AS unit, 'observed' AS origin,
           coalesce(anchors.source, gdp.source) AS source, reference_country AS source_country,
           price_year AS source_year, if(anchors.file_id IS NULL, gdp.file_ids, [anchors.file_id]) AS file_ids,
           []::VARCHAR[] AS flags
    FROM price_references AS gdp
    LEFT JOIN anchors ON anchors.country = reference_country
    LEFT JOIN real_gdp_index AS anchored ON (anchored.country, anchored.year) = (anchors.country, anchors.year)
    LEFT JOIN real_gdp_index AS wanted ON (wanted.country, wanted.year) = (anchors.country, price_year)
) WHERE value IS NOT NULL
