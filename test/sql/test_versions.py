"""What PostgreSQL 16, 17 and 18 brought that touches tracking or privileges."""

import os
import re
import subprocess

import pytest
from psycopg import errors

from edge_oracle import PATH, TRIANGLE, edges, from_index, indexed_path, selected, state
from operations import QUERIES, SAMPLE, create_roles, rows, value


def needs(version):
    """The sandbox puts its server first on PATH."""
    found = "SMCS_SANDBOX" in os.environ and subprocess.check_output(["postgres", "-V"], text=True)
    return pytest.mark.skipif(bool(found) and int(re.search(r"\d+", found)[0]) < version,
                              reason=f"needs PostgreSQL {version}")


def follows(db, table, *writes):
    for write in writes:
        before = selected(db, table)
        db.execute(write)
        assert from_index(db, table) == selected(db, table) != before, write
    assert rows(db, f"SELECT smcs_check('{table}')") == []


@needs(16)
def test_a_member_builds_only_if_it_inherits(db, connect):
    create_roles(db, "holder", "heir", "switcher")
    indexed_path(db)
    db.execute("""ALTER TABLE e OWNER TO holder; GRANT holder TO heir WITH INHERIT TRUE, SET FALSE;
        GRANT holder TO switcher WITH INHERIT FALSE, SET TRUE""")
    heir, switcher = connect(user="heir"), connect(user="switcher")
    heir.execute("SELECT smcs_drop('e'); SELECT smcs_build('e')")
    assert edges(heir) == PATH
    for call in ("smcs_build", "smcs_refresh", "smcs_drop", "smcs_edges"):
        with pytest.raises(errors.InsufficientPrivilege):
            switcher.execute(f"SELECT {call}('e')")
    db.execute("REVOKE INHERIT OPTION FOR holder FROM heir")
    with pytest.raises(errors.InsufficientPrivilege):
        edges(heir)


@needs(16)
def test_a_live_view_ends_with_its_owners_inheritance(db):
    create_roles(db, "keeper", "viewer")
    db.execute("""CREATE TABLE e (source integer, target integer);
        INSERT INTO e VALUES (1, 2), (2, 3);
        CREATE VIEW v AS TABLE e; ALTER TABLE e OWNER TO keeper; ALTER VIEW v OWNER TO viewer;
        GRANT SELECT ON e TO viewer; GRANT keeper TO viewer WITH INHERIT TRUE;
        SELECT smcs_build('v', track => true)""")
    assert state(db, "v") == ("current", None)
    db.execute("GRANT keeper TO viewer WITH INHERIT FALSE; INSERT INTO e VALUES (1, 3)")
    db.execute("GRANT keeper TO viewer WITH INHERIT TRUE")
    assert (edges(db, "v"), state(db, "v")[0]) == (TRIANGLE, "invalid")


@needs(17)
@pytest.mark.parametrize("indexed", ["e", "v"])
@pytest.mark.parametrize("storage", ["STORED", pytest.param("VIRTUAL", marks=needs(18))])
def test_set_expression(db, storage, indexed):
    db.execute(f"""CREATE TABLE e (source integer,
            target integer GENERATED ALWAYS AS (source + 1) {storage});
        CREATE VIEW v AS TABLE e; INSERT INTO e VALUES (1), (2);
        SELECT smcs_build('{indexed}', track => true)""")
    assert from_index(db, indexed) == PATH
    db.execute("ALTER TABLE e ALTER target SET EXPRESSION AS (source + 100)")
    assert (edges(db, indexed), state(db, indexed)[0]) == ([(1, 101), (2, 102)], "invalid")
    db.execute("INSERT INTO e VALUES (3)")
    db.execute("ALTER TABLE e ALTER target SET EXPRESSION AS (source + 1)")
    assert (edges(db, indexed), state(db, indexed)[0]) == (PATH + [(3, 4)], "invalid")
    db.execute("SELECT smcs_refresh()")
    follows(db, indexed, "INSERT INTO e VALUES (7)")


@needs(17)
def test_set_expression_on_a_filter_a_partition_and_a_bystander(db):
    db.execute("""CREATE TABLE e (source integer,
            target integer GENERATED ALWAYS AS (source + 1) STORED,
            shown boolean GENERATED ALWAYS AS (source < 2) STORED) PARTITION BY LIST (source);
        CREATE TABLE part PARTITION OF e DEFAULT; CREATE VIEW v AS SELECT * FROM e WHERE shown;
        INSERT INTO e VALUES (1), (2); SELECT smcs_build('e');
        SELECT smcs_build('v', track => true)""")
    db.execute("ALTER TABLE e ALTER shown SET EXPRESSION AS (true)")
    assert from_index(db) == edges(db, "v") == PATH
    db.execute("SELECT smcs_refresh(); ALTER TABLE part ALTER target SET EXPRESSION AS (9)")
    assert edges(db) == edges(db, "v") == [(1, 9), (2, 9)]


