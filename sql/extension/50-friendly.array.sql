-- Friendly communities.

CREATE FUNCTION smcs_friendly(
    edges_table regclass, query_nodes @NODES@, conflicts_table regclass,
    min_density float8 DEFAULT 0.5, algorithm text DEFAULT 'steiner_swap',
    max_size integer DEFAULT NULL, max_iterations integer DEFAULT 50, seed integer DEFAULT 0,
    conflicts_source name DEFAULT NULL, conflicts_target name DEFAULT NULL)
RETURNS TABLE (node @NODE@, is_query boolean, in_conflict boolean)
AS 'MODULE_PATHNAME' LANGUAGE c STABLE PARALLEL SAFE COST 50000 ROWS 20
SUPPORT smcs_internal.plan_support;
COMMENT ON FUNCTION smcs_friendly(
    regclass, @NODES@, regclass, float8, text, integer, integer, integer, name, name) IS
    'a dense group around the query nodes with few members in conflict';
