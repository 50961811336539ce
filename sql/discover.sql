-- smcs_steiner, smcs_discover and smcs_discover_via
CREATE SCHEMA discover;
SET search_path = discover, public;
SET jit = off;
\pset format unaligned

-- Three arms, 1-2-3, 4-5-6 and 7-8-9, meet in the hub 10.  1 has a dead end 11-12, and 20-21 is
-- elsewhere.  It is a forest, so every query has just one right tree.
CREATE TABLE edges (source int, target int);
INSERT INTO edges VALUES (1, 2), (3, 2), (3, 10), (4, 5), (5, 6), (10, 6), (7, 8), (8, 9), (9, 10),
    (1, 11), (11, 12), (20, 21), (2, 1), (1, 2), (5, 5), (30, 30), (4, NULL), (NULL, 7);

CREATE TABLE calls (node bigint);
CREATE VIEW both_ways AS SELECT source, target FROM edges UNION ALL SELECT target, source FROM edges;
CREATE FUNCTION friends(bigint) RETURNS SETOF int LANGUAGE sql AS $$
    INSERT INTO calls VALUES ($1);
    SELECT target FROM both_ways WHERE source = $1 $$;
CREATE FUNCTION friends_with_degrees(int) RETURNS TABLE (node int, degree bigint)
LANGUAGE sql STABLE AS $$
    SELECT a.target, count(DISTINCT b.target) FROM both_ways a JOIN both_ways b ON b.source = a.target
    WHERE a.source = $1 AND b.source <> b.target GROUP BY 1 $$;

SELECT * FROM smcs_steiner('edges', ARRAY[7, 1, 4, 1]);
SELECT nodes, edges FROM smcs_build('edges');
SELECT * FROM smcs_steiner('edges', '{12,2}');
SELECT * FROM smcs_steiner('edges', '5');
SELECT smcs_drop('edges');

-- 1 sees 2 and 4 sees 5, so two look-ups are not enough.  3 and 6 both see 10.
SELECT * FROM smcs_discover('edges', '{3,6}') ORDER BY node;
SELECT * FROM smcs_discover('edges', '5');
SELECT * FROM smcs_discover('edges', '{1,4}', max_lookups => 2);
SELECT * FROM smcs_discover('edges', '{1,4,7}', max_lookups => 2);

-- Every strategy and ranking finds the tree; a table and a function with degrees search alike; and
-- one without degrees searches as by pre_degree.
CREATE VIEW options AS
    SELECT * FROM unnest('{balanced,unbalanced,bfs,random}'::text[]) strategy,
        unnest('{degree,pre_degree,id,random}'::text[]) rank_by, generate_series(0, 4) seed;
SELECT count(*) AS cases,
       bool_and(tree = ARRAY(SELECT (node, parent, is_query)::text
                             FROM smcs_steiner('edges', '{1,4,7}'))) AS right_tree,
       bool_and(rows = ARRAY(SELECT d::text FROM smcs_discover_via(
           'friends_with_degrees', '{1,4,7}', strategy, rank_by, seed => seed) d ORDER BY node)) AS alike
FROM options, LATERAL (
    SELECT array_agg((node, parent, is_query)::text ORDER BY node) AS tree,
           array_agg(d::text ORDER BY node) AS rows
    FROM smcs_discover('edges', '{1,4,7}', strategy, rank_by, seed => seed) d) found;
SELECT bool_and(
    (SELECT max(lookups) FROM smcs_discover_via('friends', '{1,4,7}', seed => seed)) =
    (SELECT max(lookups) FROM smcs_discover('edges', '{1,4,7}', rank_by => 'pre_degree', seed => seed)))
    AS falls_back
FROM generate_series(1, 20) seed;

-- lookups is the number of calls, and no node is asked about twice.  This function's lists have
-- repeats, NULLs and the node itself.
CREATE FUNCTION counts_agree(strategy text, rank_by text, seed int) RETURNS boolean
LANGUAGE plpgsql AS $$
DECLARE
    reported int[];
BEGIN
    DELETE FROM calls;
    reported := ARRAY(SELECT DISTINCT lookups
                      FROM smcs_discover_via('friends', '{1,4,7}', strategy, rank_by, NULL, seed));
    RETURN (SELECT reported = ARRAY[count(*)::int] AND count(*) = count(DISTINCT node) FROM calls);
