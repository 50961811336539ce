-- Trees that join the query nodes.  Discovery runs queries on any view, or calls any function,
-- so it stays out of parallel plans; and that function may be volatile.

CREATE FUNCTION smcs_steiner(edges_table regclass, query_nodes @NODES@)
RETURNS TABLE (node @NODE@, parent @NODE@, is_query boolean)
AS 'MODULE_PATHNAME' LANGUAGE c STABLE PARALLEL SAFE COST 5000 ROWS 10
SUPPORT smcs_internal.plan_support;
COMMENT ON FUNCTION smcs_steiner(regclass, @NODES@) IS
    'a small tree that joins the query nodes';

CREATE FUNCTION smcs_discover(
    edges_table regclass, query_nodes @NODES@, strategy text DEFAULT 'balanced',
    rank_by text DEFAULT 'degree', max_lookups integer DEFAULT NULL, seed integer DEFAULT 0,
    source name DEFAULT NULL, target name DEFAULT NULL)
RETURNS TABLE (node @NODE@, parent @NODE@, is_query boolean, lookups integer)
AS 'MODULE_PATHNAME' LANGUAGE c STABLE PARALLEL UNSAFE COST 50000 ROWS 10;
COMMENT ON FUNCTION smcs_discover(regclass, @NODES@, text, text, integer, integer, name, name) IS
    'a small tree that joins the query nodes, from a few neighbor look-ups in the table';

CREATE FUNCTION smcs_discover_via(
    neighbors regproc, query_nodes @NODES@, strategy text DEFAULT 'balanced',
    rank_by text DEFAULT 'degree', max_lookups integer DEFAULT NULL, seed integer DEFAULT 0)
RETURNS TABLE (node @NODE@, parent @NODE@, is_query boolean, lookups integer)
AS 'MODULE_PATHNAME' LANGUAGE c VOLATILE PARALLEL UNSAFE COST 50000 ROWS 10;
COMMENT ON FUNCTION smcs_discover_via(regproc, @NODES@, text, text, integer, integer) IS
    'a small tree that joins the query nodes, from a few calls of a function that lists neighbors';
