"""What a connection keeps of an index when another one refreshes it."""

import pytest

NODES = 32000


@pytest.fixture
def reader(db, connect):
    """Has read all ids of a binary tree."""
    db.execute(f"""CREATE TABLE edges AS SELECT n AS source, n / 2 AS target
                   FROM generate_series(1, {NODES}) n""")
    db.execute("SELECT smcs_build('edges')")
    connection = connect()
    assert pages_fetched(connection) > 40
    return connection


def pages_fetched(connection):
    """By a query that looks up every id."""
    scans = "SELECT pg_stat_get_xact_numscans('smcs_internal.pages_key'::regclass)"
    with connection.transaction():
        before, = connection.execute(scans).fetchone()
        assert connection.execute(f"""SELECT smcs_connectivity('edges',
            ARRAY(SELECT generate_series(0, {NODES})::bigint))""").fetchone() == (1,)
        return connection.execute(scans).fetchone()[0] - before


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
