-- The files that make up each source's table: one for each sex, or for deaths and for exposures.
WITH parts AS (
    SELECT source, country, year, projected, sex, file_id, count(*) AS age_groups,
           CASE WHEN count(coalesce(mx, qx, lx)) > 0 THEN 'rates'
                WHEN count(deaths) > 0 THEN 'deaths' ELSE 'exposure' END AS part
    FROM life_table_observations
    GROUP BY source, country, year, projected, sex, file_id
), best AS (
    -- A publisher's single ages beat its own abridged table; a user's last word always stands.
    SELECT parts.*, batch
    FROM parts JOIN ranked_files USING (file_id)
    QUALIFY row_number() OVER (
        PARTITION BY source, country, year, projected, sex, part
        ORDER BY NOT is_own(source) AND age_groups < 50, precedence
    ) = 1
)
SELECT dense_rank() OVER (ORDER BY source, country, year, projected) AS table_id,
       source, country, year, projected, sex, file_id
FROM best
QUALIFY NOT (
    is_own(source) AND sex = 'both' AND part = 'rates'
    AND batch < max(batch) OVER (PARTITION BY source, country, year, projected)
)
