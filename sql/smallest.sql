-- smcs_smallest: its rows, its NOTICEs and errors, and a live index.
CREATE SCHEMA smallest;
SET search_path = smallest, public;
\set SHOW_CONTEXT never
\i sql/include/graph.sql
-- A triangle that reaches connectivity 3 only with three of the 5-clique.
INSERT INTO edges VALUES (30, 31), (31, 32), (32, 30), (30, 1), (31, 2), (32, 3);
SELECT nodes FROM smcs_build('edges');

SELECT * FROM smcs_smallest('edges', ARRAY[30]);
SELECT max_size, connectivity, size_bound, connectivity_bound, array_agg(node) AS members
FROM unnest(ARRAY[2, 3, 5, 6, 2147483647, NULL]) max_size, smcs_smallest('edges', ARRAY[30], max_size)
GROUP BY 1, 2, 3, 4 ORDER BY 1;

-- With k, the connectivity bound still tells what max_size allows.
SELECT * FROM smcs_smallest('edges', ARRAY[1, 2], max_size => 4, k => 2, avoid => ARRAY[3, 4]);
SELECT * FROM smcs_smallest('edges', ARRAY[1, 2], k => 1);
SELECT * FROM smcs_smallest('edges', '20', avoid => '21,99', effort => NULL, seed => NULL);

-- No answer
SELECT * FROM smcs_smallest('edges', ARRAY[10, 30], 4);
SELECT count(*) FROM smcs_smallest('edges', ARRAY[30], 5, k => 3);
SELECT count(*) FROM smcs_smallest('edges', ARRAY[30], 5, k => 3, effort => 0);
SELECT count(*) FROM smcs_smallest('edges', ARRAY[1], 1);
SELECT count(*) FROM smcs_smallest('edges', ARRAY[1, 2, 3], 2);
SELECT count(*) FROM smcs_smallest('edges', ARRAY[1, 20]);
SELECT count(*) FROM smcs_smallest('edges', ARRAY[1, 20], 9, avoid => ARRAY[2]);
SELECT count(*) FROM smcs_smallest('edges', ARRAY[1, 10], 9, avoid => ARRAY[9]);
SELECT count(*) FROM smcs_smallest('edges', ARRAY[1, 9], k => 2147483647);
SELECT count(*) FROM smcs_smallest('edges', ARRAY[1], k => 4, avoid => ARRAY[2]);
SELECT count(*) FROM smcs_smallest('edges', ARRAY[1], 9, k => 4, avoid => ARRAY[2]);
SELECT count(*) FROM smcs_smallest('edges', ARRAY[99]);
SELECT count(*) FROM smcs_smallest(NULL, ARRAY[1]);
SELECT count(*) FROM smcs_smallest('edges', NULL::bigint[]);

-- In a long ring, the search stays near the query.
CREATE TABLE ring AS SELECT i AS source, (i + 1) % 6000 AS target FROM generate_series(0, 5999) i;
SELECT nodes FROM smcs_build('ring');
SELECT count(*) FROM smcs_smallest('ring', ARRAY[0], 10, k => 2);
SELECT count(*), min(size_bound) FROM smcs_smallest('ring', ARRAY[0]);

-- Bad arguments
SELECT smcs_smallest('edges', ARRAY[1], max_size => 0);
SELECT smcs_smallest('edges', ARRAY[1], k => 0);
SELECT smcs_smallest('edges', ARRAY[1], effort => 11);
SELECT smcs_smallest('edges', ARRAY[1], avoid => ARRAY[1]);
SELECT smcs_smallest('edges', '{}');

-- A change shows at once.
INSERT INTO edges VALUES (30, 2), (30, 3);
SELECT connectivity, array_agg(node) FROM smcs_smallest('edges', ARRAY[30], 5) GROUP BY 1;

CREATE TABLE named AS SELECT 'n' || source AS source, 'n' || target AS target FROM edges;
SELECT nodes FROM smcs_build('named');
SELECT * FROM smcs_smallest('named', ARRAY['n20'], 3);
SELECT count(*) FROM smcs_minimal('named', ARRAY['n20'], avoid => ARRAY['n21', 'N22']);

SET client_min_messages = warning;
DROP SCHEMA smallest CASCADE;
