\echo Use "CREATE EXTENSION smcs" to load this file. \quit

-- The tables are described in doc/format.md.  Only the C code writes them, and it fires no trigger.
--
-- So none has a key on NOT NULL columns alone: pg_repack would take that for a table whose writes it
-- can follow.  And vacuum truncates none, which would lock out writers and cancel standby queries.

CREATE SCHEMA smcs_internal;
COMMENT ON SCHEMA smcs_internal IS 'storage of the smcs extension';

CREATE TYPE smcs_internal.column_pair;

CREATE FUNCTION smcs_internal.column_pair_in(cstring) RETURNS smcs_internal.column_pair
AS 'MODULE_PATHNAME', 'smcs_column_pair_in' LANGUAGE c STABLE STRICT PARALLEL SAFE;

CREATE FUNCTION smcs_internal.column_pair_out(smcs_internal.column_pair) RETURNS cstring
AS 'MODULE_PATHNAME', 'smcs_column_pair_out' LANGUAGE c STABLE STRICT PARALLEL SAFE;

CREATE TYPE smcs_internal.column_pair (
    INPUT = smcs_internal.column_pair_in,
    OUTPUT = smcs_internal.column_pair_out,
    INTERNALLENGTH = 8,
    ALIGNMENT = int4
);

-- The one table that pg_dump writes.  It holds only names, which pg_class shows to everyone too.
CREATE TABLE smcs_internal.definitions (
    columns smcs_internal.column_pair NOT NULL,
    track boolean NOT NULL,
    format integer NOT NULL DEFAULT 1
) USING heap WITH (vacuum_truncate = false);
SELECT pg_catalog.pg_extension_config_dump('smcs_internal.definitions', '');

CREATE TABLE smcs_internal.indexes (
    edges_table oid CONSTRAINT indexes_key UNIQUE,
    format integer NOT NULL,
    build_id bigint NOT NULL,
    version bigint NOT NULL,
    fingerprint bigint NOT NULL,
    nodes bigint NOT NULL,
    edges bigint NOT NULL,
    bytes bigint NOT NULL,
    built_at timestamptz NOT NULL,
    refreshed_at timestamptz NOT NULL,
    max_connectivity integer NOT NULL,
    node_kind integer NOT NULL,
    checksum integer NOT NULL,
    tracked boolean NOT NULL,
    members bytea NOT NULL,
    header bytea NOT NULL
) USING heap WITH (vacuum_truncate = false, toast.vacuum_truncate = false);

CREATE TABLE smcs_internal.pages (
    edges_table oid,
    page bigint NOT NULL,
    checksum integer NOT NULL,
    data bytea NOT NULL,
    CONSTRAINT pages_key UNIQUE (edges_table, page)
) USING heap WITH (vacuum_truncate = false, toast.vacuum_truncate = false);
ALTER TABLE smcs_internal.pages ALTER data SET STORAGE PLAIN, ALTER data SET STATISTICS 0;

CREATE TABLE smcs_internal.changes (
    edges_table oid,
    transaction bigint NOT NULL,
    sequence bigint NOT NULL,
    change_count integer NOT NULL,
    checksum integer NOT NULL,
    kind "char" NOT NULL,
    batch bytea NOT NULL,
    CONSTRAINT changes_key UNIQUE (edges_table, transaction, sequence)
) USING heap WITH (vacuum_truncate = false, toast.vacuum_truncate = false);
ALTER TABLE smcs_internal.changes ALTER batch SET STORAGE EXTERNAL, ALTER batch SET STATISTICS 0;

-- Emptied by the same crashes that empty users' unlogged tables.
CREATE UNLOGGED TABLE smcs_internal.unlogged_marks (
    edges_table oid CONSTRAINT unlogged_marks_key UNIQUE
) USING heap WITH (vacuum_truncate = false);

-- With no policy, this keeps out even the members of pg_read_all_data and pg_write_all_data.
ALTER TABLE smcs_internal.indexes ENABLE ROW LEVEL SECURITY;
ALTER TABLE smcs_internal.pages ENABLE ROW LEVEL SECURITY;
ALTER TABLE smcs_internal.changes ENABLE ROW LEVEL SECURITY;
ALTER TABLE smcs_internal.unlogged_marks ENABLE ROW LEVEL SECURITY;

-- Keeps deletions out of a publication FOR ALL TABLES, as the C code does insertions.
ALTER TABLE smcs_internal.definitions REPLICA IDENTITY NOTHING;
ALTER TABLE smcs_internal.indexes REPLICA IDENTITY NOTHING;
ALTER TABLE smcs_internal.pages REPLICA IDENTITY NOTHING;
ALTER TABLE smcs_internal.changes REPLICA IDENTITY NOTHING;

-- Functions that the server calls.

CREATE FUNCTION smcs_internal.track() RETURNS trigger
AS 'MODULE_PATHNAME', 'smcs_track' LANGUAGE c;
COMMENT ON FUNCTION smcs_internal.track() IS 'logs changes to an edge table for its smcs index';

CREATE FUNCTION smcs_internal.admit_definition() RETURNS trigger
AS 'MODULE_PATHNAME', 'smcs_admit_definition' LANGUAGE c;

CREATE TRIGGER admit BEFORE INSERT ON smcs_internal.definitions
FOR EACH ROW EXECUTE FUNCTION smcs_internal.admit_definition();
ALTER TABLE smcs_internal.definitions ENABLE ALWAYS TRIGGER admit;

CREATE FUNCTION smcs_internal.skip_replicated() RETURNS trigger
AS 'MODULE_PATHNAME', 'smcs_skip_replicated' LANGUAGE c;

CREATE TRIGGER skip_replicated BEFORE INSERT ON smcs_internal.indexes
FOR EACH ROW EXECUTE FUNCTION smcs_internal.skip_replicated();
ALTER TABLE smcs_internal.indexes ENABLE REPLICA TRIGGER skip_replicated;

CREATE TRIGGER skip_replicated BEFORE INSERT ON smcs_internal.pages
FOR EACH ROW EXECUTE FUNCTION smcs_internal.skip_replicated();
ALTER TABLE smcs_internal.pages ENABLE REPLICA TRIGGER skip_replicated;

CREATE TRIGGER skip_replicated BEFORE INSERT ON smcs_internal.changes
FOR EACH ROW EXECUTE FUNCTION smcs_internal.skip_replicated();
ALTER TABLE smcs_internal.changes ENABLE REPLICA TRIGGER skip_replicated;

CREATE FUNCTION smcs_internal.on_drop() RETURNS event_trigger
AS 'MODULE_PATHNAME', 'smcs_on_drop' LANGUAGE c;

CREATE EVENT TRIGGER smcs_on_drop ON sql_drop EXECUTE FUNCTION smcs_internal.on_drop();
ALTER EVENT TRIGGER smcs_on_drop ENABLE ALWAYS;

CREATE FUNCTION smcs_internal.on_rewrite() RETURNS event_trigger
AS 'MODULE_PATHNAME', 'smcs_on_rewrite' LANGUAGE c;

CREATE EVENT TRIGGER smcs_on_rewrite ON table_rewrite EXECUTE FUNCTION smcs_internal.on_rewrite();
ALTER EVENT TRIGGER smcs_on_rewrite ENABLE ALWAYS;

CREATE FUNCTION smcs_internal.plan_support(internal) RETURNS internal
AS 'MODULE_PATHNAME', 'smcs_plan_support' LANGUAGE c STABLE STRICT PARALLEL SAFE;

CREATE FUNCTION smcs_internal.plan_per_node(internal) RETURNS internal
AS 'MODULE_PATHNAME', 'smcs_plan_per_node' LANGUAGE c STABLE STRICT PARALLEL SAFE;

CREATE FUNCTION smcs_internal.plan_per_edge(internal) RETURNS internal
AS 'MODULE_PATHNAME', 'smcs_plan_per_edge' LANGUAGE c STABLE STRICT PARALLEL SAFE;

-- What carries a definition through schema-only dumps, data-only restores and binary copies.

CREATE FUNCTION smcs_internal.definition() RETURNS trigger
AS 'MODULE_PATHNAME', 'smcs_definition' LANGUAGE c;
COMMENT ON FUNCTION smcs_internal.definition() IS
    'does nothing; the arguments of its trigger define an smcs index';
GRANT EXECUTE ON FUNCTION smcs_internal.definition() TO PUBLIC;

CREATE FUNCTION smcs_internal.on_alter() RETURNS event_trigger
AS 'MODULE_PATHNAME', 'smcs_on_alter' LANGUAGE c;

