-- Every value that is set aside, with the reason.
SELECT country, year, variable, source, value, 'placeholder' AS check_name,
       'a zero stands for a figure that the publisher does not have' AS reason,
       list_sort(list(file_id)) AS file_ids
FROM placeholder_zeros GROUP BY ALL
UNION ALL
SELECT country, year, variable, source, value, 'ranges',
       format('{:.6g} ({}) is outside {:g} to {:g}', value, unit, low, high), file_ids
FROM offered_values WHERE NOT possible
UNION ALL
SELECT country, year, variable, source, value, 'repeated',
       'it only repeats the figure of another year', file_ids
FROM offered_values JOIN repeated_values USING (source, country, year, variable)
UNION ALL
SELECT country, year, variable, source, value, 'contradiction',
       format('it is {:.3g} times what the nearest other source implies, and breaks with its neighbouring years',
              multiple),
       file_ids
FROM offered_values JOIN contradictions USING (source, country, year, variable)
UNION ALL
SELECT country, year, variable, own_source(), value, 'own_figure', reason, list_sort(list(file_id))
FROM doubted_figures WHERE NOT kept GROUP BY ALL
UNION ALL
-- A publisher's table of one sex is no fault: it is merely not used.
SELECT country, year, 'life_table', source, e0,
       if(fault_kind = 'life_expectancy', 'published_life_expectancy', 'whole_life_tables'),
       fault, file_ids
FROM mortality_tables WHERE fault_kind NOT IN ('one_sex', 'doubted')
ORDER BY ALL
