"""smcs.auto_refresh: when a worker starts, whose rights it has, and how it gives way."""

import os
import subprocess
from pathlib import Path

import psycopg
import pytest

from operations import create_roles, messages_of, rows, value, wait_until

SANDBOX = Path(os.environ.get("SMCS_SANDBOX", ""))
WORKERS = """SELECT pid FROM pg_stat_activity
    WHERE backend_type = 'smcs refresh' AND datname = current_database()"""


def load(connection, count, table="edges"):
    connection.execute(f"INSERT INTO {table} SELECT i, i + 1 FROM generate_series(1, {count}) i")


def shown(connection, table, columns="state"):
    return value(connection, f"SELECT {columns} FROM smcs_indexes WHERE edges_table = %s::regclass",
                 [table])


def wait_for_workers(connection):
    """Requests are served in order, so all earlier ones are done once this one is."""
    connection.execute("""CREATE TABLE IF NOT EXISTS last (source integer, target integer);
        SELECT smcs_build('last')""")
    load(connection, 600, "last")
    wait_until(lambda: shown(connection, "last") == "current")


def workers_of_server():
    """With those that have yet to connect."""
    postmaster = (SANDBOX / "data" / "postmaster.pid").read_text().split()[0]
    return subprocess.run(["pgrep", "--parent", postmaster, "--full", "smcs refresh"],
                          capture_output=True).stdout.split()


def server_log():
    return (SANDBOX / "log" / "server.log").read_text()


@pytest.fixture
def db(connect, database):
    with connect() as first:
        first.execute(f"ALTER DATABASE {database} RESET smcs.auto_refresh")
    return connect()


@pytest.fixture
def edges(db):
    db.execute("CREATE TABLE edges (source integer, target integer); SELECT smcs_build('edges')")


@pytest.fixture
def hasty(db, database):
    """Ten changes are a backlog, and the worker comes at once."""
    db.execute(f"ALTER DATABASE {database} SET smcs.debug_backlog = 10")
    db.execute("SET smcs.debug_backlog = 10")


def test_a_load_is_folded_in_with_no_reader(db, connect, edges):
    with connect() as loader:
        load(loader, 5000)
    wait_until(lambda: shown(db, "edges") == "current")
    assert shown(db, "edges", "edges") == 5000
    assert rows(db, "SELECT smcs_check('edges')") == []


def test_single_rows_from_short_connections_add_up(db, connect, edges, hasty):
    for node in range(250):
        with connect() as writer:
            writer.execute(f"INSERT INTO edges VALUES ({node}, {node + 1})")
    wait_until(lambda: shown(db, "edges", "edges") > 0)


def test_a_reader_asks_for_a_backlog_that_writers_left(db, connect, edges, hasty):
    load(connect(options="-c smcs.auto_refresh=off"), 50)
    wait_for_workers(db)
    assert shown(db, "edges") == "pending"
    db.execute("SELECT smcs_connectivity('edges', '1,2')")
    wait_until(lambda: shown(db, "edges") == "current")


def test_a_truncation_counts_as_all_the_edges(db, edges, hasty):
    load(db, 50)
    wait_until(lambda: shown(db, "edges") == "current")
    db.execute("TRUNCATE edges")
    wait_until(lambda: shown(db, "edges", "edges") == 0)


def test_a_small_backlog_is_left(db, edges):
    load(db, 499)
    db.execute("SELECT smcs_connectivity('edges', '1,2')")
    wait_for_workers(db)
    assert shown(db, "edges", "pending_changes") == 499


def test_one_change_is_enough_if_a_query_had_to_read_the_table_for_it(db, edges):
    db.execute("""SET smcs.auto_refresh = off;
        INSERT INTO edges SELECT i, (i + 1) % 300000 FROM generate_series(0, 299999) i;
        SELECT smcs_refresh('edges'); DELETE FROM edges WHERE source = 7;
        RESET smcs.auto_refresh""")
    messages = messages_of(db)
    assert value(db, "SELECT smcs_connectivity('edges', '1,2')") == 1
    assert "the table is read instead" in messages[0]
    wait_until(lambda: shown(db, "edges") == "current")


