-- smcs_friendly
CREATE SCHEMA friendly;
SET search_path = friendly, public;
SET jit = off;
\pset format unaligned

-- 1, 2 and 3 are joined by 4, 5, 6 or 7, which know all three; 4 and 5 also know each other, as
-- do 6 and 7.  8 and 9 hang on 7 as a tail.  20 and 21 are elsewhere.
CREATE TABLE edges (source int, target int);
INSERT INTO edges SELECT a, b FROM generate_series(1, 3) a, generate_series(4, 7) b;
INSERT INTO edges VALUES (4, 5), (6, 7), (7, 8), (8, 9), (20, 21);

-- With repeats, a self-loop, NULLs and unknown nodes, none of which count.
CREATE TABLE dislikes (who int, whom bigint);
INSERT INTO dislikes VALUES (4, 1), (4, 1), (2, 5), (8, 7), (3, 3), (1, NULL), (NULL, 2), (1, 99), (98, 6);
CREATE TABLE peace (source int, target int);

-- Members in order: * marks a query node and ! a member in conflict.
CREATE FUNCTION mark(node anyelement, is_query boolean, in_conflict boolean) RETURNS text
LANGUAGE sql AS $$ SELECT node || repeat('*', is_query::int) || repeat('!', in_conflict::int) $$;
CREATE FUNCTION friends(
    query_nodes int[], conflicts regclass, min_density float8 DEFAULT 0.5,
    algorithm text DEFAULT NULL, max_size int DEFAULT NULL) RETURNS text
LANGUAGE sql AS $$
    SELECT string_agg(mark(node, is_query, in_conflict), ' ')
    FROM smcs_friendly('edges', query_nodes, conflicts, min_density, algorithm, max_size) $$;

-- The only group of density 0.6 without a conflict has 6 and 7: 7 of 10 pairs.
SELECT * FROM smcs_friendly('edges', ARRAY[3, 1, 2, 1], 'dislikes', 0.6);
SELECT node FROM smcs_build('edges'), smcs_friendly('edges', '{1,2,3}', 'dislikes', 0.6);
SELECT node FROM smcs_friendly('edges', '1, 2, 3', 'dislikes', min_density => 0.6, seed => -5);

-- Conflicts are directed and need not be edges; those among query nodes stay.
SELECT friends('{1,4}', 'dislikes', 1, max_size => 2);
SELECT friends('{2,5}', 'dislikes', 1, max_size => 2);
CREATE VIEW apart AS SELECT 1 AS src, 3 AS dst UNION ALL SELECT 4, 2 UNION ALL SELECT 5, 2;
SELECT friends('{1,2,3}', 'apart', 0.6);

-- Without conflicts the group is filled up to the density or the size.
SELECT friends('{1}', 'peace', 0);
SELECT friends('{20}', 'peace', 1);
SELECT friends('{20}', 'peace', max_size => 1);
SELECT count(*) FROM smcs_friendly('edges', '{1,2,3}', 'peace', max_size => 6);

-- Every answer of every algorithm, checked by plain SQL.
WITH answers AS (
    SELECT algorithm, query_nodes, min_density, max_size, array_agg(node) AS nodes,
           array_agg(node) FILTER (WHERE is_query) AS marked,
           array_agg(node) FILTER (WHERE in_conflict) AS upset
    FROM unnest('{steiner_swap,greedy,baseline}'::text[]) algorithm,
         (VALUES ('{1,2,3}'::bigint[]), ('{1,8}'), ('{4,6}'), ('{5}')) q (query_nodes),
         unnest('{0,0.3,0.5}'::float8[]) min_density, unnest('{5,NULL}'::int[]) max_size,
         smcs_friendly('edges', query_nodes, 'dislikes', min_density, algorithm, max_size)
    GROUP BY 1, 2, 3, 4)
SELECT algorithm, count(*) AS answers, bool_and(marked = query_nodes) AS holds_query,
       bool_and(size <= coalesce(max_size, size)) AS small,
       bool_and((SELECT count(*) FROM edges WHERE source = ANY (nodes) AND target = ANY (nodes))
                >= min_density * size * (size - 1) / 2) AS dense,
       bool_and(size = (
           WITH RECURSIVE reached (node) AS (
               SELECT nodes[1] UNION
               SELECT source + target - node FROM reached, edges
               WHERE node IN (source, target) AND source + target - node = ANY (nodes))
           SELECT count(*) FROM reached)) AS connected,
       bool_and(coalesce(upset, '{}') = ARRAY(
           SELECT DISTINCT who::bigint FROM dislikes
           WHERE who <> whom AND who = ANY (nodes) AND whom = ANY (nodes) ORDER BY 1)) AS marks
