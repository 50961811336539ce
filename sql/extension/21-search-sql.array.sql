-- Community search in the rows of a query.  That may be any SELECT, so these are parallel unsafe.

CREATE FUNCTION smcs_connectivity_sql(
    edges_sql text, query_nodes @NODES@, min_size integer DEFAULT NULL)
RETURNS integer
AS 'MODULE_PATHNAME', 'smcs_connectivity' LANGUAGE c STABLE PARALLEL UNSAFE COST 10000;
COMMENT ON FUNCTION smcs_connectivity_sql(text, @NODES@, integer) IS
    'smcs_connectivity on the rows of a query';

CREATE FUNCTION smcs_maximum_sql(
    edges_sql text, query_nodes @NODES@, min_size integer DEFAULT NULL,
    min_query_nodes integer DEFAULT NULL)
RETURNS TABLE (node @NODE@, connectivity integer)
AS 'MODULE_PATHNAME', 'smcs_maximum' LANGUAGE c STABLE PARALLEL UNSAFE COST 10000 ROWS 1000;
COMMENT ON FUNCTION smcs_maximum_sql(text, @NODES@, integer, integer) IS
    'smcs_maximum on the rows of a query';

CREATE FUNCTION smcs_minimal_sql(
    edges_sql text, query_nodes @NODES@, algorithm text DEFAULT 'auto',
    effort integer DEFAULT 1, k integer DEFAULT NULL, avoid @NODES@ DEFAULT NULL,
    max_expand integer DEFAULT NULL, ratio float8 DEFAULT NULL,
    failure_probability float8 DEFAULT 0.01, seed integer DEFAULT 0)
RETURNS TABLE (node @NODE@, connectivity integer, degree integer, is_query boolean)
AS 'MODULE_PATHNAME', 'smcs_minimal' LANGUAGE c STABLE PARALLEL UNSAFE COST 10000 ROWS 30;
COMMENT ON FUNCTION smcs_minimal_sql(
    text, @NODES@, text, integer, integer, @NODES@, integer, float8, float8, integer) IS
    'smcs_minimal on the rows of a query';

CREATE FUNCTION smcs_smallest_sql(
    edges_sql text, query_nodes @NODES@, max_size integer DEFAULT NULL, k integer DEFAULT NULL,
    avoid @NODES@ DEFAULT NULL, effort integer DEFAULT 1, seed integer DEFAULT 0)
RETURNS TABLE (
    node @NODE@, connectivity integer, degree integer, is_query boolean, size_bound integer,
    connectivity_bound integer)
AS 'MODULE_PATHNAME', 'smcs_smallest' LANGUAGE c STABLE PARALLEL UNSAFE COST 50000 ROWS 20;
COMMENT ON FUNCTION smcs_smallest_sql(text, @NODES@, integer, integer, @NODES@, integer, integer) IS
    'smcs_smallest on the rows of a query';
