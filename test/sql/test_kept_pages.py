"""What a connection keeps of an index between transactions, and when another one refreshes it."""

import time

import pytest

NODES = 32000


@pytest.fixture
def reader(db, connect):
    """Has read all ids of a binary tree."""
    db.execute(f"""CREATE TABLE edges AS SELECT n AS source, n / 2 AS target
                   FROM generate_series(1, {NODES}) n""")
    db.execute("SELECT smcs_build('edges')")
    connection = connect(prepare_threshold=None)
    assert pages_fetched(connection) > 40
    return connection


def pages_fetched(connection):
    """By a query that looks up every id."""
    blocks = "SELECT pg_stat_get_xact_blocks_fetched('smcs_internal.pages'::regclass)"
    with connection.transaction():
        before, = connection.execute(blocks).fetchone()
        assert connection.execute(f"""SELECT smcs_connectivity('edges',
            ARRAY(SELECT generate_series(0, {NODES})::bigint))""").fetchone() == (1,)
        return connection.execute(blocks).fetchone()[0] - before


def connectivity(connection):
    return connection.execute("SELECT smcs_connectivity('edges', '{0,9}')").fetchone()[0]


def change(db, statement):
    db.execute(statement)
    assert db.execute("SELECT action FROM smcs_refresh('edges')").fetchone() == ("incremental",)


def test_unchanged_pages_stay(db, reader):
    change(db, "INSERT INTO edges VALUES (0, 9)")
    assert connectivity(reader) == 2
    assert pages_fetched(reader) < 20


def test_own_changes_go(db, reader):
    reader.execute("BEGIN")
    reader.execute("INSERT INTO edges VALUES (0, 9)")
    assert connectivity(reader) == 2
    reader.execute("ROLLBACK")
    change(db, "INSERT INTO edges VALUES (100, 109)")
    assert connectivity(reader) == 1


def test_nothing_stays_over_two_refreshes(db, reader):
    change(db, "INSERT INTO edges VALUES (0, 9)")
    change(db, "INSERT INTO edges VALUES (100, 109)")
    assert pages_fetched(reader) > 40
    assert connectivity(reader) == 2


def test_a_refresh_that_rolls_back(db, reader):
    reader.execute("BEGIN")
    change(reader, "INSERT INTO edges VALUES (0, 9)")
    assert connectivity(reader) == 2
    reader.execute("ROLLBACK")
    change(db, "INSERT INTO edges VALUES (100, 109)")
    assert connectivity(reader) == 1


def test_a_transaction_keeps_more_than_an_idle_connection(reader):
    reader.execute("SET smcs.idle_cache_size = '80kB'")
    pages_fetched(reader)
    with reader.transaction():
        assert pages_fetched(reader) > 30
        assert pages_fetched(reader) == 0
    assert pages_fetched(reader) > 30


def test_discard_all_gives_pages_back_unless_it_comes_often(db, reader):
    db.execute("INSERT INTO edges VALUES (0, 9)")
    assert connectivity(reader) == 2
    reader.execute("DISCARD ALL")
    assert pages_fetched(reader) > 30
    assert connectivity(reader) == 2

    fetched = None
    while fetched is None:  # again if the machine has stalled
        start = time.monotonic()
        reader.execute("DISCARD ALL")
        pages_fetched(reader)
        reader.execute("DISCARD ALL")
        if time.monotonic() - start < 1:
            fetched = pages_fetched(reader)
    assert fetched == 0


def test_pages_are_found_after_their_table_was_rewritten(db, reader):
    reader.execute("SET smcs.idle_cache_size = 0")
    change(db, "INSERT INTO edges VALUES (0, 9)")
    for _ in range(2):
        assert connectivity(reader) == 2
        pages_fetched(reader)
        db.execute("VACUUM FULL smcs_internal.pages")
