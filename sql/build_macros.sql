CREATE OR REPLACE TEMP MACRO flag_if(condition, flag) AS if(condition, [flag], []::VARCHAR[]);
-- Like countries, for measuring errors. Low-income countries with two sources are too few alone.
CREATE OR REPLACE TEMP MACRO class_of(income_group) AS
    CASE WHEN lower(income_group) IN ('low income', 'lower middle income') THEN 'lower income'
         WHEN lower(income_group) IN ('high income', 'upper middle income') THEN lower(income_group)
         ELSE 'the world' END;
CREATE OR REPLACE TEMP MACRO shapes_q(variable) AS
    variable IN ('hours', 'employment_ratio', 'labour_force_ratio', 'labour_share');
-- The standard deviation of the normal error that has nine in ten of these misses in its 90% interval.
CREATE OR REPLACE TEMP MACRO deviation_of(miss) AS quantile_cont(abs(miss), 0.9) / 1.6448536;
-- Where the economic inputs of a result come from, as one text to compare.
CREATE OR REPLACE TEMP MACRO provenance_of(variable, source, origin, flags) AS
    list_sort(list(concat_ws(' ', variable, source, origin, list_contains(flags, variable || '_linked')))
              FILTER (shapes_q(variable) OR suffix(variable, '_share') OR variable = 'gdp'))::VARCHAR;
-- The last published conversions of each country and year. The check step fills it.
CREATE TEMP TABLE IF NOT EXISTS previous_rates (
    release VARCHAR, country VARCHAR, year INTEGER, variable VARCHAR, price_basis VARCHAR,
    unit VARCHAR, source_year INTEGER, value DOUBLE
);
