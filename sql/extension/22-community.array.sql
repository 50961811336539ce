-- The community that some nodes belong to, and the outsiders next to a group.

CREATE FUNCTION smcs_community(
    edges_table regclass, query_nodes @NODES@, min_size integer DEFAULT NULL,
    max_size integer DEFAULT NULL, k integer DEFAULT NULL, avoid @NODES@ DEFAULT NULL)
RETURNS TABLE (node @NODE@, connectivity integer, degree integer, is_query boolean, rank integer)
AS 'MODULE_PATHNAME' LANGUAGE c STABLE PARALLEL SAFE COST 10000 ROWS 20
SUPPORT smcs_internal.plan_support;
COMMENT ON FUNCTION smcs_community(regclass, @NODES@, integer, integer, integer, @NODES@) IS
    'the group around the query nodes that stands out best, with its edge connectivity';

CREATE FUNCTION smcs_community_sql(
    edges_sql text, query_nodes @NODES@, min_size integer DEFAULT NULL,
    max_size integer DEFAULT NULL, k integer DEFAULT NULL, avoid @NODES@ DEFAULT NULL)
RETURNS TABLE (node @NODE@, connectivity integer, degree integer, is_query boolean, rank integer)
AS 'MODULE_PATHNAME', 'smcs_community' LANGUAGE c STABLE PARALLEL UNSAFE COST 10000 ROWS 20;
COMMENT ON FUNCTION smcs_community_sql(text, @NODES@, integer, integer, integer, @NODES@) IS
    'smcs_community on the rows of a query';

CREATE FUNCTION smcs_fringe(edges_table regclass, nodes @NODES@)
RETURNS TABLE (node @NODE@, links integer, degree integer)
AS 'MODULE_PATHNAME' LANGUAGE c STABLE PARALLEL SAFE COST 2000 ROWS 200
SUPPORT smcs_internal.plan_support;
COMMENT ON FUNCTION smcs_fringe(regclass, @NODES@) IS
    'the outsiders that have edges to the nodes, those with most first';