FROM answers, cardinality(nodes) size GROUP BY 1 ORDER BY 1;

-- No answer.  The best for 1 and 9 is the path through 7 and 8, with 3 of 6 pairs.
SELECT * FROM smcs_friendly('edges', '{1,9}', 'dislikes', 0.9);
SELECT * FROM smcs_friendly('edges', '{1,9}', 'dislikes', 0.9, 'greedy');
SELECT * FROM smcs_friendly('edges', '{1,9}', 'dislikes', 0, max_size => 3);
SELECT * FROM smcs_friendly('edges', '{1,20}', 'dislikes');
SELECT * FROM smcs_friendly('edges', '{1,99}', 'dislikes');
SELECT other, count(node)
FROM unnest('{4,20,21,99}'::int[]) other
     LEFT JOIN smcs_friendly('edges', ARRAY[1, other], 'dislikes', max_size => 2) ON true
GROUP BY 1 ORDER BY 1;
SELECT (SELECT count(*) FROM smcs_friendly(NULL, '{1}', 'dislikes')) AS no_table,
       (SELECT count(*) FROM smcs_friendly('edges', NULL::int[], 'dislikes')) AS no_nodes,
       (SELECT count(*) FROM smcs_friendly('edges', '{1}', NULL)) AS no_conflicts;

-- Bad arguments
SELECT * FROM smcs_friendly('edges', '{}', 'dislikes');
SELECT * FROM smcs_friendly('edges', '{1,NULL}', 'dislikes');
SELECT * FROM smcs_friendly('edges', '{1}', 'dislikes', 1.1);
SELECT * FROM smcs_friendly('edges', '{1}', 'dislikes', -0.1);
SELECT * FROM smcs_friendly('edges', '{1}', 'dislikes', 'NaN');
\echo :LAST_ERROR_SQLSTATE
SELECT * FROM smcs_friendly('edges', '{1}', 'dislikes', algorithm => 'best');
SELECT * FROM smcs_friendly('edges', '{1}', 'dislikes', max_size => 0);
SELECT * FROM smcs_friendly('edges', '{1,2,3}', 'dislikes', max_size => 2);
SELECT * FROM smcs_friendly('edges', '{1}', 'dislikes', max_iterations => 0);
SELECT * FROM smcs_friendly('edges', ARRAY['a'], 'dislikes');
CREATE SEQUENCE counter;
SELECT * FROM smcs_friendly('edges', '{1}', 'counter');

-- The columns of the conflicts
CREATE TABLE "odd"" table; --" (id int, "hated"" one" int, "who, then" int);
INSERT INTO "odd"" table; --" VALUES (1, 1, 4);
SELECT * FROM smcs_friendly('edges', '{1,4}', '"odd"" table; --"');
SELECT * FROM smcs_friendly('edges', '{1,4}', '"odd"" table; --"', max_size => 2,
    conflicts_source => 'who, then', conflicts_target => 'hated" one');
SELECT * FROM smcs_friendly('edges', '{1,4}', 'dislikes', conflicts_source => 'who');
SELECT * FROM smcs_friendly('edges', '{1,4}', 'dislikes',
    conflicts_source => 'who', conflicts_target => 'nobody');
CREATE VIEW backwards AS SELECT 1 AS target, 4 AS source;
SELECT friends('{1,4}', 'backwards', max_size => 2);