CREATE EVENT TRIGGER smcs_on_alter ON ddl_command_end
WHEN TAG IN ('ALTER TABLE', 'ALTER VIEW', 'ALTER FOREIGN TABLE')
EXECUTE FUNCTION smcs_internal.on_alter();
ALTER EVENT TRIGGER smcs_on_alter ENABLE ALWAYS;

CREATE FUNCTION smcs_internal.column_pair_receive(internal) RETURNS smcs_internal.column_pair
AS 'MODULE_PATHNAME', 'smcs_column_pair_receive' LANGUAGE c STABLE STRICT PARALLEL SAFE;

CREATE FUNCTION smcs_internal.column_pair_send(smcs_internal.column_pair) RETURNS bytea
AS 'MODULE_PATHNAME', 'smcs_column_pair_send' LANGUAGE c STABLE STRICT PARALLEL SAFE;

ALTER TYPE smcs_internal.column_pair
SET (RECEIVE = smcs_internal.column_pair_receive, SEND = smcs_internal.column_pair_send);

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
DECLARE
    next_table pg_catalog.regclass;
    failures pg_catalog.text;
BEGIN
    FOR next_table IN SELECT * FROM smcs_internal.maintainable() LOOP
        COMMIT;
        SET TRANSACTION ISOLATION LEVEL READ COMMITTED;
        BEGIN
            PERFORM smcs_internal.refresh(next_table);
        EXCEPTION WHEN OTHERS THEN
            -- An index that was dropped meanwhile is no failure.
            IF EXISTS (SELECT FROM smcs_internal.maintainable() m
                WHERE m.edges_table::pg_catalog.oid OPERATOR(pg_catalog.=) next_table::pg_catalog.oid)
            THEN
                failures := pg_catalog.concat_ws(E'\n', failures,
                    pg_catalog.format('%s: %s', next_table, SQLERRM));
            END IF;
        END;
        COMMIT;
    END LOOP;
    IF failures IS NOT NULL THEN
        RAISE EXCEPTION 'could not refresh every smcs index' USING DETAIL = failures,
            ERRCODE = 'object_not_in_prerequisite_state',
            HINT = 'The other indexes were refreshed.';
    END IF;
END
$$;
COMMENT ON PROCEDURE smcs_maintain() IS
    'refreshes each index in a transaction of its own, and then fails if any refresh failed';

-- Community search.

CREATE FUNCTION smcs_connectivity(
    edges_table regclass, query_nodes bigint[], min_size integer DEFAULT NULL)
RETURNS integer
AS 'MODULE_PATHNAME' LANGUAGE c STABLE PARALLEL SAFE COST 100
SUPPORT smcs_internal.plan_support;
COMMENT ON FUNCTION smcs_connectivity(regclass, bigint[], integer) IS
    'the highest edge connectivity of any subgraph that holds the query nodes';

CREATE FUNCTION smcs_maximum(
    edges_table regclass, query_nodes bigint[], min_size integer DEFAULT NULL,
    min_query_nodes integer DEFAULT NULL)
RETURNS TABLE (node bigint, connectivity integer)
AS 'MODULE_PATHNAME' LANGUAGE c STABLE PARALLEL SAFE COST 5000 ROWS 1000
SUPPORT smcs_internal.plan_support;
COMMENT ON FUNCTION smcs_maximum(regclass, bigint[], integer, integer) IS
    'the largest group around the query nodes with the highest edge connectivity';

CREATE FUNCTION smcs_cover(
    edges_table regclass, query_nodes bigint[], parts integer)
RETURNS TABLE (part integer, node bigint, connectivity integer)
AS 'MODULE_PATHNAME' LANGUAGE c STABLE PARALLEL SAFE COST 5000 ROWS 1000
SUPPORT smcs_internal.plan_support;
COMMENT ON FUNCTION smcs_cover(regclass, bigint[], integer) IS
    'a few components that hold the query nodes, the weakest as well connected as can be';

CREATE FUNCTION smcs_minimal(
    edges_table regclass, query_nodes bigint[], algorithm text DEFAULT 'auto',
    effort integer DEFAULT 1, k integer DEFAULT NULL, avoid bigint[] DEFAULT NULL,
    max_expand integer DEFAULT NULL, ratio float8 DEFAULT NULL,
    failure_probability float8 DEFAULT 0.01, seed integer DEFAULT 0)
RETURNS TABLE (node bigint, connectivity integer, degree integer, is_query boolean)
AS 'MODULE_PATHNAME' LANGUAGE c STABLE PARALLEL SAFE COST 10000 ROWS 30
SUPPORT smcs_internal.plan_support;
COMMENT ON FUNCTION smcs_minimal(
    regclass, bigint[], text, integer, integer, bigint[], integer, float8, float8, integer) IS
    'a minimal group around the query nodes with the highest edge connectivity';
-- Community search.

CREATE FUNCTION smcs_connectivity(
    edges_table regclass, query_nodes text[], min_size integer DEFAULT NULL)
RETURNS integer
AS 'MODULE_PATHNAME' LANGUAGE c STABLE PARALLEL SAFE COST 100
SUPPORT smcs_internal.plan_support;
COMMENT ON FUNCTION smcs_connectivity(regclass, text[], integer) IS
    'the highest edge connectivity of any subgraph that holds the query nodes';

CREATE FUNCTION smcs_maximum(
    edges_table regclass, query_nodes text[], min_size integer DEFAULT NULL,
    min_query_nodes integer DEFAULT NULL)
RETURNS TABLE (node text, connectivity integer)
AS 'MODULE_PATHNAME' LANGUAGE c STABLE PARALLEL SAFE COST 5000 ROWS 1000
SUPPORT smcs_internal.plan_support;
COMMENT ON FUNCTION smcs_maximum(regclass, text[], integer, integer) IS
    'the largest group around the query nodes with the highest edge connectivity';

CREATE FUNCTION smcs_cover(
    edges_table regclass, query_nodes text[], parts integer)
RETURNS TABLE (part integer, node text, connectivity integer)
AS 'MODULE_PATHNAME' LANGUAGE c STABLE PARALLEL SAFE COST 5000 ROWS 1000
SUPPORT smcs_internal.plan_support;
COMMENT ON FUNCTION smcs_cover(regclass, text[], integer) IS
    'a few components that hold the query nodes, the weakest as well connected as can be';

CREATE FUNCTION smcs_minimal(
    edges_table regclass, query_nodes text[], algorithm text DEFAULT 'auto',
    effort integer DEFAULT 1, k integer DEFAULT NULL, avoid text[] DEFAULT NULL,
    max_expand integer DEFAULT NULL, ratio float8 DEFAULT NULL,
    failure_probability float8 DEFAULT 0.01, seed integer DEFAULT 0)
RETURNS TABLE (node text, connectivity integer, degree integer, is_query boolean)
AS 'MODULE_PATHNAME' LANGUAGE c STABLE PARALLEL SAFE COST 10000 ROWS 30
SUPPORT smcs_internal.plan_support;
COMMENT ON FUNCTION smcs_minimal(
    regclass, text[], text, integer, integer, text[], integer, float8, float8, integer) IS
    'a minimal group around the query nodes with the highest edge connectivity';
-- Community search.

CREATE FUNCTION smcs_connectivity(
    edges_table regclass, query_nodes uuid[], min_size integer DEFAULT NULL)
RETURNS integer
AS 'MODULE_PATHNAME' LANGUAGE c STABLE PARALLEL SAFE COST 100
SUPPORT smcs_internal.plan_support;
COMMENT ON FUNCTION smcs_connectivity(regclass, uuid[], integer) IS
    'the highest edge connectivity of any subgraph that holds the query nodes';

CREATE FUNCTION smcs_maximum(
    edges_table regclass, query_nodes uuid[], min_size integer DEFAULT NULL,
    min_query_nodes integer DEFAULT NULL)
RETURNS TABLE (node uuid, connectivity integer)
AS 'MODULE_PATHNAME' LANGUAGE c STABLE PARALLEL SAFE COST 5000 ROWS 1000
SUPPORT smcs_internal.plan_support;
COMMENT ON FUNCTION smcs_maximum(regclass, uuid[], integer, integer) IS
    'the largest group around the query nodes with the highest edge connectivity';

CREATE FUNCTION smcs_cover(
    edges_table regclass, query_nodes uuid[], parts integer)
RETURNS TABLE (part integer, node uuid, connectivity integer)
AS 'MODULE_PATHNAME' LANGUAGE c STABLE PARALLEL SAFE COST 5000 ROWS 1000
SUPPORT smcs_internal.plan_support;
COMMENT ON FUNCTION smcs_cover(regclass, uuid[], integer) IS
    'a few components that hold the query nodes, the weakest as well connected as can be';

