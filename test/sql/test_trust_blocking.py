"""smcs doesn't get in the way of ordinary work."""

import pytest
from psycopg import errors

from edge_oracle import PATH, TRIANGLE, from_index, indexed_path
from operations import create_roles, rows, value

SERIALIZABLE = "-c default_transaction_isolation=serializable"


@pytest.mark.parametrize("work", [
    "CALL smcs_maintain()", "SELECT smcs_refresh('e')", "SELECT smcs_build('e')",
    "SELECT smcs_connectivity('other', '1'); INSERT INTO other VALUES (5, 6)",
    "SELECT smcs_connectivity('other', '1'); SELECT smcs_build('other')"])
@pytest.mark.parametrize("reads", [False, True])
def test_a_serializable_writer_commits(db, connect, work, reads):
    indexed_path(db)
    db.execute("CREATE TABLE other AS TABLE e; SELECT smcs_build('other')")
    db.execute("INSERT INTO e VALUES (1, 2); INSERT INTO other VALUES (1, 2)")
    writer = connect(options=SERIALIZABLE)
    writer.execute("BEGIN")
    if reads:
        writer.execute("SELECT smcs_connectivity('e', '1')")
    writer.execute("INSERT INTO e VALUES (3, 1)")
    connect(options=SERIALIZABLE).execute(work)
    writer.execute("INSERT INTO e VALUES (3, 1); COMMIT")
    assert from_index(db) == TRIANGLE


def test_a_scheduled_rebuild_takes_no_part_in_conflicts(db, connect):
    """A reader of `e` would make the writer the middle one of three."""
    indexed_path(db)
    db.execute("CREATE TABLE other (n integer); SELECT smcs_build('e', track => false)")
    writer, third = connect(options=SERIALIZABLE), connect(options=SERIALIZABLE)
    writer.execute("BEGIN; TABLE other; INSERT INTO e VALUES (3, 1)")
    third.execute("INSERT INTO other VALUES (1)")
    third.execute("CALL smcs_maintain()")
    writer.execute("COMMIT")
    assert value(db, "SELECT count(*) FROM e") == 3


@pytest.mark.parametrize("relation", ["e", "v"])
@pytest.mark.parametrize("order", ["reads first", "writes first"])
def test_write_skew_through_an_index_is_still_caught(db, connect, relation, order):
    indexed_path(db)
    db.execute("CREATE VIEW v AS TABLE e; SELECT smcs_build('v', track => true)")
    sessions = [connect(options=SERIALIZABLE), connect(options=SERIALIZABLE)]
    steps = [f"SELECT smcs_connectivity('{relation}', '1')", "INSERT INTO e VALUES (3, 1)"]
    with pytest.raises(errors.SerializationFailure):
        for step in ["BEGIN", *steps[::1 if order == "reads first" else -1], "COMMIT"]:
            for session in sessions:
                session.execute(step)


def test_vacuum_truncates_none_of_the_tables(db):
    """Replaying the lock that it would take cancels queries on a standby."""
    sizes = """SELECT relname, pg_relation_size(oid), pg_relation_size(reltoastrelid) FROM pg_class
        WHERE relnamespace = 'smcs_internal'::regnamespace AND relkind = 'r' ORDER BY 1"""
    db.execute("""CREATE UNLOGGED TABLE e AS SELECT n AS source, -n AS target
            FROM generate_series(1, 5000) n; SELECT smcs_build('e');
        INSERT INTO e SELECT n, n + 1 FROM generate_series(1, 30000) n""")
    db.execute("DROP TABLE e")
    before = rows(db, sizes)
    assert before[0][0] == "changes" and before[0][2] > 0
    db.execute("VACUUM " + ", ".join(f"smcs_internal.{name}" for name, _, _ in before))
    assert rows(db, sizes) == before


@pytest.mark.parametrize("relation", ["hidden.e", "hidden.v"])
def test_an_owner_without_usage_on_the_schema(db, relation):
    create_roles(db, "keeper")
    db.execute(f"""CREATE SCHEMA hidden; CREATE TABLE hidden.e (source integer, target integer);
        CREATE VIEW hidden.v AS TABLE hidden.e;
        ALTER TABLE hidden.e OWNER TO keeper; ALTER VIEW hidden.v OWNER TO keeper;
        INSERT INTO hidden.e VALUES (1, 2); SELECT smcs_build('{relation}', track => true);
        INSERT INTO hidden.e VALUES (2, 3)""")
    assert from_index(db, relation) == PATH
    assert rows(db, "SELECT smcs_check(%s)", [relation]) == []


def test_a_writer_needs_no_lock_on_a_live_view_or_its_other_tables(db, connect):
    indexed_path(db)
    db.execute("""CREATE TABLE other (LIKE e); CREATE VIEW v AS TABLE e UNION ALL TABLE other;
                  SELECT smcs_build('v', track => true)""")
    db.execute("BEGIN; TRUNCATE other; ALTER VIEW v RENAME other TO third")
    connect(options="-c lock_timeout=5s").execute("INSERT INTO e VALUES (3, 1)")
    db.execute("ROLLBACK")
    assert from_index(db, "v") == TRIANGLE
