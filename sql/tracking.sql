-- Every kind of write is tracked.
CREATE SCHEMA tracking;
SET search_path = tracking, public;
SET smcs.auto_refresh = off;
\set SHOW_CONTEXT never
\i sql/include/graph.sql
\i sql/include/status.sql
\pset tuples_only on
ALTER TABLE edges ADD note text, ADD UNIQUE (source, target);
SELECT edges FROM smcs_build('edges');

INSERT INTO edges VALUES (10, 8), (10, 7), (10, 6), (40, 40), (41, NULL);
SELECT * FROM status('edges');
SELECT smcs_connectivity('edges', '{10}');
SET smcs.freshness = stored;
SELECT smcs_connectivity('edges', '{10}');
RESET smcs.freshness;

-- Only a change of an end counts.
UPDATE edges SET note = 'x', source = source;
SELECT * FROM status('edges');
UPDATE edges SET target = 1 WHERE source IN (40, 41, 22);
SELECT * FROM status('edges');
DELETE FROM edges WHERE 21 IN (source, target);
SELECT * FROM status('edges');
SELECT * FROM smcs_refresh('edges');
SELECT * FROM status('edges');

INSERT INTO edges VALUES (1, 2), (50, 51) ON CONFLICT (source, target) DO UPDATE SET target = 52;
MERGE INTO edges e USING (VALUES (1, 3), (1, 4), (60, 61)) v(a, b) ON (source, target) = (a, b)
WHEN MATCHED AND b = 3 THEN DELETE
WHEN MATCHED THEN UPDATE SET target = 62
WHEN NOT MATCHED THEN INSERT VALUES (a, b);
COPY edges (source, target) FROM stdin;
70	71
71	1
\.
SELECT * FROM status('edges');
SELECT * FROM smcs_check('edges');
SELECT * FROM smcs_refresh('edges');

-- An edge lasts as long as any of its rows.
INSERT INTO edges VALUES (71, 70);
SELECT action FROM smcs_refresh('edges');
DELETE FROM edges WHERE source = 70;
SELECT smcs_connectivity('edges', '{70}');
DELETE FROM edges WHERE target = 70;
SELECT smcs_connectivity('edges', '{70}');

-- Savepoints, and a cursor that keeps its older snapshot
BEGIN;
INSERT INTO edges VALUES (80, 81), (81, 82);
DECLARE earlier CURSOR FOR SELECT smcs_connectivity('edges', ARRAY[n]) FROM generate_series(80, 81) n;
FETCH earlier;
SAVEPOINT before_triangle;
INSERT INTO edges VALUES (82, 80);
SELECT smcs_connectivity('edges', '{80}');
FETCH earlier;
SELECT action FROM smcs_refresh('edges');
ROLLBACK TO before_triangle;
SELECT smcs_connectivity('edges', '{80}');
ROLLBACK;
SELECT smcs_connectivity('edges', '{80}');

-- A statement that fails halfway logs nothing.
INSERT INTO edges VALUES (90, 91), (2, 3);
SELECT * FROM status('edges');

-- A trigger sees all rows of its statement, though ours have not fired for them yet.  What it
-- writes and rolls back doesn't take the outer statement's changes along.
CREATE FUNCTION report() RETURNS trigger LANGUAGE plpgsql AS $$
BEGIN
    RAISE INFO 'connectivity of %: %', NEW.source, smcs_connectivity('edges', ARRAY[NEW.source]);
    INSERT INTO edges VALUES (0, NEW.source);
    RAISE division_by_zero;
EXCEPTION WHEN division_by_zero THEN
    RETURN NULL;
END
$$;
CREATE TRIGGER a_report AFTER INSERT ON edges FOR EACH ROW WHEN (NEW.source > 0) EXECUTE FUNCTION report();
INSERT INTO edges VALUES (90, 91), (91, 92), (92, 90);
DROP TRIGGER a_report ON edges;
SELECT * FROM status('edges');

SET session_replication_role = replica;
DELETE FROM edges WHERE source = 90;
RESET session_replication_role;
SELECT * FROM status('edges');
SELECT action FROM smcs_refresh('edges');