CREATE FUNCTION smcs_minimal(
    edges_table regclass, query_nodes uuid[], algorithm text DEFAULT 'auto',
    effort integer DEFAULT 1, k integer DEFAULT NULL, avoid uuid[] DEFAULT NULL,
    max_expand integer DEFAULT NULL, ratio float8 DEFAULT NULL,
    failure_probability float8 DEFAULT 0.01, seed integer DEFAULT 0)
RETURNS TABLE (node uuid, connectivity integer, degree integer, is_query boolean)
AS 'MODULE_PATHNAME' LANGUAGE c STABLE PARALLEL SAFE COST 10000 ROWS 30
SUPPORT smcs_internal.plan_support;
COMMENT ON FUNCTION smcs_minimal(
    regclass, uuid[], text, integer, integer, uuid[], integer, float8, float8, integer) IS
    'a minimal group around the query nodes with the highest edge connectivity';
-- Community search.

CREATE FUNCTION smcs_connectivity(
    edges_table regclass, query_nodes text, min_size integer DEFAULT NULL)
RETURNS integer
AS 'MODULE_PATHNAME' LANGUAGE c STABLE PARALLEL SAFE COST 100
SUPPORT smcs_internal.plan_support;
COMMENT ON FUNCTION smcs_connectivity(regclass, text, integer) IS
    'the highest edge connectivity of any subgraph that holds the query nodes';

CREATE FUNCTION smcs_maximum(
    edges_table regclass, query_nodes text, min_size integer DEFAULT NULL,
    min_query_nodes integer DEFAULT NULL)
RETURNS TABLE (node bigint, connectivity integer)
AS 'MODULE_PATHNAME' LANGUAGE c STABLE PARALLEL SAFE COST 5000 ROWS 1000
SUPPORT smcs_internal.plan_support;
COMMENT ON FUNCTION smcs_maximum(regclass, text, integer, integer) IS
    'the largest group around the query nodes with the highest edge connectivity';

CREATE FUNCTION smcs_cover(
    edges_table regclass, query_nodes text, parts integer)
RETURNS TABLE (part integer, node bigint, connectivity integer)
AS 'MODULE_PATHNAME' LANGUAGE c STABLE PARALLEL SAFE COST 5000 ROWS 1000
SUPPORT smcs_internal.plan_support;
COMMENT ON FUNCTION smcs_cover(regclass, text, integer) IS
    'a few components that hold the query nodes, the weakest as well connected as can be';

CREATE FUNCTION smcs_minimal(
    edges_table regclass, query_nodes text, algorithm text DEFAULT 'auto',
    effort integer DEFAULT 1, k integer DEFAULT NULL, avoid text DEFAULT NULL,
    max_expand integer DEFAULT NULL, ratio float8 DEFAULT NULL,
    failure_probability float8 DEFAULT 0.01, seed integer DEFAULT 0)
RETURNS TABLE (node bigint, connectivity integer, degree integer, is_query boolean)
AS 'MODULE_PATHNAME' LANGUAGE c STABLE PARALLEL SAFE COST 10000 ROWS 30
SUPPORT smcs_internal.plan_support;
COMMENT ON FUNCTION smcs_minimal(
    regclass, text, text, integer, integer, text, integer, float8, float8, integer) IS
    'a minimal group around the query nodes with the highest edge connectivity';

-- Checking and drawing a set of nodes.

CREATE FUNCTION smcs_subgraph(edges_table regclass, nodes bigint[])
RETURNS TABLE (source bigint, target bigint)
AS 'MODULE_PATHNAME' LANGUAGE c STABLE PARALLEL SAFE COST 2000 ROWS 200
SUPPORT smcs_internal.plan_support;
COMMENT ON FUNCTION smcs_subgraph(regclass, bigint[]) IS
    'the edges among the nodes';

CREATE FUNCTION smcs_describe(edges_table regclass, nodes bigint[])
RETURNS TABLE (
    node_count bigint, edge_count bigint, density float8, min_degree integer, connectivity integer)
AS 'MODULE_PATHNAME' LANGUAGE c STABLE PARALLEL SAFE COST 5000 ROWS 1
SUPPORT smcs_internal.plan_support;
COMMENT ON FUNCTION smcs_describe(regclass, bigint[]) IS
    'size, density and edge connectivity of the subgraph that the nodes induce';

CREATE FUNCTION smcs_dot(edges_table regclass, nodes bigint[], highlight bigint[] DEFAULT NULL)
RETURNS text
AS 'MODULE_PATHNAME' LANGUAGE c STABLE PARALLEL SAFE COST 5000
SUPPORT smcs_internal.plan_support;
COMMENT ON FUNCTION smcs_dot(regclass, bigint[], bigint[]) IS
    'the subgraph that the nodes induce, for Graphviz';

CREATE FUNCTION smcs_json(edges_table regclass, nodes bigint[], highlight bigint[] DEFAULT NULL)
RETURNS jsonb
AS 'MODULE_PATHNAME' LANGUAGE c STABLE PARALLEL SAFE COST 5000
SUPPORT smcs_internal.plan_support;
COMMENT ON FUNCTION smcs_json(regclass, bigint[], bigint[]) IS
    'the subgraph that the nodes induce, as node-link JSON for NetworkX and D3';
-- Checking and drawing a set of nodes.

CREATE FUNCTION smcs_subgraph(edges_table regclass, nodes text[])
RETURNS TABLE (source text, target text)
AS 'MODULE_PATHNAME' LANGUAGE c STABLE PARALLEL SAFE COST 2000 ROWS 200
SUPPORT smcs_internal.plan_support;
COMMENT ON FUNCTION smcs_subgraph(regclass, text[]) IS
    'the edges among the nodes';

CREATE FUNCTION smcs_describe(edges_table regclass, nodes text[])
RETURNS TABLE (
    node_count bigint, edge_count bigint, density float8, min_degree integer, connectivity integer)
AS 'MODULE_PATHNAME' LANGUAGE c STABLE PARALLEL SAFE COST 5000 ROWS 1
SUPPORT smcs_internal.plan_support;
COMMENT ON FUNCTION smcs_describe(regclass, text[]) IS
    'size, density and edge connectivity of the subgraph that the nodes induce';

CREATE FUNCTION smcs_dot(edges_table regclass, nodes text[], highlight text[] DEFAULT NULL)
RETURNS text
AS 'MODULE_PATHNAME' LANGUAGE c STABLE PARALLEL SAFE COST 5000
SUPPORT smcs_internal.plan_support;
COMMENT ON FUNCTION smcs_dot(regclass, text[], text[]) IS
    'the subgraph that the nodes induce, for Graphviz';

CREATE FUNCTION smcs_json(edges_table regclass, nodes text[], highlight text[] DEFAULT NULL)
RETURNS jsonb
AS 'MODULE_PATHNAME' LANGUAGE c STABLE PARALLEL SAFE COST 5000
SUPPORT smcs_internal.plan_support;
COMMENT ON FUNCTION smcs_json(regclass, text[], text[]) IS
    'the subgraph that the nodes induce, as node-link JSON for NetworkX and D3';
-- Checking and drawing a set of nodes.

CREATE FUNCTION smcs_subgraph(edges_table regclass, nodes uuid[])
RETURNS TABLE (source uuid, target uuid)
AS 'MODULE_PATHNAME' LANGUAGE c STABLE PARALLEL SAFE COST 2000 ROWS 200
SUPPORT smcs_internal.plan_support;
COMMENT ON FUNCTION smcs_subgraph(regclass, uuid[]) IS
    'the edges among the nodes';

CREATE FUNCTION smcs_describe(edges_table regclass, nodes uuid[])
RETURNS TABLE (
    node_count bigint, edge_count bigint, density float8, min_degree integer, connectivity integer)
AS 'MODULE_PATHNAME' LANGUAGE c STABLE PARALLEL SAFE COST 5000 ROWS 1
SUPPORT smcs_internal.plan_support;
COMMENT ON FUNCTION smcs_describe(regclass, uuid[]) IS
    'size, density and edge connectivity of the subgraph that the nodes induce';

CREATE FUNCTION smcs_dot(edges_table regclass, nodes uuid[], highlight uuid[] DEFAULT NULL)
RETURNS text
AS 'MODULE_PATHNAME' LANGUAGE c STABLE PARALLEL SAFE COST 5000
SUPPORT smcs_internal.plan_support;
COMMENT ON FUNCTION smcs_dot(regclass, uuid[], uuid[]) IS
    'the subgraph that the nodes induce, for Graphviz';

