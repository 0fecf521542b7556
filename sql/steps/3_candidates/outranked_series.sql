-- Series that give way to a source of lesser rank, which then sets the country's level.
WITH measured AS (
    SELECT source, country, variable, max(year) AS last_year FROM passed_values
    WHERE variable = 'labour_share' AND NOT imputed AND NOT is_own(source) GROUP BY ALL
)
-- The labour share of a source that stopped measuring over five years before another did.
SELECT source, country, variable, false AS commuters FROM measured
QUALIFY last_year < max(last_year) OVER (PARTITION BY country) - 5
UNION ALL
-- Labour income includes that of commuters, so they must be among the workers. Surveys count
-- residents, and the Penn World Table the jobs of the national accounts. Where statistics are weak
-- the two differ as much for other reasons.
SELECT residents.source, country, variable, true
FROM passed_values AS residents
JOIN passed_values AS jobs USING (country, year, variable)
JOIN countries USING (country)
WHERE variable = 'employment_ratio' AND starts_with(jobs.source, 'pwt')
  AND residents.source NOT IN (own_source(), 'pwt', 'pwt-sample')
  AND (class_of(income_group) = 'high income' OR country IN (
      SELECT country FROM passed_values WHERE source = 'oecd' AND variable = 'employment_ratio'
  ))
GROUP BY ALL HAVING median(jobs.value / residents.value) > 1.3