END $$;
SELECT bool_and(counts_agree(strategy, rank_by, seed)) FROM options;
TRUNCATE calls;
SELECT * FROM smcs_discover_via('friends', '{1,4,7}', max_lookups => 5);
SELECT count(*) FROM calls;

-- The default budget is 1,000, or ten for each query node, also in a graph without end.
CREATE FUNCTION beside(bigint) RETURNS SETOF bigint LANGUAGE sql IMMUTABLE AS 'VALUES ($1 - 1), ($1 + 1)';
SELECT * FROM smcs_discover_via('beside', '{0,1000000}');
SELECT * FROM smcs_discover_via('beside', ARRAY(SELECT 1000 * generate_series(1, 150)));

-- No answer
SELECT * FROM smcs_steiner('edges', '{1,20}');
SELECT * FROM smcs_steiner('edges', '{1,30}');
SELECT * FROM smcs_discover('edges', '{1,20}');
SELECT * FROM smcs_discover('edges', '{30}');
SELECT * FROM smcs_discover('edges', '{1,5000000000}');
SELECT * FROM smcs_discover_via('friends', '{1,99}');
SELECT other, count(node)
FROM unnest('{3,20,99}'::int[]) other LEFT JOIN smcs_discover('edges', ARRAY[1, other]) ON true
GROUP BY 1 ORDER BY 1;
SELECT count(*) FROM (
    SELECT node FROM smcs_steiner(NULL, '{1}') UNION ALL
    SELECT node FROM smcs_steiner('edges', NULL::int[]) UNION ALL
    SELECT node FROM smcs_discover(NULL, '{1}') UNION ALL
    SELECT node FROM smcs_discover('edges', NULL::int[]) UNION ALL
    SELECT node FROM smcs_discover_via(NULL, '{1}') UNION ALL
    SELECT node FROM smcs_discover_via('friends', NULL::int[])) nothing;

-- Bad arguments
SELECT * FROM smcs_steiner('edges', '{}');
SELECT * FROM smcs_discover('edges', '{1,NULL}');
SELECT * FROM smcs_discover('edges', '{1}', 'dfs');
SELECT * FROM smcs_discover('edges', '{1}', rank_by => 'age');
SELECT * FROM smcs_discover_via('friends', '{1}', max_lookups => 0);
SELECT * FROM smcs_discover('edges', ARRAY['a']);
SELECT * FROM smcs_discover_via('friends', ARRAY['a']);
SELECT * FROM smcs_discover_via('friends_with_degrees', '{5000000000}');

-- Functions that won't do
CREATE FUNCTION two_arguments(int, int) RETURNS SETOF int LANGUAGE sql AS 'SELECT 1';
CREATE FUNCTION of_dates(date) RETURNS SETOF date LANGUAGE sql AS 'SELECT $1';
CREATE PROCEDURE a_procedure(int) LANGUAGE sql AS 'SELECT 1';
CREATE FUNCTION an_array(int) RETURNS int[] LANGUAGE sql AS 'SELECT ARRAY[1]';
CREATE FUNCTION with_names(int) RETURNS TABLE (node int, name text) LANGUAGE sql AS $$ SELECT 1, 'a' $$;
CREATE FUNCTION negative(int) RETURNS TABLE (node int, degree int) LANGUAGE sql AS 'SELECT 2, -1';
SELECT * FROM smcs_discover_via('two_arguments', '{1}');
SELECT * FROM smcs_discover_via('of_dates', '{1}');
SELECT * FROM smcs_discover_via('a_procedure', '{1}');
SELECT * FROM smcs_discover_via('-', '{1}');
\set SHOW_CONTEXT never
SELECT * FROM smcs_discover_via('an_array', '{1}');
SELECT * FROM smcs_discover_via('with_names', '{1}');
SELECT * FROM smcs_discover_via('negative', '{1}');

-- Functions that will: defaults, overloads, odd names, unknown degrees, and one that discovers.
CREATE FUNCTION "f""; --"(node smallint, step int DEFAULT 2) RETURNS TABLE (id numeric, friends int)
LANGUAGE sql AS 'VALUES (node - step, NULL::int), (node + step, NULL)';
CREATE FUNCTION "f""; --"(bigint) RETURNS SETOF bigint LANGUAGE sql AS 'SELECT 0';
SELECT * FROM smcs_discover_via('"f""; --"(smallint,int)'::regprocedure, '{2,6}') ORDER BY node;
CREATE FUNCTION nested(bigint) RETURNS SETOF bigint LANGUAGE sql AS $$
    SELECT node FROM smcs_discover_via('beside', ARRAY[$1, $1 + 2]) $$;