CREATE FUNCTION smcs_json(edges_table regclass, nodes uuid[], highlight uuid[] DEFAULT NULL)
RETURNS jsonb
AS 'MODULE_PATHNAME' LANGUAGE c STABLE PARALLEL SAFE COST 5000
SUPPORT smcs_internal.plan_support;
COMMENT ON FUNCTION smcs_json(regclass, uuid[], uuid[]) IS
    'the subgraph that the nodes induce, as node-link JSON for NetworkX and D3';
-- Checking and drawing a set of nodes.

CREATE FUNCTION smcs_subgraph(edges_table regclass, nodes text)
RETURNS TABLE (source bigint, target bigint)
AS 'MODULE_PATHNAME' LANGUAGE c STABLE PARALLEL SAFE COST 2000 ROWS 200
SUPPORT smcs_internal.plan_support;
COMMENT ON FUNCTION smcs_subgraph(regclass, text) IS
    'the edges among the nodes';

CREATE FUNCTION smcs_describe(edges_table regclass, nodes text)
RETURNS TABLE (
    node_count bigint, edge_count bigint, density float8, min_degree integer, connectivity integer)
AS 'MODULE_PATHNAME' LANGUAGE c STABLE PARALLEL SAFE COST 5000 ROWS 1
SUPPORT smcs_internal.plan_support;
COMMENT ON FUNCTION smcs_describe(regclass, text) IS
    'size, density and edge connectivity of the subgraph that the nodes induce';

CREATE FUNCTION smcs_dot(edges_table regclass, nodes text, highlight text DEFAULT NULL)
RETURNS text
AS 'MODULE_PATHNAME' LANGUAGE c STABLE PARALLEL SAFE COST 5000
SUPPORT smcs_internal.plan_support;
COMMENT ON FUNCTION smcs_dot(regclass, text, text) IS
    'the subgraph that the nodes induce, for Graphviz';

CREATE FUNCTION smcs_json(edges_table regclass, nodes text, highlight text DEFAULT NULL)
RETURNS jsonb
AS 'MODULE_PATHNAME' LANGUAGE c STABLE PARALLEL SAFE COST 5000
SUPPORT smcs_internal.plan_support;
COMMENT ON FUNCTION smcs_json(regclass, text, text) IS
    'the subgraph that the nodes induce, as node-link JSON for NetworkX and D3';

-- The whole graph as rows.

CREATE FUNCTION smcs_components(edges_table regclass, k integer, node_type bigint DEFAULT NULL)
RETURNS TABLE (component integer, node bigint)
AS 'MODULE_PATHNAME' LANGUAGE c STABLE PARALLEL SAFE COST 100000 ROWS 1000
SUPPORT smcs_internal.plan_per_node;
COMMENT ON FUNCTION smcs_components(regclass, integer, bigint) IS
    'the maximal k-edge-connected subgraphs';

CREATE FUNCTION smcs_nodes(edges_table regclass, node_type bigint DEFAULT NULL)
RETURNS TABLE (node bigint, connectivity integer, degree integer, component integer)
AS 'MODULE_PATHNAME' LANGUAGE c STABLE PARALLEL SAFE COST 100000 ROWS 1000
SUPPORT smcs_internal.plan_per_node;
COMMENT ON FUNCTION smcs_nodes(regclass, bigint) IS
    'each node with its connectivity, degree and deepest component';

CREATE FUNCTION smcs_edges(edges_table regclass, node_type bigint DEFAULT NULL)
RETURNS TABLE (source bigint, target bigint, connectivity integer)
AS 'MODULE_PATHNAME' LANGUAGE c STABLE PARALLEL SAFE COST 100000 ROWS 1000
SUPPORT smcs_internal.plan_per_edge;
COMMENT ON FUNCTION smcs_edges(regclass, bigint) IS
    'the connectivity graph: each edge with the connectivity of its two ends';

CREATE FUNCTION smcs_mst(edges_table regclass, node_type bigint DEFAULT NULL)
RETURNS TABLE (source bigint, target bigint, connectivity integer)
AS 'MODULE_PATHNAME' LANGUAGE c STABLE PARALLEL SAFE COST 100000 ROWS 1000
SUPPORT smcs_internal.plan_per_node;
COMMENT ON FUNCTION smcs_mst(regclass, bigint) IS
    'a maximum spanning forest of the connectivity graph';

CREATE FUNCTION smcs_hierarchy(edges_table regclass, node_type bigint DEFAULT NULL)
RETURNS TABLE (component integer, parent integer, connectivity integer, size integer)
AS 'MODULE_PATHNAME' LANGUAGE c STABLE PARALLEL SAFE COST 100000 ROWS 100
SUPPORT smcs_internal.plan_support;
COMMENT ON FUNCTION smcs_hierarchy(regclass, bigint) IS
    'the forest of k-edge-connected components for all k';
-- The whole graph as rows.

CREATE FUNCTION smcs_components(edges_table regclass, k integer, node_type text )
RETURNS TABLE (component integer, node text)
AS 'MODULE_PATHNAME' LANGUAGE c STABLE PARALLEL SAFE COST 100000 ROWS 1000
SUPPORT smcs_internal.plan_per_node;
COMMENT ON FUNCTION smcs_components(regclass, integer, text) IS
    'the maximal k-edge-connected subgraphs';

CREATE FUNCTION smcs_nodes(edges_table regclass, node_type text )
RETURNS TABLE (node text, connectivity integer, degree integer, component integer)
AS 'MODULE_PATHNAME' LANGUAGE c STABLE PARALLEL SAFE COST 100000 ROWS 1000
SUPPORT smcs_internal.plan_per_node;
COMMENT ON FUNCTION smcs_nodes(regclass, text) IS
    'each node with its connectivity, degree and deepest component';

CREATE FUNCTION smcs_edges(edges_table regclass, node_type text )
RETURNS TABLE (source text, target text, connectivity integer)
AS 'MODULE_PATHNAME' LANGUAGE c STABLE PARALLEL SAFE COST 100000 ROWS 1000
SUPPORT smcs_internal.plan_per_edge;
COMMENT ON FUNCTION smcs_edges(regclass, text) IS
    'the connectivity graph: each edge with the connectivity of its two ends';

CREATE FUNCTION smcs_mst(edges_table regclass, node_type text )
RETURNS TABLE (source text, target text, connectivity integer)
AS 'MODULE_PATHNAME' LANGUAGE c STABLE PARALLEL SAFE COST 100000 ROWS 1000
SUPPORT smcs_internal.plan_per_node;
COMMENT ON FUNCTION smcs_mst(regclass, text) IS
    'a maximum spanning forest of the connectivity graph';

CREATE FUNCTION smcs_hierarchy(edges_table regclass, node_type text )
RETURNS TABLE (component integer, parent integer, connectivity integer, size integer)
AS 'MODULE_PATHNAME' LANGUAGE c STABLE PARALLEL SAFE COST 100000 ROWS 100
SUPPORT smcs_internal.plan_support;
COMMENT ON FUNCTION smcs_hierarchy(regclass, text) IS
    'the forest of k-edge-connected components for all k';
-- The whole graph as rows.

CREATE FUNCTION smcs_components(edges_table regclass, k integer, node_type uuid )
RETURNS TABLE (component integer, node uuid)
AS 'MODULE_PATHNAME' LANGUAGE c STABLE PARALLEL SAFE COST 100000 ROWS 1000
SUPPORT smcs_internal.plan_per_node;
COMMENT ON FUNCTION smcs_components(regclass, integer, uuid) IS
    'the maximal k-edge-connected subgraphs';

CREATE FUNCTION smcs_nodes(edges_table regclass, node_type uuid )
RETURNS TABLE (node uuid, connectivity integer, degree integer, component integer)
AS 'MODULE_PATHNAME' LANGUAGE c STABLE PARALLEL SAFE COST 100000 ROWS 1000
SUPPORT smcs_internal.plan_per_node;
COMMENT ON FUNCTION smcs_nodes(regclass, uuid) IS
    'each node with its connectivity, degree and deepest component';

CREATE FUNCTION smcs_edges(edges_table regclass, node_type uuid )
RETURNS TABLE (source uuid, target uuid, connectivity integer)
AS 'MODULE_PATHNAME' LANGUAGE c STABLE PARALLEL SAFE COST 100000 ROWS 1000
SUPPORT smcs_internal.plan_per_edge;
COMMENT ON FUNCTION smcs_edges(regclass, uuid) IS
    'the connectivity graph: each edge with the connectivity of its two ends';

