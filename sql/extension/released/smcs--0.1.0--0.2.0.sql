\echo Use "ALTER EXTENSION smcs UPDATE" to load this file. \quit

-- Takes a database from 0.1.0 to 0.2.0.  It drops and reshapes nothing that users' SQL may name.
-- A line "-- include PART" stands for a part that is new in 0.2.0.

-- The heads come first, as they do for queries, which then cannot deadlock with this.
ALTER TABLE smcs_internal.indexes DROP CONSTRAINT indexes_pkey,
    ADD CONSTRAINT indexes_key UNIQUE (edges_table),
    SET (toast.vacuum_truncate = false);
ALTER TABLE smcs_internal.definitions ADD format integer NOT NULL DEFAULT 1, SET (vacuum_truncate = false);
ALTER TABLE smcs_internal.pages DROP CONSTRAINT pages_pkey,
    ADD CONSTRAINT pages_key UNIQUE (edges_table, page),
    SET (vacuum_truncate = false, toast.vacuum_truncate = false);
ALTER TABLE smcs_internal.changes DROP CONSTRAINT changes_pkey,
    ADD CONSTRAINT changes_key UNIQUE (edges_table, transaction, sequence),
    SET (toast.vacuum_truncate = false);
ALTER TABLE smcs_internal.unlogged_marks DROP CONSTRAINT unlogged_marks_pkey,
    ADD CONSTRAINT unlogged_marks_key UNIQUE (edges_table),
    SET (vacuum_truncate = false);
ALTER TABLE smcs_internal.indexes ALTER edges_table DROP NOT NULL;
ALTER TABLE smcs_internal.pages ALTER edges_table DROP NOT NULL;
ALTER TABLE smcs_internal.changes ALTER edges_table DROP NOT NULL;
ALTER TABLE smcs_internal.unlogged_marks ALTER edges_table DROP NOT NULL;

CREATE OR REPLACE FUNCTION smcs_build(
    edges_table regclass, source name DEFAULT NULL, target name DEFAULT NULL,
    track boolean DEFAULT NULL)
RETURNS TABLE (nodes bigint, edges bigint, max_connectivity integer, skipped_rows bigint, bytes bigint)
AS 'MODULE_PATHNAME' LANGUAGE c VOLATILE PARALLEL UNSAFE ROWS 1;

CREATE OR REPLACE PROCEDURE smcs_maintain() LANGUAGE plpgsql AS $$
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
