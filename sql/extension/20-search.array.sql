-- Community search.

CREATE FUNCTION smcs_connectivity(
    edges_table regclass, query_nodes @NODES@, min_size integer DEFAULT NULL)
RETURNS integer
AS 'MODULE_PATHNAME' LANGUAGE c STABLE PARALLEL SAFE COST 100
SUPPORT smcs_internal.plan_support;
COMMENT ON FUNCTION smcs_connectivity(regclass, @NODES@, integer) IS
    'the highest edge connectivity of any subgraph that holds the query nodes';

CREATE FUNCTION smcs_maximum(
    edges_table regclass, query_nodes @NODES@, min_size integer DEFAULT NULL,
    min_query_nodes integer DEFAULT NULL)
RETURNS TABLE (node @NODE@, connectivity integer)
AS 'MODULE_PATHNAME' LANGUAGE c STABLE PARALLEL SAFE COST 5000 ROWS 1000
SUPPORT smcs_internal.plan_support;
COMMENT ON FUNCTION smcs_maximum(regclass, @NODES@, integer, integer) IS
    'the largest group around the query nodes with the highest edge connectivity';

CREATE FUNCTION smcs_cover(
    edges_table regclass, query_nodes @NODES@, parts integer)
RETURNS TABLE (part integer, node @NODE@, connectivity integer)
AS 'MODULE_PATHNAME' LANGUAGE c STABLE PARALLEL SAFE COST 5000 ROWS 1000
SUPPORT smcs_internal.plan_support;
COMMENT ON FUNCTION smcs_cover(regclass, @NODES@, integer) IS
    'a few components that hold the query nodes, the weakest as well connected as can be';

CREATE FUNCTION smcs_minimal(
    edges_table regclass, query_nodes @NODES@, algorithm text DEFAULT 'auto',
    effort integer DEFAULT 1, k integer DEFAULT NULL, avoid @NODES@ DEFAULT NULL,
    max_expand integer DEFAULT NULL, ratio float8 DEFAULT NULL,
    failure_probability float8 DEFAULT 0.01, seed integer DEFAULT 0)
RETURNS TABLE (node @NODE@, connectivity integer, degree integer, is_query boolean)
AS 'MODULE_PATHNAME' LANGUAGE c STABLE PARALLEL SAFE COST 10000 ROWS 30
SUPPORT smcs_internal.plan_support;
COMMENT ON FUNCTION smcs_minimal(
    regclass, @NODES@, text, integer, integer, @NODES@, integer, float8, float8, integer) IS
    'a minimal group around the query nodes with the highest edge connectivity';

CREATE FUNCTION smcs_smallest(
    edges_table regclass, query_nodes @NODES@, max_size integer DEFAULT NULL,
    k integer DEFAULT NULL, avoid @NODES@ DEFAULT NULL, effort integer DEFAULT 1,
    seed integer DEFAULT 0)
RETURNS TABLE (node @NODE@, connectivity integer, degree integer, is_query boolean,
    size_bound integer, connectivity_bound integer)
AS 'MODULE_PATHNAME' LANGUAGE c STABLE PARALLEL SAFE COST 10000 ROWS 20
SUPPORT smcs_internal.plan_support;
COMMENT ON FUNCTION smcs_smallest(regclass, @NODES@, integer, integer, @NODES@, integer, integer) IS
    'the best-connected group of at most max_size nodes, then the smallest, with proved bounds';