CREATE FUNCTION smcs_mst(edges_table regclass, node_type uuid )
RETURNS TABLE (source uuid, target uuid, connectivity integer)
AS 'MODULE_PATHNAME' LANGUAGE c STABLE PARALLEL SAFE COST 100000 ROWS 1000
SUPPORT smcs_internal.plan_per_node;
COMMENT ON FUNCTION smcs_mst(regclass, uuid) IS
    'a maximum spanning forest of the connectivity graph';

CREATE FUNCTION smcs_hierarchy(edges_table regclass, node_type uuid )
RETURNS TABLE (component integer, parent integer, connectivity integer, size integer)
AS 'MODULE_PATHNAME' LANGUAGE c STABLE PARALLEL SAFE COST 100000 ROWS 100
SUPPORT smcs_internal.plan_support;
COMMENT ON FUNCTION smcs_hierarchy(regclass, uuid) IS
    'the forest of k-edge-connected components for all k';

-- Friendly communities.

CREATE FUNCTION smcs_friendly(
    edges_table regclass, query_nodes bigint[], conflicts_table regclass,
    min_density float8 DEFAULT 0.5, algorithm text DEFAULT 'steiner_swap',
    max_size integer DEFAULT NULL, max_iterations integer DEFAULT 50, seed integer DEFAULT 0,
    conflicts_source name DEFAULT NULL, conflicts_target name DEFAULT NULL)
RETURNS TABLE (node bigint, is_query boolean, in_conflict boolean)
AS 'MODULE_PATHNAME' LANGUAGE c STABLE PARALLEL SAFE COST 50000 ROWS 20
SUPPORT smcs_internal.plan_support;
COMMENT ON FUNCTION smcs_friendly(
    regclass, bigint[], regclass, float8, text, integer, integer, integer, name, name) IS
    'a dense group around the query nodes with few members in conflict';
-- Friendly communities.

CREATE FUNCTION smcs_friendly(
    edges_table regclass, query_nodes text[], conflicts_table regclass,
    min_density float8 DEFAULT 0.5, algorithm text DEFAULT 'steiner_swap',
    max_size integer DEFAULT NULL, max_iterations integer DEFAULT 50, seed integer DEFAULT 0,
    conflicts_source name DEFAULT NULL, conflicts_target name DEFAULT NULL)
RETURNS TABLE (node text, is_query boolean, in_conflict boolean)
AS 'MODULE_PATHNAME' LANGUAGE c STABLE PARALLEL SAFE COST 50000 ROWS 20
SUPPORT smcs_internal.plan_support;
COMMENT ON FUNCTION smcs_friendly(
    regclass, text[], regclass, float8, text, integer, integer, integer, name, name) IS
    'a dense group around the query nodes with few members in conflict';
-- Friendly communities.

CREATE FUNCTION smcs_friendly(
    edges_table regclass, query_nodes uuid[], conflicts_table regclass,
    min_density float8 DEFAULT 0.5, algorithm text DEFAULT 'steiner_swap',
    max_size integer DEFAULT NULL, max_iterations integer DEFAULT 50, seed integer DEFAULT 0,
    conflicts_source name DEFAULT NULL, conflicts_target name DEFAULT NULL)
RETURNS TABLE (node uuid, is_query boolean, in_conflict boolean)
AS 'MODULE_PATHNAME' LANGUAGE c STABLE PARALLEL SAFE COST 50000 ROWS 20
SUPPORT smcs_internal.plan_support;
COMMENT ON FUNCTION smcs_friendly(
    regclass, uuid[], regclass, float8, text, integer, integer, integer, name, name) IS
    'a dense group around the query nodes with few members in conflict';
-- Friendly communities.

CREATE FUNCTION smcs_friendly(
    edges_table regclass, query_nodes text, conflicts_table regclass,
    min_density float8 DEFAULT 0.5, algorithm text DEFAULT 'steiner_swap',
    max_size integer DEFAULT NULL, max_iterations integer DEFAULT 50, seed integer DEFAULT 0,
    conflicts_source name DEFAULT NULL, conflicts_target name DEFAULT NULL)
RETURNS TABLE (node bigint, is_query boolean, in_conflict boolean)
AS 'MODULE_PATHNAME' LANGUAGE c STABLE PARALLEL SAFE COST 50000 ROWS 20
SUPPORT smcs_internal.plan_support;
COMMENT ON FUNCTION smcs_friendly(
    regclass, text, regclass, float8, text, integer, integer, integer, name, name) IS
    'a dense group around the query nodes with few members in conflict';

-- Trees that join the query nodes.  Discovery runs queries on any view, or calls any function,
-- so it stays out of parallel plans; and that function may be volatile.

CREATE FUNCTION smcs_steiner(edges_table regclass, query_nodes bigint[])
RETURNS TABLE (node bigint, parent bigint, is_query boolean)
AS 'MODULE_PATHNAME' LANGUAGE c STABLE PARALLEL SAFE COST 5000 ROWS 10
SUPPORT smcs_internal.plan_support;
COMMENT ON FUNCTION smcs_steiner(regclass, bigint[]) IS
    'a small tree that joins the query nodes';

CREATE FUNCTION smcs_discover(
    edges_table regclass, query_nodes bigint[], strategy text DEFAULT 'balanced',
    rank_by text DEFAULT 'degree', max_lookups integer DEFAULT NULL, seed integer DEFAULT 0,
    source name DEFAULT NULL, target name DEFAULT NULL)
RETURNS TABLE (node bigint, parent bigint, is_query boolean, lookups integer)
AS 'MODULE_PATHNAME' LANGUAGE c STABLE PARALLEL UNSAFE COST 50000 ROWS 10;
COMMENT ON FUNCTION smcs_discover(regclass, bigint[], text, text, integer, integer, name, name) IS
    'a small tree that joins the query nodes, from a few neighbor look-ups in the table';

CREATE FUNCTION smcs_discover_via(
    neighbors regproc, query_nodes bigint[], strategy text DEFAULT 'balanced',
    rank_by text DEFAULT 'degree', max_lookups integer DEFAULT NULL, seed integer DEFAULT 0)
RETURNS TABLE (node bigint, parent bigint, is_query boolean, lookups integer)
AS 'MODULE_PATHNAME' LANGUAGE c VOLATILE PARALLEL UNSAFE COST 50000 ROWS 10;
COMMENT ON FUNCTION smcs_discover_via(regproc, bigint[], text, text, integer, integer) IS
    'a small tree that joins the query nodes, from a few calls of a function that lists neighbors';
-- Trees that join the query nodes.  Discovery runs queries on any view, or calls any function,
-- so it stays out of parallel plans; and that function may be volatile.

CREATE FUNCTION smcs_steiner(edges_table regclass, query_nodes text[])
RETURNS TABLE (node text, parent text, is_query boolean)
AS 'MODULE_PATHNAME' LANGUAGE c STABLE PARALLEL SAFE COST 5000 ROWS 10
SUPPORT smcs_internal.plan_support;
COMMENT ON FUNCTION smcs_steiner(regclass, text[]) IS
    'a small tree that joins the query nodes';

CREATE FUNCTION smcs_discover(
    edges_table regclass, query_nodes text[], strategy text DEFAULT 'balanced',
    rank_by text DEFAULT 'degree', max_lookups integer DEFAULT NULL, seed integer DEFAULT 0,
    source name DEFAULT NULL, target name DEFAULT NULL)
RETURNS TABLE (node text, parent text, is_query boolean, lookups integer)
AS 'MODULE_PATHNAME' LANGUAGE c STABLE PARALLEL UNSAFE COST 50000 ROWS 10;
COMMENT ON FUNCTION smcs_discover(regclass, text[], text, text, integer, integer, name, name) IS
    'a small tree that joins the query nodes, from a few neighbor look-ups in the table';

CREATE FUNCTION smcs_discover_via(
    neighbors regproc, query_nodes text[], strategy text DEFAULT 'balanced',
    rank_by text DEFAULT 'degree', max_lookups integer DEFAULT NULL, seed integer DEFAULT 0)
RETURNS TABLE (node text, parent text, is_query boolean, lookups integer)
AS 'MODULE_PATHNAME' LANGUAGE c VOLATILE PARALLEL UNSAFE COST 50000 ROWS 10;
COMMENT ON FUNCTION smcs_discover_via(regproc, text[], text, text, integer, integer) IS
    'a small tree that joins the query nodes, from a few calls of a function that lists neighbors';
