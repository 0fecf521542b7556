-- What every row must have is there and positive; what it may lack is null, never NaN or infinite.
-- `total` takes in every column of numbers, so a new one cannot escape it.
SELECT country, year, method, format('{} gives a value that is missing, infinite or not positive', method) AS reason
FROM (
    SELECT *, list_sum([UNPACK(TRY_CAST(COLUMNS(* EXCLUDE (country, method, flags)) AS DOUBLE))]) AS total
    FROM results
)
WHERE NOT coalesce(least(swtp, svsl, slsc, gdp, g, w, q, e0, e_bar_d, c_delta, lqi) > 0, false)
   OR swtp::DOUBLE + svsl + vlyl + shc + slsc + gdp + g + w + labour_share + q + e0 + e_bar + e_bar_d
      + c_delta + lqi IS NULL
   OR NOT isfinite(total)
