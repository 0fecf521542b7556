-- The publishers' values of the variables $1, the best source first. A user's figure for one year
-- says nothing of the others, so nothing is linked to it.
SELECT source, country, year, variable, value FROM sound_values
WHERE list_contains($1::VARCHAR[], variable) AND NOT is_own(source)
ORDER BY rank
