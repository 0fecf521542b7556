SELECT tabulated.* EXCLUDE (table_id), source, country, year, projected, file_ids
FROM tabulated JOIN (
    SELECT table_id, source, country, year, projected, list_sort(list(DISTINCT file_id)) AS file_ids
    FROM life_table_parts GROUP BY ALL
) USING (table_id)
ORDER BY table_id
