-- The file that gives each source's population by age, for each sex.
SELECT source, country, year, sex, file_id, rank, total
FROM (
    SELECT source, country, year, sex, file_id, sum(population ORDER BY age) AS total,
           count(*) AS age_groups
    FROM population_observations WHERE NOT projected
    GROUP BY source, country, year, sex, file_id
    HAVING min(age) = 0 AND count(population) = count(*) AND sum(population) > 0
)
JOIN ranked_files USING (file_id)
JOIN publishers USING (source)
QUALIFY row_number() OVER (
    PARTITION BY source, country, year, sex
    ORDER BY NOT is_own(source) AND age_groups < 50, precedence
) = 1
