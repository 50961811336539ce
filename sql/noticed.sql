-- What triggers can't track is noticed: queries warn and read the table, and a refresh repairs it.
CREATE SCHEMA noticed;
SET search_path = noticed, public;
\set SHOW_CONTEXT never
\i sql/include/graph.sql
\i sql/include/status.sql
\pset tuples_only on
CREATE FUNCTION repaired(t regclass) RETURNS text LANGUAGE plpgsql AS $$
BEGIN
    PERFORM smcs_refresh(t);
    EXECUTE format('INSERT INTO %s VALUES (0, (SELECT max(target) + 1 FROM %1$s))', t);
    RETURN status(t);
END
$$;
SELECT edges FROM smcs_build('edges');

ALTER TABLE edges DISABLE TRIGGER ALL;
DELETE FROM edges WHERE source = 1;
SELECT * FROM status('edges');
SELECT * FROM smcs_check('edges');
SELECT problem FROM smcs_indexes;
SELECT repaired('edges');

\set VERBOSITY terse
ALTER TABLE edges DISABLE TRIGGER smcs_track_rows;
DELETE FROM edges WHERE source = 2;
ALTER TABLE edges ENABLE ALWAYS TRIGGER smcs_track_rows;
SELECT * FROM status('edges');
SELECT repaired('edges');

-- Even within the transaction that made the triggers
BEGIN;
SELECT smcs_drop('edges');
SELECT edges FROM smcs_build('edges');
ALTER TABLE edges DISABLE TRIGGER smcs_track_rows;
DELETE FROM edges WHERE source = 3;
ALTER TABLE edges ENABLE ALWAYS TRIGGER smcs_track_rows;
SELECT * FROM status('edges');
SELECT repaired('edges');
COMMIT;

-- What is rolled back does no harm.
BEGIN;
ALTER TABLE edges DISABLE TRIGGER ALL;
ROLLBACK;
SELECT * FROM status('edges');

DROP TRIGGER smcs_track_statements ON edges;
SELECT * FROM status('edges');
SELECT repaired('edges');
ALTER TRIGGER smcs_track_rows ON edges RENAME TO renamed;
DELETE FROM edges WHERE source = 4;
SELECT * FROM status('edges');
SELECT repaired('edges');

-- A type changed, or only the values
ALTER TABLE edges ALTER source TYPE bigint;
SELECT * FROM status('edges');
SELECT repaired('edges');
ALTER TABLE edges ALTER source TYPE bigint USING source + 100;
SELECT * FROM status('edges');
SELECT repaired('edges');
ALTER TABLE edges SET UNLOGGED;
ALTER TABLE edges SET LOGGED;
SELECT * FROM status('edges');
SELECT repaired('edges');
ALTER TABLE edges ALTER source TYPE text, ALTER target TYPE text;
INSERT INTO edges VALUES ('a', 'b');
SELECT smcs_connectivity('edges', ARRAY['a']);
SELECT action FROM smcs_refresh('edges');
SELECT node_type, state FROM smcs_indexes;
SELECT smcs_connectivity('edges', ARRAY['a']);

-- Partitions come and go.
CREATE TABLE parent (source integer, target integer) PARTITION BY RANGE (source);
CREATE TABLE low PARTITION OF parent FOR VALUES FROM (0) TO (10);
CREATE TABLE high AS SELECT 11 AS source, 12 AS target;
SELECT edges FROM smcs_build('parent');
ALTER TABLE parent ATTACH PARTITION high FOR VALUES FROM (10) TO (20);
SELECT * FROM status('parent');
SELECT repaired('parent');

-- One that comes back was tracked while it was away.
ALTER TABLE parent DETACH PARTITION high;
SELECT * FROM status('parent');
INSERT INTO high VALUES (12, 13);
ALTER TABLE parent ATTACH PARTITION high FOR VALUES FROM (10) TO (20);
SELECT * FROM status('parent');
DROP TABLE high;
SELECT * FROM status('parent');
SELECT repaired('parent');

-- One broken index doesn't stop the rest, and smcs_maintain commits them before it fails.
ALTER TABLE edges ALTER source TYPE bytea USING source::bytea;
INSERT INTO edges VALUES ('c', 'd');
\set VERBOSITY default
CALL smcs_maintain();
SELECT edges_table, state FROM smcs_indexes;

SET client_min_messages = warning;
DROP SCHEMA noticed CASCADE;
