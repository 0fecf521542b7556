-- A line for each series with values that were set aside: the user's own first, then by recency.
SELECT format('{}: {} from {} in {}: {}', country, variable, source,
              if(count(*) = 1, max(year)::VARCHAR, format('{} years of {}–{}', count(*), min(year), max(year))),
              arg_max(reason, year))
FROM rejected_values
-- Repeats are a publisher's way of filling gaps, and no news.
WHERE check_name <> 'repeated'
GROUP BY country, variable, source, check_name
ORDER BY NOT is_own(source), max(year) DESC, country, variable, source
