-- What a user would otherwise not notice about their own files. $1 is the default method.
WITH own AS (
    SELECT file_id, country, year, variable AS what, value
    FROM economy_observations WHERE is_own(source)
    UNION ALL
    SELECT file_id, country, year, 'life table (' || sex || ')', coalesce(mx, qx, lx)
    FROM life_table_observations WHERE is_own(source) AND age BETWEEN 60 AND 64 AND age % 5 = 0
    UNION ALL
    SELECT file_id, country, year, 'population (' || sex || ')', population
    FROM population_observations WHERE is_own(source) AND age = 0
), clashes AS (
    SELECT country, year, what, string_agg(file_name, ' and ' ORDER BY file_name) AS files,
           arg_max(file_name, (batch, file_name)) AS winner
    FROM own JOIN source_files USING (file_id)
    GROUP BY country, year, what HAVING min(value) <> max(value)
), bare_regions AS (
    SELECT country FROM countries
    WHERE parent IS NOT NULL AND country NOT IN (SELECT country FROM inputs)
      AND country IN (SELECT country FROM economy_observations WHERE variable = 'employment')
)
SELECT format('{} disagree, as on the {} of {}; {} wins.', files, min(what), min((country, year)::VARCHAR), winner)
FROM clashes GROUP BY files, winner
UNION ALL
SELECT format('{}: {}', file_name, unnest(notes)) FROM source_files
WHERE kind = 'file' AND list_contains(sources, own_source()) AND batch = (SELECT max(batch) FROM source_files)
UNION ALL
SELECT format('{} is taken as your own region, and has no result. {} A parent in lqi.toml fills its gaps.',
              country, reason)
FROM coverage JOIN countries USING (country)
WHERE own_region AND method = $1 AND years = 0 AND country NOT IN (SELECT country FROM held_back)
  AND country NOT IN (FROM bare_regions)
UNION ALL
SELECT format('No result for {}. A region needs a GDP, a life table, or its workers with its population. Until then, use its country''s value.',
              string_agg(country, ', ' ORDER BY country))
FROM bare_regions HAVING count(*) > 0
UNION ALL
SELECT format('{}: its GDP in {} could not be converted, so its parent''s GDP is used. Give gdp in PPP dollars.',
              country, min(given.unit))
FROM economy_observations AS given JOIN inputs USING (country, year)
WHERE given.variable = 'gdp_local' AND inputs.variable = 'gdp' AND origin = 'from_parent'
GROUP BY country
UNION ALL
SELECT format('{}: {} in {} is used though doubted: {}.', country, variable, max(year), arg_max(reason, year))
FROM doubted_figures WHERE kept GROUP BY country, variable
UNION ALL
SELECT format('Own figures of {} are set aside. If they are right, repeat with --accept {}.',
              string_agg(DISTINCT country, ', ' ORDER BY country), min(country))
FROM doubted_figures WHERE NOT kept HAVING count(*) > 0
UNION ALL
SELECT format('The {} life tables of {} are not used: {}.', source, country, fault)
FROM mortality_tables WHERE fault_kind = 'one_sex' GROUP BY source, country, fault
ORDER BY 1
