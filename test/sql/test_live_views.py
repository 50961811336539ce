"""An index on a view with track => true follows the tables beneath, or says why it can't."""

import random

import pytest
from psycopg import errors

from edge_oracle import PATH, TRIANGLE, edges, from_index, indexed_path, selected, state
from operations import create_roles, rows, value

TIES = """CREATE TABLE ties (id serial, a integer, b bigint, weight float8, status text, tag uuid,
        host inet, deleted_at timestamptz) PARTITION BY HASH (a);
    CREATE TABLE even PARTITION OF ties FOR VALUES WITH (MODULUS 2, REMAINDER 0);
    CREATE TABLE odd (deleted_at timestamptz, host inet, tag uuid, status text, weight float8,
        b bigint, a integer, id integer NOT NULL);
    ALTER TABLE ties ATTACH PARTITION odd FOR VALUES WITH (MODULUS 2, REMAINDER 1);
    CREATE EXTENSION citext;
    CREATE FUNCTION doubled(n bigint, by integer DEFAULT 2) RETURNS bigint IMMUTABLE
        LANGUAGE plpgsql SET search_path = pg_catalog, pg_temp AS 'BEGIN RETURN n * by; END';
    CREATE VIEW undeleted AS SELECT * FROM ties WHERE deleted_at IS NULL"""

VIEWS = {
    "heavy": "SELECT a, b FROM ties WHERE weight > 0.5",
    "accepted": "SELECT b, a FROM undeleted WHERE status IN ('Ok', 'fine') ORDER BY id",
    "two_kinds": "SELECT 'c' || a, 'p' || b FROM ties",
    "tagged": "SELECT tag || '!', status || a FROM even",
    "any_case": "SELECT lower(status), a::text FROM ties WHERE status::citext <> 'OK'",
    "hosts": "SELECT host(host), weight::text FROM ties",
    "computed": "SELECT doubled(a), CASE WHEN b > 3 THEN b END "
                "FROM (TABLE undeleted) t WHERE a <> 2",
    "mixed": "SELECT a, b FROM ties UNION ALL (SELECT b, a + 1 FROM odd WHERE weight < 0.3 "
             "UNION ALL SELECT 0::numeric, a::smallint FROM undeleted)",
    "constant": "SELECT 1, 2 FROM ties",
    "over_union": "SELECT source + 1, target FROM mixed WHERE target > 2",
}

OBSTACLES = {
    "SELECT e.source, o.target FROM e JOIN other o USING (other)": 'a join of "e" with "other"',
    "SELECT e.source, other.target FROM e, other": 'a join of "e" with "other"',
    "SELECT source, target FROM e WHERE now() > '2000-01-01'": "now()",
    "SELECT source, target FROM e WHERE current_date > '2000-01-01'": "current time",
    "SELECT concat(source) AS source, target::text FROM e": "concat(",
    "SELECT source, target FROM e WHERE source IN (SELECT source FROM other)": "subquery",
    "SELECT DISTINCT source, target FROM e": "DISTINCT",
    "SELECT source, max(target) AS target FROM e GROUP BY 1": "GROUP BY",
    "SELECT source, target FROM e LIMIT 5": "LIMIT",
    "SELECT source, rank() OVER (ORDER BY target) AS target FROM e": "window",
    "SELECT source, generate_series(1, target) AS target FROM e": "returns a set",
    "WITH w AS (TABLE e) TABLE w": "WITH",
    "TABLE e UNION TABLE other": "UNION without ALL",
    "TABLE e EXCEPT ALL TABLE other": "EXCEPT",
    "TABLE e UNION ALL SELECT 1, 2, 3": "without a table",
    "SELECT source, tableoid::integer AS target FROM e": "system column",
    "SELECT * FROM e TABLESAMPLE bernoulli (50)": "TABLESAMPLE",
    "TABLE frozen": '"frozen" is a materialized view',
    "SELECT n AS source, 1 AS target FROM generate_series(1, 3) n": "not a table",
}


def notices_of(connection):
    notices = []
    connection.add_notice_handler(lambda notice: notices.append(
        (notice.severity, notice.message_primary, notice.message_hint)))
    return notices


def triggers(connection):
    return value(connection, "SELECT count(*) FROM pg_trigger WHERE tgname LIKE 'smcs\\_track%'")


