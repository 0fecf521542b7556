-- The earliest publication whose GDP in national currency is still within 10% of the source's newest.
SELECT source, country, year, min(older.vintage) AS since
FROM usable_observations AS older
JOIN (FROM economy_values WHERE variable = 'gdp') AS gdp USING (source, country, year)
JOIN (FROM economy_values WHERE variable = 'ppp') AS ppp USING (source, country, year)
WHERE older.variable = 'gdp_local' AND abs(gdp.value * ppp.value / older.value - 1) < 0.1
GROUP BY ALL
