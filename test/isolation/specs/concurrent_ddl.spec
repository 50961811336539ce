# A connection with a warm cache notices what another does to the table.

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

session reader
step begin { BEGIN; }
step read { SELECT * FROM answer; }
step commit { COMMIT; }

session other
step unlogged_write
{
    ALTER TABLE edges DISABLE TRIGGER smcs_track_rows;
    INSERT INTO edges VALUES (1, 3);
    ALTER TABLE edges ENABLE ALWAYS TRIGGER smcs_track_rows;
}
step refresh { SELECT action FROM smcs_refresh('edges'); }
step replace { SELECT smcs_drop('edges'); INSERT INTO edges VALUES (1, 4); SELECT edges FROM smcs_build('edges'); }

session writer
step insert { INSERT INTO edges VALUES (4, 5); }

permutation begin read unlogged_write read refresh read commit
permutation insert read replace insert read
