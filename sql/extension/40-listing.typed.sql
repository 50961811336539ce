-- The whole graph as rows.

CREATE FUNCTION smcs_components(edges_table regclass, k integer, node_type @NODE@ @DEFAULT@)
RETURNS TABLE (component integer, node @NODE@)
AS 'MODULE_PATHNAME' LANGUAGE c STABLE PARALLEL SAFE COST 100000 ROWS 1000
SUPPORT smcs_internal.plan_per_node;
COMMENT ON FUNCTION smcs_components(regclass, integer, @NODE@) IS
    'the maximal k-edge-connected subgraphs';

CREATE FUNCTION smcs_nodes(edges_table regclass, node_type @NODE@ @DEFAULT@)
RETURNS TABLE (node @NODE@, connectivity integer, degree integer, component integer)
AS 'MODULE_PATHNAME' LANGUAGE c STABLE PARALLEL SAFE COST 100000 ROWS 1000
SUPPORT smcs_internal.plan_per_node;
COMMENT ON FUNCTION smcs_nodes(regclass, @NODE@) IS
    'each node with its connectivity, degree and deepest component';

CREATE FUNCTION smcs_edges(edges_table regclass, node_type @NODE@ @DEFAULT@)
RETURNS TABLE (source @NODE@, target @NODE@, connectivity integer)
AS 'MODULE_PATHNAME' LANGUAGE c STABLE PARALLEL SAFE COST 100000 ROWS 1000
SUPPORT smcs_internal.plan_per_edge;
COMMENT ON FUNCTION smcs_edges(regclass, @NODE@) IS
    'the connectivity graph: each edge with the connectivity of its two ends';

CREATE FUNCTION smcs_mst(edges_table regclass, node_type @NODE@ @DEFAULT@)
RETURNS TABLE (source @NODE@, target @NODE@, connectivity integer)
AS 'MODULE_PATHNAME' LANGUAGE c STABLE PARALLEL SAFE COST 100000 ROWS 1000
SUPPORT smcs_internal.plan_per_node;
COMMENT ON FUNCTION smcs_mst(regclass, @NODE@) IS
    'a maximum spanning forest of the connectivity graph';

CREATE FUNCTION smcs_hierarchy(edges_table regclass, node_type @NODE@ @DEFAULT@)
RETURNS TABLE (component integer, parent integer, connectivity integer, size integer)
AS 'MODULE_PATHNAME' LANGUAGE c STABLE PARALLEL SAFE COST 100000 ROWS 100
SUPPORT smcs_internal.plan_support;
COMMENT ON FUNCTION smcs_hierarchy(regclass, @NODE@) IS
    'the forest of k-edge-connected components for all k';