SELECT * FROM smcs_discover_via('nested', '{1,3}') ORDER BY node;

-- An error or a timeout in the function ends the statement, and leaves nothing behind.
CREATE FUNCTION failing(node int) RETURNS SETOF int LANGUAGE plpgsql AS $$
BEGIN
    RETURN NEXT node + 1;
    IF node = 3 THEN
        RAISE 'rate limit reached' USING ERRCODE = '53400';
    END IF;
END $$;
SELECT * FROM smcs_discover_via('failing', '{1,100}', 'bfs');
\echo :LAST_ERROR_SQLSTATE
DO $$
BEGIN
    PERFORM FROM smcs_discover_via('failing', '{1,100}', 'bfs');
EXCEPTION WHEN configuration_limit_exceeded THEN
    RAISE NOTICE 'then % rows', (SELECT count(*) FROM smcs_discover_via('failing', '{1,2}'));
END $$;
CREATE FUNCTION slow(int) RETURNS SETOF int LANGUAGE sql AS 'SELECT 1 FROM pg_sleep(600)';
SET statement_timeout = '100ms';
SELECT * FROM smcs_discover_via('slow', '{1,2}');
SELECT * FROM smcs_discover_via('beside', '{0,1000000000}', max_lookups => 2000000000);
RESET statement_timeout;
CREATE FUNCTION crowd(bigint) RETURNS SETOF bigint LANGUAGE sql IMMUTABLE
AS 'SELECT generate_series($1 * 100000, $1 * 100000 + 99999)';
SET smcs.max_memory = '8MB';
\set VERBOSITY sqlstate
SELECT * FROM smcs_discover_via('crowd', '{1,2}');
\set VERBOSITY default
RESET smcs.max_memory;

-- Read-only transactions: only the function's own writes fail.
BEGIN READ ONLY;
SELECT (SELECT count(*) FROM smcs_steiner('edges', '{1,4}')) AS steiner,
       (SELECT count(*) FROM smcs_discover('edges', '{1,4}')) AS discover,
       (SELECT count(*) FROM smcs_discover_via('friends_with_degrees', '{1,4}')) AS via;
SELECT * FROM smcs_discover_via('friends', '{1,4}');
ROLLBACK;

-- Other id types and columns, with an equality operator on the search path that must not be used
CREATE FUNCTION never(int, int) RETURNS boolean LANGUAGE sql AS 'SELECT false';
CREATE OPERATOR = (FUNCTION = never, LEFTARG = int, RIGHTARG = int);
SET search_path = discover, pg_catalog, public;
SELECT count(*) FROM smcs_discover('edges', '{1,4}');
SET search_path = discover, public;
DROP OPERATOR discover.= (int, int);

CREATE DOMAIN member AS smallint CHECK (VALUE > 0);
CREATE TABLE "t""; --" AS SELECT 0 AS id, source::member AS "a""b", target::numeric AS "c, d" FROM edges;
SELECT * FROM smcs_discover('"t""; --"', '{3,6}');
SELECT * FROM smcs_discover('"t""; --"', '{3,6}', source => 'a"b');
SELECT count(*) FROM smcs_discover('"t""; --"', '{1,4}', source => 'a"b', target => 'c, d');
SELECT * FROM smcs_discover('"t""; --"', '{-1,65537}', source => 'a"b', target => 'c, d');

