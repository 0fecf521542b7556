-- A conversion that has doubled or halved moves every sum in that money, though none in dollars.
-- A new year is held against the last published one, allowing for inflation where that is known.
WITH rates AS (
    SELECT * FROM inputs JOIN (SELECT DISTINCT country, year, price_basis FROM results) USING (country, year)
    WHERE variable IN ('to_local_currency', 'to_constant_prices')
      -- A currency that cannot be named may have been redenominated.
      AND unit <> 'national currency'
), compared AS (
    SELECT now.country, now.year, now.unit, now.value, now.flags, release, before.value AS published,
           if(now.variable = 'to_local_currency', now.source_year - before.source_year, 0) AS years,
           (SELECT list(ln(1 + inflation)) FROM price_changes AS prices
            WHERE prices.country = now.source_country
              AND prices.year > before.source_year AND prices.year <= before.source_year + years) AS changes
    FROM rates AS now
    ASOF JOIN previous_rates AS before
        ON before.country = now.country AND before.variable = now.variable AND before.unit = now.unit
        AND before.price_basis = now.price_basis AND before.year <= now.year
)
SELECT country, year, NULL::VARCHAR AS method,
       format('its conversion to {} went from {:.4g} in release {} to {:.4g}', unit, published, release, value) AS reason
FROM compared
WHERE abs(ln(value / published) - coalesce(list_sum(changes), 0))
      > ln(if(list_contains(flags, 'own_data') OR coalesce(len(changes), 0) <> years, 10, 2))
