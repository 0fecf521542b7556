SELECT indicators.* FROM indicators JOIN latest_years USING (country, year, method)
