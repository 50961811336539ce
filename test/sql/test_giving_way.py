"""Maintenance and the drop of a live view cost the application no transaction."""

import threading
import time
from concurrent.futures import ThreadPoolExecutor

import pytest
from psycopg import errors

from edge_oracle import TRIANGLE, edges, from_index, indexed_path, state
from operations import create_roles, held, rows, value

IMPATIENT = "-c deadlock_timeout=100"
PARTITIONED = """CREATE TABLE e (source integer, target integer) PARTITION BY RANGE (source);
    CREATE TABLE low PARTITION OF e FOR VALUES FROM (0) TO (10); SELECT smcs_build('e');
    CREATE TABLE high PARTITION OF e FOR VALUES FROM (10) TO (20)"""
UNITED = """CREATE TABLE a (source integer, target integer); CREATE TABLE b (LIKE a);
    CREATE VIEW v AS TABLE a UNION ALL TABLE b; SELECT smcs_build('v', track => true)"""
REPLACED = UNITED + "; CREATE OR REPLACE VIEW v AS TABLE b UNION ALL TABLE a"
TRIGGERS = "SELECT count(*) FROM pg_trigger WHERE tgname LIKE 'smcs%'"


def outlast_deadlock_check():
    time.sleep(0.3)


@pytest.mark.parametrize("world, first, work, second", [
    (PARTITIONED, "INSERT INTO e VALUES (1, 2)", "CALL smcs_maintain()",
     "CREATE TABLE more PARTITION OF e FOR VALUES FROM (20) TO (30)"),
    (PARTITIONED, "INSERT INTO high VALUES (11, 2)", "SELECT smcs_refresh('e')", "TRUNCATE e"),
    (PARTITIONED, "TABLE low", "SELECT smcs_drop('e')", "TABLE e"),
    (PARTITIONED, "TABLE low", "SELECT smcs_build('e', track => false)", "TABLE e"),
    (PARTITIONED, "TRUNCATE high", "SELECT smcs_refresh('e')", "TRUNCATE e"),
    (REPLACED, "INSERT INTO a VALUES (1, 2)", "CALL smcs_maintain()",
     "INSERT INTO b VALUES (2, 3)"),
    (REPLACED, "INSERT INTO b VALUES (1, 2)", "CALL smcs_maintain()",
     "INSERT INTO a VALUES (2, 3)"),
    (UNITED, "TABLE b", "SELECT smcs_drop('v')", "TABLE v"),
    (UNITED, "SELECT smcs_refresh('v')", "SELECT smcs_refresh('v')", "ALTER VIEW v RENAME TO w")])
def test_both_commit(db, connect, world, first, work, second):
    db.execute(world)
    application, maintainer = connect(options=IMPATIENT), connect(options=IMPATIENT)
    with held(maintainer, work, application, first) as running:
        outlast_deadlock_check()
        assert not running.done()
        assert rows(db, "SELECT mode FROM pg_locks WHERE pid = %s AND granted AND relation IN "
                        "(SELECT oid FROM pg_class WHERE relnamespace = 'public'::regnamespace)",
                    [maintainer.info.backend_pid]) == []
        application.execute(second)


def test_maintenance_loses_a_deadlock_on_its_transactions_earlier_locks(db, connect):
    db.execute(f"{REPLACED}; CREATE TABLE mine (n integer)")
    application, maintainer = connect(options="-c deadlock_timeout=2s"), connect(options=IMPATIENT)
    with pytest.raises(errors.DeadlockDetected), held(
            maintainer, "LOCK mine; SELECT smcs_refresh('v')", application,
            "INSERT INTO a VALUES (1, 2)"):
        outlast_deadlock_check()
        application.execute("INSERT INTO mine VALUES (1)")
    assert edges(db, "v") == [(1, 2)]


def test_a_lock_timeout_ends_the_wait(db, connect):
    db.execute(REPLACED)
    with db.transaction(), pytest.raises(errors.LockNotAvailable, match="lock timeout"):
        db.execute("INSERT INTO a VALUES (1, 2)")
        connect(options="-c lock_timeout=50").execute("SELECT smcs_refresh('v')")


