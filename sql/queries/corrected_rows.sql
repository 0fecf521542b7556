-- After an upgrade to version $1, the published country-years that rest on no new file. If they
-- jump, it is the upgrade that has corrected them.
WITH new_files AS (
    SELECT coalesce(list(file_id), []) AS ids FROM source_files
    WHERE kind <> 'sample' AND sha256 NOT IN (SELECT sha256 FROM previous.source_files)
)
SELECT country || ' ' || year FROM inputs, new_files
WHERE (SELECT arg_max(software, sequence) FROM previous.releases) <> $1
  AND (country, year) IN (SELECT (country, year) FROM previous.results)
  AND (country, year) NOT IN (SELECT (country, year) FROM previous.withheld_results)
GROUP BY country, year HAVING NOT bool_or(list_has_any(file_ids, ids))
