-- Checking and drawing a set of nodes.

CREATE FUNCTION smcs_subgraph(edges_table regclass, nodes @NODES@)
RETURNS TABLE (source @NODE@, target @NODE@)
AS 'MODULE_PATHNAME' LANGUAGE c STABLE PARALLEL SAFE COST 2000 ROWS 200
SUPPORT smcs_internal.plan_support;
COMMENT ON FUNCTION smcs_subgraph(regclass, @NODES@) IS
    'the edges among the nodes';

CREATE FUNCTION smcs_describe(edges_table regclass, nodes @NODES@)
RETURNS TABLE (
    node_count bigint, edge_count bigint, density float8, min_degree integer, connectivity integer)
AS 'MODULE_PATHNAME' LANGUAGE c STABLE PARALLEL SAFE COST 5000 ROWS 1
SUPPORT smcs_internal.plan_support;
COMMENT ON FUNCTION smcs_describe(regclass, @NODES@) IS
    'size, density and edge connectivity of the subgraph that the nodes induce';

CREATE FUNCTION smcs_cut(edges_table regclass, nodes @NODES@)
RETURNS TABLE (source @NODE@, target @NODE@)
AS 'MODULE_PATHNAME' LANGUAGE c STABLE PARALLEL SAFE COST 5000 ROWS 5
SUPPORT smcs_internal.plan_support;
COMMENT ON FUNCTION smcs_cut(regclass, @NODES@) IS
    'the edges of a minimum cut of the subgraph that the nodes induce';

CREATE FUNCTION smcs_dot(edges_table regclass, nodes @NODES@, highlight @NODES@ DEFAULT NULL)
RETURNS text
AS 'MODULE_PATHNAME' LANGUAGE c STABLE PARALLEL SAFE COST 5000
SUPPORT smcs_internal.plan_support;
COMMENT ON FUNCTION smcs_dot(regclass, @NODES@, @NODES@) IS
    'the subgraph that the nodes induce, for Graphviz';

CREATE FUNCTION smcs_json(edges_table regclass, nodes @NODES@, highlight @NODES@ DEFAULT NULL)
RETURNS jsonb
AS 'MODULE_PATHNAME' LANGUAGE c STABLE PARALLEL SAFE COST 5000
SUPPORT smcs_internal.plan_support;
COMMENT ON FUNCTION smcs_json(regclass, @NODES@, @NODES@) IS
    'the subgraph that the nodes induce, as node-link JSON for NetworkX and D3';

-- No defaults, which would make the calls with three arguments ambiguous.
CREATE FUNCTION smcs_dot(edges_table regclass, nodes @NODES@, highlight @NODES@, labels jsonb)
RETURNS text
AS 'MODULE_PATHNAME' LANGUAGE c STABLE PARALLEL SAFE COST 5000
SUPPORT smcs_internal.plan_support;
COMMENT ON FUNCTION smcs_dot(regclass, @NODES@, @NODES@, jsonb) IS
    'the subgraph that the nodes induce, with names, for Graphviz';

CREATE FUNCTION smcs_json(edges_table regclass, nodes @NODES@, highlight @NODES@, labels jsonb)
RETURNS jsonb
AS 'MODULE_PATHNAME' LANGUAGE c STABLE PARALLEL SAFE COST 5000
SUPPORT smcs_internal.plan_support;
COMMENT ON FUNCTION smcs_json(regclass, @NODES@, @NODES@, jsonb) IS
    'the subgraph that the nodes induce, with names, as node-link JSON for NetworkX and D3';
