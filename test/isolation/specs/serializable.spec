# Reading through the index counts as reading the table: write skew is caught.

setup
{
    CREATE TABLE edges (source integer, target integer);
    INSERT INTO edges VALUES (1, 2), (2, 3), (3, 4);
    CREATE VIEW answer AS
    SELECT string_agg(format('%s-%s:%s', source, target, connectivity), ' ' ORDER BY source, target)
        AS indexed, (SELECT count(*) FROM edges) AS table_rows
    FROM smcs_edges('edges');
    SELECT edges FROM smcs_build('edges');
}
teardown { DROP TABLE edges CASCADE; }

session one
setup { BEGIN ISOLATION LEVEL SERIALIZABLE; }
step one_read { SELECT smcs_connectivity('edges', ARRAY[2, 3]); }
step one_insert { INSERT INTO edges VALUES (1, 3); }
step one_commit { COMMIT; }

session two
setup { BEGIN ISOLATION LEVEL SERIALIZABLE; }
step two_read { SELECT smcs_connectivity('edges', ARRAY[2, 3]); }
step two_insert { INSERT INTO edges VALUES (2, 4); }
step two_commit { COMMIT; }

permutation one_read two_read one_insert two_insert one_commit two_commit
