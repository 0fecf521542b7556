-- Wages leave out the self-employed, so they serve as the labour share only where there is none.
SELECT wages.* REPLACE ('labour_share' AS variable, wages.flags || ['labour_share_wages_only'] AS flags)
FROM own_inputs AS wages
ANTI JOIN (SELECT * FROM own_inputs WHERE variable = 'labour_share') USING (country, year)
WHERE wages.variable = 'wage_share'