-- Text and uuid ids
CREATE VIEW named_edges AS SELECT 'n''' || source AS u, ('n''' || target)::varchar AS v FROM edges;
CREATE VIEW named_dislikes AS SELECT ('n''' || who)::char(6) AS u, 'n''' || whom AS v FROM dislikes;
SELECT * FROM smcs_friendly('named_edges', ARRAY['n''1', 'n''2', 'n''3'], 'named_dislikes', 0.6);
SELECT * FROM smcs_friendly('edges', '{1}', 'named_dislikes');
CREATE FUNCTION id(node bigint) RETURNS uuid LANGUAGE sql AS $$ SELECT lpad(node::text, 32, '0')::uuid $$;
CREATE VIEW uuid_edges AS SELECT id(source) AS u, id(target) AS v FROM edges;
CREATE VIEW uuid_dislikes AS SELECT id(who) AS u, id(whom) AS v FROM dislikes;
SELECT * FROM smcs_friendly('uuid_edges', ARRAY[id(1), id(4)], 'uuid_dislikes', max_size => 2);

-- Conflicts are read once for a query's calls, and again when the table or the query is another.
CREATE VIEW counted AS SELECT who, whom FROM dislikes WHERE (SELECT nextval('counter')) > 0;
SELECT count(*) FROM generate_series(4, 7) other,
    smcs_friendly('edges', ARRAY[1, other], 'counted', max_size => 2);
SELECT currval('counter');
SELECT conflicts, sum(in_conflict::int)
FROM unnest('{dislikes,peace,backwards}'::regclass[]) conflicts,
     smcs_friendly('edges', '{1,4}', conflicts, max_size => 2)
GROUP BY 1 ORDER BY conflicts::text;
BEGIN;
PREPARE upset AS
    SELECT sum(in_conflict::int) FROM smcs_friendly('edges', '{1,4}', 'dislikes', max_size => 2);
EXECUTE upset;
INSERT INTO dislikes VALUES (1, 4);
EXECUTE upset;
ROLLBACK;

-- The conflicts' view may itself call smcs, and both arguments may be one table.
CREATE VIEW derived AS SELECT source, target FROM smcs_subgraph('edges', '{1,4}');
SELECT friends('{1,4}', 'derived', max_size => 2);
SELECT friends('{1,4}', 'edges', max_size => 2);

-- Workers are used only where they can read the conflicts.
CREATE TABLE asked AS SELECT generate_series(4, 7) AS other;
CREATE TEMP TABLE passing AS TABLE dislikes;
BEGIN READ ONLY;
SET LOCAL parallel_setup_cost = 0;
SET LOCAL parallel_tuple_cost = 0;
SET LOCAL min_parallel_table_scan_size = 0;
SET LOCAL parallel_leader_participation = off;
EXPLAIN (COSTS OFF) SELECT node FROM asked, smcs_friendly('edges', ARRAY[1, other], 'dislikes');
EXPLAIN (COSTS OFF) SELECT node FROM asked, smcs_friendly('edges', ARRAY[1, other], 'passing');
SELECT sum(in_conflict::int) FROM asked, smcs_friendly('edges', ARRAY[1, other], 'dislikes');
SELECT sum(in_conflict::int) FROM asked, smcs_friendly('edges', ARRAY[1, other], 'passing');
COMMIT;

-- Privileges on both tables, and row-level security
CREATE ROLE regress_friendly;
GRANT USAGE ON SCHEMA friendly TO regress_friendly;
GRANT SELECT (who) ON dislikes TO regress_friendly;
GRANT SELECT ON peace TO regress_friendly;
SET ROLE regress_friendly;
SELECT * FROM smcs_friendly('edges', '{1,4}', 'peace');
RESET ROLE;
GRANT SELECT ON edges TO regress_friendly;
SET ROLE regress_friendly;
SELECT * FROM smcs_friendly('edges', '{1,4}', 'dislikes');
RESET ROLE;
GRANT SELECT (whom) ON dislikes TO regress_friendly;
SET ROLE regress_friendly;
SELECT friends('{1,2,4,5}', 'dislikes', max_size => 4);
RESET ROLE;
ALTER TABLE dislikes ENABLE ROW LEVEL SECURITY;
CREATE POLICY visible ON dislikes USING (who <> 4);
ALTER TABLE edges ENABLE ROW LEVEL SECURITY;
CREATE POLICY visible ON edges USING (target <= 5);
SET ROLE regress_friendly;
SELECT friends('{1,2,4,5}', 'dislikes', max_size => 4);
SELECT friends('{1}', 'peace', 0);
RESET ROLE;

SET client_min_messages = warning;
DROP SCHEMA friendly CASCADE;
DROP ROLE regress_friendly;
