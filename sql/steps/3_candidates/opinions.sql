-- What each publisher says of the inputs of q, before any is chosen or linked.
SELECT country, year, variable, source, value, imputed FROM sound_values
WHERE shapes_q(variable) AND NOT is_own(source)
ORDER BY ALL
