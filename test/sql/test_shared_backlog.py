"""A large backlog is worked through by one connection, and the others start from its result."""

import random
import subprocess
import threading
from concurrent.futures import ThreadPoolExecutor

import psycopg
import pytest

from operations import create_roles, messages_of, rows, value, wait_until

WRONG_EDGES = """SELECT count(*) FROM smcs_edges('{0}') given
    FULL JOIN (SELECT DISTINCT least(source, target) AS source, greatest(source, target) AS target
        FROM {0} WHERE source <> target) own USING (source, target)
    WHERE given.source IS NULL OR own.source IS NULL"""


def load(connection, count, first=0):
    """A band, in which each node is joined to the next three."""
    connection.execute(f"""INSERT INTO edges SELECT i / 3, i / 3 + 1 + i % 3
        FROM generate_series({first}, {first + count - 1}) i""")


def reload(connection, count=6000):
    connection.execute("TRUNCATE edges")
    load(connection, count)


def reads_table(connection, table="edges"):
    """Also checks the answer."""
    messages = messages_of(connection)
    assert value(connection, WRONG_EDGES.format(table)) == 0
    return any("the table is read instead" in message for message in messages)


def files(connection):
    folders = rows(connection, "SELECT pg_ls_dir('base/pgsql_tmp', true, false)")
    return [name for name, in folders if name.endswith(".fileset")]


def is_waiting(monitor, pid):
    return value(monitor, "SELECT wait_event_type FROM pg_stat_activity WHERE pid = %s",
                 [pid]) == "Extension"


@pytest.fixture
def db(connect):
    connection = connect()
    connection.execute("CREATE TABLE edges (source integer, target integer)")
    load(connection, 3000)
    connection.execute("SELECT smcs_build('edges')")
    wait_until(lambda: files(connection) == [])
    return connection


def test_one_connection_reads_the_table(db, connect):
    reload(db)
    assert [reads_table(connect()) for _ in range(4)] == [True, False, False, False]
    assert len(files(db)) == 1


def test_the_file_goes_with_its_last_user(db, connect):
    reload(db)
    first, second = connect(), connect()
    assert reads_table(first) and not reads_table(second)
    first.close()
    assert not reads_table(connect()) and len(files(db)) == 1
    db.execute("SELECT smcs_refresh('edges')")
    assert not reads_table(second)
    db.execute("""SELECT pg_terminate_backend(pid) FROM pg_stat_activity
        WHERE datname = current_database() AND pid <> pg_backend_pid()""")
    wait_until(lambda: files(db) == [])


@pytest.mark.parametrize("level", ["REPEATABLE READ", "SERIALIZABLE"])
@pytest.mark.parametrize("refreshed", [False, True])
def test_an_older_snapshot_undoes_what_it_does_not_see(db, connect, level, refreshed):
    reload(db)
    old = connect()
    old.execute(f"BEGIN ISOLATION LEVEL {level}; SELECT 1")
    db.execute("DELETE FROM edges WHERE source < 2; INSERT INTO edges VALUES (5, 9), (7000, 3)")
    assert reads_table(connect())
    if refreshed:
        db.execute("SELECT smcs_refresh('edges')")
        db.execute("VACUUM smcs_internal.changes")
    assert not reads_table(old)
    old.execute("COMMIT")
    assert not reads_table(old)


def test_a_later_snapshot_adds_its_own_rows(db, connect):
    reload(db)
    assert reads_table(connect())
    later = connect()
    later.execute("DELETE FROM edges WHERE source < 2")
    later.execute("BEGIN; INSERT INTO edges VALUES (5, 9)")
    assert not reads_table(later) and not reads_table(connect())


def test_uncommitted_rows_are_not_shared(db, connect):
    load(db, 6000, 3000)
    writer = connect()
    writer.execute("BEGIN; INSERT INTO edges VALUES (1, 900)")
    assert reads_table(writer) and reads_table(connect())
    writer.execute("ROLLBACK")
    assert not reads_table(writer)


