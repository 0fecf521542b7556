-- Publishers' revisions stay well within a factor of two. A user's own figures may move further.
SELECT country, year,
       format('SWTP by {} went from {:,} in release {} to {:,}', method, before.swtp, release, now.swtp)
           AS reason
FROM results AS now
JOIN methods USING (method)
JOIN previous_results AS before USING (country, year, method, options, price_basis)
WHERE abs(ln(greatest(now.swtp, 1) / before.swtp)) > ln(if(list_contains(flags, 'own_data'), 10, 2))
