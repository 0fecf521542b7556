-- Log real GDP per head, chained from each year's best growth rate so that no two price bases
-- meet in one quotient. `span_start` is the first year of the unbroken chain.
WITH steps AS (
    SELECT source, country, year, file_id, unit,
           lag(year) OVER series AS since, ln(value / lag(value) OVER series) AS change
    FROM undoubted_observations
    WHERE variable = 'gdp_real' AND year >= 1870 AND value > 0
    WINDOW series AS (PARTITION BY file_id, source, country, unit ORDER BY year)
), yearly AS (
    SELECT source, country, file_id, unit, year - since AS gap, change / (year - since) AS change,
           unnest(range(since + 1, year + 1))::INTEGER AS step_year
    FROM steps WHERE year > since
), best AS (
    SELECT source, country, file_id, step_year AS year, change
    FROM yearly JOIN ranked_files USING (file_id) JOIN publishers USING (source)
    QUALIFY row_number() OVER (
        PARTITION BY country, step_year ORDER BY suffix(source, '-sample'), gap > 1, rank, precedence, unit
    ) = 1
), chains AS (
    SELECT *, year - row_number() OVER (PARTITION BY country ORDER BY year) AS chain FROM best
), chained AS (
    SELECT source, country, year, min(year) OVER so_far - 1 AS span_start,
           sum(change::DECIMAL(18, 15)) OVER so_far::DOUBLE AS log_level,
           list_sort(list_distinct(list(file_id) OVER so_far)) AS file_ids
    FROM chains
    WINDOW so_far AS (PARTITION BY country, chain ORDER BY year)
)
SELECT * FROM chained
UNION ALL
SELECT source, country, span_start, span_start, 0, file_ids FROM chained WHERE year = span_start + 1
