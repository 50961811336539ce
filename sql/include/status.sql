-- status(t): the state of t's index, and whether it answers as the table's rows would.
\set ECHO none
CREATE FUNCTION status(edges_table regclass, OUT state text, OUT pending bigint, OUT edges bigint,
    OUT exact boolean)
LANGUAGE plpgsql AS $$
DECLARE
    i smcs_indexes;
BEGIN
    SELECT * INTO STRICT i FROM smcs_indexes x WHERE x.edges_table = status.edges_table;
    state := i.state;
    pending := i.pending_changes;
    EXECUTE format('CREATE TEMP TABLE unindexed AS SELECT %I AS u, %I AS v FROM %s',
        i.source, i.target, edges_table);
    SELECT count(*), coalesce(bool_and(a.source IS NOT NULL AND b.source IS NOT NULL), true)
    INTO edges, exact
    FROM smcs_edges(edges_table) a
    FULL JOIN smcs_edges(to_regclass('unindexed')) b USING (source, target, connectivity);
    DROP TABLE unindexed;
END
$$;
\set ECHO all
