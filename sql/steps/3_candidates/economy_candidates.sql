-- Every way in which a source gives an economic input. `indirect` ranks a source's own figure
-- before one that is worked out from its other figures.
WITH best_population AS (
    SELECT * FROM population_totals
    QUALIFY row_number() OVER (PARTITION BY country, year ORDER BY rank) = 1
), workers AS (
    SELECT source, rank, country, year, variable, value, [file_id] AS file_ids, false AS indirect
    FROM economy_values WHERE variable IN ('employment', 'labour_force')
    UNION ALL
    SELECT source, rank, country, year, 'employment', value * (1 - other), file_ids, true
    FROM paired_values WHERE variable = 'labour_force'
), worked_out AS (
    -- The same source's population covers the same territory, so it is preferred.
    SELECT workers.source, workers.rank, workers.country, workers.year, variable || '_ratio' AS variable,
           value / coalesce(own.people, best.people) AS value, 'fraction' AS unit,
           workers.file_ids || coalesce(own.file_ids, best.file_ids) AS file_ids, indirect,
           format('{:,.0f} of {:,.0f} people', value, coalesce(own.people, best.people)) AS note
    FROM workers
    JOIN best_population AS best USING (country, year)
    LEFT JOIN population_totals AS own
        ON (own.source, own.country, own.year) = (workers.source, workers.country, workers.year)

    UNION ALL
    SELECT source, rank, country, year,
           if(variable = 'wages_total', 'wage_share', regexp_replace(variable, '_(total|usd)$', '_share')),
           value / other, 'fraction', file_ids, true, NULL
    FROM paired_values WHERE starts_with(other_variable, 'gdp_')

    UNION ALL
    SELECT source, rank, country, year, 'private_consumption_share', value - other, 'fraction',
           file_ids, true, 'all consumption less the government''s'
    FROM paired_values WHERE variable = 'consumption_share'

    UNION ALL
    SELECT now.source, now.rank, now.country, now.year, 'population_growth',
           ln(now.people / earlier.people) / 10, 'fraction per year',
           now.file_ids || earlier.file_ids, true, format('{}–{}', earlier.year, now.year)
    FROM population_totals AS now
    JOIN population_totals AS earlier
        ON (earlier.source, earlier.country, earlier.year) = (now.source, now.country, now.year - 10)

    UNION ALL
    SELECT source, 1000, country, year, 'growth', log_level / (year - span_start),
           'fraction per year', file_ids, true, format('{}–{}', span_start, year)
    FROM real_gdp_index WHERE year - span_start >= 20
)
SELECT *, false AS imputed FROM worked_out
UNION ALL BY NAME
SELECT source, rank, country, year, variable, value, unit, [file_id] AS file_ids, false AS indirect,
       imputed
FROM economy_values
WHERE variable IN ('gdp', 'hours', 'w', 'growth', 'population_growth', 'crude_death_rate')
   OR (suffix(variable, '_share') AND variable <> 'consumption_share')
UNION ALL BY NAME
SELECT source, rank, country, year, 'hours' AS variable, value * weeks AS value,
       'hours per worker and year' AS unit, [file_id] AS file_ids, true AS indirect, imputed,
       format('{:.1f} hours a week for {:.1f} weeks', value, weeks) AS note
FROM economy_values JOIN working_weeks USING (country)
WHERE variable = 'weekly_hours'