@needs(17)
def test_merge_through_a_view_and_copy_that_skips_rows(db):
    indexed_path(db)
    db.execute("CREATE VIEW v AS SELECT * FROM e WHERE source < 50")
    db.execute("SELECT smcs_build('v', track => true)")
    follows(db, "v", """MERGE INTO v USING (VALUES (1, 5), (7, 8)) n (a, b) ON source = a
        WHEN MATCHED THEN UPDATE SET target = b WHEN NOT MATCHED THEN INSERT VALUES (a, b)
        WHEN NOT MATCHED BY SOURCE THEN DELETE RETURNING merge_action()""")
    with db.cursor().copy("COPY e (source, target) FROM STDIN (ON_ERROR ignore)") as copy:
        copy.write("8\t9\n9\tten\n")
    assert from_index(db) == from_index(db, "v") == [(1, 5), (7, 8), (8, 9)]


@needs(17)
@pytest.mark.parametrize("grant", ["MAINTAIN ON e", "pg_maintain"])
def test_maintain_is_enough_to_refresh_and_no_more(db, connect, grant):
    create_roles(db, "holder", "janitor")
    indexed_path(db)
    db.execute("ALTER TABLE e OWNER TO holder; INSERT INTO e VALUES (1, 3)")
    janitor = connect(user="janitor")
    with pytest.raises(errors.InsufficientPrivilege):
        janitor.execute("SELECT smcs_refresh('e')")
    assert rows(janitor, "SELECT * FROM smcs_refresh()") == []

    db.execute(f"GRANT {grant} TO janitor")
    assert value(janitor, "SELECT changes FROM smcs_refresh('e')") == 1
    db.execute("DROP TRIGGER smcs_track_rows ON e")
    janitor.execute("CALL smcs_maintain()")
    assert (from_index(db), state(db)) == (TRIANGLE, ("current", None))
    for call in ("smcs_build", "smcs_drop", "smcs_edges", "smcs_check"):
        with pytest.raises(errors.InsufficientPrivilege):
            janitor.execute(f"SELECT {call}('e')")
    assert rows(janitor, "SELECT * FROM smcs_indexes") == []
    db.execute(f"REVOKE {grant} FROM janitor")


@needs(17)
def test_a_maintainers_search_path_does_not_reach_the_owners_code(db, connect):
    create_roles(db, "holder", "janitor")
    db.execute("""CREATE TABLE e (source integer, target integer);
        INSERT INTO e VALUES (1, 2), (2, 3);
        CREATE FUNCTION size(n integer) RETURNS integer IMMUTABLE LANGUAGE plpgsql
            AS 'BEGIN RETURN abs(n); END';
        CREATE VIEW v AS SELECT size(source) AS source, target FROM e;
        ALTER TABLE e OWNER TO holder; ALTER VIEW v OWNER TO holder;
        GRANT MAINTAIN ON v TO janitor;
        SELECT smcs_build('v', track => false); INSERT INTO e VALUES (1, 3);
        CREATE SCHEMA mine; GRANT USAGE ON SCHEMA mine TO PUBLIC;
        CREATE FUNCTION mine.abs(integer) RETURNS integer RETURN 99""")
    janitor = connect(user="janitor", options="-c search_path=mine,pg_catalog,public")
    assert value(janitor, "SELECT action FROM smcs_refresh('v')") == "rebuild"
    assert value(janitor, "SELECT abs(1)") == 99
    assert edges(db, "v") == TRIANGLE
    db.execute("SET search_path = pg_catalog; DELETE FROM public.e")
    assert value(db, "SELECT count(*) FROM public.smcs_edges('public.v')") == len(TRIANGLE)


@pytest.mark.parametrize("indexed", [False, True])
def test_queries_in_materialized_views(db, indexed):
    """From 17 on these are filled with only pg_catalog on the search path."""
    db.execute(SAMPLE + "CALL sample.pending('edges')")
    if not indexed:
        db.execute("SELECT smcs_drop('edges')")
    db.execute("""CREATE FUNCTION around(node bigint) RETURNS SETOF bigint BEGIN ATOMIC
        SELECT source + target - node FROM edges WHERE node IN (source, target); END""")
    calls = [query.format("edges") for query in QUERIES] + [
        "smcs_discover_via('around', '{20,22}')",
        "smcs_maximum_sql('TABLE public.edges', '{3,8}')"]
    for call in calls:
        db.execute(f"CREATE MATERIALIZED VIEW kept AS SELECT c::text FROM {call} c")
        db.execute("REFRESH MATERIALIZED VIEW kept")
        assert sorted(rows(db, "TABLE kept")) == sorted(rows(db, f"SELECT c::text FROM {call} c"))
        db.execute("DROP MATERIALIZED VIEW kept")


@needs(17)
@pytest.mark.parametrize("command", [
    "ALTER TABLE e ALTER target TYPE bigint USING target + 10",
    "ALTER TABLE e SET UNLOGGED",
    "ALTER TABLE e RENAME other TO another",
    "ALTER TABLE e DROP target; ALTER TABLE e ADD target integer DEFAULT 7",
    "DROP TABLE e; CREATE TABLE e AS SELECT 5 AS source, 6 AS target"])
