-- What every file says, less the user's figures that are set aside. `precedence` ranks a source's files.
SELECT economy_observations.*, rank, precedence, vintage
FROM economy_observations
ANTI JOIN (SELECT * FROM doubted_figures WHERE NOT kept) USING (file_id, country, year, variable)
JOIN ranked_files USING (file_id)
JOIN publishers USING (source)
