CREATE OR REPLACE MACRO work_share(workers_per_head, hours, commuting := false) AS
    workers_per_head * hours / 8760 * CASE WHEN commuting THEN 9 / 8 ELSE 1 END;
CREATE OR REPLACE MACRO lqi_exponent(w, labour_share) AS w / nullif(labour_share * (1 - w), 0);
CREATE OR REPLACE MACRO willingness_to_pay(g, q, demographic_constant) AS
    g / nullif(q, 0) * demographic_constant;
CREATE OR REPLACE MACRO life_quality_index(gdp, w, q, e0) AS
    pow(gdp, q / (1 + q)) * (1 + q) / nullif(q, 0) * pow(e0 * (1 - w), 1 / (1 + q));
CREATE OR REPLACE MACRO annuity_factor(rate, years) AS
    CASE WHEN rate = 0 THEN years ELSE (1 - exp(-rate * years)) / (exp(rate) - 1) END;
