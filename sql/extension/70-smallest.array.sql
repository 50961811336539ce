-- The smallest group.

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
