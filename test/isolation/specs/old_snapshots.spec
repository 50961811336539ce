# A transaction with one snapshot keeps its own answer, whatever happens to the index.

setup
{
    CREATE TABLE edges (source integer, target integer);
    INSERT INTO edges VALUES (1, 2), (2, 3), (3, 4);
    CREATE VIEW answer AS
    SELECT string_agg(format('%s-%s:%s', source, target, connectivity), ' ' ORDER BY source, target)
        AS indexed, (SELECT count(*) FROM edges) AS table_rows
    FROM smcs_edges('edges');
}
teardown { DROP TABLE edges CASCADE; }

session old
step repeatable { BEGIN ISOLATION LEVEL REPEATABLE READ; SELECT count(*) FROM edges; }
step serializable { BEGIN ISOLATION LEVEL SERIALIZABLE; SELECT count(*) FROM edges; }
step old_read { SELECT * FROM answer; }
step old_insert { INSERT INTO edges VALUES (4, 5); }
step old_build { SELECT edges FROM smcs_build('edges'); }
step old_refresh { SELECT action FROM smcs_refresh('edges'); }
step old_commit { COMMIT; }

session new
step build { SELECT edges FROM smcs_build('edges'); }
step insert { INSERT INTO edges VALUES (1, 3); }
step insert_more { INSERT INTO edges VALUES (1, 4); }
step refresh { SELECT action FROM smcs_refresh('edges'); }
step vacuum { VACUUM smcs_internal.pages, smcs_internal.changes, smcs_internal.indexes; }
step check { SELECT *, ARRAY(SELECT * FROM smcs_check('edges')) AS problems FROM answer; }

permutation build insert repeatable insert_more refresh vacuum old_read old_insert old_read old_commit check
permutation build insert serializable insert_more build vacuum old_read old_commit old_read
# The index is newer than the snapshot.
permutation repeatable insert build old_read old_insert old_read old_commit check
# A build or refresh from an old snapshot stores the latest rows, and doesn't show them to itself.
permutation repeatable insert old_build old_read old_commit check
permutation build repeatable insert refresh insert_more old_insert old_refresh old_read old_commit check
