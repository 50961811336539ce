"""A snapshot that is older than a lock, or than an index's definition, gets what SELECT does."""

import pytest
from psycopg import errors

from edge_oracle import PATH, TRIANGLE, edges, from_index, indexed_path, selected, state
from operations import held, messages_of, rows, value

RELOAD = "TRUNCATE e; INSERT INTO e VALUES (1, 2), (2, 3), (3, 1)"
REPLACEMENTS = {
    "reload": RELOAD,
    "new type": "INSERT INTO e VALUES (3, 1); ALTER TABLE e ALTER source TYPE bigint",
    "new column": "INSERT INTO e VALUES (3, 1); ALTER TABLE e ADD id serial",
}
PARTITIONED = """CREATE TABLE e (source integer, target integer) PARTITION BY LIST (source);
    CREATE TABLE one PARTITION OF e FOR VALUES IN (1, 2);
    CREATE TABLE two PARTITION OF e FOR VALUES IN (3);
    INSERT INTO e VALUES (1, 2), (2, 3), (3, 1);"""

# Each gives the number of edges.  The planner can't see the table in the second.
CALLS = ["SELECT count(*) FROM smcs_edges('{}')",
         "SELECT count(*) FROM smcs_edges((SELECT '{}'::regclass))",
         "SELECT 2 * (count(*) > 0)::int + (count(*) = 2)::int FROM smcs_discover('{}', '1,3')"]


def after_waiting(connect, statement, change):
    with held(connect(), statement, connect(), change) as running:
        assert not running.done()
    return running.result().fetchall()


@pytest.mark.parametrize("relation, change", [
    (relation, change) for relation in ("e", "unindexed e", "v", "live v")
    for change in REPLACEMENTS
    if "v" not in relation or change != "new type"])  # a view pins its columns' types
def test_a_query_that_waits(db, connect, relation, change):
    name = relation.split()[-1]
    for call in CALLS:
        db.execute("DROP TABLE IF EXISTS e CASCADE")
        indexed_path(db)
        db.execute({"e": "SELECT", "unindexed e": "SELECT smcs_drop('e')",
                    "v": "CREATE VIEW v AS TABLE e",
                    "live v": "CREATE VIEW v AS TABLE e; SELECT smcs_build('v', track => true)"
                    }[relation])
        assert after_waiting(connect, call.format(name), REPLACEMENTS[change]) == [(3,)], call


def test_a_function_is_replaced_during_the_wait(db, connect):
    indexed_path(db)
    db.execute("""CREATE FUNCTION moved(id integer) RETURNS integer IMMUTABLE RETURN id;
        CREATE VIEW v AS SELECT DISTINCT source, moved(target) AS target FROM e;
        SELECT smcs_build('v')""")
    call = "SELECT source, target FROM smcs_edges((SELECT 'v'::regclass)) ORDER BY 1"
    with held(connect(), call, connect(), "LOCK e") as running:
        db.execute("CREATE OR REPLACE FUNCTION moved(id integer) RETURNS integer IMMUTABLE "
                   "RETURN id + 10")
    assert running.result().fetchall() == [(1, 12), (2, 13)]


def test_a_query_text_that_waits(db, connect):
    indexed_path(db)
    assert after_waiting(connect, "SELECT smcs_connectivity_sql('TABLE e', '1')", RELOAD) == [(2,)]


def test_conflicts_that_wait(db, connect):
    indexed_path(db)
    db.execute("CREATE TABLE g AS SELECT source, target FROM e")
    assert after_waiting(
        connect,
        "SELECT bool_or(in_conflict) FROM smcs_friendly('g', '1,2', (SELECT 'e'::regclass))",
        RELOAD) == [(True,)]


@pytest.mark.parametrize("change", [
    "TRUNCATE two; INSERT INTO two VALUES (3, 1)",
    "ALTER TABLE e DETACH PARTITION two; CREATE TABLE new PARTITION OF e DEFAULT; "
    "INSERT INTO new TABLE two"])
def test_a_partition_is_replaced(db, connect, change):
    db.execute(PARTITIONED)
    assert after_waiting(connect, CALLS[1].format("e"), change) == [(3,)]


def test_a_graph_read_after_a_wait_is_not_kept_wrong(db, connect):
    indexed_path(db)
    db.execute("INSERT INTO e SELECT n, n + 1 FROM generate_series(3, 5000) n")
    with held(db, CALLS[1].format("e"), connect(), "ALTER TABLE e ADD id serial") as running:
        pass
    assert running.result().fetchall() == [(5000,)]
    db.execute("INSERT INTO e VALUES (0, 1)")
    assert edges(db) == selected(db)


@pytest.mark.parametrize("track", ["true", "false"])
@pytest.mark.parametrize("call", ["smcs_build('v', track => {})", "smcs_refresh('v')"])
def test_a_build_of_a_view_that_waits(db, connect, call, track):
    indexed_path(db)
    db.execute(f"CREATE VIEW v AS TABLE e; SELECT smcs_build('v', track => {track})")
    after_waiting(connect, "SELECT " + call.format(track), RELOAD)
    assert from_index(db, "v") == TRIANGLE


