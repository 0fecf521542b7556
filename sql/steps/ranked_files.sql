-- Within one source, the file with the lowest precedence number wins.
SELECT file_id, batch, stale, kind,
       row_number() OVER (ORDER BY batch DESC, vintage DESC NULLS LAST, file_name DESC, file_id)
           AS precedence
FROM source_files
