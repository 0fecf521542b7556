SELECT country, name, year, (country, method, year) IN (SELECT (country, method, year) FROM latest_years) AS latest,
       swtp, g, q, if($2 = 'c_pi', c_pi, c_delta) AS demographic_constant, price_basis
FROM results JOIN countries USING (country)
WHERE method = $1
ORDER BY country, year
