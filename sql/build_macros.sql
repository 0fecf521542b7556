CREATE OR REPLACE TEMP MACRO flag_if(condition, flag) AS if(condition, [flag], []::VARCHAR[]);
CREATE OR REPLACE TEMP MACRO swtp_constant(options, c_delta, c_pi) AS
    if(contains(options, '"swtp_uses":"c_pi"'), c_pi, c_delta);
