-- The user's own figures, and the publishers' for the same countries or the regions' parents.
WITH observed AS (
    SELECT file_id, source, country, year, variable, value, unit
    FROM economy_observations WHERE value IS NOT NULL
    UNION ALL
    SELECT unnest(file_ids), source, country, year, 'life_table', e0, 'years'
    FROM mortality_tables WHERE fault IS NULL AND NOT projected
), owned AS (
    SELECT DISTINCT coalesce(parent, country) AS country
    FROM observed JOIN countries USING (country) WHERE is_own(source)
)
SELECT observed.* REPLACE (
           if(unit = 'national currency' AND own_region, coalesce(currency, unit), unit) AS unit
       ),
       coalesce(parent, observed.country) AS reference, is_own(source) AS own, rank,
       retrieved[:4]::INTEGER AS loaded_in
FROM observed
JOIN countries USING (country) JOIN publishers USING (source)
JOIN source_files USING (file_id) JOIN ranked_files USING (file_id)
WHERE is_own(source) OR (observed.country IN (FROM owned) AND (value > 0 OR variable = 'inflation'))
QUALIFY own OR row_number() OVER (
    PARTITION BY source, observed.country, year, variable, unit ORDER BY precedence
) = 1
ORDER BY observed.country, variable, year, rank, file_id