def random_write(choice):
    values = {"a": choice.randrange(8), "b": choice.choice([choice.randrange(8)] * 5 + ["NULL"]),
              "weight": round(choice.random(), 1), "host": f"'192.0.2.{choice.randrange(4)}'",
              "status": choice.choice(["'Ok'", "'ok'", "'fine'", "repeat('long', 9000)", "NULL"]),
              "tag": f"md5('{choice.randrange(3)}')::uuid",
              "deleted_at": choice.choice(["NULL", "NULL", "now()"])}
    column = choice.choice(list(values))
    some = f"id % 5 = {choice.randrange(5)}"
    return choice.choice(3 * [
        f"INSERT INTO ties ({', '.join(values)}) VALUES ({', '.join(map(str, values.values()))})",
        f"UPDATE ties SET {column} = {values[column]} WHERE {some}"] + [
        f"DELETE FROM {choice.choice(['ties', 'odd', 'undeleted'])} WHERE {some}",
        "SELECT smcs_refresh()"])


def test_every_kind_follows_random_writes(db, connect):
    db.execute(TIES)
    notices = notices_of(db)
    for name, query in VIEWS.items():
        db.execute(f"CREATE VIEW {name} (source, target) AS {query}")
        db.execute(f"SELECT smcs_build('{name}', track => true)")
    assert notices == []
    kinds = dict(rows(db, "SELECT edges_table::text, node_type::text FROM smcs_indexes"))
    writer = connect(options="-c extra_float_digits=-15 -c search_path=public,pg_catalog")
    choice = random.Random(1)
    nonempty = set()
    for step in range(150):
        writer.execute(random_write(choice))
        for name in VIEWS if step % 5 == 0 else []:
            assert sorted(from_index(db, name, kinds[name])) == selected(db, name), (step, name)
            nonempty |= {name} if selected(db, name) else set()
    assert nonempty == set(VIEWS)
    assert rows(db, "SELECT smcs_check(edges_table) FROM smcs_indexes") == []


def test_only_changes_of_the_view_are_logged(db):
    indexed_path(db)
    db.execute("CREATE VIEW v AS SELECT * FROM e WHERE other > 5")
    db.execute("SELECT smcs_build('v', track => true)")
    db.execute("UPDATE e SET other = other + 1; INSERT INTO e VALUES (3, 1, 0)")
    assert state(db, "v") == ("current", None)
    db.execute("UPDATE e SET other = 6")
    assert from_index(db, "v") == TRIANGLE
    db.execute("INSERT INTO e SELECT n, n + 1, n % 10 FROM generate_series(1, 40000) n")
    assert value(db, "SELECT pending_changes FROM smcs_indexes WHERE edges_table = 'v'::regclass"
                 ) == 1 + 16000
    assert edges(db, "v") == selected(db, "v")
    db.execute("TRUNCATE e; INSERT INTO e VALUES (1, 2, 9)")
    assert edges(db, "v") == [(1, 2)]


def test_obstacles_are_named(db):
    indexed_path(db)
    db.execute("CREATE TABLE other AS TABLE e; CREATE MATERIALIZED VIEW frozen AS TABLE e")
    notices = notices_of(db)
    for query, obstacle in OBSTACLES.items():
        db.execute(f"CREATE VIEW v AS {query}; SELECT smcs_build('v', track => true)")
        assert notices[0][0] == "WARNING" and obstacle in notices[0][1], (query, notices)
        assert state(db, "v")[0] == "snapshot"
        db.execute("DROP VIEW v")
        notices.clear()


def test_track_says_what_a_view_gets_and_a_rebuild_keeps_it(db):
    db.execute("CREATE TABLE e (source integer, target integer); CREATE VIEW v AS TABLE e")
    notices = notices_of(db)
    for arguments, expected, told in [("", "snapshot", 1), ("", "snapshot", 1),
                                      (", track => true", "current", 0), ("", "current", 0),
                                      (", 'source', 'target'", "current", 0),
                                      (", track => false", "snapshot", 0)]:
        notices.clear()
        db.execute(f"SELECT smcs_build('v'{arguments}); SELECT smcs_refresh()")
        assert state(db, "v")[0] == expected
        assert ["track => true" in hint for _, _, hint in notices] == [True] * told
        assert triggers(db) == 2 * (expected == "current")


@pytest.mark.parametrize("removal", ["DROP VIEW v", "SELECT smcs_drop('v')", "DROP TABLE b CASCADE",
                                     "DELETE FROM smcs_internal.indexes; DROP VIEW v"])
