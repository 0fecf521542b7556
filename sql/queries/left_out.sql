-- The countries without a result in year $1 by method $2, grouped by the reason.
WITH reasons AS (
    SELECT country, string_agg(meaning, ' ' ORDER BY flag) AS reason
    FROM gaps JOIN flag_meanings USING (flag) WHERE year = $1 AND method = $2 GROUP BY country
)
SELECT CASE WHEN country IN (SELECT country FROM held_back) THEN coverage.reason
            ELSE coalesce(reasons.reason, coverage.reason,
                          'Neither a life table nor a GDP is loaded for this year.') END AS why,
       list(name ORDER BY name) AS names
FROM coverage LEFT JOIN reasons USING (country)
WHERE method = $2 AND country NOT IN (SELECT country FROM results WHERE year = $1 AND method = $2)
GROUP BY why ORDER BY count(*) DESC, why
