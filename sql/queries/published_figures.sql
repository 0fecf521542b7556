-- The doubted figures that the last release published from the same file.
WITH used AS (
    SELECT DISTINCT unnest(file_ids) AS file_id, source_country AS country, source_year AS year
    FROM previous.inputs SEMI JOIN previous.results USING (country, year)
    WHERE is_own(source)
), earlier AS (SELECT sha256, country, year FROM used JOIN previous.source_files USING (file_id))
SELECT (file_id, country, year, variable)
FROM doubted_figures JOIN source_files USING (file_id)
WHERE (sha256, country, year) IN (SELECT (sha256, country, year) FROM earlier)
  AND (country, year, variable) NOT IN (
      SELECT (country, year, variable) FROM previous.rejected_values WHERE is_own(source)
  )