-- Trees that join the query nodes.  Discovery runs queries on any view, or calls any function,
-- so it stays out of parallel plans; and that function may be volatile.

CREATE FUNCTION smcs_steiner(edges_table regclass, query_nodes uuid[])
RETURNS TABLE (node uuid, parent uuid, is_query boolean)
AS 'MODULE_PATHNAME' LANGUAGE c STABLE PARALLEL SAFE COST 5000 ROWS 10
SUPPORT smcs_internal.plan_support;
COMMENT ON FUNCTION smcs_steiner(regclass, uuid[]) IS
    'a small tree that joins the query nodes';

CREATE FUNCTION smcs_discover(
    edges_table regclass, query_nodes uuid[], strategy text DEFAULT 'balanced',
    rank_by text DEFAULT 'degree', max_lookups integer DEFAULT NULL, seed integer DEFAULT 0,
    source name DEFAULT NULL, target name DEFAULT NULL)
RETURNS TABLE (node uuid, parent uuid, is_query boolean, lookups integer)
AS 'MODULE_PATHNAME' LANGUAGE c STABLE PARALLEL UNSAFE COST 50000 ROWS 10;
COMMENT ON FUNCTION smcs_discover(regclass, uuid[], text, text, integer, integer, name, name) IS
    'a small tree that joins the query nodes, from a few neighbor look-ups in the table';

CREATE FUNCTION smcs_discover_via(
    neighbors regproc, query_nodes uuid[], strategy text DEFAULT 'balanced',
    rank_by text DEFAULT 'degree', max_lookups integer DEFAULT NULL, seed integer DEFAULT 0)
RETURNS TABLE (node uuid, parent uuid, is_query boolean, lookups integer)
AS 'MODULE_PATHNAME' LANGUAGE c VOLATILE PARALLEL UNSAFE COST 50000 ROWS 10;
COMMENT ON FUNCTION smcs_discover_via(regproc, uuid[], text, text, integer, integer) IS
    'a small tree that joins the query nodes, from a few calls of a function that lists neighbors';
-- Trees that join the query nodes.  Discovery runs queries on any view, or calls any function,
-- so it stays out of parallel plans; and that function may be volatile.

CREATE FUNCTION smcs_steiner(edges_table regclass, query_nodes text)
RETURNS TABLE (node bigint, parent bigint, is_query boolean)
AS 'MODULE_PATHNAME' LANGUAGE c STABLE PARALLEL SAFE COST 5000 ROWS 10
SUPPORT smcs_internal.plan_support;
COMMENT ON FUNCTION smcs_steiner(regclass, text) IS
    'a small tree that joins the query nodes';

CREATE FUNCTION smcs_discover(
    edges_table regclass, query_nodes text, strategy text DEFAULT 'balanced',
    rank_by text DEFAULT 'degree', max_lookups integer DEFAULT NULL, seed integer DEFAULT 0,
    source name DEFAULT NULL, target name DEFAULT NULL)
RETURNS TABLE (node bigint, parent bigint, is_query boolean, lookups integer)
AS 'MODULE_PATHNAME' LANGUAGE c STABLE PARALLEL UNSAFE COST 50000 ROWS 10;
COMMENT ON FUNCTION smcs_discover(regclass, text, text, text, integer, integer, name, name) IS
    'a small tree that joins the query nodes, from a few neighbor look-ups in the table';

CREATE FUNCTION smcs_discover_via(
    neighbors regproc, query_nodes text, strategy text DEFAULT 'balanced',
    rank_by text DEFAULT 'degree', max_lookups integer DEFAULT NULL, seed integer DEFAULT 0)
RETURNS TABLE (node bigint, parent bigint, is_query boolean, lookups integer)
AS 'MODULE_PATHNAME' LANGUAGE c VOLATILE PARALLEL UNSAFE COST 50000 ROWS 10;
COMMENT ON FUNCTION smcs_discover_via(regproc, text, text, text, integer, integer) IS
    'a small tree that joins the query nodes, from a few calls of a function that lists neighbors';

-- The smallest group.

CREATE FUNCTION smcs_smallest(
    edges_table regclass, query_nodes bigint[], max_size integer DEFAULT NULL,
    k integer DEFAULT NULL, avoid bigint[] DEFAULT NULL, effort integer DEFAULT 1,
    seed integer DEFAULT 0)
RETURNS TABLE (node bigint, connectivity integer, degree integer, is_query boolean,
    size_bound integer, connectivity_bound integer)
AS 'MODULE_PATHNAME' LANGUAGE c STABLE PARALLEL SAFE COST 10000 ROWS 20
SUPPORT smcs_internal.plan_support;
COMMENT ON FUNCTION smcs_smallest(regclass, bigint[], integer, integer, bigint[], integer, integer) IS
    'the best-connected group of at most max_size nodes, then the smallest, with proved bounds';
-- The smallest group.

CREATE FUNCTION smcs_smallest(
    edges_table regclass, query_nodes text[], max_size integer DEFAULT NULL,
    k integer DEFAULT NULL, avoid text[] DEFAULT NULL, effort integer DEFAULT 1,
    seed integer DEFAULT 0)
RETURNS TABLE (node text, connectivity integer, degree integer, is_query boolean,
    size_bound integer, connectivity_bound integer)
AS 'MODULE_PATHNAME' LANGUAGE c STABLE PARALLEL SAFE COST 10000 ROWS 20
SUPPORT smcs_internal.plan_support;
COMMENT ON FUNCTION smcs_smallest(regclass, text[], integer, integer, text[], integer, integer) IS
    'the best-connected group of at most max_size nodes, then the smallest, with proved bounds';
-- The smallest group.

CREATE FUNCTION smcs_smallest(
    edges_table regclass, query_nodes uuid[], max_size integer DEFAULT NULL,
    k integer DEFAULT NULL, avoid uuid[] DEFAULT NULL, effort integer DEFAULT 1,
    seed integer DEFAULT 0)
RETURNS TABLE (node uuid, connectivity integer, degree integer, is_query boolean,
    size_bound integer, connectivity_bound integer)
AS 'MODULE_PATHNAME' LANGUAGE c STABLE PARALLEL SAFE COST 10000 ROWS 20
SUPPORT smcs_internal.plan_support;
COMMENT ON FUNCTION smcs_smallest(regclass, uuid[], integer, integer, uuid[], integer, integer) IS
    'the best-connected group of at most max_size nodes, then the smallest, with proved bounds';
-- The smallest group.

CREATE FUNCTION smcs_smallest(
    edges_table regclass, query_nodes text, max_size integer DEFAULT NULL,
    k integer DEFAULT NULL, avoid text DEFAULT NULL, effort integer DEFAULT 1,
    seed integer DEFAULT 0)
RETURNS TABLE (node bigint, connectivity integer, degree integer, is_query boolean,
    size_bound integer, connectivity_bound integer)
AS 'MODULE_PATHNAME' LANGUAGE c STABLE PARALLEL SAFE COST 10000 ROWS 20
SUPPORT smcs_internal.plan_support;
COMMENT ON FUNCTION smcs_smallest(regclass, text, integer, integer, text, integer, integer) IS
    'the best-connected group of at most max_size nodes, then the smallest, with proved bounds';

-- Reading an answer: its weakest cut, and pictures with names.

CREATE FUNCTION smcs_cut(edges_table regclass, nodes bigint[])
RETURNS TABLE (source bigint, target bigint)
AS 'MODULE_PATHNAME' LANGUAGE c STABLE PARALLEL SAFE COST 5000 ROWS 5
SUPPORT smcs_internal.plan_support;
COMMENT ON FUNCTION smcs_cut(regclass, bigint[]) IS
    'the edges of a minimum cut of the subgraph that the nodes induce';

-- No defaults, which would make the calls with three arguments ambiguous.
CREATE FUNCTION smcs_dot(edges_table regclass, nodes bigint[], highlight bigint[], labels jsonb)
RETURNS text
AS 'MODULE_PATHNAME' LANGUAGE c STABLE PARALLEL SAFE COST 5000
SUPPORT smcs_internal.plan_support;
COMMENT ON FUNCTION smcs_dot(regclass, bigint[], bigint[], jsonb) IS
    'the subgraph that the nodes induce, with names, for Graphviz';

CREATE FUNCTION smcs_json(edges_table regclass, nodes bigint[], highlight bigint[], labels jsonb)
RETURNS jsonb
AS 'MODULE_PATHNAME' LANGUAGE c STABLE PARALLEL SAFE COST 5000
SUPPORT smcs_internal.plan_support;
COMMENT ON FUNCTION smcs_json(regclass, bigint[], bigint[], jsonb) IS
    'the subgraph that the nodes induce, with names, as node-link JSON for NetworkX and D3';
