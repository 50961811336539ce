-- Community search, on a graph where each answer shown is the only right one.
CREATE SCHEMA search;
SET search_path = search, public;
\set SHOW_CONTEXT never
\i sql/include/graph.sql
SELECT edges FROM smcs_build('edges');

SELECT q, smcs_connectivity('edges', q)
FROM (VALUES ('{1}'::int[]), ('{1,5,1}'), ('{6}'), ('{1,8}'), ('{1,10}'), ('{20}'), (NULL)) v(q);
SELECT size, smcs_connectivity('edges', '{1}', min_size => size) FROM unnest('{5,6,10,11}'::int[]) size;

CREATE FUNCTION maximum(q int[], size int DEFAULT NULL, of_query int DEFAULT NULL,
    OUT nodes bigint[], OUT connectivity int)
LANGUAGE sql AS $$
    SELECT array_agg(node ORDER BY node), connectivity FROM smcs_maximum('edges', q, size, of_query)
    GROUP BY connectivity
$$;
SELECT * FROM maximum('{1}');
SELECT * FROM maximum('{1,8}');
SELECT * FROM maximum('{7}', size => 5);
SELECT * FROM maximum('{1,7,8,20,99}', of_query => 1);
SELECT * FROM maximum('{1,7,8,20,99}', of_query => 2);
SELECT * FROM maximum('{1,7,8,20,99}', of_query => 2, size => 10);
SELECT * FROM maximum('{1,7,8,20,99}', of_query => 4);

SELECT parts, part, array_agg(node ORDER BY node), connectivity
FROM generate_series(1, 3) parts, smcs_cover('edges', '{1,2,8}', parts) GROUP BY 1, 2, 4 ORDER BY 1, 2;
SELECT * FROM smcs_cover('edges', '{1,20}', 1);

SELECT * FROM smcs_minimal('edges', '{1,8}', k => 1, avoid => '{4}');
SELECT algorithm, array_agg(node), min(connectivity)
FROM unnest('{auto,basic,er,ER-I}'::text[]) algorithm, smcs_minimal('edges', '{4,8}', algorithm)
GROUP BY 1 ORDER BY 1;
SELECT * FROM smcs_minimal('edges', '{1}', 'local');
SELECT * FROM smcs_minimal('edges', '{1}', 'er-i', max_expand => 10000, ratio => 5);
SELECT * FROM smcs_minimal('edges', '{1}', avoid => '{2,99}', effort => 10, seed => -1);
SELECT * FROM smcs_minimal('edges', '{10}');
SELECT count(*), min(connectivity) FROM smcs_minimal('edges', '{1}', k => 2);

-- No answer: no rows, and one NOTICE for each statement
SELECT * FROM smcs_minimal('edges', '{1,99}');
SELECT * FROM smcs_minimal('edges', '{1,20}');
SELECT * FROM smcs_minimal('edges', '{1,10}', avoid => '{9}');
SELECT * FROM smcs_minimal('edges', '{1,8}', k => 3);
SELECT * FROM smcs_maximum('edges', '{1,20}');
SELECT n, smcs_connectivity('edges', ARRAY[1, n]), count(node)
FROM unnest('{2,20,98,99}'::int[]) n LEFT JOIN LATERAL smcs_minimal('edges', ARRAY[1, n]) ON true
GROUP BY n ORDER BY n;

-- NULL in, nothing out; a NULL option is its default.
SELECT smcs_connectivity(NULL, '{1}') IS NULL AS no_table,
    (SELECT count(*) FROM smcs_minimal('edges', NULL)) AS no_nodes,
    (SELECT count(*) FROM smcs_minimal('edges', '{1}', NULL, NULL, seed => NULL)) AS defaults;
SELECT smcs_minimal('edges', '{20}');

SET client_min_messages = warning;
DROP SCHEMA search CASCADE;