def test_tables_that_are_never_free_at_once(db, connect):
    db.execute(REPLACED)
    done = threading.Event()

    def write(writer, table):
        while not done.is_set():
            writer.execute(f"INSERT INTO {table} VALUES (1, 2); SELECT pg_sleep(0.01)")

    with ThreadPoolExecutor(6) as pool:
        writers = [pool.submit(write, connect(), table) for table in "aaabbb"]
        try:
            time.sleep(0.1)
            db.execute("SET statement_timeout = '60s'; SELECT smcs_refresh('v')")
        finally:
            done.set()
        for writer in writers:
            writer.result()
    assert from_index(db, "v") == [(1, 2)]
    assert rows(db, "SELECT smcs_check('v')") == []


@pytest.mark.parametrize("first", ["TABLE a", "INSERT INTO a VALUES (1, 2)"])
def test_the_drop_of_a_live_view_waits_for_no_table(db, connect, first):
    db.execute(UNITED)
    application = connect()
    with application.transaction():
        application.execute(first)
        db.execute("SET lock_timeout = '5s'; DROP VIEW v; CREATE VIEW v AS TABLE a")
        application.execute("TABLE v; INSERT INTO a VALUES (2, 3)")
    assert value(db, TRIGGERS) == 2
    db.execute("CALL smcs_maintain()")
    assert value(db, TRIGGERS) == 0
    assert rows(db, "TABLE smcs_internal.changes") == []


def test_nor_does_it_hold_one(db, connect):
    db.execute(UNITED)
    with db.transaction():
        db.execute("DROP VIEW v")
        connect(options="-c lock_timeout=5s").execute("INSERT INTO a VALUES (1, 2)")
    assert value(db, TRIGGERS) == 0


def test_a_drop_that_is_rolled_back_keeps_the_triggers(db):
    db.execute(UNITED)
    db.execute("BEGIN; SAVEPOINT s; DROP VIEW v; ROLLBACK TO s; COMMIT")
    db.execute("INSERT INTO a VALUES (1, 2)")
    assert from_index(db, "v") == [(1, 2)]


def test_a_partition_that_missed_a_rename_can_be_written(db, connect):
    db.execute("""CREATE TABLE e (source integer, target integer, gone text)
            PARTITION BY LIST (source);
        CREATE TABLE part PARTITION OF e FOR VALUES IN (1); INSERT INTO e VALUES (1, 2);
        CREATE VIEW v AS SELECT source, target FROM e WHERE gone IS NULL;
        SELECT smcs_build('v', track => true)""")
    with db.transaction(), pytest.raises(errors.LockNotAvailable):
        db.execute("TABLE e")
        connect(options="-c lock_timeout=100").execute(
            "ALTER TABLE e DETACH PARTITION part CONCURRENTLY")
    db.execute("ALTER TABLE e RENAME gone TO deleted")
    assert db.execute("DELETE FROM part").rowcount == 1
    assert edges(db, "v") == []


def test_an_owner_without_the_trigger_privilege(db, connect):
    create_roles(db, "keeper")
    db.execute("GRANT CREATE ON SCHEMA public TO keeper")
    keeper = connect(user="keeper")
    indexed_path(keeper)
    keeper.execute("""REVOKE TRIGGER ON e FROM keeper; ALTER TABLE e RENAME source TO first;
        DROP TRIGGER smcs_track_rows ON e; SELECT smcs_refresh('e'); INSERT INTO e VALUES (3, 1)""")
    assert (from_index(keeper), state(keeper)) == (TRIANGLE, ("pending", None))


@pytest.mark.parametrize("is_known", [False, True])
def test_a_query_takes_its_locks_in_the_order_of_a_select(db, connect, is_known):
    db.execute("""CREATE TABLE deep (source integer, target integer); CREATE TABLE late (LIKE deep);
        CREATE TABLE parent (LIKE deep); CREATE TABLE child () INHERITS (parent);
        CREATE VIEW nested AS TABLE deep;
        CREATE VIEW top AS TABLE parent UNION ALL TABLE nested UNION ALL TABLE late;
        SELECT smcs_build('top', track => true)""")
    query, taken = "SELECT * FROM smcs_edges('top')", []
    for statement in ("TABLE top", query):
        reader = connect()
        if is_known:
            reader.execute(statement)
        with held(reader, statement, db, "LOCK late"):
            taken.append(rows(db, """SELECT relname FROM pg_locks JOIN pg_class ON oid = relation
                WHERE pid = %s AND granted AND relnamespace = 'public'::regnamespace ORDER BY 1""",
                              [reader.info.backend_pid]))
    assert taken == [[("nested",), ("parent",), ("top",)]] * 2
