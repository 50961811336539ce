-- Queries read a table that has no index, once for each statement.
CREATE SCHEMA no_index;
SET search_path = no_index, public;
\set SHOW_CONTEXT never
\i sql/include/graph.sql
CREATE SEQUENCE reads;
CREATE VIEW counted AS SELECT * FROM edges WHERE (SELECT nextval('reads')) > 0;
SELECT n, smcs_connectivity('counted', ARRAY[n]), count(*)
FROM generate_series(5, 6) n, smcs_minimal('counted', ARRAY[n]) GROUP BY n ORDER BY n;
SELECT last_value FROM reads;

-- The same through a function that runs a query of its own for each row
CREATE FUNCTION wrapped(n integer) RETURNS bigint LANGUAGE plpgsql STABLE AS $$
BEGIN
    RETURN (SELECT count(*) FROM smcs_maximum('plain', ARRAY[n]));
END
$$;
CREATE TABLE plain AS SELECT * FROM edges;
BEGIN;
SELECT sum(wrapped(n)) FROM generate_series(1, 9) n;
SELECT pg_stat_get_xact_numscans('plain'::regclass);
COMMIT;

-- But never for longer: each step of a function sees the writes and settings before it.
CREATE VIEW chosen AS SELECT * FROM edges WHERE source >= current_setting('test.first')::int;
CREATE FUNCTION stable_lookup() RETURNS integer LANGUAGE plpgsql STABLE AS $$
BEGIN
    RETURN smcs_connectivity('chosen', '{5}');
END
$$;
DO $$
BEGIN
    FOR n IN 1..2 LOOP
        PERFORM set_config('test.first', n::text, true);
        RAISE INFO 'from %: % %', n, smcs_connectivity('chosen', '{5}'), (SELECT stable_lookup());
    END LOOP;
    FOR n IN 1..2 LOOP
        DELETE FROM plain WHERE source = n;
        RAISE INFO 'without %: %', n, smcs_connectivity('plain', '{5}');
    END LOOP;
END
$$;

CREATE TABLE large AS SELECT n AS source, n + 1 AS target FROM generate_series(1, 100000) n;
SELECT sum(smcs_connectivity('large', ARRAY[n])) FROM generate_series(1, 1000) n;
SELECT count(*) FROM smcs_indexes;

SET client_min_messages = warning;
DROP SCHEMA no_index CASCADE;
