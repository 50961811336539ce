-- A small graph in three stages, for the tests in this folder and in test/tap.
--
--   original       a 5-clique 1..5 and a 4-clique 6..9 joined by two edges, a triangle 10..12
--                  hanging from 9, and the lone edge 20-21
--   changed        a third edge joins the cliques, the triangle opens, and node 22 is new
--   changed again  a fourth edge joins the cliques, and 10..12 come loose
--
-- sample.status tells which stage a table's answers are those of, and where they came from.
CREATE SCHEMA sample;
GRANT USAGE ON SCHEMA sample TO PUBLIC;

CREATE TABLE sample.steps (stage text, inserted boolean, u integer, v integer);
INSERT INTO sample.steps
SELECT 'original', true, u, v FROM generate_series(1, 12) u, generate_series(u + 1, 12) v
WHERE v <= 5 OR (u >= 6 AND v <= 9) OR u >= 10 OR (u, v) IN ((1, 6), (2, 7), (9, 10));
INSERT INTO sample.steps VALUES
    ('original', true, 20, 21),
    ('changed', true, 3, 8), ('changed', true, 21, 22), ('changed', false, 10, 12),
    ('changed again', true, 4, 9), ('changed again', false, 9, 10);

CREATE FUNCTION sample.id(number integer, bigint) RETURNS bigint RETURN number;
CREATE FUNCTION sample.id(number integer, text) RETURNS text RETURN 'nœud "' || number::text;
CREATE FUNCTION sample.id(number integer, uuid) RETURNS uuid RETURN md5(number::text)::uuid;

-- Takes a table from the stage before to this one.
CREATE PROCEDURE sample.advance(
    edges regclass, stage text, source name DEFAULT 'source', target name DEFAULT 'target')
