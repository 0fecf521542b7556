SELECT country, method, coalesce(max(year) FILTER (price_year = year), max(year)) AS year
FROM results GROUP BY country, method