def test_nothing_stays_behind(db, removal):
    db.execute("""CREATE TABLE a (source integer, target integer); CREATE TABLE b (LIKE a);
        CREATE VIEW v AS TABLE a UNION ALL TABLE b; CREATE VIEW w AS TABLE a;
        SELECT smcs_build('v', track => true), smcs_build('w', track => true);
        INSERT INTO a VALUES (1, 2)""")
    db.execute(removal)
    assert triggers(db) == 2
    db.execute("SELECT smcs_refresh(); INSERT INTO a VALUES (2, 3)")
    assert from_index(db, "w") == PATH
    db.execute("DROP VIEW w")
    assert triggers(db) == 0
    for table in ("definitions", "indexes", "pages", "changes"):
        assert rows(db, f"TABLE smcs_internal.{table}") == []


@pytest.fixture
def owner(db, connect):
    create_roles(db, "owner", "writer")
    db.execute("GRANT CREATE ON SCHEMA public TO owner, writer")
    owner = connect(user="owner")
    indexed_path(owner)
    owner.execute("GRANT INSERT ON e TO writer")
    return owner


def test_a_failing_expression_costs_the_index_and_not_the_write(owner, connect):
    owner.execute("""CREATE VIEW v AS SELECT * FROM e WHERE 100 / other > 0;
        GRANT SELECT ON v TO writer; SELECT smcs_build('v', track => true)""")
    writer = connect(user="writer")
    writer.execute("INSERT INTO e VALUES (3, 1, 1), (3, 4, 0)")
    assert from_index(owner) == TRIANGLE + [(3, 4)]
    assert state(owner, "v") == ("invalid", "an expression failed on a row: division by zero")
    assert "division" not in state(writer, "v")[1]
    assert rows(owner, "SELECT error FROM smcs_refresh() WHERE action = 'failed'") == [
        ("division by zero",)]
    owner.execute("DELETE FROM e WHERE other = 0")
    assert edges(owner, "v") == TRIANGLE
    owner.execute("SELECT smcs_refresh()")
    assert from_index(owner, "v") == TRIANGLE


def test_a_cancel_in_an_expression_does_fail_the_write(owner):
    owner.execute("""CREATE FUNCTION slow(n integer) RETURNS boolean IMMUTABLE LANGUAGE plpgsql
            SET search_path = pg_catalog, pg_temp
            AS 'BEGIN PERFORM pg_sleep((n = 0)::integer * 60); RETURN true; END';
        CREATE VIEW v AS SELECT * FROM e WHERE slow(other);
        SELECT smcs_build('v', track => true)""")
    with pytest.raises(errors.QueryCanceled):
        owner.execute("SET LOCAL statement_timeout = 100; INSERT INTO e VALUES (3, 1, 0)")
    assert from_index(owner, "v") == PATH


def test_expressions_run_as_the_owner_and_out_of_the_writers_reach(db, owner, connect):
    owner.execute("""CREATE FUNCTION told(n integer) RETURNS integer IMMUTABLE LANGUAGE plpgsql
            SET search_path = pg_catalog, pg_temp AS $$ BEGIN RAISE NOTICE 'as %', current_user;
            PERFORM set_config('work_mem', '99', false); RETURN abs(n); END $$;
        REVOKE EXECUTE ON FUNCTION told FROM PUBLIC;
        CREATE VIEW v AS SELECT told(source) AS source, target + told(0) AS target FROM e;
        SELECT smcs_build('v', track => true)""")
    connect(user="writer").execute("CREATE FUNCTION abs(integer) RETURNS integer RETURN 99")
    for writer in (connect(user="writer"), db):
        notices = notices_of(writer)
        writer.execute("SET search_path = public, pg_catalog; INSERT INTO e VALUES (-3, 1)")
        assert {message for _, message, _ in notices} == {"as owner"}
        assert rows(writer, "SELECT current_user, current_setting('work_mem')") == [
            (writer.info.user, "4MB")]
    assert from_index(owner, "v") == TRIANGLE


def test_the_views_owner_must_own_the_tables(db, owner, connect):
    owner.execute("GRANT ALL ON e TO writer")
    other = connect(user="writer")
    notices = notices_of(other)
    other.execute("CREATE VIEW v AS TABLE e; SELECT smcs_build('v', track => true)")
    assert 'the table "e" belongs to "owner"' in notices[0][1]
    assert state(other, "v")[0] == "snapshot"


def test_a_former_owner_sees_no_more_rows(db, owner):
    owner.execute("""CREATE FUNCTION told(n integer) RETURNS boolean IMMUTABLE LANGUAGE plpgsql
            SET search_path = pg_catalog, pg_temp
            AS $$ BEGIN RAISE NOTICE 'saw %', n; RETURN true; END $$;
        CREATE VIEW v AS SELECT * FROM e WHERE told(other);
        SELECT smcs_build('v', track => true)""")
    assert state(db, "v") == ("current", None)
    notices = notices_of(db)
    db.execute("ALTER TABLE e OWNER TO postgres; INSERT INTO e VALUES (3, 1, 42)")
    assert notices == []
    with pytest.raises(errors.InsufficientPrivilege):
        edges(owner, "v")
    db.execute("ALTER TABLE e OWNER TO owner")
    assert edges(owner, "v") == TRIANGLE