def test_snapshots_invalid_indexes_and_temporary_tables_are_left(db, edges, hasty):
    db.execute("""CREATE TABLE still (LIKE edges); SELECT smcs_build('still', track => false);
        CREATE TEMPORARY TABLE passing (LIKE edges); SELECT smcs_build('passing');
        ALTER TABLE edges DISABLE TRIGGER ALL; ALTER TABLE edges ENABLE TRIGGER ALL""")
    tables = ["edges", "still", "passing"]
    for table in tables:
        load(db, 600, table)
        db.execute(f"SELECT smcs_connectivity('{table}', '1,2')")
    wait_for_workers(db)
    assert [shown(db, table, "ARRAY[state, edges::text]") for table in tables] == [
        ["invalid", "0"], ["snapshot", "0"], ["pending", "0"]]


def test_a_connection_cannot_override_its_databases_off(db, database, edges, hasty):
    db.execute(f"ALTER DATABASE {database} SET smcs.auto_refresh = off")
    with db.transaction():
        db.execute("SET LOCAL smcs.debug_backlog = 0")
        load(db, 600)
    wait_until(workers_of_server)
    wait_until(lambda: not workers_of_server())
    assert shown(db, "edges") == "pending"


def test_the_databases_defaults_do_not_hinder_it(db, database, edges, hasty):
    for setting in ("default_transaction_read_only = on", "statement_timeout = 1",
                    "default_transaction_isolation = serializable"):
        db.execute(f"ALTER DATABASE {database} SET {setting}")
    load(db, 600)
    wait_until(lambda: shown(db, "edges") == "current")


@pytest.fixture
def watched(db, edges, hasty):
    """A live view of an owner who can't log in.  In a worker, its scan does what `gate` says."""
    create_roles(db, "refresh_reader")
    if not rows(db, "SELECT 1 FROM pg_roles WHERE rolname = 'refresh_owner'"):
        db.execute("CREATE ROLE refresh_owner NOLOGIN")
    db.execute("""SELECT smcs_drop('edges'); ALTER TABLE edges OWNER TO refresh_owner;
        CREATE SCHEMA own AUTHORIZATION refresh_owner; GRANT USAGE ON SCHEMA own TO PUBLIC;
        SET ROLE refresh_owner; CREATE SEQUENCE own.gate;
        CREATE FUNCTION own.obey() RETURNS void LANGUAGE plpgsql
        SET search_path = own, pg_temp AS $$ BEGIN
            WHILE (SELECT last_value FROM gate) = 1 LOOP PERFORM pg_sleep(0.01); END LOOP;
            IF (SELECT last_value FROM gate) = 3 THEN
                RAISE 'the secret of %', current_user;
            ELSIF (SELECT last_value FROM gate) = 4 THEN
                PERFORM set_config('role', 'none', false);
            END IF;
        END $$;
        CREATE FUNCTION own.passes(id integer) RETURNS boolean IMMUTABLE LANGUAGE plpgsql
        SET search_path = own, pg_temp AS $$ BEGIN
            IF id = 1 AND current_setting('lock_timeout') = '1s' THEN PERFORM obey(); END IF;
            RETURN true;
        END $$;
        CREATE VIEW own.watched AS SELECT * FROM edges WHERE own.passes(source);
        GRANT SELECT ON own.watched TO refresh_reader;
        SELECT smcs_build('own.watched', track => true); RESET ROLE""")
    assert shown(db, "own.watched") == "current"


@pytest.fixture
def busy(db, watched):
    """A worker is in the middle of a rebuild."""
    load(db, 5000)
    wait_until(lambda: rows(db, "SELECT 1 FROM smcs_progress WHERE phase = 'reading table'"))


def test_its_owner_sees_its_progress(db, busy):
    workers = rows(db, WORKERS)
    db.execute("SET ROLE refresh_owner")
    assert rows(db, "SELECT pid, edges_table::text FROM smcs_progress") == [
        (*workers[0], "own.watched")]
    db.execute("SELECT setval('own.gate', 2)")
    wait_until(lambda: shown(db, "own.watched") == "current")


def test_a_failure_is_shown_and_not_retried_soon(db, connect, watched):
    db.execute("SELECT setval('own.gate', 3)")
    failure = 'could not refresh the smcs index of "watched": the secret of refresh_owner'
    before = server_log().count(failure)
    load(db, 5000)
    wait_until(lambda: shown(db, "own.watched", "problem"))
    assert shown(db, "own.watched", "ARRAY[state, problem]") == [
        "pending", "its automatic refresh failed: the secret of refresh_owner"]
    assert shown(connect(user="refresh_reader"), "own.watched", "problem") \
        == "its automatic refresh failed"

    for _ in range(3):
        load(db, 50)
        wait_for_workers(db)
    assert server_log().count(failure) == before + 1

    db.execute("SELECT smcs_refresh('own.watched')")
    assert shown(db, "own.watched", "problem") is None
    load(db, 50)
    wait_until(lambda: shown(db, "own.watched") == "current")


