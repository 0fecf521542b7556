-- The error of GDP and of each input of q, and the part of it that comes from filling a gap. A country's own
-- disagreement between sources counts as one trial beside three for like countries.
WITH parts AS (
    -- A given w stands for hours and workers together. The labour force has a second source only
    -- where statistics are best, so it is judged by the employed.
    SELECT filled_inputs.*, class_of(income_group) AS income_class,
           unnest(CASE variable WHEN 'w' THEN ['hours', 'employment_ratio']
                                WHEN 'labour_force_ratio' THEN ['employment_ratio']
                                ELSE [variable] END) AS part,
           CASE WHEN origin IN ('borrowed', 'from_parent') OR list_contains(flags, 'labour_share_wages_only')
                THEN 'borrowed'
                -- A linked value takes only its changes from the model, and its level from a measurement.
                WHEN imputed AND link_years IS NULL THEN 'imputed' ELSE 'measured' END AS trial
    FROM filled_inputs JOIN countries USING (country)
    WHERE shapes_q(variable) OR variable = 'w'
), disagreement AS (
    SELECT country, year AS source_year, variable AS part, max(abs(ln(opinions.value / chosen.value))) AS gap
    FROM observed_inputs AS chosen JOIN opinions USING (country, year, variable)
    WHERE NOT opinions.imputed AND NOT is_own(chosen.source) AND abs(ln(opinions.value / chosen.value)) > 0.001
    GROUP BY ALL
), variances AS (
    SELECT country, year, parts.variable, parts.trial,
           if(gap IS NULL OR parts.trial = 'borrowed' OR is_own(source), usual.error ** 2, (3 * usual.error ** 2 + gap ** 2 / 2) / 4)
               AS of_source,
           coalesce(carried.error ** 2, 0) + coalesce(linked.error ** 2, 0) AS of_filling
    FROM parts
    LEFT JOIN disagreement USING (country, source_year, part)
    JOIN error_scales AS usual
        ON (usual.variable, usual.trial, usual.income_class) = (part, parts.trial, parts.income_class)
    LEFT JOIN error_scales AS carried
        ON (carried.variable, carried.trial, carried.income_class) = (part, 'carried', parts.income_class)
        AND abs(year - source_year) BETWEEN carried.from_years AND carried.to_years
    LEFT JOIN error_scales AS linked
        ON (linked.variable, linked.trial, linked.income_class) = (part, 'linked', parts.income_class)
        AND link_years BETWEEN linked.from_years AND linked.to_years
)
SELECT country, year, variable, sqrt(sum(of_source + of_filling)) AS error,
       sqrt(sum(of_filling + if(trial = 'measured', 0, of_source))) AS fill_error
FROM variances GROUP BY ALL
UNION ALL
SELECT filled_inputs.country, filled_inputs.year, variable,
       if(gap IS NULL OR is_own(source), error, sqrt((3 * error ** 2 + gap ** 2 / 2) / 4)), NULL
FROM filled_inputs JOIN countries USING (country)
JOIN error_scales USING (variable)
LEFT JOIN income_gaps ON income_gaps.country = source_country
WHERE variable = 'gdp' AND income_class = class_of(income_group)