def test_applied_changes_are_shared_and_carried_on(db, connect):
    """Each round's file has the pages of all rounds."""
    load(db, 300_000, 3000)
    db.execute("SELECT smcs_refresh('edges')")
    first, second = connect(), connect()
    for round_number in range(4):
        db.execute(f"""INSERT INTO edges SELECT i, i + 1
            FROM generate_series({round_number * 20_000}, {round_number * 20_000 + 1100}) i;
            DELETE FROM edges WHERE source = {round_number * 20_000 + 5000}""")
        before = files(db)
        assert not reads_table(first)
        made = set(files(db)) - set(before)
        assert len(made) == 1
        assert not reads_table(second) and set(files(db)) == made
        first, second = second, first


def test_the_oldest_files_make_room(db, connect):
    names = [f"edges_{number}" for number in range(140)]
    hoarder = connect(prepare_threshold=None)
    for name in names:
        db.execute(f"""CREATE TABLE {name} (LIKE edges); SELECT smcs_build('{name}');
            TRUNCATE {name}; INSERT INTO {name} VALUES (1, 2)""")
        assert reads_table(hoarder, name)
    assert len(files(db)) == 128
    assert not reads_table(connect(), names[-1])
    assert reads_table(hoarder, names[0]) and not reads_table(connect(), names[0])


def test_a_view_is_shared_within_a_role(db, connect):
    create_roles(db, "backlog_one", "backlog_two")
    db.execute("""CREATE VIEW low AS SELECT * FROM edges WHERE source < 1500;
        GRANT SELECT ON low TO backlog_one, backlog_two; SELECT smcs_build('low', track => true)""")
    reload(db)
    assert [reads_table(connect(user=role), "low") for role in
            ("backlog_one", "backlog_two", "backlog_one")] == [True, True, False]


def test_without_room_for_a_file_the_graph_stays_in_memory(db, connect):
    reload(db)
    limited = connect(options="-c temp_file_limit=16kB")
    assert reads_table(limited) and not reads_table(limited)
    assert files(db) == [] and reads_table(connect())


def test_the_file_is_in_the_temporary_tablespace(db, connect):
    db.execute("SET allow_in_place_tablespaces = on")
    db.execute("CREATE TABLESPACE backlog_space LOCATION ''")
    reload(db)
    reader = connect(options="-c temp_tablespaces=backlog_space")
    assert reads_table(reader) and files(db) == []
    assert not reads_table(db)
    db.execute("SELECT smcs_refresh('edges')")
    assert not reads_table(reader) and not reads_table(db)
    db.execute("DROP TABLESPACE backlog_space")


@pytest.fixture
def slow(db):
    """A live view over the edges, reloaded, whose scan spins or blocks when it is told to."""
    db.execute("""CREATE SEQUENCE gate MINVALUE 0 START 0; CREATE TABLE marker ();
        CREATE FUNCTION pause() RETURNS void LANGUAGE plpgsql SET search_path = public, pg_temp
        AS $$ BEGIN
            PERFORM FROM marker;
            WHILE (SELECT last_value FROM gate) = 0 LOOP END LOOP;
        END $$;
        CREATE FUNCTION passes(id integer) RETURNS boolean IMMUTABLE LANGUAGE plpgsql
        SET search_path = public, pg_temp AS $$ BEGIN
            IF id = 1000 AND current_setting('application_name') = 'slow' THEN
                PERFORM pause();
            END IF;
            RETURN true;
        END $$;
        CREATE VIEW slow AS SELECT * FROM edges WHERE passes(source);
        SELECT smcs_build('slow', track => true)""")
    assert value(db, "SELECT state FROM smcs_indexes WHERE edges_table = 'slow'::regclass") \
        == "current"
    reload(db)
    yield
    db.execute("SELECT setval('gate', 1)")


def start_scan(pool, db, connection, statement="SELECT smcs_connectivity('slow', '1,2')"):
    running = pool.submit(connection.execute, statement)
    wait_until(lambda: rows(db, "SELECT 1 FROM pg_locks WHERE relation = 'marker'::regclass "
                                "AND pid = %s", [connection.info.backend_pid]))
    return running


def start_waiting(pool, db, connection):
    pid = connection.info.backend_pid
    running = pool.submit(reads_table, connection, "slow")
    wait_until(lambda: is_waiting(db, pid))
    return running


@pytest.mark.parametrize("statement", ["SELECT smcs_connectivity('slow', '1,2')",
                                       "SELECT smcs_refresh('slow')"])