-- Past a point it is cheaper to read the table, once.
INSERT INTO edges SELECT n, n + 1 FROM generate_series(100, 30000) n;
SELECT smcs_connectivity('edges', '{100,200}');
INSERT INTO edges VALUES (99, 100);
SELECT smcs_connectivity('edges', '{99,200}');
SELECT * FROM smcs_refresh('edges');

TRUNCATE edges;
INSERT INTO edges VALUES (1, 2);
SELECT * FROM status('edges');
SELECT * FROM smcs_refresh('edges');

-- Cascades, and deferred constraints, which must not keep a transaction from the index
CREATE TABLE people (id integer PRIMARY KEY);
CREATE TABLE friends (
    a integer REFERENCES people ON DELETE CASCADE ON UPDATE CASCADE DEFERRABLE INITIALLY DEFERRED,
    b integer REFERENCES people ON DELETE SET NULL ON UPDATE CASCADE DEFERRABLE INITIALLY DEFERRED);
INSERT INTO people SELECT generate_series(1, 5);
BEGIN;
INSERT INTO friends SELECT a, b FROM generate_series(1, 5) a, generate_series(a + 1, 5) b;
SELECT edges FROM smcs_build('friends');
DELETE FROM friends WHERE (a, b) = (1, 2);
SELECT pg_stat_get_xact_numscans('friends'::regclass) AS scans \gset
SELECT smcs_connectivity('friends', '{1}');
SELECT pg_stat_get_xact_numscans('friends'::regclass) - :scans;
COMMIT;
DELETE FROM people WHERE id = 3;
UPDATE people SET id = 9 WHERE id = 4;
SELECT * FROM status('friends');
TRUNCATE people CASCADE;
SELECT * FROM status('friends');

-- Partitions, with columns in another order, written directly, and rows that move between them
CREATE TABLE parent (source integer, target integer) PARTITION BY RANGE (source);
CREATE TABLE low PARTITION OF parent FOR VALUES FROM (0) TO (10);
CREATE TABLE high (target integer, source integer);
ALTER TABLE parent ATTACH PARTITION high FOR VALUES FROM (10) TO (20);
SELECT edges FROM smcs_build('parent');
INSERT INTO parent VALUES (1, 2), (11, 2);
INSERT INTO high VALUES (1, 11);
UPDATE parent SET source = 12 WHERE source = 1;
SELECT * FROM status('parent');
TRUNCATE high;
SELECT * FROM status('parent');

CREATE TABLE mother (source integer, target integer);
CREATE TABLE daughter (extra text) INHERITS (mother);
SELECT edges FROM smcs_build('mother');
INSERT INTO daughter VALUES (1, 2), (2, 3);
DELETE FROM mother WHERE source = 1;
SELECT * FROM status('mother');

-- Temporary tables, one of which each commit empties without a trigger
CREATE TEMP TABLE kept AS SELECT 1 AS source, 2 AS target;
CREATE TEMP TABLE emptied (source integer, target integer) ON COMMIT DELETE ROWS;
BEGIN;
INSERT INTO emptied VALUES (1, 2);
SELECT k.edges, e.edges FROM smcs_build('kept') k, smcs_build('emptied') e;
COMMIT;
BEGIN;
INSERT INTO kept VALUES (2, 3);
INSERT INTO emptied VALUES (2, 3);
SELECT smcs_connectivity('kept', '{1,3}'), smcs_connectivity('emptied', '{1,3}');
COMMIT;
DROP TABLE kept, emptied;

-- A role that may only INSERT
CREATE ROLE regress_smcs_inserter;
GRANT USAGE ON SCHEMA tracking TO regress_smcs_inserter;
GRANT INSERT ON edges TO regress_smcs_inserter;
SET ROLE regress_smcs_inserter;
INSERT INTO edges VALUES (2, 3);
RESET ROLE;
SELECT * FROM status('edges');
DROP OWNED BY regress_smcs_inserter;
DROP ROLE regress_smcs_inserter;

SET client_min_messages = warning;
DROP SCHEMA tracking CASCADE;
