-- smcs_build, smcs_refresh, smcs_drop, smcs_check and smcs_indexes.
CREATE SCHEMA build;
SET search_path = build, public;
\set SHOW_CONTEXT never
\i sql/include/graph.sql
-- Direction and repeats don't count; self-loops and NULL ends are skipped.
INSERT INTO edges VALUES (2, 1), (1, 2), (30, 30), (1, NULL), (NULL, NULL);
SELECT nodes, edges, max_connectivity, skipped_rows, bytes > 0 AS stored FROM smcs_build('edges');
SELECT edges_table, source, target, node_type, nodes, edges, max_connectivity, pending_changes,
    state, built_at <= refreshed_at AS dated,
    bytes = (SELECT sum(length(data)) FROM smcs_internal.pages) AS bytes_are_true
FROM smcs_indexes;
SELECT * FROM smcs_check('edges');
SELECT * FROM smcs_refresh('edges');

-- The pages don't depend on the order of the rows.
CREATE TABLE shuffled AS SELECT target AS source, source AS target FROM edges
ORDER BY md5(edges::text);
SELECT edges FROM smcs_build('shuffled');
SELECT count(DISTINCT pages) AS different_indexes, count(*) AS indexes
FROM (SELECT array_agg(data ORDER BY page) AS pages FROM smcs_internal.pages GROUP BY edges_table) s;
SELECT smcs_drop('shuffled');

-- A rebuild keeps the columns unless it is given new ones.
CREATE TABLE wide (id integer, a integer, b integer, c integer);
INSERT INTO wide VALUES (1, 1, 2, 1), (2, 2, 3, 1), (3, 3, 1, 1);
SELECT edges FROM smcs_build('wide', 'a', 'b');
SELECT edges FROM smcs_build('wide');
SELECT edges FROM smcs_build('wide', target => 'c', source => 'a');
INSERT INTO wide VALUES (4, 9, 9, 1);
SELECT * FROM smcs_edges('wide') ORDER BY 1, 2;
SELECT edges FROM smcs_build('wide', 'a');
SELECT edges FROM smcs_build('wide', 'a', 'a');
SELECT edges FROM smcs_build('wide', 'a', 'nothing');
SELECT edges FROM smcs_build('wide', 'a', 'ctid');

-- The empty graph
CREATE TABLE empty (source integer, target integer);
SELECT nodes, edges, max_connectivity, skipped_rows FROM smcs_build('empty');
SELECT smcs_connectivity('empty', '{1}'), (SELECT count(*) FROM smcs_hierarchy('empty'));
INSERT INTO empty VALUES (1, 2);
SELECT * FROM smcs_minimal('empty', '{1}');
SELECT * FROM smcs_refresh();

-- A build that is rolled back leaves the index, and what the connection has cached, as they were.
BEGIN;
DELETE FROM edges WHERE source = 1;
SELECT max_connectivity FROM smcs_build('edges');
SELECT smcs_connectivity('edges', '{2}');
ROLLBACK;
SELECT smcs_connectivity('edges', '{2}');

-- Queries write nothing; the rest needs to write.
BEGIN READ ONLY;
SELECT count(*) FROM smcs_minimal('edges', '{1}');
SELECT count(*) FROM smcs_minimal('shuffled', '{1}');
SELECT * FROM smcs_check('edges');
SELECT pg_current_xact_id_if_assigned();
SELECT * FROM smcs_build('edges');
ROLLBACK;
SET default_transaction_read_only = on;
SELECT * FROM smcs_refresh();
SELECT smcs_drop('edges');
RESET default_transaction_read_only;

-- Not an edge table, or not indexed
CREATE SEQUENCE numbers;
SELECT * FROM smcs_build('numbers');
SELECT * FROM smcs_build(4000000000::oid);
SELECT * FROM smcs_build(NULL);
SELECT * FROM smcs_refresh('shuffled');
SELECT * FROM smcs_check('shuffled');
SELECT smcs_drop('shuffled');
SELECT smcs_drop('shuffled', if_exists => true);

-- Triggers can't be added under a running statement, nor in place of a user's.
INSERT INTO shuffled SELECT 1, nodes FROM smcs_build('shuffled');
CREATE TRIGGER smcs_track_rows BEFORE UPDATE ON shuffled
FOR EACH ROW EXECUTE FUNCTION suppress_redundant_updates_trigger();
SELECT * FROM smcs_build('shuffled');

SET client_min_messages = warning;
DROP SCHEMA build CASCADE;
