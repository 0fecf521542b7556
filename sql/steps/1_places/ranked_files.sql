-- Within one source, the file with the lowest precedence number wins: the later publication, in
-- whatever order they were loaded. A plain table counts as published on the day it was loaded, and
-- the user's own go by the order of loading alone.
WITH dated AS (
    SELECT *, if(list_contains(sources, own_source()), '9999',
                 coalesce(edition, max(retrieved[:10]) OVER (PARTITION BY batch))) AS published
    FROM source_files
)
SELECT file_id, batch, vintage,
       row_number() OVER (ORDER BY kind = 'sample', published DESC, batch DESC, file_name DESC, file_id) AS precedence
FROM dated
