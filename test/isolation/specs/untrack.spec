# A build with track => false waits for readers, so that it can remove the triggers.

setup
{
    CREATE TABLE edges AS SELECT 1 AS source, 2 AS target;
    SELECT edges FROM smcs_build('edges');
}
teardown { DROP TABLE edges; }

session reader
step read { BEGIN; SELECT count(*) FROM edges; }
step commit { COMMIT; }

session owner
step untrack { SELECT edges FROM smcs_build('edges', track => false); }
step triggers { SELECT count(*) FROM pg_trigger WHERE tgname LIKE 'smcs_track%'; }

permutation read untrack commit triggers
