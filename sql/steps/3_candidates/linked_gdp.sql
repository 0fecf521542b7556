-- Where a GDP at constant prices breaks off, real growth continues it, as far as any source has a GDP.
WITH levels AS (
    SELECT * FROM sound_values WHERE variable = 'gdp'
    QUALIFY row_number() OVER (PARTITION BY country, year ORDER BY is_own(source), rank) = 1
), wanted AS (
    SELECT * FROM real_gdp_index ANTI JOIN levels USING (country, year)
    WHERE year <= (SELECT max(year) FROM levels WHERE unit LIKE 'constant %')
)
SELECT last.source, last.rank, wanted.country, wanted.year, last.variable,
       last.value * exp(wanted.log_level - known.log_level) AS value, last.unit,
       last.file_ids || wanted.file_ids AS file_ids,
       format('the level of {}, carried along real growth', last.year) AS note, ['gdp_linked'] AS flags
FROM wanted
ASOF JOIN levels AS last ON last.country = wanted.country AND last.year < wanted.year
JOIN real_gdp_index AS known ON (known.country, known.year) = (last.country, last.year)
WHERE last.unit LIKE 'constant %' AND NOT is_own(last.source) AND known.span_start = wanted.span_start
