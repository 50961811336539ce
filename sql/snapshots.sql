-- Views, materialized views and untracked tables are indexed as of their last refresh.
CREATE SCHEMA snapshots;
SET search_path = snapshots, public;
\set SHOW_CONTEXT never
\i sql/include/graph.sql
CREATE VIEW plain AS SELECT * FROM edges;
CREATE VIEW recent AS SELECT * FROM edges WHERE now() - interval '1 day' < '3000-01-01';
CREATE MATERIALIZED VIEW frozen AS SELECT * FROM edges;
SELECT count(*) FROM unnest('{plain,recent,frozen}'::regclass[]) t, smcs_build(t);
SELECT edges FROM smcs_build('edges');
SELECT edges FROM smcs_build('edges', track => false);
SELECT count(*) AS triggers FROM pg_trigger WHERE tgrelid = 'edges'::regclass;

CREATE VIEW answers AS
SELECT edges_table, state, pending_changes, smcs_connectivity(edges_table, '{1}') FROM smcs_indexes;
DELETE FROM edges WHERE (source, target) = (1, 2);
REFRESH MATERIALIZED VIEW frozen;
SELECT * FROM answers;
SELECT count(*) > 0 AS differs FROM smcs_check('plain');
SELECT * FROM smcs_refresh();
SELECT * FROM answers;
SELECT * FROM smcs_check('plain');

CREATE OR REPLACE VIEW plain AS SELECT * FROM edges WHERE target <> 3;
SELECT smcs_connectivity('plain', '{1}');

CREATE FUNCTION top() RETURNS integer IMMUTABLE RETURN 5;
CREATE VIEW bounded AS SELECT * FROM edges WHERE target <= top();
SELECT edges FROM smcs_build('bounded');
CREATE OR REPLACE FUNCTION top() RETURNS integer IMMUTABLE RETURN 3;
SELECT smcs_connectivity('bounded', '{1}');

-- A view whose rows depend on a setting is always read.
CREATE VIEW chosen AS SELECT * FROM edges WHERE source >= current_setting('test.first')::int;
SET test.first = 1;
SELECT edges FROM smcs_build('chosen');
SET test.first = 4;
SELECT smcs_connectivity('chosen', '{5}');
SELECT state, edges, problem FROM smcs_indexes WHERE edges_table = 'chosen'::regclass;

SET client_min_messages = warning;
DROP SCHEMA snapshots CASCADE;
