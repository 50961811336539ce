"""However an index, its table or the extension goes, nothing stays behind."""

import pytest

from operations import SAMPLE, create_roles, held, rows, status, value, wait_until

CATALOGS = ["pg_class", "pg_proc", "pg_type", "pg_namespace", "pg_trigger", "pg_event_trigger",
            "pg_depend", "pg_description", "pg_init_privs"]

PARTITIONED = """CREATE TABLE edges (source integer, target integer) PARTITION BY RANGE (source);
    CREATE TABLE low PARTITION OF edges FOR VALUES FROM (MINVALUE) TO (5);
    CREATE UNLOGGED TABLE high PARTITION OF edges DEFAULT;
    CALL sample.pending('edges');"""


@pytest.fixture(autouse=True)
def sample(db):
    db.execute(SAMPLE)


def leftovers(db):
    """The tables of the extension that have rows, and those of users that have its triggers."""
    tables = rows(db, """SELECT oid::regclass::text FROM pg_class
                         WHERE relnamespace = 'smcs_internal'::regnamespace AND relkind = 'r'""")
    return [table for table, in tables if rows(db, f"SELECT 1 FROM {table} LIMIT 1")] + rows(
        db, "SELECT tgrelid::regclass::text FROM pg_trigger WHERE tgname LIKE 'smcs%'")


@pytest.mark.parametrize("removal", [
    "SELECT smcs_drop('edges')",
    "DROP TABLE edges",
    "DROP SCHEMA own CASCADE",
    "DROP OWNED BY owner",
    "ALTER TABLE edges DROP target",
    "SET session_replication_role = replica; DROP TABLE edges",
    "INSERT INTO edges VALUES (1, 12); DROP TABLE edges",
    "ALTER TABLE edges DETACH PARTITION low; DROP TABLE edges",
    "SELECT smcs_build('low'), smcs_build('high'); DROP TABLE edges",
    "SELECT smcs_build('edges', track => false); SELECT smcs_drop('edges')",
    "CREATE VIEW v AS TABLE edges; CREATE MATERIALIZED VIEW m AS TABLE v; "
    "SELECT smcs_build('v'), smcs_build('m'); DROP TABLE edges CASCADE",
])
def test_removing_an_index(db, removal):
    create_roles(db, "owner")
    db.execute("CREATE SCHEMA own AUTHORIZATION owner; SET search_path = own, public")
    db.execute(f"SET ROLE owner; {PARTITIONED} RESET ROLE")
    assert len(leftovers(db)) == 5 + 6
    with db.transaction(force_rollback=True):
        db.execute(removal)
    assert status(db, "edges") == "changed, from index, pending"
    db.execute(removal)
    assert leftovers(db) == []


def test_a_detached_partition_that_is_being_written(db, connect):
    db.execute(PARTITIONED + "ALTER TABLE edges DETACH PARTITION low")
    with held(db, "DROP TABLE edges", connect(), "INSERT INTO low VALUES (1, 12)"):
        pass  # the drop may finish first or wait for the writer
    db.execute("SELECT smcs_refresh(); DROP TABLE low")
    assert leftovers(db) == []


@pytest.mark.parametrize("ending", ["DISCARD TEMP", "ON COMMIT DROP", "disconnect"])
def test_a_temporary_table_is_swept_up_by_the_next_refresh(db, connect, ending):
    """No event trigger fires when these go."""
    other = connect()
    other.execute("CREATE TEMP TABLE edges (source integer, target integer) "
                  f"{ending if ending == 'ON COMMIT DROP' else ''};"
                  "CALL sample.pending('pg_temp.edges')")
    if ending == "DISCARD TEMP":
        other.execute(ending)
    other.close()
    wait_until(lambda: not rows(db, "SELECT 1 FROM pg_class WHERE relname = 'edges'"))
    assert rows(db, "TABLE smcs_indexes") == []

    # The other connection may hold its lock for a moment after its commit.
    wait_until(lambda: rows(db, "SELECT smcs_refresh()") == [] == leftovers(db))


def test_drop_extension(db, connect):
    def census():
        return [value(db, f"SELECT count(*) FROM {catalog}") for catalog in CATALOGS]

    db.execute(PARTITIONED + "CREATE VIEW viewed AS TABLE edges; SELECT smcs_drop('edges')")
    db.execute("DROP EXTENSION smcs")
    before = census()
    db.execute("CREATE EXTENSION smcs")
    db.execute("SELECT smcs_build('edges'), smcs_build('low'), smcs_build('viewed')")
    warm = connect()
    warm.execute("INSERT INTO edges VALUES (1, 2)")
    assert status(warm, "edges") == "changed, from index, pending"

    db.execute("INSERT INTO edges VALUES (1, 2); DROP EXTENSION smcs")
    assert census() == before
    warm.execute("CALL sample.advance('edges', 'changed again')")

    db.execute("CREATE EXTENSION smcs")
    assert status(warm, "edges") == "changed again, from table, unlisted"
    warm.execute("SELECT smcs_build('edges')")
    assert status(db, "edges") == "changed again, from index, current"
