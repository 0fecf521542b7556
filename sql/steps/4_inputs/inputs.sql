-- The chosen inputs with their flags in full.
WITH chosen AS (
    SELECT * FROM filled_inputs
    UNION ALL BY NAME SELECT * FROM constant_price_factors
    UNION ALL BY NAME SELECT * FROM local_currency_factors
), marked AS (
    SELECT coalesce(list(file_id) FILTER (stale), []) AS stale_files,
           coalesce(list(file_id) FILTER (kind = 'sample'), []) AS sample_files,
           coalesce(list(file_id) FILTER (kind = 'file'), []) AS files_by_hand
    FROM source_files
), missed AS (
    -- What each failed download would have fed, unless a file fetched by hand feeds it.
    SELECT * FROM (
        SELECT source, rank, covers, unnest(feeds) AS variable
        FROM failed_downloads JOIN publishers USING (source)
    ) ANTI JOIN (
        SELECT source, variable FROM chosen, marked WHERE list_has_any(file_ids, files_by_hand)
    ) USING (source, variable)
), second_best AS (
    SELECT DISTINCT country, year, variable
    FROM chosen JOIN missed USING (variable) LEFT JOIN publishers ON publishers.source = chosen.source
    WHERE coalesce(publishers.rank, 1000) > missed.rank
      AND coalesce(list_contains(covers, coalesce(source_country, country)), true)
), doubted AS (
    SELECT country AS source_country, year AS source_year, list(file_id) AS doubted_files
    FROM doubted_figures WHERE kept GROUP BY ALL
)
SELECT chosen.* EXCLUDE (imputed, link_years) REPLACE (
    flags
    || flag_if(origin <> 'observed' AND variable <> 'national_income_share', variable || '_' || origin)
    || flag_if(is_own(source), 'own_data')
    || flag_if(list_has_any(file_ids, doubted_files), 'own_data_doubted')
    || flag_if(suffix(source, '-sample') OR list_has_any(file_ids, sample_files), 'sample')
    || flag_if(list_has_any(file_ids, stale_files), 'stale_source')
    || flag_if(second_best.variable IS NOT NULL, 'source_unavailable')
    || flag_if(variable = 'national_income_share' AND value < 2 / 3, 'gdp_above_national_income')
    AS flags
), error, fill_error
FROM chosen
LEFT JOIN input_errors USING (country, year, variable)
LEFT JOIN second_best USING (country, year, variable)
LEFT JOIN doubted USING (source_country, source_year)
CROSS JOIN marked
-- A given w makes its ingredients idle.
QUALIFY NOT (
    variable IN ('hours', 'employment_ratio', 'labour_force_ratio')
    AND bool_or(variable = 'w') OVER (PARTITION BY country, year)
)
ORDER BY country, year, variable