@pytest.mark.parametrize("change", REPLACEMENTS)
def test_repeatable_read_finds_what_its_select_does(db, connect, change):
    indexed_path(db)
    db.execute("BEGIN ISOLATION LEVEL REPEATABLE READ; SELECT 1")
    connect().execute(REPLACEMENTS[change])
    assert edges(db) == selected(db) == []
    db.execute("COMMIT")
    assert edges(db) == TRIANGLE


@pytest.mark.parametrize("index, change", [
    ("e", "SELECT smcs_build('e', 'source', 'other')"),
    ("one", "SELECT smcs_drop('one')"),
    ("one", "SELECT smcs_build('one', track => false)"),
    ("e", "SELECT smcs_drop('e')")])
def test_own_writes_after_the_index_has_changed(db, connect, index, change):
    """The two indexes share their triggers, which stay."""
    db.execute(PARTITIONED + """ALTER TABLE e ADD other integer DEFAULT 9;
        SELECT smcs_build('e'), smcs_build('one')""")
    db.execute("BEGIN ISOLATION LEVEL REPEATABLE READ; SELECT 1")
    connect().execute(change)
    db.execute("INSERT INTO e VALUES (1, 4, 5)")
    assert edges(db, index) == selected(db, index)


def test_a_pending_detach(db, connect):
    db.execute(PARTITIONED + "SELECT smcs_build('e')")
    db.execute("BEGIN ISOLATION LEVEL REPEATABLE READ; TABLE e")
    other = connect(options="-c lock_timeout=50")
    with pytest.raises(errors.LockNotAvailable):
        other.execute("ALTER TABLE e DETACH PARTITION two CONCURRENTLY")
    assert edges(db) == TRIANGLE
    db.execute("COMMIT")
    assert edges(db) == PATH
    assert state(db) == ("invalid", "a partition or child table was added or removed")
    db.execute("SELECT smcs_refresh('e')")
    other.execute("ALTER TABLE e DETACH PARTITION two FINALIZE")
    assert from_index(db) == PATH


def test_a_partition_that_came_and_is_going(db, connect):
    db.execute(PARTITIONED + "ALTER TABLE e DETACH PARTITION two; SELECT smcs_build('e');"
               "ALTER TABLE e ATTACH PARTITION two FOR VALUES IN (3)")
    db.execute("BEGIN ISOLATION LEVEL REPEATABLE READ; TABLE e")
    with pytest.raises(errors.LockNotAvailable):
        connect(options="-c lock_timeout=50").execute(
            "ALTER TABLE e DETACH PARTITION two CONCURRENTLY")
    assert edges(db) == selected(db) == TRIANGLE


@pytest.mark.parametrize("other, own", [
    ("SELECT smcs_build('e')", "SELECT smcs_build('e')"),
    ("SELECT smcs_refresh('e')", "INSERT INTO e VALUES (3, 4); SELECT smcs_refresh('e')"),
    ("SELECT smcs_drop('e'); SELECT smcs_build('e')", "SELECT")])
def test_smcs_check_reports_nothing_on_a_sound_index(db, connect, other, own):
    indexed_path(db)
    db.execute("INSERT INTO e VALUES (3, 1)")
    db.execute("BEGIN ISOLATION LEVEL REPEATABLE READ; SELECT 1")
    connect().execute(other)
    db.execute(own)
    messages = messages_of(db)
    assert rows(db, "SELECT smcs_check('e')") == []
    assert edges(db) == selected(db)
    assert value(db, "SELECT state FROM smcs_indexes") != "invalid"
    assert all("was not checked" in message for message in messages)


def test_a_transactions_own_rewrite_shows_it_newer_rows(db, connect):
    indexed_path(db)
    db.execute("BEGIN ISOLATION LEVEL REPEATABLE READ; SELECT 1")
    connect().execute("INSERT INTO e VALUES (3, 1)")
    db.execute("ALTER TABLE e ADD id serial")
    assert edges(db) == selected(db) == TRIANGLE


def test_a_cursor_whose_snapshot_is_from_before_its_wait(db, connect):
    indexed_path(db)
    with held(db, "BEGIN; DECLARE later CURSOR FOR " + CALLS[0].format("e"), connect(), RELOAD):
        pass
    connect().execute("INSERT INTO e VALUES (3, 4)")
    with pytest.raises(errors.SerializationFailure):
        db.execute("FETCH later")


@pytest.mark.parametrize("track", ["true", "false"])
def test_smcs_check_that_waits_for_a_rewrite(db, connect, track):
    indexed_path(db)
    db.execute(f"SELECT smcs_build('e', track => {track})")
    assert after_waiting(connect, "SELECT smcs_check('e')", "ALTER TABLE e ADD id serial") == []
