# Maintainers of one table take turns, and a first build waits for writers that it can't log.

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

session one
step one_build { SELECT edges FROM smcs_build('edges'); }
step one_begin { BEGIN; }
step one_refresh { SELECT action, changes FROM smcs_refresh('edges'); }
step one_drop { SELECT smcs_drop('edges'); }
step one_commit { COMMIT; }
step one_rollback { ROLLBACK; }

session two
step two_snapshot { BEGIN ISOLATION LEVEL REPEATABLE READ; SELECT count(*) FROM edges; }
step two_refresh { SELECT action, changes FROM smcs_refresh(); }
step two_build { SELECT edges FROM smcs_build('edges'); }
step two_commit { COMMIT; }

session writer
step begin_insert { BEGIN; INSERT INTO edges VALUES (1, 3); }
step commit { COMMIT; }
step insert { INSERT INTO edges VALUES (1, 4); }
step check { SELECT *, ARRAY(SELECT * FROM smcs_check('edges')) AS problems FROM answer; }

permutation begin_insert one_build commit check
permutation one_begin one_build insert one_commit check
permutation one_begin one_build two_build one_commit check
permutation one_build insert one_begin one_refresh two_refresh one_commit check
permutation one_build insert one_begin one_refresh two_refresh one_rollback check
permutation one_build insert two_snapshot one_begin one_refresh begin_insert commit two_refresh one_commit two_commit check
permutation one_build one_begin one_drop two_refresh one_commit
