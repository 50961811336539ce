-- Making and keeping indexes.

CREATE FUNCTION smcs_build(
    edges_table regclass, source name DEFAULT NULL, target name DEFAULT NULL,
    track boolean DEFAULT NULL)
RETURNS TABLE (nodes bigint, edges bigint, max_connectivity integer, skipped_rows bigint, bytes bigint)
AS 'MODULE_PATHNAME' LANGUAGE c VOLATILE PARALLEL UNSAFE ROWS 1;
COMMENT ON FUNCTION smcs_build(regclass, name, name, boolean) IS
    'builds or replaces the smcs index of an edge table';

CREATE FUNCTION smcs_refresh(edges_table regclass DEFAULT NULL)
RETURNS TABLE (edges_table regclass, action text, changes bigint, error text)
AS 'MODULE_PATHNAME' LANGUAGE c VOLATILE PARALLEL UNSAFE ROWS 1;
COMMENT ON FUNCTION smcs_refresh(regclass) IS
    'folds pending changes into one index, or into all that the caller may maintain';

CREATE FUNCTION smcs_drop(edges_table regclass, if_exists boolean DEFAULT false) RETURNS void
AS 'MODULE_PATHNAME' LANGUAGE c VOLATILE PARALLEL UNSAFE;
COMMENT ON FUNCTION smcs_drop(regclass, boolean) IS 'removes the smcs index of an edge table';

CREATE FUNCTION smcs_check(edges_table regclass) RETURNS TABLE (problem text)
AS 'MODULE_PATHNAME' LANGUAGE c STABLE PARALLEL UNSAFE ROWS 1;
COMMENT ON FUNCTION smcs_check(regclass) IS
    'lists the ways in which an index disagrees with itself or its table';

CREATE FUNCTION smcs_internal.list_indexes()
RETURNS TABLE (
    edges_table regclass, source name, target name, node_type regtype, nodes bigint, edges bigint,
    max_connectivity integer, bytes bigint, built_at timestamptz, refreshed_at timestamptz,
    pending_changes bigint, state text, problem text)
AS 'MODULE_PATHNAME', 'smcs_list_indexes' LANGUAGE c STABLE PARALLEL RESTRICTED ROWS 5;

CREATE VIEW smcs_indexes AS SELECT * FROM smcs_internal.list_indexes();
COMMENT ON VIEW smcs_indexes IS 'the smcs indexes that the current role may query';

-- src/server/progress.c says why these reports pass for CREATE INDEX's.
CREATE VIEW smcs_progress AS
SELECT p.pid, p.relid::regclass AS edges_table,
    (ARRAY['waiting for locks', 'reading table', 'sorting edges', 'decomposing',
        'applying changes', 'writing pages'])[p.param20] AS phase,
    p.param13 AS done,
    CASE WHEN p.param12 OPERATOR(pg_catalog.>) 0 THEN p.param12 END AS total
FROM pg_catalog.pg_stat_get_progress_info('CREATE INDEX') p
JOIN pg_catalog.pg_database d ON d.oid OPERATOR(pg_catalog.=) p.datid
WHERE p.param20 OPERATOR(pg_catalog.>) 0
    AND d.datname OPERATOR(pg_catalog.=) pg_catalog.current_database();
COMMENT ON VIEW smcs_progress IS 'smcs builds and refreshes that are running in this database';

CREATE FUNCTION smcs_internal.maintainable() RETURNS TABLE (edges_table regclass)
AS 'MODULE_PATHNAME', 'smcs_maintainable' LANGUAGE c VOLATILE PARALLEL UNSAFE ROWS 5;

-- smcs_refresh, under a name that doesn't depend on the extension's schema.
CREATE FUNCTION smcs_internal.refresh(regclass)
RETURNS TABLE (edges_table regclass, action text, changes bigint, error text)
AS 'MODULE_PATHNAME', 'smcs_refresh' LANGUAGE c VOLATILE PARALLEL UNSAFE ROWS 1;

-- A procedure, so that each refresh commits and gives up its locks before the next one starts, and
-- a failure can be raised without undoing the rest.  A refresh reads the latest rows at any isolation
-- level; at SERIALIZABLE it would only add to the conflicts of others.
CREATE PROCEDURE smcs_maintain() LANGUAGE plpgsql AS $$
-- include maintain-body.sql
$$;
COMMENT ON PROCEDURE smcs_maintain() IS
    'refreshes each index in a transaction of its own, and then fails if any refresh failed';
