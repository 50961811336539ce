"""A table that another extension manages gets a snapshot, and no trigger.

These use imitations of the catalogs that smcs reads.  test/tap has the tests with the real ones.
"""

import pytest

from edge_oracle import PATH, TRIANGLE, edges, from_index, state
from operations import messages_of, rows, value

TRIGGERS = "SELECT count(*) FROM pg_trigger WHERE tgname LIKE 'smcs%'"
INSTALL = """INSERT INTO pg_extension
    (oid, extname, extowner, extnamespace, extrelocatable, extversion)
    VALUES (4000000000, '{}', 10, 11, false, '1')"""

# What is there beforehand, what takes the table over, and what smcs then says
ENGINES = {
    "access method": (
        """CREATE FUNCTION handler(internal) RETURNS table_am_handler LANGUAGE internal
               AS 'heap_tableam_handler';
           CREATE ACCESS METHOD columns TYPE TABLE HANDLER handler""",
        "ALTER TABLE part SET ACCESS METHOD columns", '"part" uses the access method columns'),
    "Citus": (
        INSTALL.format("citus") + """; CREATE TABLE pg_dist_partition (logicalrelid regclass);
            ALTER TABLE pg_dist_partition SET SCHEMA pg_catalog""",
        "INSERT INTO pg_dist_partition VALUES ('e'), ('part'); ALTER TABLE e SET (fillfactor = 99)",
        "is managed by Citus"),
    "TimescaleDB": (
        INSTALL.format("timescaledb") + """; CREATE SCHEMA _timescaledb_catalog;
            CREATE TABLE _timescaledb_catalog.hypertable (schema_name name, table_name name)""",
        """INSERT INTO _timescaledb_catalog.hypertable VALUES ('public', 'e');
           CREATE TABLE chunk () INHERITS (e)""", "is managed by TimescaleDB")}


@pytest.fixture(params=ENGINES)
def engine(db, request):
    db.execute("""CREATE TABLE e (source integer, target integer, x integer, y integer);
        CREATE TABLE part () INHERITS (e); INSERT INTO part VALUES (1, 2, 1, 2), (2, 3, 2, 3);
        CREATE VIEW v AS TABLE e""")
    db.execute(ENGINES[request.param][0])
    return ENGINES[request.param][1:]


@pytest.mark.parametrize("relation", ["e", "part", "v"])
def test_a_build_gives_a_snapshot(db, engine, relation):
    conversion, reason = engine
    db.execute(conversion)
    messages = messages_of(db)
    db.execute(f"SELECT smcs_build('{relation}')")
    db.execute(f"SELECT smcs_build('{relation}', track => true)")
    assert "is a snapshot" in messages[0] and reason in messages[1]
    db.execute("INSERT INTO part VALUES (3, 1)")
    assert (state(db, relation), from_index(db, relation)) == (("snapshot", None), PATH)
    assert value(db, TRIGGERS + " AND tgname <> 'smcs_definition'") == 0


@pytest.mark.parametrize("step", ["smcs_refresh", "smcs_drop"])
def test_a_table_is_converted_after_the_build(db, engine, step):
    conversion, reason = engine
    db.execute("SELECT smcs_build('part', 'x', 'y')")
    db.execute(conversion)
    db.execute("INSERT INTO part VALUES (3, 1, 3, 1)")
    assert state(db, "part")[0] == "invalid" and reason in state(db, "part")[1]
    assert edges(db, "part") == TRIANGLE
    db.execute(f"SELECT {step}('part')")
    assert value(db, TRIGGERS) == 0
    assert rows(db, "SELECT state, source FROM smcs_indexes") == (
        [("snapshot", "x")] if step == "smcs_refresh" else [])


def test_where_citus_is_installed_no_snapshot_has_a_trigger(db):
    db.execute(f"""{INSTALL.format('citus')}; CREATE TABLE e (w integer, x integer, y integer);
                   SELECT smcs_build('e', 'x', 'y', track => false)""")
    assert value(db, TRIGGERS) == 0


def test_an_access_method_that_is_the_heap_under_another_name(db):
    db.execute("""CREATE ACCESS METHOD pile TYPE TABLE HANDLER heap_tableam_handler;
        CREATE TABLE e (source integer, target integer) USING pile; SELECT smcs_build('e');
        INSERT INTO e VALUES (1, 2), (2, 3)""")
    assert from_index(db) == PATH


def test_a_schema_named_like_timescaledbs_means_nothing_by_itself(db):
    db.execute("""CREATE SCHEMA _timescaledb_catalog; CREATE TABLE _timescaledb_catalog.hypertable
            AS SELECT name 'public' AS schema_name, name 'e' AS table_name;
        CREATE TABLE e (source integer, target integer); SELECT smcs_build('e')""")
    assert state(db) == ("current", None)
