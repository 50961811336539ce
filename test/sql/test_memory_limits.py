"""Memory stays under smcs.max_memory and smcs.cache_size, and flat over many calls."""

import re
from pathlib import Path

import pytest
from psycopg.errors import ConfigurationLimitExceeded, InvalidParameterValue, OutOfMemory

from operations import QUERIES, SAMPLE, rows, status, value

CALLS = 100_000

# Under 3 bytes a call, while the smallest allocation takes 16.
SLACK = 256 * 1024

HELD = "(SELECT sum(used_bytes)::bigint FROM pg_backend_memory_contexts WHERE {})"
ALL_HELD = HELD.format("true")


@pytest.fixture(autouse=True)
def sample(db):
    db.execute(SAMPLE + f"""CALL sample.pending('edges');
        CREATE TABLE plain AS TABLE edges;
        CREATE FUNCTION held() RETURNS bigint VOLATILE LANGUAGE plpgsql
        AS $$ BEGIN RETURN {ALL_HELD}; END $$;
        SELECT held(); SET client_min_messages = error; SET jit = off""")


def growth_in_query(db, call, count):
    """Between the tenth part of one query and its end.  `call` must depend on the number i."""
    first, last = (size for size, in rows(db, f"""
        SELECT held() FROM (SELECT generate_series(1, {count}) AS i) numbers,
            LATERAL (SELECT count(*) AS answers FROM {call}) counted
        WHERE i + answers * 0 IN ({count // 10}, {count})"""))
    return last - first


def growth_in_loop(db, statement, count):
    """The same over a loop of PL/pgSQL statements."""
    db.execute(f"""DO $$ DECLARE first bigint; result integer; BEGIN
        FOR i IN 1..{count} LOOP
            {statement};
            IF i = {count // 10} THEN first := held(); END IF;
        END LOOP;
        PERFORM set_config('test.growth', (held() - first)::text, false); END $$""")
    return int(value(db, "SHOW test.growth"))


def test_a_leak_would_be_seen(db):
    assert growth_in_loop(db, "EXECUTE format('PREPARE p%s AS SELECT', i)", 1000) > SLACK


@pytest.mark.parametrize("call", [
    "smcs_connectivity('edges', ARRAY[i % 25, 3])",
    "smcs_minimal('edges', ARRAY[i % 25, 3])",
    "smcs_maximum('plain', ARRAY[i % 25, 3])",
])
def test_one_lateral_query(db, call):
    assert growth_in_query(db, call, CALLS) < SLACK


