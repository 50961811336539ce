# Writers never wait for one another, a refresh or a rebuild, and may commit in any order.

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

session first
step first_insert { BEGIN; INSERT INTO edges VALUES (1, 3); }
step first_delete { DELETE FROM edges WHERE (source, target) = (2, 4); }
step first_commit { COMMIT; }
step first_rollback { ROLLBACK; }

session second
step second_insert { INSERT INTO edges VALUES (2, 4); }
step second_same { INSERT INTO edges VALUES (3, 1); }

session maintainer
step refresh { BEGIN; SELECT action, changes FROM smcs_refresh('edges'); }
step rebuild { BEGIN; SELECT edges FROM smcs_build('edges'); }
step finish { COMMIT; }

session reader
step read { SELECT * FROM answer; }
step check { SELECT state, pending_changes, ARRAY(SELECT * FROM smcs_check('edges')) AS problems FROM smcs_indexes; }

# The later writer commits first, and the reader has already moved past it.
permutation first_insert second_insert read first_commit read check
permutation first_insert second_same read first_rollback read check
# The earlier writer deletes what the later one inserted.
permutation first_insert second_insert first_delete first_commit read refresh finish check
# A writer that is running during a refresh or a rebuild stays pending.
permutation first_insert second_insert refresh first_commit read finish read check
permutation first_insert rebuild second_insert read finish read first_commit read check
