"""An index's columns are known from the schema alone, when the tables of smcs are empty."""

import pytest

from edge_oracle import TRIANGLE, edges, from_index
from operations import messages_of, rows, value

EMPTY = "TRUNCATE " + ", ".join(f"smcs_internal.{table}" for table in (
    "definitions", "indexes", "pages", "changes", "unlogged_marks"))
TRIGGERS = "SELECT count(*) FROM pg_trigger WHERE tgname LIKE 'smcs%'"


@pytest.fixture(autouse=True)
def tables(db):
    db.execute("""CREATE TABLE ties (source integer, target integer, x integer, y integer)
            PARTITION BY LIST (source);
        CREATE TABLE part PARTITION OF ties DEFAULT; CREATE VIEW viewed AS TABLE ties;
        INSERT INTO ties VALUES (7, 8, 1, 2), (7, 8, 2, 3), (7, 8, 3, 1)""")


@pytest.mark.parametrize("track", ["true", "false"])
@pytest.mark.parametrize("relation", ["ties", "part", "viewed"])
def test_all_tables_are_emptied(db, relation, track):
    db.execute(f"SELECT smcs_build('{relation}', 'x', 'y', {track})")
    before = rows(db, "SELECT edges_table, source, target, state FROM smcs_indexes")
    db.execute(EMPTY)
    messages = messages_of(db)
    assert edges(db, relation) == TRIANGLE and messages == []
    db.execute("CALL smcs_maintain()")
    assert rows(db, "SELECT edges_table, source, target, state FROM smcs_indexes") == before
    assert from_index(db, relation) == TRIANGLE
    db.execute(f"{EMPTY}; SELECT smcs_drop('{relation}')")
    assert value(db, TRIGGERS) == 0
    assert edges(db, relation) == [(7, 8)]


@pytest.mark.parametrize("relation, renamed", [("part", "TABLE ties"), ("viewed", "VIEW viewed")])
def test_names_are_swapped(db, relation, renamed):
    db.execute(f"SELECT smcs_build('{relation}', 'x', 'y', true); {EMPTY}")
    for old, new in [("x", "old x"), ("target", "x"), ("y", "it's y")]:
        db.execute(f'ALTER {renamed} RENAME "{old}" TO "{new}"')
    assert rows(db, "SELECT source, target FROM smcs_indexes") == [("old x", "it's y")]
    assert edges(db, relation) == TRIANGLE


def test_a_column_is_dropped_and_its_name_comes_back(db):
    db.execute(f"DROP VIEW viewed; SELECT smcs_build('ties', 'x', 'y'); {EMPTY}")
    db.execute("ALTER TABLE ties DROP x; ALTER TABLE ties ADD x integer DEFAULT 0")
    assert value(db, TRIGGERS) == 0
    assert edges(db, "ties") == [(7, 8)]


def test_an_index_of_0_1_0_gets_its_trigger_from_a_refresh(db):
    db.execute("DROP EXTENSION smcs; CREATE EXTENSION smcs VERSION '0.1.0'")
    db.execute("SELECT smcs_build('ties', 'x', 'y'); ALTER EXTENSION smcs UPDATE")
    db.execute(f"SELECT smcs_refresh(); {EMPTY}")
    assert edges(db, "ties") == TRIANGLE


def test_a_binary_copy_of_the_definitions(db):
    db.execute("SELECT smcs_build('ties', 'x', 'y')")
    with db.cursor().copy("COPY smcs_internal.definitions TO STDOUT (FORMAT binary)") as copy:
        data = b"".join(copy)
    db.execute("SELECT smcs_drop('ties')")
    with db.cursor().copy("COPY smcs_internal.definitions FROM STDIN (FORMAT binary)") as copy:
        copy.write(data)
    assert rows(db, "SELECT columns::text FROM smcs_internal.definitions") == [("public.ties.x.y",)]