def test_every_function_under_lateral(db):
    for query in QUERIES:
        call = query.replace("'{0}'", "CASE WHEN i > 0 THEN 'edges'::regclass END", 1)
        assert growth_in_query(db, call.format("edges"), CALLS // 50) < SLACK // 10, query


@pytest.mark.parametrize("statement", [
    "result := smcs_connectivity('edges', ARRAY[i % 25, 3])",
    "PERFORM smcs_maximum('edges', ARRAY[i % 25, 3]); COMMIT",
    """BEGIN PERFORM smcs_minimal('edges', ARRAY[3], avoid => ARRAY[3]); ASSERT false;
        EXCEPTION WHEN invalid_parameter_value THEN END; COMMIT""",
], ids=["in one transaction", "in many", "failing"])
def test_one_connection(db, statement):
    assert growth_in_loop(db, statement, CALLS) < SLACK


def test_failures_that_reach_the_client(db):
    def after(count):
        for _ in range(count):
            with pytest.raises(InvalidParameterValue):
                db.execute("SELECT smcs_minimal('edges', '1,2', avoid => '2')")
        return db.execute("SELECT held()", prepare=False).fetchone()[0]

    first = after(100)
    assert after(CALLS // 50) - first < SLACK // 10


def test_failures_deep_inside(db):
    """In the middle of reading a table, of fetching a page, and of catching up."""
    db.execute("""CREATE VIEW failing AS SELECT 1 / (source - 9) AS source, target FROM plain;
                  CREATE TABLE lost AS TABLE plain; SELECT smcs_build('lost');
                  CALL sample.pending('behind');
                  DELETE FROM smcs_internal.pages WHERE edges_table <> 'edges'::regclass""")
    statement = """BEGIN
        PERFORM smcs_minimal(('{failing,lost,behind}'::regclass[])[i % 3 + 1], '1,2'); ASSERT false;
        EXCEPTION WHEN division_by_zero OR index_corrupted THEN END; COMMIT"""
    assert growth_in_loop(db, statement, CALLS // 20) < SLACK // 10


def test_writes_queries_and_refreshes(db):
    statement = """INSERT INTO edges VALUES (4, 9); PERFORM smcs_connectivity('edges', '4,9');
        DELETE FROM edges WHERE (source, target) = (4, 9);
        IF i % 10 = 0 THEN PERFORM smcs_refresh(); END IF;
        IF i % 50 = 0 THEN PERFORM smcs_build('edges'); END IF; COMMIT"""
    assert growth_in_loop(db, statement, 1000) < SLACK // 10


def test_cache_size(db):
    db.execute("CREATE TABLE large AS SELECT * FROM sample.crowd(200000)")
    digest = value(db, "SELECT sample.digest('large')")
    assert value(db, "SELECT bytes FROM smcs_build('large')") > 2 * 2**20
    cached = "SELECT " + HELD.format("name = 'smcs graph'")
    for size, low, high in (("64MB", 2 * 2**20, 64 * 2**20), ("256kB", 0, 512 * 1024)):
        db.execute(f"SET smcs.cache_size = '{size}'")
        assert value(db, "SELECT sample.digest('large')") == digest
        assert low < value(db, cached) < high


def peak_bytes(connection):
    """The most address space that the backend has had, which counts what it never touched too."""
    text = Path(f"/proc/{connection.info.backend_pid}/status").read_text()
    return int(re.search(r"VmPeak:\s*(\d+)", text)[1]) * 1024


@pytest.mark.skipif(not Path("/proc/self/status").exists(), reason="needs Linux's /proc")
@pytest.mark.parametrize("source, target", [
    ("i", "i + 1"), ("i % 2000", "i / 2000"), ("i * 1000003", "-i"),
    ("repeat('x', 1000) || i", "'hub'::text"), ("md5(i::text)::uuid", "md5('')::uuid"),
], ids=["path", "dense", "sparse ids", "long ids", "uuids"])
def test_an_endless_table_meets_a_limit(db, connect, source, target):
    """Only the dense one has so few nodes that the disk comes first."""
    db.execute(f"""CREATE VIEW endless AS SELECT {source} AS source, {target} AS target
                   FROM (SELECT generate_series(1, 1e15::bigint) AS i) numbers""")
    limited = connect(options="-c jit=off -c smcs.max_memory=8MB -c statement_timeout=60s "
                              "-c temp_file_limit=32MB")
    assert status(limited, "edges") == "changed, from index, pending"
    before = peak_bytes(limited)
    error, setting = ((ConfigurationLimitExceeded, "temp_file_limit") if source == "i % 2000"
                      else (OutOfMemory, "smcs.max_memory"))
    for call in ("smcs_build('endless')", "smcs_hierarchy('endless')"):
        with pytest.raises(error, match=setting):
            limited.execute("SELECT * FROM " + call)
    assert peak_bytes(limited) - before < 16 * 2**20
    assert status(limited, "edges") == "changed, from index, pending"


def test_a_long_id_takes_its_room_once(db):
    """The rows have 152 MB of ids, and the 20 distinct ones 4 MB."""
    db.execute("""CREATE VIEW wordy AS
                  SELECT repeat('x', 200000) || a AS source, repeat('x', 200000) || b AS target
                  FROM generate_series(1, 20) a, generate_series(1, 20) b WHERE a <> b""")
    db.execute("SET smcs.max_memory = '8MB'")
    assert rows(db, "SELECT nodes, edges FROM smcs_build('wordy')") == [(20, 190)]
    db.execute("RESET smcs.max_memory")
    assert value(db, "SELECT smcs_connectivity('wordy', ARRAY[repeat('x', 200000) || 7])") == 19


def test_every_limit_gives_the_answer_or_the_error(db):
    """So the limit is met in each stage of a build, and in queries on an index."""
    db.execute("CREATE TABLE large AS SELECT * FROM sample.crowd(100000)")
    db.execute("SELECT smcs_build('large')")
    everyone = "(SELECT array_agg(DISTINCT source) FROM large)"
    for statement in ("SELECT edges FROM smcs_build('large')",
                      f"SELECT edge_count FROM smcs_describe('large', {everyone})",
                      "SELECT sum(node * rank) FROM smcs_community("
                      "'large', '1000,5000', min_size => 8000, k => 2)",
                      f"SELECT length(smcs_dot('large', {everyone}))"):
        expected = value(db, statement)
        limit = 1024
        while True:
            db.execute(f"SET smcs.max_memory = {limit}")
            try:
                assert value(db, statement) == expected
                break
            except OutOfMemory as error:
                assert "smcs.max_memory" in str(error)
                limit += limit // 4
        assert limit > 1024, statement
        db.execute("RESET smcs.max_memory")
    assert rows(db, "SELECT smcs_check('large')") == []
