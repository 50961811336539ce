"""A build that doesn't fit goes on in temporary files, which last no longer than its graph."""

import os
import re
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import pytest
from psycopg.errors import (ConfigurationLimitExceeded, DivisionByZero, OutOfMemory,
                            QueryCanceled)

from operations import QUERIES, SAMPLE, held, messages_of, rows, value, wait_until

# 300,000 rows on 20,000 nodes, with hubs and repeats.  Their index takes more than the limit.
EDGES = """CREATE TABLE edges AS
    SELECT (20000 * ((hashint4(i) & 65535) / 65536.0::float8) ^ 4)::integer AS source,
        (20000 * ((hashint4(-i) & 65535) / 65536.0::float8) ^ 4)::integer AS target
    FROM generate_series(1, 300000) i; ANALYZE edges"""
LIMIT = 3
OPTIONS = f"-c jit=off -c smcs.max_memory={LIMIT}MB"
PAGES = """SELECT md5(string_agg(page || md5(data), '' ORDER BY page)) FROM smcs_internal.pages
    WHERE edges_table = '{}'::regclass AND page >> 32 < 255"""
ASK = "smcs_connectivity('edges', '1,500')"
FILES = "(SELECT count(*) FROM pg_ls_tmpdir())"


@pytest.fixture
def limited(db, connect):
    db.execute(SAMPLE + EDGES)
    connection = connect(options=OPTIONS)
    yield connection
    connection.close()
    wait_until(lambda: file_count(db) == 0)


def file_count(db):
    return value(db, "SELECT " + FILES)


def blocks_written(connection, call):
    plan = value(connection, f"EXPLAIN (ANALYZE, BUFFERS, FORMAT JSON) SELECT * FROM {call}")
    return plan[0]["Plan"]["Temp Written Blocks"]


@pytest.mark.parametrize("node", ["{}", "{} * 1000000007::bigint", "'user ' || {}",
                                  "md5({}::text)::uuid"])
def test_the_same_pages(db, limited, node):
    db.execute(f"""CREATE TABLE named AS SELECT {node.format('source')} AS source,
                   {node.format('target')} AS target FROM edges""")
    assert blocks_written(db, "smcs_build('named')") == 0
    expected = value(db, PAGES.format("named"))
    assert blocks_written(limited, "smcs_build('named')") > LIMIT * 128
    assert value(db, PAGES.format("named")) == expected
    assert rows(limited, "SELECT smcs_check('named')") == []
    assert file_count(db) == 0


def test_warnings_about_ids_read_the_files(db, limited):
    db.execute("""CREATE TABLE padded AS SELECT source::text, target::text FROM edges;
                  INSERT INTO padded VALUES (' 1', '2')""")
    messages = messages_of(limited)
    limited.execute("SELECT smcs_build('padded')")
    assert any("surrounding spaces" in message for message in messages)


def test_a_check_finds_a_difference(db, limited):
    db.execute("SELECT smcs_build('edges', track => false); INSERT INTO edges VALUES (1, -1)")
    problems = rows(limited, "SELECT smcs_check('edges')")
    assert ("edges in the table but not in the index: 1",) in problems
    assert problems == rows(db, "SELECT smcs_check('edges')")


def test_queries_that_read_the_table(db, limited):
    calls = [query.format("edges") for query in QUERIES
             if re.match("smcs_(connectivity|maximum|fringe|nodes|mst|steiner)", query)]
    for call in calls + ["smcs_connectivity_sql('TABLE edges', '1,500')"]:
        assert rows(limited, f"SELECT * FROM {call}") == rows(db, f"SELECT * FROM {call}"), call
        assert file_count(db) == 0


def test_a_kept_graph_outlives_its_transaction(db, limited):
    """Behind a large backlog.  Later changes are applied to it, and a refresh spills too."""
    db.execute("CREATE TABLE plain AS TABLE edges; SELECT smcs_build('edges')")
    for change in ("INSERT INTO {0} SELECT source, target + 1 FROM {0} WHERE source % 4 = 0",
                   "INSERT INTO {0} VALUES (1, -1), (2, -1)", "DELETE FROM {0} WHERE source = 900"):
        db.execute(change.format("edges") + ";" + change.format("plain"))
        expected = value(db, "SELECT sample.digest('plain')")
        with limited.transaction(force_rollback=True):
            assert value(limited, "SELECT sample.digest('edges')") == expected
        assert value(limited, "SELECT sample.digest('edges')") == expected
    limited.execute("SELECT smcs_refresh('edges')")
    assert value(limited, "SELECT sample.digest('edges')") == expected
    assert rows(limited, "SELECT smcs_check('edges')") == []


