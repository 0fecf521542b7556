-- The source of the tables that users bring.
CREATE OR REPLACE TEMP MACRO own_source() AS 'user';
CREATE OR REPLACE TEMP MACRO is_own(source) AS source = own_source();