CREATE TABLE words (u varchar, v char(9));
INSERT INTO words VALUES ('', 'it''s'), ('{a,"b"}', 'it''s'), ('é\', 'NULL'), ('NULL', '{a,"b"}'),
    ('NULL ', 'elsewhere');
SELECT * FROM smcs_steiner('words', ARRAY['', 'é\']);
SELECT node, parent FROM smcs_discover('words', ARRAY['', 'é\']) ORDER BY node;
SELECT * FROM smcs_discover('words', ARRAY['', 'NULL ']);
CREATE FUNCTION related(text) RETURNS SETOF text LANGUAGE sql STABLE AS $$
    SELECT v::text FROM words WHERE u = $1 UNION ALL SELECT u FROM words WHERE v::text = $1 $$;
SELECT node, parent FROM smcs_discover_via('related', ARRAY['', 'é\']) ORDER BY node;
CREATE FUNCTION padded(char) RETURNS SETOF char LANGUAGE sql AS $$ SELECT 'hub'::char(5) $$;
SELECT * FROM smcs_discover_via('padded', ARRAY['ab', 'ab ', 'cd']) ORDER BY node;

CREATE FUNCTION id(node int) RETURNS uuid LANGUAGE sql AS $$ SELECT lpad(node::text, 32, '0')::uuid $$;
CREATE TABLE ids AS SELECT id(source) AS u, id(target) AS v FROM edges;
CREATE FUNCTION by_id(uuid) RETURNS SETOF uuid LANGUAGE sql STABLE AS $$
    SELECT v FROM ids WHERE u = $1 UNION SELECT u FROM ids WHERE v = $1 $$;
SELECT * FROM smcs_steiner('ids', ARRAY[id(3), id(6)]);
SELECT (SELECT count(*) FROM smcs_discover('ids', ARRAY[id(1), id(4)])) AS discover,
       (SELECT count(*) FROM smcs_discover_via('by_id', ARRAY[id(1), id(4)])) AS via;

-- With b-trees the table is never scanned, and few of its rows are read.
CREATE TABLE long_path AS SELECT n AS source, n + 1 AS target FROM generate_series(1, 20000) n;
CREATE INDEX ON long_path (source);
CREATE INDEX ON long_path (target);
ANALYZE long_path;
BEGIN;
SELECT seq_scan AS scans, idx_tup_fetch AS fetched
FROM pg_stat_xact_user_tables WHERE relid = 'long_path'::regclass \gset
SELECT count(*) FROM smcs_discover('long_path', '{500,520}');
SELECT seq_scan - :scans AS scans, idx_tup_fetch - :fetched BETWEEN 20 AND 500 AS few_rows
FROM pg_stat_xact_user_tables WHERE relid = 'long_path'::regclass;
COMMIT;

-- Through postgres_fdw, back to this server.  The remote view fails on a row that is far from the
-- query, so the conditions must have been sent along.
CREATE EXTENSION postgres_fdw SCHEMA discover;
DO $$
BEGIN
    EXECUTE format('CREATE SERVER itself FOREIGN DATA WRAPPER postgres_fdw
                    OPTIONS (host %L, port %L, dbname %L)',
                   split_part(current_setting('unix_socket_directories'), ',', 1),
                   current_setting('port'), current_database());
END $$;
CREATE USER MAPPING FOR CURRENT_USER SERVER itself;
CREATE VIEW mined AS SELECT source, target FROM long_path WHERE 1 / (source - 9000) < 2;
CREATE FOREIGN TABLE remote (source int, target int) SERVER itself
    OPTIONS (schema_name 'discover', table_name 'mined');
SELECT count(*) FROM smcs_discover('remote', '{500,520}');
SELECT count(*) FROM smcs_steiner('remote', '{500,520}');

-- The caller's rights
CREATE ROLE regress_discover;
GRANT USAGE ON SCHEMA discover TO regress_discover;
REVOKE EXECUTE ON FUNCTION beside FROM PUBLIC;
GRANT SELECT (source) ON edges TO regress_discover;
SET ROLE regress_discover;
SELECT * FROM smcs_steiner('edges', '{1,4}');
SELECT * FROM smcs_discover('edges', '{1,4}');
SELECT * FROM smcs_discover_via('beside', '{1,4}');
SELECT * FROM smcs_discover_via('friends_with_degrees', '{1,4}');
RESET ROLE;
GRANT SELECT (target) ON edges TO regress_discover;
GRANT EXECUTE ON FUNCTION beside TO regress_discover;
SELECT nodes, edges FROM smcs_build('edges');
ALTER TABLE edges ENABLE ROW LEVEL SECURITY;
CREATE POLICY visible ON edges USING (source <> 10);
SET ROLE regress_discover;
SELECT (SELECT count(*) FROM smcs_steiner('edges', '{1,7}')) AS steiner,
       (SELECT count(*) FROM smcs_discover('edges', '{1,7}')) AS discover,
       (SELECT count(*) FROM smcs_discover_via('beside', '{1,7}')) AS via;
SELECT * FROM smcs_steiner('edges', '{1,4}');
SELECT * FROM smcs_discover('edges', '{1,4}');
RESET ROLE;

SET client_min_messages = warning;
DROP SCHEMA discover CASCADE;
DROP ROLE regress_discover;