def test_procedures_cursors_and_workers(db, limited):
    expected = value(db, "SELECT " + ASK)
    messages = messages_of(limited)
    limited.execute("SET client_min_messages = warning")
    limited.execute(f"""DO $$ BEGIN FOR i IN 1..2 LOOP
            BEGIN ASSERT {ASK} = {expected}; PERFORM 1 / (i - i);
            EXCEPTION WHEN division_by_zero THEN END;
            ASSERT {ASK} = {expected}; COMMIT;
        END LOOP; END $$""")
    with limited.transaction():
        limited.execute("""DECLARE answers CURSOR FOR SELECT
            smcs_connectivity('edges', ARRAY[1, 500 + i * 0]) FROM generate_series(1, 3) i""")
        with limited.transaction():
            assert value(limited, "FETCH answers") == expected
        assert file_count(db) > 0
        assert rows(limited, "FETCH ALL answers") == [(expected,)] * 2
    setting = "debug_parallel_query" if db.info.server_version >= 160000 else "force_parallel_mode"
    limited.execute(f"""CREATE FUNCTION ask() RETURNS integer PARALLEL SAFE LANGUAGE plpgsql
                        AS $$ BEGIN RETURN {ASK}; END $$; SET {setting} = on""")
    assert "Gather" in value(limited, "EXPLAIN SELECT ask()")
    assert value(limited, "SELECT ask()") == expected
    assert messages == [] and file_count(db) == 0


def test_errors_leave_nothing_and_the_old_index_whole(db, limited):
    db.execute("""SELECT smcs_build('edges'); CREATE VIEW failing AS
        TABLE edges UNION ALL TABLE edges UNION ALL SELECT 1, 1 / (source - source) FROM edges""")
    before = value(db, PAGES.format("edges"))
    for call in ("smcs_build('failing')", "smcs_hierarchy('failing')"):
        with limited.transaction():
            with pytest.raises(DivisionByZero), limited.transaction():
                limited.execute("SELECT " + call)
            assert file_count(db) == 0
        limited.execute(f"""DO $$ BEGIN PERFORM {call};
            EXCEPTION WHEN division_by_zero THEN ASSERT {FILES} = 0; END $$""")

    # Each higher limit is met at a later step.
    limit = 256
    while True:
        limited.execute(f"SET temp_file_limit = {limit}")
        try:
            limited.execute("SELECT smcs_build('edges')")
            break
        except ConfigurationLimitExceeded:
            limit += limit // 2
            assert file_count(db) == 0 and value(db, PAGES.format("edges")) == before
    assert limit > LIMIT * 1024


def test_progress_counts_the_blocks_written(db, limited):
    counts = []
    with ThreadPoolExecutor(1) as pool:
        for _ in range(50):  # on a busy machine a short phase can pass unseen
            running = pool.submit(limited.execute, "SELECT smcs_build('edges')")
            while not running.done():
                counts += rows(db, """SELECT done FROM smcs_progress
                    WHERE phase IN ('sorting edges', 'decomposing') AND done > 0""")
            running.result()
            if counts:
                break
    assert counts and counts == sorted(counts)


def test_tablespace_progress_and_cancel(db, limited, connect):
    folder = Path(os.environ["SMCS_SANDBOX"]) / "spilling"
    folder.mkdir()
    os.chown(folder, folder.parent.stat().st_uid, -1)
    db.execute(f"CREATE TABLESPACE elsewhere LOCATION '{folder}'")
    db.execute("SELECT smcs_build('edges')")
    limited.execute("SET temp_tablespaces = elsewhere")
    with pytest.raises(QueryCanceled):
        with held(limited, "SELECT smcs_build('edges')", connect(),
                  "LOCK smcs_internal.pages IN SHARE MODE") as running:
            assert list(folder.rglob("pgsql_tmp*.*")) and file_count(db) == 0
            assert value(db, "SELECT blocks_done FROM pg_stat_progress_create_index") > LIMIT * 128
            limited.cancel()
            wait_until(running.done)
    assert not list(folder.rglob("pgsql_tmp*.*"))
    db.execute("DROP TABLESPACE elsewhere")
    assert rows(db, "SELECT smcs_check('edges')") == []


@pytest.mark.parametrize("edges", [
    "SELECT i, i / 2 FROM generate_series(1, 200000) i",
    "SELECT md5(i::text), md5((i / 2)::text) FROM generate_series(1, 100000) i",
    "SELECT i, (i + j) % 30000 FROM generate_series(0, 29999) i, generate_series(1, 3) j",
    "SELECT hashint4(i) % 10000, hashint4(-i) % 10000 FROM generate_series(1, 400000) i",
    "SELECT i, j FROM generate_series(1, 1000) i, generate_series(1, i - 1) j",
], ids=["many nodes", "long ids", "a ring", "uniform", "a clique"])
def test_a_failure_says_how_much_would_do(db, edges):
    db.execute(f"CREATE TABLE hard (source, target) AS {edges}; ANALYZE hard")
    db.execute(f"SET smcs.max_memory = '{LIMIT}MB'")
    with pytest.raises(OutOfMemory) as raised:
        db.execute("SELECT smcs_build('hard')")
    likely, enough = map(int, re.findall(r"(\d+)MB", raised.value.diag.message_hint))
    assert LIMIT < likely <= enough < 80
    db.execute(f"SET smcs.max_memory = '{likely}MB'")
    db.execute("SELECT smcs_build('hard')")
    assert rows(db, "SELECT smcs_check('hard')") == []
