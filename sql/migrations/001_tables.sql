-- A released migration never changes: add the next number. dictionary.csv describes the columns.

CREATE TABLE releases (
    sequence INTEGER NOT NULL, release VARCHAR NOT NULL, created VARCHAR NOT NULL,
    software VARCHAR NOT NULL, settings VARCHAR NOT NULL
);
CREATE TABLE publishers (
    source VARCHAR NOT NULL, rank INTEGER NOT NULL, publisher VARCHAR NOT NULL,
    credit VARCHAR NOT NULL, licence VARCHAR NOT NULL
);
CREATE TABLE source_files (
    file_id INTEGER NOT NULL, file_name VARCHAR NOT NULL, sha256 VARCHAR NOT NULL,
    kind VARCHAR NOT NULL, sources VARCHAR[], address VARCHAR, retrieved VARCHAR, vintage VARCHAR,
    batch INTEGER NOT NULL, stale BOOLEAN NOT NULL, unused_reason VARCHAR, notes VARCHAR[]
);
CREATE TABLE failed_downloads (source VARCHAR NOT NULL, file_name VARCHAR, problem VARCHAR);
CREATE TABLE countries (
    country VARCHAR NOT NULL, name VARCHAR NOT NULL, own_region BOOLEAN NOT NULL,
    parent VARCHAR, currency VARCHAR, world_region VARCHAR, income_group VARCHAR
);
CREATE TABLE country_spellings (spelling VARCHAR NOT NULL, country VARCHAR NOT NULL);
CREATE TABLE methods (method VARCHAR NOT NULL, options VARCHAR NOT NULL, variables VARCHAR[]);
CREATE TABLE flag_meanings (flag VARCHAR NOT NULL, caveat BOOLEAN NOT NULL, meaning VARCHAR NOT NULL);

CREATE TABLE life_table_observations (
    file_id INTEGER NOT NULL, source VARCHAR, country VARCHAR, year INTEGER, projected BOOLEAN,
    sex VARCHAR, age INTEGER, width INTEGER,
    mx DOUBLE, qx DOUBLE, lx DOUBLE, ex DOUBLE, deaths DOUBLE, exposure DOUBLE
);
CREATE TABLE population_observations (
    file_id INTEGER NOT NULL, source VARCHAR, country VARCHAR, year INTEGER,
    sex VARCHAR, age INTEGER, width INTEGER, population DOUBLE
);
CREATE TABLE economy_observations (
    file_id INTEGER NOT NULL, source VARCHAR, country VARCHAR, year INTEGER,
    variable VARCHAR, value DOUBLE, unit VARCHAR
);
CREATE TABLE grouping_observations (
    file_id INTEGER NOT NULL, country VARCHAR, world_region VARCHAR, income_group VARCHAR
);

CREATE TABLE mortality_tables (
    source VARCHAR NOT NULL, country VARCHAR NOT NULL, year INTEGER NOT NULL,
    projected BOOLEAN NOT NULL, file_ids INTEGER[], hazards DOUBLE[], e0 DOUBLE,
    published_e0 DOUBLE, published_e0_other DOUBLE,
    grouped BOOLEAN, closed_from INTEGER, sexes_joined VARCHAR, fault VARCHAR
);
CREATE TABLE inputs (
    country VARCHAR NOT NULL, year INTEGER NOT NULL, variable VARCHAR NOT NULL,
    value DOUBLE, unit VARCHAR, origin VARCHAR NOT NULL,
    source VARCHAR, source_country VARCHAR, source_year INTEGER, file_ids INTEGER[],
    note VARCHAR, flags VARCHAR[]
);
CREATE TABLE age_structures (country VARCHAR NOT NULL, year INTEGER NOT NULL, shares DOUBLE[]);
CREATE TABLE mortality_trends (
    country VARCHAR NOT NULL, year INTEGER NOT NULL, model VARCHAR NOT NULL, slopes DOUBLE[]
);

CREATE TABLE results (
    country VARCHAR NOT NULL, year INTEGER NOT NULL, method VARCHAR NOT NULL,
    swtp BIGINT, svsl BIGINT, vlyl BIGINT, shc BIGINT, slsc BIGINT,
    gdp BIGINT, g BIGINT, price_basis VARCHAR, price_year INTEGER,
    w DOUBLE, labour_share DOUBLE, q DOUBLE, elasticity DOUBLE,
    growth DOUBLE, population_growth DOUBLE, discount_rate DOUBLE,
    time_preference_min DOUBLE, interest_max DOUBLE, interest_max_wide DOUBLE,
    e0 DOUBLE, e0_cohort DOUBLE, e0_d DOUBLE, e_bar DOUBLE, e_bar_d DOUBLE, crude_death_rate DOUBLE,
    c_delta DOUBLE, c_delta_undiscounted DOUBLE,
    c_delta_at_birth_discounted DOUBLE, c_delta_at_birth DOUBLE,
    j_pi DOUBLE, j_pi_undiscounted DOUBLE, j_pi_at_birth_discounted DOUBLE, j_pi_at_birth DOUBLE,
    c_pi DOUBLE, c_pi_undiscounted DOUBLE, c_pi_at_birth_discounted DOUBLE, c_pi_at_birth DOUBLE,
    lqi DOUBLE, lqi_original DOUBLE, lqi_utility DOUBLE, lqi_time_allocation DOUBLE,
    lqi_societal DOUBLE, lqi_lentz DOUBLE,
    flags VARCHAR[]
);
CREATE TABLE forecast_errors (
    country VARCHAR NOT NULL, year INTEGER NOT NULL, model VARCHAR NOT NULL, slope_error DOUBLE
);
CREATE TABLE intervals (
    country VARCHAR NOT NULL, year INTEGER NOT NULL, method VARCHAR NOT NULL,
    quantity VARCHAR NOT NULL, low DOUBLE, median DOUBLE, high DOUBLE,
    share_forecast DOUBLE, share_hours DOUBLE, share_labour_share DOUBLE, share_discount_rate DOUBLE
);
CREATE TABLE time_allocation (
    country VARCHAR NOT NULL, year INTEGER NOT NULL, wage_basis VARCHAR, p DOUBLE,
    c DOUBLE, p_min DOUBLE, w_error DOUBLE, p_error DOUBLE,
    years_used INTEGER, first_year INTEGER, last_year INTEGER,
    lqtai DOUBLE, icaf_years DOUBLE, icaf BIGINT, icai_years DOUBLE, icai BIGINT,
    price_basis VARCHAR, reason VARCHAR
);
CREATE TABLE gaps (
    country VARCHAR NOT NULL, year INTEGER NOT NULL, method VARCHAR NOT NULL, flag VARCHAR NOT NULL
);
CREATE TABLE held_back (country VARCHAR NOT NULL, check_name VARCHAR NOT NULL, reason VARCHAR NOT NULL);
CREATE TABLE previous_results (
    release VARCHAR NOT NULL, country VARCHAR NOT NULL, year INTEGER NOT NULL,
    method VARCHAR NOT NULL, options VARCHAR, swtp BIGINT, g BIGINT, q DOUBLE,
    demographic_constant DOUBLE, price_basis VARCHAR
);