def test_the_owners_code_cannot_get_back_to_the_superuser(db, watched):
    db.execute("SELECT setval('own.gate', 4)")
    load(db, 5000)
    wait_until(lambda: shown(db, "own.watched", "problem"))
    assert 'cannot set parameter "role"' in shown(db, "own.watched", "problem")


@pytest.mark.parametrize("statement", [
    "ALTER TABLE edges ADD weight real", "TRUNCATE edges", "VACUUM FULL edges",
    "CREATE INDEX CONCURRENTLY ON edges (source)", "SELECT smcs_refresh('own.watched')",
    "CALL smcs_maintain()"])
def test_it_gives_way_and_comes_back(db, busy, statement):
    db.execute("SET statement_timeout = '20s'; SET deadlock_timeout = '50ms'")
    db.execute(statement)
    db.execute("SELECT setval('own.gate', 2)")
    if statement.startswith("TRUNCATE"):
        load(db, 50)
    wait_until(lambda: shown(db, "own.watched") == "current")
    assert shown(db, "own.watched", "problem") is None


@pytest.mark.parametrize("statement", ["DROP TABLE edges CASCADE", "DROP EXTENSION smcs",
                                       "SELECT smcs_drop('own.watched')"])
def test_it_lets_its_index_be_dropped(db, busy, statement):
    before = server_log().count("could not refresh")
    db.execute("SET statement_timeout = '20s'; SET deadlock_timeout = '50ms'")
    db.execute(statement)
    db.execute("CREATE EXTENSION IF NOT EXISTS smcs")
    wait_for_workers(db)
    wait_for_workers(db)
    assert server_log().count("could not refresh") == before


def test_a_table_that_goes_while_it_waits_is_no_failure(db, connect, edges, hasty):
    before = server_log().count("could not refresh")
    watcher = connect()
    with db.transaction():
        db.execute("SELECT smcs_refresh('edges')")
        load(watcher, 50)
        wait_until(lambda: rows(watcher, f"{WORKERS} AND wait_event_type = 'Lock'"))
        db.execute("DROP TABLE edges")
    wait_for_workers(db)
    assert server_log().count("could not refresh") == before


def test_it_lets_its_database_be_dumped_copied_and_dropped(db, database, busy):
    subprocess.run(["pg_dump", "--lock-wait-timeout=20s", "--file", os.devnull, database],
                   check=True)
    assert len(rows(db, WORKERS)) == 1
    db.close()
    with psycopg.connect(autocommit=True) as server:
        server.execute(f"CREATE DATABASE {database}_copy TEMPLATE {database}")
        with psycopg.connect(dbname=f"{database}_copy", autocommit=True) as copy:
            copy.execute("SET smcs.debug_backlog = 10")
            copy.execute("SELECT smcs_connectivity('own.watched', '1,2')")
            wait_until(lambda: rows(copy, "SELECT 1 FROM smcs_progress"))
        server.execute(f"DROP DATABASE {database}_copy")


def test_a_refresh_falls_back_on_the_limit_of_the_build(db, edges, hasty, database):
    """Text ids stay in memory, however much spills."""
    db.execute("""CREATE TABLE named (source text, target text); SET smcs.max_memory = '200MB';
        SELECT smcs_build('named'); SET smcs.max_memory = '1MB'""")
    db.execute(f"ALTER DATABASE {database} SET smcs.max_memory = '1MB'")
    fill = """INSERT INTO named SELECT repeat(md5(random()::text), 4), md5(random()::text)
        FROM generate_series(1, 20000)"""
    db.execute(fill)
    wait_until(lambda: shown(db, "named") == "current")

    db.execute(f"SET smcs.auto_refresh = off; {fill}")
    assert rows(db, "SELECT action FROM smcs_refresh('named')") == [("rebuild",)]
    assert value(db, "SHOW smcs.max_memory") == "1MB"
    with pytest.raises(psycopg.errors.OutOfMemory):
        db.execute("SELECT smcs_build('named')")

    db.execute("SET smcs.max_memory = '200MB'; SELECT smcs_build('named', track => false)")
    db.execute("SET smcs.max_memory = '1MB'")
    for _ in range(2):
        assert rows(db, "SELECT action FROM smcs_refresh('named')") == [("rebuild",)]