LANGUAGE plpgsql AS $$
DECLARE
    pairs text := format('SELECT sample.id(u, (NULL::%1$s).%2$I), sample.id(v, (NULL::%1$s).%2$I)
        FROM sample.steps WHERE stage = %3$L AND', edges, source, stage);
BEGIN
    EXECUTE format('INSERT INTO %s (%I, %I) %s inserted', edges, source, target, pairs);
    EXECUTE format('DELETE FROM %s WHERE (%I, %I) IN (%s NOT inserted)', edges, source, target, pairs);
END
$$;

-- Each component as connectivity:size.
CREATE FUNCTION sample.levels(edges regclass) RETURNS text LANGUAGE plpgsql STABLE AS $$
BEGIN
    RETURN (SELECT string_agg(connectivity || ':' || size, ' ' ORDER BY connectivity, size)
        FROM smcs_hierarchy(edges));
END
$$;

-- What the queries say, leaving out whatever may rightly depend on the index's history.
CREATE FUNCTION sample.answers(edges regclass, kind anyelement) RETURNS text
LANGUAGE plpgsql STABLE AS $$
BEGIN
    RETURN (SELECT concat_ws(E'\n', sample.levels(edges), smcs_connectivity(edges, apart),
        ARRAY(SELECT r FROM smcs_maximum(edges, apart) r ORDER BY r),
        ARRAY(SELECT (node, connectivity) FROM smcs_cover(edges, apart, 2) ORDER BY 1),
        ARRAY(SELECT r FROM smcs_minimal(edges, near) r ORDER BY r),
        ARRAY(SELECT node FROM smcs_components(edges, 3, kind) ORDER BY 1),
        ARRAY(SELECT (node, connectivity, degree) FROM smcs_nodes(edges, kind) ORDER BY 1),
        ARRAY(SELECT r FROM smcs_edges(edges, kind) r ORDER BY r),
        ARRAY(SELECT connectivity FROM smcs_mst(edges, kind) ORDER BY 1),
        ARRAY(SELECT r FROM smcs_subgraph(edges, near || apart) r ORDER BY r),
        smcs_describe(edges, near || apart), smcs_dot(edges, apart), smcs_json(edges, apart))
        FROM (SELECT ARRAY[sample.id(1, kind), sample.id(2, kind)] AS near,
            ARRAY[sample.id(3, kind), sample.id(8, kind)] AS apart) nodes);
END
$$;

-- The right answers come from tables without an index, whose levels were worked out on paper.
CREATE TABLE sample.expected (stage text, answers text);
DO $$
DECLARE
    kind text;
    step record;
BEGIN
    FOREACH kind IN ARRAY '{bigint, text, uuid}'::text[] LOOP
        EXECUTE format('CREATE TABLE sample.plain (source %1$s, target %1$s)', kind);
        FOR step IN VALUES ('original', '1:2 1:12 2:3 2:9 3:4 4:5'), ('changed', '1:3 1:12 3:9 4:5'),
            ('changed again', '1:3 1:3 4:9')
        LOOP
            EXECUTE format('CALL sample.advance(%L, %L)', 'sample.plain', step.column1);
            ASSERT sample.levels('sample.plain'::text::regclass) = step.column2;
            EXECUTE format('INSERT INTO sample.expected VALUES (%L, sample.answers(%L, NULL::%s))',
                step.column1, 'sample.plain', kind);
        END LOOP;
        DROP TABLE sample.plain;
    END LOOP;
END
$$;

-- How often this connection has lately scanned users' tables.
CREATE FUNCTION sample.scans() RETURNS numeric RETURN (
    SELECT coalesce(sum(pg_stat_get_xact_numscans(oid)), 0) FROM pg_class
    WHERE oid >= 16384 AND relkind IN ('r', 'm', 'i')
        AND relnamespace::regnamespace::text NOT IN ('smcs_internal', 'sample', 'pg_toast'));

-- Such as "changed, from index, pending": the stage, what was read, and the state in smcs_indexes.
CREATE FUNCTION sample.status(edges regclass, kind anyelement DEFAULT NULL::bigint) RETURNS text
LANGUAGE plpgsql AS $$
DECLARE
    scans numeric := sample.scans();
    given text := sample.answers(edges, kind);
    origin text := CASE WHEN sample.scans() > scans THEN 'table' ELSE 'index' END;
BEGIN
    RETURN format('%s, from %s, %s',
        coalesce((SELECT stage FROM sample.expected WHERE answers = given), given), origin,
        coalesce((SELECT state FROM smcs_indexes WHERE edges_table = status.edges), 'unlisted'));
END
$$;

-- Makes a table, indexes the original graph, and leaves the first changes pending.
CREATE PROCEDURE sample.pending(name text, kind regtype DEFAULT 'integer') LANGUAGE plpgsql AS $$
BEGIN
    EXECUTE format('CREATE TABLE IF NOT EXISTS %s (source %2$s, target %2$s)', name, kind);
    CALL sample.advance(name::regclass, 'original');
    PERFORM smcs_build(name::regclass);
    CALL sample.advance(name::regclass, 'changed');
END
$$;

-- Ids from 100 on, in groups of 50 with a few edges between groups.  The seed is fixed.
CREATE FUNCTION sample.crowd(row_count integer) RETURNS TABLE (source integer, target integer)
BEGIN ATOMIC
    SELECT 100 + node, 100 + CASE WHEN i % 40 = 0 THEN other ELSE node / 50 * 50 + other % 50 END
    FROM generate_series(1, row_count) i, LATERAL (SELECT
        (hashint4(i) & 2147483647) % (row_count / 5) AS node,
        (hashint4(-i) & 2147483647) % (row_count / 5) AS other) ends;
END;

-- Equal for two tables that have the same edges with the same connectivities.
CREATE FUNCTION sample.digest(edges regclass) RETURNS text LANGUAGE plpgsql STABLE AS $$
BEGIN
    RETURN (SELECT count(*) || ' ' || sum(hashint8extended(source * 1000003 + target, connectivity))
        FROM smcs_edges(edges));
END
$$;

GRANT SELECT ON ALL TABLES IN SCHEMA sample TO PUBLIC;