@pytest.mark.parametrize("change", [
    "CREATE OR REPLACE FUNCTION top() RETURNS integer IMMUTABLE RETURN {}",
    "CREATE OR REPLACE VIEW beneath AS SELECT * FROM e WHERE other < top() + {} - 99"])
def test_a_definition_that_is_changed_and_put_back(db, change):
    indexed_path(db)
    db.execute("""CREATE FUNCTION top() RETURNS integer IMMUTABLE RETURN 99;
        CREATE VIEW beneath AS SELECT * FROM e WHERE other < top();
        CREATE VIEW v AS TABLE beneath""")
    db.execute(change.format(99))
    db.execute("SELECT smcs_build('v', track => true)")
    db.execute(change.format(15))
    assert state(db, "v") == (
        "invalid", "the view, its owner or a function that it calls has changed")
    db.execute("INSERT INTO e VALUES (3, 1, 30)")
    assert edges(db, "v") == [(1, 2)]
    db.execute(change.format(99))
    assert edges(db, "v") == TRIANGLE
    db.execute("SELECT smcs_refresh('v')")
    assert from_index(db, "v") == TRIANGLE


def test_a_refresh_never_turns_a_live_view_stale(db):
    indexed_path(db)
    db.execute("""CREATE VIEW v AS TABLE e; SELECT smcs_build('v', track => true);
                  CREATE OR REPLACE VIEW v AS SELECT DISTINCT * FROM e""")
    assert state(db, "v") == ("invalid", "the view can no longer be followed: it has DISTINCT")
    notices = notices_of(db)
    db.execute("CALL smcs_maintain()")
    assert [(level, "DISTINCT" in message) for level, message, _ in notices] == [("WARNING", True)]
    db.execute("INSERT INTO e VALUES (3, 1)")
    assert edges(db, "v") == TRIANGLE
    db.execute("CREATE OR REPLACE VIEW v AS TABLE e; SELECT smcs_refresh('v')")
    assert state(db, "v") == ("current", None)


def test_renames_change_nothing(db):
    indexed_path(db)
    db.execute("""CREATE VIEW v AS SELECT * FROM e WHERE other > 0;
        SELECT smcs_build('v', track => true);
        ALTER TABLE e RENAME source TO first; ALTER TABLE e RENAME target TO source;
        ALTER TABLE e RENAME TO f; ALTER VIEW v RENAME TO w; INSERT INTO f VALUES (3, 1, 1)""")
    assert from_index(db, "w") == TRIANGLE


def test_views_in_a_circle(db):
    indexed_path(db)
    db.execute("""CREATE VIEW v AS TABLE e; SELECT smcs_build('v', track => true);
        CREATE OR REPLACE VIEW v AS TABLE v UNION ALL TABLE v; INSERT INTO e VALUES (3, 1)""")
    assert "nested" in state(db, "v")[1]
    assert from_index(db) == TRIANGLE


def test_what_0_1_0_stored_of_views_keeps_its_meaning(db):
    """The second is one that 0.1.0 did not use."""
    db.execute("DROP EXTENSION smcs; CREATE EXTENSION smcs VERSION '0.1.0'")
    indexed_path(db)
    db.execute("""CREATE VIEW v AS TABLE e;
        CREATE VIEW prefixed AS SELECT 'n' || source AS source, 'n' || target AS target FROM e;
        SELECT smcs_build('v', track => true), smcs_build('prefixed'); ALTER EXTENSION smcs UPDATE;
        SELECT smcs_refresh(); INSERT INTO e VALUES (3, 1)""")
    assert from_index(db, "v") == PATH
    assert len(edges(db, "prefixed", "text")) == 3
    db.execute("SELECT smcs_build('prefixed'); INSERT INTO e VALUES (3, 4)")
    assert len(from_index(db, "prefixed", "text")) == 3


def test_an_unused_index_does_not_become_a_snapshot_when_its_obstacle_goes(db):
    indexed_path(db)
    db.execute("""CREATE VIEW v AS TABLE e; CREATE TEMP TABLE own () INHERITS (e);
        SELECT smcs_build('v', track => true); DROP TABLE own; SELECT smcs_refresh();
        INSERT INTO e VALUES (3, 1)""")
    assert from_index(db, "v") == TRIANGLE