-- Reading an answer: its weakest cut, and pictures with names.

CREATE FUNCTION smcs_cut(edges_table regclass, nodes text[])
RETURNS TABLE (source text, target text)
AS 'MODULE_PATHNAME' LANGUAGE c STABLE PARALLEL SAFE COST 5000 ROWS 5
SUPPORT smcs_internal.plan_support;
COMMENT ON FUNCTION smcs_cut(regclass, text[]) IS
    'the edges of a minimum cut of the subgraph that the nodes induce';

-- No defaults, which would make the calls with three arguments ambiguous.
CREATE FUNCTION smcs_dot(edges_table regclass, nodes text[], highlight text[], labels jsonb)
RETURNS text
AS 'MODULE_PATHNAME' LANGUAGE c STABLE PARALLEL SAFE COST 5000
SUPPORT smcs_internal.plan_support;
COMMENT ON FUNCTION smcs_dot(regclass, text[], text[], jsonb) IS
    'the subgraph that the nodes induce, with names, for Graphviz';

CREATE FUNCTION smcs_json(edges_table regclass, nodes text[], highlight text[], labels jsonb)
RETURNS jsonb
AS 'MODULE_PATHNAME' LANGUAGE c STABLE PARALLEL SAFE COST 5000
SUPPORT smcs_internal.plan_support;
COMMENT ON FUNCTION smcs_json(regclass, text[], text[], jsonb) IS
    'the subgraph that the nodes induce, with names, as node-link JSON for NetworkX and D3';
-- Reading an answer: its weakest cut, and pictures with names.

CREATE FUNCTION smcs_cut(edges_table regclass, nodes uuid[])
RETURNS TABLE (source uuid, target uuid)
AS 'MODULE_PATHNAME' LANGUAGE c STABLE PARALLEL SAFE COST 5000 ROWS 5
SUPPORT smcs_internal.plan_support;
COMMENT ON FUNCTION smcs_cut(regclass, uuid[]) IS
    'the edges of a minimum cut of the subgraph that the nodes induce';

-- No defaults, which would make the calls with three arguments ambiguous.
CREATE FUNCTION smcs_dot(edges_table regclass, nodes uuid[], highlight uuid[], labels jsonb)
RETURNS text
AS 'MODULE_PATHNAME' LANGUAGE c STABLE PARALLEL SAFE COST 5000
SUPPORT smcs_internal.plan_support;
COMMENT ON FUNCTION smcs_dot(regclass, uuid[], uuid[], jsonb) IS
    'the subgraph that the nodes induce, with names, for Graphviz';

CREATE FUNCTION smcs_json(edges_table regclass, nodes uuid[], highlight uuid[], labels jsonb)
RETURNS jsonb
AS 'MODULE_PATHNAME' LANGUAGE c STABLE PARALLEL SAFE COST 5000
SUPPORT smcs_internal.plan_support;
COMMENT ON FUNCTION smcs_json(regclass, uuid[], uuid[], jsonb) IS
    'the subgraph that the nodes induce, with names, as node-link JSON for NetworkX and D3';
-- Reading an answer: its weakest cut, and pictures with names.

CREATE FUNCTION smcs_cut(edges_table regclass, nodes text)
RETURNS TABLE (source bigint, target bigint)
AS 'MODULE_PATHNAME' LANGUAGE c STABLE PARALLEL SAFE COST 5000 ROWS 5
SUPPORT smcs_internal.plan_support;
COMMENT ON FUNCTION smcs_cut(regclass, text) IS
    'the edges of a minimum cut of the subgraph that the nodes induce';

-- No defaults, which would make the calls with three arguments ambiguous.
CREATE FUNCTION smcs_dot(edges_table regclass, nodes text, highlight text, labels jsonb)
RETURNS text
AS 'MODULE_PATHNAME' LANGUAGE c STABLE PARALLEL SAFE COST 5000
SUPPORT smcs_internal.plan_support;
COMMENT ON FUNCTION smcs_dot(regclass, text, text, jsonb) IS
    'the subgraph that the nodes induce, with names, for Graphviz';

CREATE FUNCTION smcs_json(edges_table regclass, nodes text, highlight text, labels jsonb)
RETURNS jsonb
AS 'MODULE_PATHNAME' LANGUAGE c STABLE PARALLEL SAFE COST 5000
SUPPORT smcs_internal.plan_support;
COMMENT ON FUNCTION smcs_json(regclass, text, text, jsonb) IS
    'the subgraph that the nodes induce, with names, as node-link JSON for NetworkX and D3';

-- Community search in the rows of a query.  That may be any SELECT, so these are parallel unsafe.

CREATE FUNCTION smcs_connectivity_sql(
    edges_sql text, query_nodes bigint[], min_size integer DEFAULT NULL)
RETURNS integer
AS 'MODULE_PATHNAME', 'smcs_connectivity' LANGUAGE c STABLE PARALLEL UNSAFE COST 10000;
COMMENT ON FUNCTION smcs_connectivity_sql(text, bigint[], integer) IS
    'smcs_connectivity on the rows of a query';

CREATE FUNCTION smcs_maximum_sql(
    edges_sql text, query_nodes bigint[], min_size integer DEFAULT NULL,
    min_query_nodes integer DEFAULT NULL)
RETURNS TABLE (node bigint, connectivity integer)
AS 'MODULE_PATHNAME', 'smcs_maximum' LANGUAGE c STABLE PARALLEL UNSAFE COST 10000 ROWS 1000;
COMMENT ON FUNCTION smcs_maximum_sql(text, bigint[], integer, integer) IS
    'smcs_maximum on the rows of a query';

CREATE FUNCTION smcs_minimal_sql(
    edges_sql text, query_nodes bigint[], algorithm text DEFAULT 'auto',
    effort integer DEFAULT 1, k integer DEFAULT NULL, avoid bigint[] DEFAULT NULL,
    max_expand integer DEFAULT NULL, ratio float8 DEFAULT NULL,
    failure_probability float8 DEFAULT 0.01, seed integer DEFAULT 0)
RETURNS TABLE (node bigint, connectivity integer, degree integer, is_query boolean)
AS 'MODULE_PATHNAME', 'smcs_minimal' LANGUAGE c STABLE PARALLEL UNSAFE COST 10000 ROWS 30;
COMMENT ON FUNCTION smcs_minimal_sql(
    text, bigint[], text, integer, integer, bigint[], integer, float8, float8, integer) IS
    'smcs_minimal on the rows of a query';

CREATE FUNCTION smcs_smallest_sql(
    edges_sql text, query_nodes bigint[], max_size integer DEFAULT NULL, k integer DEFAULT NULL,
    avoid bigint[] DEFAULT NULL, effort integer DEFAULT 1, seed integer DEFAULT 0)
RETURNS TABLE (
    node bigint, connectivity integer, degree integer, is_query boolean, size_bound integer,
    connectivity_bound integer)
AS 'MODULE_PATHNAME', 'smcs_smallest' LANGUAGE c STABLE PARALLEL UNSAFE COST 50000 ROWS 20;
COMMENT ON FUNCTION smcs_smallest_sql(text, bigint[], integer, integer, bigint[], integer, integer) IS
    'smcs_smallest on the rows of a query';
-- Community search in the rows of a query.  That may be any SELECT, so these are parallel unsafe.

CREATE FUNCTION smcs_connectivity_sql(
    edges_sql text, query_nodes text[], min_size integer DEFAULT NULL)
RETURNS integer
AS 'MODULE_PATHNAME', 'smcs_connectivity' LANGUAGE c STABLE PARALLEL UNSAFE COST 10000;
COMMENT ON FUNCTION smcs_connectivity_sql(text, text[], integer) IS
    'smcs_connectivity on the rows of a query';

CREATE FUNCTION smcs_maximum_sql(
    edges_sql text, query_nodes text[], min_size integer DEFAULT NULL,
    min_query_nodes integer DEFAULT NULL)
RETURNS TABLE (node text, connectivity integer)
AS 'MODULE_PATHNAME', 'smcs_maximum' LANGUAGE c STABLE PARALLEL UNSAFE COST 10000 ROWS 1000;
COMMENT ON FUNCTION smcs_maximum_sql(text, text[], integer, integer) IS
    'smcs_maximum on the rows of a query';