def test_without_event_triggers(db, command):
    indexed_path(db)
    db.execute(f"SET event_triggers = off; {command}; RESET event_triggers")
    assert edges(db) == selected(db)
    db.execute("CALL smcs_maintain()")
    assert edges(db) == selected(db)
    assert (value(db, "SELECT count(DISTINCT edges_table) FROM smcs_internal.pages")
            == value(db, "SELECT count(*) FROM smcs_indexes"))


@needs(17)
def test_check_finds_a_rewrite_that_no_event_trigger_saw(db):
    indexed_path(db)
    db.execute("SET event_triggers = off")
    db.execute("ALTER TABLE e ALTER target TYPE integer USING target + 10; RESET event_triggers")
    assert ("edges in the table but not in the index: 2",) in rows(db, "SELECT smcs_check('e')")
    db.execute("SELECT smcs_build('e')")
    assert from_index(db) == [(1, 12), (2, 13)]


@needs(18)
@pytest.mark.parametrize("source, target", [
    ("GENERATED ALWAYS AS (a)", "GENERATED ALWAYS AS (b)"),
    ("GENERATED ALWAYS AS (b + a)", "GENERATED ALWAYS AS (nullif(a * 7, 14))"),
    ("GENERATED ALWAYS AS (a) STORED", "GENERATED ALWAYS AS (0)"),
    ("DEFAULT 50", "GENERATED ALWAYS AS (tableoid::bigint + a)")])
@pytest.mark.parametrize("indexed", ["e", "v"])
def test_virtual_columns(db, source, target, indexed):
    db.execute(f"""CREATE TABLE e (a integer, source bigint {source}, b integer,
            target bigint {target}, shown boolean GENERATED ALWAYS AS (a <> 6));
        CREATE VIEW v AS SELECT source, target FROM e WHERE shown;
        INSERT INTO e (a, b) VALUES (1, 2); SELECT smcs_build('{indexed}', track => true)""")
    follows(db, indexed,
            "INSERT INTO e (a, b) VALUES (2, 3), (3, 4), (6, 7) RETURNING new.target",
            "UPDATE e SET a = a + 10 WHERE a > 2 RETURNING old.target, new.target",
            "DELETE FROM e WHERE a = 1 RETURNING old.*",
            """MERGE INTO e USING (VALUES (13), (30)) n (x) ON a = x WHEN MATCHED THEN DELETE
                WHEN NOT MATCHED THEN INSERT (a, b) VALUES (x, 1)
                RETURNING old.source, new.source""")


@needs(18)
@pytest.mark.parametrize("family", ["partitions", "children"])
def test_virtual_columns_differ_between_parent_and_child(db, family):
    db.execute(f"""CREATE TABLE e (source integer,
            target integer GENERATED ALWAYS AS (source + 1))
            {"PARTITION BY RANGE (source)" if family == "partitions" else ""};
        CREATE TABLE child (target integer GENERATED ALWAYS AS (source + 100), source integer);
        CREATE VIEW v AS TABLE e UNION ALL SELECT -source, target FROM child""")
    db.execute("ALTER TABLE e ATTACH PARTITION child DEFAULT" if family == "partitions"
               else "ALTER TABLE child INHERIT e")
    tables = ("e", "child", "v")
    for table in tables:
        db.execute(f"SELECT smcs_build('{table}', track => true)")
    for write in ("INSERT INTO child (source) VALUES (1), (2)", "INSERT INTO e VALUES (3)",
                  "UPDATE e SET source = source * 5", "DELETE FROM child WHERE source = 5"):
        db.execute(write)
        for table in tables:
            assert from_index(db, table) == selected(db, table), (write, table)
    db.execute("ALTER TABLE ONLY e ALTER target SET EXPRESSION AS (source + 2)")
    for table in tables:
        assert edges(db, table) == selected(db, table)


@needs(18)
def test_a_virtual_column_that_fails_costs_the_index_and_not_the_write(db):
    db.execute("""CREATE TABLE e (source integer,
            target integer GENERATED ALWAYS AS (12 / source));
        INSERT INTO e VALUES (2); SELECT smcs_build('e'); INSERT INTO e VALUES (0), (3)""")
    assert state(db) == ("invalid", "an expression failed on a row: division by zero")
    db.execute("DELETE FROM e WHERE source = 0")
    assert edges(db) == [(2, 6), (3, 4)]


@needs(18)
def test_returning_sees_the_graph_from_before_its_statement(db):
    indexed_path(db)
    assert rows(db, """UPDATE e SET target = 3 WHERE source = 1 RETURNING
        smcs_connectivity('e', ARRAY[old.source, old.target]),
        (SELECT count(*) FROM smcs_subgraph('e', ARRAY[new.source, new.target]))""") == [(1, 0)]
    assert from_index(db) == [(1, 3), (2, 3)]
