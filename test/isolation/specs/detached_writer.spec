# A detached partition goes on logging.  What it logs must not outlive the rebuild that drops it.

setup
{
    CREATE TABLE edges (source integer, target integer) PARTITION BY RANGE (source);
    CREATE TABLE low PARTITION OF edges FOR VALUES FROM (0) TO (10);
    CREATE TABLE high PARTITION OF edges FOR VALUES FROM (10) TO (20);
    INSERT INTO edges VALUES (1, 2);
    SELECT edges FROM smcs_build('edges');
}
teardown { DROP TABLE edges, high; }

session owner
step detach { ALTER TABLE edges DETACH PARTITION high; }
step refresh { SELECT action FROM smcs_refresh('edges'); }
step read { SELECT * FROM smcs_edges('edges'); }

session writer
step insert { BEGIN; INSERT INTO high VALUES (11, 1); }
step commit { COMMIT; }

permutation detach insert refresh commit read
