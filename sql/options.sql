-- Every bad argument is an error 22023 that names it.
CREATE SCHEMA options;
SET search_path = options, public;
\set SHOW_CONTEXT never
\i sql/include/graph.sql
CREATE FUNCTION error_of(call text) RETURNS text LANGUAGE plpgsql AS $$
BEGIN
    EXECUTE 'SELECT * FROM smcs_' || replace(call, '(', '(''edges'', ');
    RETURN 'no error';
EXCEPTION WHEN OTHERS THEN
    RETURN SQLSTATE || ' ' || SQLERRM;
END
$$;

\pset format unaligned
SELECT call, error_of(call) FROM unnest(ARRAY[
    $$connectivity('{}')$$, $$connectivity('')$$, $$connectivity(ARRAY[1, NULL])$$,
    $$connectivity('{1}', 0)$$, $$maximum('{1}', min_size => -1)$$,
    $$maximum('{1,2,2}', min_query_nodes => 3)$$, $$maximum('{1}', min_query_nodes => 0)$$,
    $$cover('{1}', 0)$$, $$cover('{1}', NULL)$$, $$components(0)$$, $$components(NULL)$$,
    $$subgraph('{}')$$, $$dot('{1}', '{NULL}')$$,
    $$minimal('{1}', 'best')$$, $$minimal('{1}', effort => 11)$$, $$minimal('{1}', effort => -1)$$,
    $$minimal('{1}', 'er', effort => 5)$$, $$minimal('{1}', k => 0)$$,
    $$minimal('{1,2}', avoid => '{2,3}')$$, $$minimal('{1}', avoid => '{NULL}')$$,
    $$minimal('{1}', max_expand => 0)$$, $$minimal('{1}', 'basic', max_expand => 9)$$,
    $$minimal('{1}', ratio => 1)$$, $$minimal('{1}', ratio => 'NaN')$$,
    $$minimal('{1}', ratio => 'Infinity')$$, $$minimal('{1}', 'local', ratio => 2)$$,
    $$minimal('{1}', 'basic', ratio => 2)$$, $$minimal('{1}', failure_probability => 0.5)$$,
    $$minimal('{1}', ratio => 2, failure_probability => 0)$$,
    $$minimal('{1}', ratio => 2, failure_probability => 1)$$]) call;
SET smcs.freshness = 'sometimes';

SET client_min_messages = warning;
DROP SCHEMA options CASCADE;
