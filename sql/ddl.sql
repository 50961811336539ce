-- Renaming and dropping leave nothing wrong and nothing behind.
CREATE SCHEMA ddl;
SET search_path = ddl, public;
\set SHOW_CONTEXT never
\i sql/include/graph.sql
\i sql/include/status.sql
CREATE VIEW leftovers AS SELECT
    (SELECT count(*) FROM smcs_internal.definitions) AS definitions,
    (SELECT count(*) FROM smcs_internal.indexes) AS indexes,
    EXISTS (SELECT FROM smcs_internal.pages) AS pages,
    EXISTS (SELECT FROM smcs_internal.changes) AS changes,
    (SELECT count(*) FROM pg_trigger WHERE tgname LIKE 'smcs\_track%') AS triggers;

SELECT edges FROM smcs_build('edges');
CREATE SCHEMA elsewhere;
ALTER TABLE edges RENAME TO links;
ALTER TABLE links RENAME source TO one;
ALTER TABLE links ADD source integer DEFAULT 0, ADD noise float8 DEFAULT random();
ALTER TABLE links SET SCHEMA elsewhere;
VACUUM FULL elsewhere.links;
INSERT INTO elsewhere.links (one, target) VALUES (10, 8);
SELECT edges_table, source, target FROM smcs_indexes;
SELECT * FROM status('elsewhere.links');
ALTER TABLE elsewhere.links DROP noise;
SELECT * FROM leftovers;

BEGIN;
ALTER TABLE elsewhere.links DROP one;
SELECT * FROM leftovers;
ROLLBACK;
BEGIN;
SELECT smcs_drop('elsewhere.links');
SELECT * FROM leftovers;
ROLLBACK;
SELECT * FROM status('elsewhere.links');
DROP SCHEMA elsewhere CASCADE;
SELECT * FROM leftovers;

-- A partition and its parent share triggers, which go with the last index that needs them.
CREATE TABLE parent (source integer, target integer) PARTITION BY RANGE (source);
CREATE TABLE low PARTITION OF parent FOR VALUES FROM (0) TO (10);
CREATE TABLE high PARTITION OF parent FOR VALUES FROM (10) TO (20);
SELECT p.edges, l.edges FROM smcs_build('parent') p, smcs_build('low') l;
INSERT INTO parent VALUES (1, 2), (11, 2);
SELECT * FROM status('parent') UNION ALL SELECT * FROM status('low');
ALTER TABLE parent DETACH PARTITION high;
SELECT smcs_drop('parent');
SELECT tgrelid::regclass, tgname FROM pg_trigger WHERE tgname LIKE 'smcs\_track%' ORDER BY 2;
INSERT INTO parent VALUES (1, 3);
SELECT * FROM status('low');
DROP TABLE parent;
SELECT * FROM leftovers;

-- A temporary table goes without an event; the next drop or refresh sweeps up.
CREATE TEMP TABLE scratch AS SELECT 1 AS source, 2 AS target;
SELECT edges FROM smcs_build('scratch');
DISCARD TEMP;
SELECT count(*) FROM smcs_indexes;
SELECT * FROM smcs_refresh();
SELECT * FROM leftovers;

SET client_min_messages = warning;
DROP SCHEMA ddl CASCADE;
