WITH covered AS (
    SELECT country, method, min(year) AS first_year, max(year) AS last_year, count(*) AS years
    FROM results GROUP BY country, method
), last_gaps AS (
    SELECT country, method, string_agg(meaning, ' ' ORDER BY flag) AS reason
    FROM (SELECT * FROM gaps QUALIFY year = max(year) OVER (PARTITION BY country, method))
    JOIN flag_meanings USING (flag)
    GROUP BY country, method
), held AS (
    SELECT country, 'Held back: ' || string_agg(reason, '; ' ORDER BY check_name) || '.' AS reason
    FROM held_back GROUP BY country
)
SELECT countries.country, countries.name, methods.method, first_year, last_year,
       coalesce(years, 0) AS years,
       CASE WHEN years IS NULL THEN coalesce(
           held.reason, last_gaps.reason, 'Neither a life table nor a GDP in PPP dollars is loaded.'
       ) END AS reason
FROM countries CROSS JOIN methods
LEFT JOIN covered ON covered.country = countries.country AND covered.method = methods.method
LEFT JOIN last_gaps ON last_gaps.country = countries.country AND last_gaps.method = methods.method
LEFT JOIN held ON held.country = countries.country
