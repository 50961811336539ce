-- Reading an answer: its weakest cut, and pictures with names.

CREATE FUNCTION smcs_cut(edges_table regclass, nodes @NODES@)
RETURNS TABLE (source @NODE@, target @NODE@)
AS 'MODULE_PATHNAME' LANGUAGE c STABLE PARALLEL SAFE COST 5000 ROWS 5
SUPPORT smcs_internal.plan_support;
COMMENT ON FUNCTION smcs_cut(regclass, @NODES@) IS
    'the edges of a minimum cut of the subgraph that the nodes induce';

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
