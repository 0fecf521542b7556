-- What has passed the checks.
SELECT * EXCLUDE (possible) FROM offered_values
ANTI JOIN repeated_values USING (source, country, year, variable)
ANTI JOIN contradictions USING (source, country, year, variable)
WHERE possible