CREATE FUNCTION smcs_minimal_sql(
    edges_sql text, query_nodes text[], algorithm text DEFAULT 'auto',
    effort integer DEFAULT 1, k integer DEFAULT NULL, avoid text[] DEFAULT NULL,
    max_expand integer DEFAULT NULL, ratio float8 DEFAULT NULL,
    failure_probability float8 DEFAULT 0.01, seed integer DEFAULT 0)
RETURNS TABLE (node text, connectivity integer, degree integer, is_query boolean)
AS 'MODULE_PATHNAME', 'smcs_minimal' LANGUAGE c STABLE PARALLEL UNSAFE COST 10000 ROWS 30;
COMMENT ON FUNCTION smcs_minimal_sql(
    text, text[], text, integer, integer, text[], integer, float8, float8, integer) IS
    'smcs_minimal on the rows of a query';

CREATE FUNCTION smcs_smallest_sql(
    edges_sql text, query_nodes text[], max_size integer DEFAULT NULL, k integer DEFAULT NULL,
    avoid text[] DEFAULT NULL, effort integer DEFAULT 1, seed integer DEFAULT 0)
RETURNS TABLE (
    node text, connectivity integer, degree integer, is_query boolean, size_bound integer,
    connectivity_bound integer)
AS 'MODULE_PATHNAME', 'smcs_smallest' LANGUAGE c STABLE PARALLEL UNSAFE COST 50000 ROWS 20;
COMMENT ON FUNCTION smcs_smallest_sql(text, text[], integer, integer, text[], integer, integer) IS
    'smcs_smallest on the rows of a query';
-- Community search in the rows of a query.  That may be any SELECT, so these are parallel unsafe.

CREATE FUNCTION smcs_connectivity_sql(
    edges_sql text, query_nodes uuid[], min_size integer DEFAULT NULL)
RETURNS integer
AS 'MODULE_PATHNAME', 'smcs_connectivity' LANGUAGE c STABLE PARALLEL UNSAFE COST 10000;
COMMENT ON FUNCTION smcs_connectivity_sql(text, uuid[], integer) IS
    'smcs_connectivity on the rows of a query';

CREATE FUNCTION smcs_maximum_sql(
    edges_sql text, query_nodes uuid[], min_size integer DEFAULT NULL,
    min_query_nodes integer DEFAULT NULL)
RETURNS TABLE (node uuid, connectivity integer)
AS 'MODULE_PATHNAME', 'smcs_maximum' LANGUAGE c STABLE PARALLEL UNSAFE COST 10000 ROWS 1000;
COMMENT ON FUNCTION smcs_maximum_sql(text, uuid[], integer, integer) IS
    'smcs_maximum on the rows of a query';

CREATE FUNCTION smcs_minimal_sql(
    edges_sql text, query_nodes uuid[], algorithm text DEFAULT 'auto',
    effort integer DEFAULT 1, k integer DEFAULT NULL, avoid uuid[] DEFAULT NULL,
    max_expand integer DEFAULT NULL, ratio float8 DEFAULT NULL,
    failure_probability float8 DEFAULT 0.01, seed integer DEFAULT 0)
RETURNS TABLE (node uuid, connectivity integer, degree integer, is_query boolean)
AS 'MODULE_PATHNAME', 'smcs_minimal' LANGUAGE c STABLE PARALLEL UNSAFE COST 10000 ROWS 30;
COMMENT ON FUNCTION smcs_minimal_sql(
    text, uuid[], text, integer, integer, uuid[], integer, float8, float8, integer) IS
    'smcs_minimal on the rows of a query';

CREATE FUNCTION smcs_smallest_sql(
    edges_sql text, query_nodes uuid[], max_size integer DEFAULT NULL, k integer DEFAULT NULL,
    avoid uuid[] DEFAULT NULL, effort integer DEFAULT 1, seed integer DEFAULT 0)
RETURNS TABLE (
    node uuid, connectivity integer, degree integer, is_query boolean, size_bound integer,
    connectivity_bound integer)
AS 'MODULE_PATHNAME', 'smcs_smallest' LANGUAGE c STABLE PARALLEL UNSAFE COST 50000 ROWS 20;
COMMENT ON FUNCTION smcs_smallest_sql(text, uuid[], integer, integer, uuid[], integer, integer) IS
    'smcs_smallest on the rows of a query';
-- Community search in the rows of a query.  That may be any SELECT, so these are parallel unsafe.

CREATE FUNCTION smcs_connectivity_sql(
    edges_sql text, query_nodes text, min_size integer DEFAULT NULL)
RETURNS integer
AS 'MODULE_PATHNAME', 'smcs_connectivity' LANGUAGE c STABLE PARALLEL UNSAFE COST 10000;
COMMENT ON FUNCTION smcs_connectivity_sql(text, text, integer) IS
    'smcs_connectivity on the rows of a query';

CREATE FUNCTION smcs_maximum_sql(
    edges_sql text, query_nodes text, min_size integer DEFAULT NULL,
    min_query_nodes integer DEFAULT NULL)
RETURNS TABLE (node bigint, connectivity integer)
AS 'MODULE_PATHNAME', 'smcs_maximum' LANGUAGE c STABLE PARALLEL UNSAFE COST 10000 ROWS 1000;
COMMENT ON FUNCTION smcs_maximum_sql(text, text, integer, integer) IS
    'smcs_maximum on the rows of a query';

CREATE FUNCTION smcs_minimal_sql(
    edges_sql text, query_nodes text, algorithm text DEFAULT 'auto',
    effort integer DEFAULT 1, k integer DEFAULT NULL, avoid text DEFAULT NULL,
    max_expand integer DEFAULT NULL, ratio float8 DEFAULT NULL,
    failure_probability float8 DEFAULT 0.01, seed integer DEFAULT 0)
RETURNS TABLE (node bigint, connectivity integer, degree integer, is_query boolean)
AS 'MODULE_PATHNAME', 'smcs_minimal' LANGUAGE c STABLE PARALLEL UNSAFE COST 10000 ROWS 30;
COMMENT ON FUNCTION smcs_minimal_sql(
    text, text, text, integer, integer, text, integer, float8, float8, integer) IS
    'smcs_minimal on the rows of a query';

CREATE FUNCTION smcs_smallest_sql(
    edges_sql text, query_nodes text, max_size integer DEFAULT NULL, k integer DEFAULT NULL,
    avoid text DEFAULT NULL, effort integer DEFAULT 1, seed integer DEFAULT 0)
RETURNS TABLE (
    node bigint, connectivity integer, degree integer, is_query boolean, size_bound integer,
    connectivity_bound integer)
AS 'MODULE_PATHNAME', 'smcs_smallest' LANGUAGE c STABLE PARALLEL UNSAFE COST 50000 ROWS 20;
COMMENT ON FUNCTION smcs_smallest_sql(text, text, integer, integer, text, integer, integer) IS
    'smcs_smallest on the rows of a query';

-- Privileges on the schema, the tables and the views are these, whatever ALTER DEFAULT PRIVILEGES says.
DO $$
DECLARE
    views pg_catalog.text := pg_catalog.format('%s, %s',
        'smcs_indexes'::pg_catalog.regclass, 'smcs_progress'::pg_catalog.regclass);
    grantee pg_catalog.text;
BEGIN
    FOR grantee IN
        SELECT 'PUBLIC'
        UNION
        SELECT pg_catalog.quote_ident(r.rolname::pg_catalog.text)
        FROM pg_catalog.pg_default_acl d, pg_catalog.aclexplode(d.defaclacl) a, pg_catalog.pg_roles r
        WHERE r.oid OPERATOR(pg_catalog.=) a.grantee
            AND r.rolname OPERATOR(pg_catalog.<>) CURRENT_USER
    LOOP
        EXECUTE pg_catalog.format('REVOKE ALL ON SCHEMA smcs_internal FROM %s', grantee);
        EXECUTE pg_catalog.format('REVOKE ALL ON ALL TABLES IN SCHEMA smcs_internal FROM %s', grantee);
        EXECUTE pg_catalog.format('REVOKE ALL ON %s FROM %s', views, grantee);
    END LOOP;
END
$$;

GRANT USAGE ON SCHEMA smcs_internal TO PUBLIC;
GRANT SELECT ON smcs_indexes, smcs_progress TO PUBLIC;

-- For pg_dump and a restore by any owner.  A trigger vets what is inserted.
GRANT SELECT, INSERT ON smcs_internal.definitions TO PUBLIC;

-- Each checks the caller's rights itself.
GRANT EXECUTE ON FUNCTION smcs_internal.track(), smcs_internal.list_indexes(),
    smcs_internal.maintainable(), smcs_internal.refresh(regclass) TO PUBLIC;
