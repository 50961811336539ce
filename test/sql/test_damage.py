"""Damage to the stored rows is an error that says to rebuild: never a crash or a wrong answer."""

import random

import psycopg
import pytest

from operations import QUERIES, SAMPLE, rows, status, value

KINDS = ["bigint", "text", "uuid"]
PENDING = "changed, from index, pending"
ROUNDS = 150


@pytest.fixture(autouse=True)
def sample(db):
    db.execute(SAMPLE)


def assert_says_rebuild(error):
    assert error.sqlstate in ("XX002", "0A000"), error
    assert "smcs_build" in error.diag.message_hint


def forget(connection):
    """Opening another graph with no room to spare empties the connection's cache."""
    connection.execute("""SET LOCAL smcs.cache_size = 64;
        SELECT count(*) FROM smcs_edges('filler'); RESET smcs.cache_size""")


def mutated_bytes(generator, data):
    data = bytearray(data)
    place = generator.randrange(len(data) or 1)
    way = generator.randrange(6) if data else 5
    if way == 0:
        data[place] ^= 1 << generator.randrange(8)
    elif way == 1:
        data[place:place + 4] = generator.choice([b"\0\0\0\0", b"\xff" * 4, b"\xff\xff\xff\x7f"])
    elif way == 2:
        del data[place:]
    elif way == 3:
        del data[place]
    elif way == 4:
        data[:] = generator.randbytes(len(data))
    else:
        data += generator.randbytes(generator.choice([1, 8, 100]))
    return bytes(data)


def mutated(generator, old, type_name):
    if type_name == "bytea":
        return mutated_bytes(generator, old)
    if type_name == "boolean":
        return not old
    if type_name == '"char"':
        return generator.choice("rtbx")
    bits = 64 if type_name == "bigint" else 32
    return generator.choice([0, -1, old ^ 1, old ^ 1 << generator.randrange(bits - 1),
                             2 ** (bits - 1) - 1, -2 ** (bits - 1)])


def damage_a_row(db, generator, table):
    """Changes one column of one row, other than the table's OID and the times."""
    column, type_name = generator.choice(rows(db, """SELECT attname, atttypid::regtype::text
        FROM pg_attribute WHERE attrelid = %s::regclass AND attnum > 1
            AND atttypid <> 'timestamptz'::regtype ORDER BY attnum""", [table]))
    place, old = generator.choice(rows(db, f"SELECT ctid, {column} FROM {table} ORDER BY ctid"))
    new = mutated(generator, old, type_name)
    try:
        with db.transaction():
            db.execute(f"UPDATE {table} SET {column} = %s::{type_name} WHERE ctid = %s::tid",
                       [new, place])
    except psycopg.errors.UniqueViolation:
        pass
    return f"{table}.{column} from {old!r} to {new!r}"


@pytest.mark.parametrize("table", ["pages", "indexes", "changes"])
@pytest.mark.parametrize("kind", KINDS)
def test_seeded_mutations(db, kind, table):
    db.execute(f"CALL sample.pending('edges', '{kind}')")
    db.execute("CREATE TABLE filler AS SELECT * FROM sample.crowd(3000)")
    generator = random.Random(kind + table)
    refused = 0
    for _ in range(ROUNDS // len(KINDS)):
        with db.transaction(force_rollback=True):
            damage = damage_a_row(db, generator, "smcs_internal." + table)
            noticed = False
            for before in ("SELECT", "SELECT smcs_refresh('edges')"):
                forget(db)
                try:
                    with db.transaction(force_rollback=True):
                        db.execute(before)
                        assert status(db, "edges", kind).startswith("changed, "), damage
                except psycopg.DatabaseError as error:
                    assert_says_rebuild(error)
                    noticed = True
            problems = rows(db, "SELECT smcs_check('edges')")
            assert problems or not noticed, damage
            refused += noticed

            db.execute("SELECT smcs_build('edges'); CALL sample.advance('edges', 'changed again')")
            assert status(db, "edges", kind) == "changed again, from index, pending", damage
    assert refused > ROUNDS // len(KINDS) // 4


@pytest.mark.parametrize("kind", KINDS)
def test_each_page_missing(db, connect, kind):
    db.execute(f"CALL sample.pending('edges', '{kind}')")
    refused = 0
    for page, in rows(db, "SELECT page FROM smcs_internal.pages"):
        with connect() as cold, cold.transaction(force_rollback=True):
            cold.execute("DELETE FROM smcs_internal.pages WHERE page = %s", [page])
            try:
                with cold.transaction():
                    assert status(cold, "edges", kind) == PENDING
            except psycopg.errors.IndexCorrupted as error:
                assert_says_rebuild(error)
                assert "is missing" in value(cold, "SELECT smcs_check('edges')")
                refused += 1
    assert refused > 3


@pytest.mark.parametrize("damage", [
    "UPDATE smcs_internal.indexes SET format = format + 1",
    "DELETE FROM smcs_internal.pages",
    """UPDATE smcs_internal.pages p SET (data, checksum) = (SELECT data, checksum
       FROM smcs_internal.pages q WHERE q.page <> p.page ORDER BY page LIMIT 1)""",
    """UPDATE smcs_internal.pages p SET (data, checksum) = (SELECT data, checksum
       FROM earlier_build e WHERE e.page = p.page)""",
    "UPDATE smcs_internal.indexes SET members = set_byte(members, 6, 3)",
    "UPDATE smcs_internal.indexes SET members = set_byte(members, 6, 1)",
    """INSERT INTO smcs_internal.changes SELECT edges_table, transaction, sequence + 100,
       change_count, checksum, kind, batch FROM smcs_internal.changes WHERE kind = 'r'""",
], ids=["unknown format", "no pages", "pages swapped", "pages of another build", "another column",
        "one column twice", "log rows repeated"])
def test_every_query_says_to_rebuild(db, connect, damage):
    db.execute("""CREATE TABLE edges (source integer, target integer, weight integer);
                  CALL sample.advance('edges', 'original'); SELECT smcs_build('edges');
                  CREATE TABLE earlier_build AS TABLE smcs_internal.pages;
                  SELECT smcs_build('edges'); CALL sample.advance('edges', 'changed')""")
    db.execute(damage)
    for query in QUERIES:
        if not query.startswith("smcs_discover"):  # which uses no index
            with pytest.raises(psycopg.DatabaseError) as raised:
                db.execute("SELECT * FROM " + query.format("edges"))
            assert_says_rebuild(raised.value)
    assert rows(db, "SELECT smcs_check('edges')")

    connect().execute("CALL sample.advance('edges', 'changed again')")
    db.execute("SELECT smcs_build('edges')")
    assert status(db, "edges") == "changed again, from index, current"


def test_a_missing_head_is_rebuilt_by_a_refresh(db):
    db.execute("CALL sample.pending('edges'); DELETE FROM smcs_internal.indexes")
    assert status(db, "edges") == "changed, from table, invalid"
    db.execute("SELECT smcs_refresh()")
    assert status(db, "edges") == "changed, from index, current"


def test_smcs_check_finds_a_lost_write(db):
    """No checksum can tell that single rows were lost, here as in any table."""
    db.execute("CALL sample.pending('edges'); DELETE FROM smcs_internal.changes WHERE kind = 'r'")
    assert rows(db, "SELECT smcs_check('edges')")
