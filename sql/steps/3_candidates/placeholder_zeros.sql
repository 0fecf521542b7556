-- Publishers write 0 for some figures that they do not have. Only a rate of change can truly be 0.
SELECT * FROM economy_observations
WHERE value = 0 AND NOT is_own(source)
  AND variable NOT IN ('growth', 'population_growth', 'unemployment_rate')
