-- The inputs as the mathematics reads them: with their errors, whether they come from another
-- country, and what a mean over years needs. `averaged_for` names what that mean is taken for.
SELECT country, year, variable, value,
       CASE WHEN suffix(variable, 'consumption_share') OR variable = 'investment_share' THEN 'g'
            WHEN error IS NOT NULL AND variable <> 'gdp' THEN 'q' END AS averaged_for
FROM inputs
UNION ALL
SELECT country, year, variable || '_error', error, if(variable = 'gdp', NULL, 'q')
FROM inputs WHERE error IS NOT NULL
UNION ALL
SELECT country, year, variable || '_borrowed', 1, NULL FROM inputs
WHERE error IS NOT NULL AND origin IN ('borrowed', 'from_parent', 'extrapolated')
UNION ALL
-- Real GDPs can be compared only within one series: one kind of dollars, and one author.
SELECT country, year, unnest(['gdp_real', 'gdp_series']),
       unnest([gdp.value * fixed.value,
               hash(fixed.unit, is_own(gdp.source), gdp.source_country) % 1000000007]), 'g'
FROM inputs AS gdp JOIN inputs AS fixed USING (country, year)
WHERE gdp.variable = 'gdp' AND fixed.variable = 'to_constant_prices'