def test_waiters_get_the_result_of_a_reader_or_a_refresh(db, connect, slow, statement):
    with ThreadPoolExecutor() as pool:
        first = connect(application_name="slow")
        scanning = start_scan(pool, db, first, statement)
        scanning.add_done_callback(lambda _: first.close())
        waiters = [start_waiting(pool, db, connect()) for _ in range(3)]
        db.execute("SELECT setval('gate', 1)")
        assert [waiter.result() for waiter in waiters] == [False] * 3


@pytest.mark.parametrize("end", ["pg_cancel_backend", "pg_terminate_backend"])
def test_one_waiter_goes_on_for_a_claimant_that_fails(db, connect, slow, end):
    with ThreadPoolExecutor() as pool:
        first = connect(application_name="slow")
        pid = first.info.backend_pid
        scanning = start_scan(pool, db, first)
        waiters = [start_waiting(pool, db, connect()) for _ in range(3)]
        db.execute(f"SELECT {end}({pid})")
        assert isinstance(scanning.exception(), psycopg.OperationalError)
        assert sorted(waiter.result() for waiter in waiters) == [False, False, True]


def test_a_waiter_can_be_cancelled(db, connect, slow):
    with ThreadPoolExecutor() as pool:
        scanning = start_scan(pool, db, connect(application_name="slow"))
        waiter = connect()
        waiting = start_waiting(pool, db, waiter)
        waiter.cancel()
        assert isinstance(waiting.exception(), psycopg.errors.QueryCanceled)
        db.execute("SELECT setval('gate', 1)")
        scanning.result()
    assert not reads_table(waiter, "slow")


def test_a_claimant_that_needs_the_waiters_lock_is_not_waited_for(db, connect, slow):
    holder = connect()
    holder.execute("BEGIN; LOCK marker")
    with ThreadPoolExecutor() as pool:
        scanning = start_scan(pool, db, connect(application_name="slow"))
        assert reads_table(holder, "slow")
        holder.execute("SELECT setval('gate', 1); COMMIT")
        assert scanning.result().fetchall() == [(3,)]


def test_readers_of_an_invalid_index_take_turns(db, connect, slow):
    db.execute("ALTER TABLE edges DISABLE TRIGGER ALL")
    with ThreadPoolExecutor() as pool:
        start_scan(pool, db, connect(application_name="slow"))
        waiter = start_waiting(pool, db, connect())
        db.execute("SELECT setval('gate', 1)")
        assert waiter.result()


def test_readers_take_turns_after_a_restore(db, connect, database, slow):
    dump = subprocess.check_output(["pg_dump", "--clean", "--if-exists", database])
    subprocess.run(["psql", "-Xq", "-v", "ON_ERROR_STOP=1", database], input=dump, check=True,
                   stdout=subprocess.DEVNULL)
    assert value(db, "SELECT state FROM smcs_indexes WHERE edges_table = 'slow'::regclass") \
        == "invalid"
    with ThreadPoolExecutor() as pool:
        start_scan(pool, db, connect(application_name="slow"))
        waiter = start_waiting(pool, db, connect())
        db.execute("SELECT setval('gate', 1)")
        assert waiter.result()


def test_many_readers_beside_loads_and_refreshes(db, connect, database):
    db.execute(f"ALTER DATABASE {database} SET smcs.auto_refresh = on")
    db.execute(f"ALTER DATABASE {database} SET smcs.debug_backlog = 20")
    done = threading.Event()

    def read(connection, level):
        answers = 0
        while not done.is_set():
            connection.execute(f"BEGIN ISOLATION LEVEL {level}")
            for _ in range(2):
                assert value(connection, WRONG_EDGES.format("edges")) == 0
                answers += 1
            connection.execute("COMMIT")
        return answers

    chooser, writer = random.Random(1), connect()
    with ThreadPoolExecutor(6) as pool:
        readers = [pool.submit(read, connect(), level)
                   for level in ["READ COMMITTED", "REPEATABLE READ"] * 3]
        try:
            for _ in range(150):
                load(writer, chooser.choice([1, 5, 30, 1500]), chooser.randrange(4000))
                writer.execute(f"DELETE FROM edges WHERE source % 97 = {chooser.randrange(97)}")
                assert value(writer, WRONG_EDGES.format("edges")) == 0
        finally:
            done.set()
        assert all(reader.result() > 0 for reader in readers)
