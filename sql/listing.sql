-- Reading the graph.
CREATE SCHEMA listing;
SET search_path = listing, public;
\set SHOW_CONTEXT never
\i sql/include/graph.sql
SELECT * FROM smcs_hierarchy('edges');
SELECT * FROM smcs_nodes('edges') ORDER BY node;
SELECT k, component, array_agg(node ORDER BY node)
FROM generate_series(1, 5) k, smcs_components('edges', k) GROUP BY 1, 2 ORDER BY 1, 2;
SELECT connectivity, string_agg(source || '-' || target, ' ' ORDER BY source, target)
FROM smcs_edges('edges') GROUP BY 1 ORDER BY 1;

-- Any maximum spanning forest has these weights.
SELECT connectivity, count(*), count(e.source) AS real_edges
FROM smcs_mst('edges') LEFT JOIN smcs_edges('edges') e USING (source, target, connectivity)
GROUP BY 1 ORDER BY 1;

SELECT * FROM smcs_subgraph('edges', '{7,4,5,99}') ORDER BY 1, 2;
SELECT nodes, d.* FROM (VALUES ('{1,2,3,4,5}'::int[]), ('{1,2,3,4,5,6,7,8,9}'), ('{1,2,20,21}'),
    ('{1,2,99}'), ('{1}'), ('{99}')) v(nodes), smcs_describe('edges', nodes) d;

\pset format unaligned
SELECT smcs_dot('edges', '{10,9,8,99}', highlight => '{9}');
SELECT smcs_json('edges', '{10,9}', highlight => '{9}');
SELECT smcs_dot('edges', NULL) IS NULL, (SELECT count(*) FROM smcs_nodes(NULL));

SET client_min_messages = warning;
DROP SCHEMA listing CASCADE;
