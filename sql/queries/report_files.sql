-- The files behind the inputs of country $1 in year $2. A borrowed median cites its donors' files.
SELECT file_name, sha256, retrieved[:10] AS retrieved, vintage, sources
FROM source_files
WHERE file_id IN (
    SELECT unnest(file_ids) FROM inputs
    WHERE country = $1 AND year = $2 AND list_contains($3::VARCHAR[], variable)
)
ORDER BY sources, file_name
