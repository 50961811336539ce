"""What a transaction does itself, in the catalogs or to rows not logged yet, is never missed."""

import pytest

from edge_oracle import PATH, TRIANGLE, edges, from_index, indexed_path, selected, state
from operations import rows, value

UNSEEN = """ALTER TABLE e DISABLE TRIGGER smcs_track_rows; INSERT INTO e VALUES {};
    ALTER TABLE e ENABLE ALWAYS TRIGGER smcs_track_rows;"""
TWO_PARENTS = """CREATE TABLE e (source integer, target integer); CREATE TABLE flagged (gone bool);
    CREATE TABLE child () INHERITS (e, flagged);
    INSERT INTO child VALUES (1, 2, false), (2, 3, false), (3, 1, true); SELECT smcs_build('e')"""


@pytest.mark.parametrize("start", ["", "SAVEPOINT a;", "SAVEPOINT a; SAVEPOINT b;"])
@pytest.mark.parametrize("repair", ["SELECT smcs_refresh();", "SELECT smcs_refresh('e');",
                                    "SAVEPOINT c; SELECT smcs_build('e'); RELEASE c;"])
def test_triggers_are_switched_off_again_after_a_repair(db, start, repair):
    indexed_path(db)
    db.execute(f"BEGIN; {start} {UNSEEN.format('(3, 4)')} {repair}")
    db.execute(f"{UNSEEN.format('(3, 1)')} COMMIT")
    assert state(db)[0] == "invalid"
    assert edges(db) == selected(db)


def test_indexes_made_in_one_transaction_keep_their_shared_triggers(db):
    db.execute("""BEGIN; CREATE TABLE e (source integer, target integer);
        CREATE VIEW v AS TABLE e; SAVEPOINT a;
        SELECT smcs_build('e'); SELECT smcs_build('v', track => true);
        INSERT INTO e VALUES (1, 2), (2, 3); COMMIT""")
    assert from_index(db) == from_index(db, "v") == PATH


@pytest.mark.parametrize("replacement", [
    "FUNCTION top() RETURNS integer IMMUTABLE RETURN 2",
    "FUNCTION beneath() RETURNS integer IMMUTABLE RETURN 2",
    "FUNCTION step(integer, integer) RETURNS integer IMMUTABLE RETURN $1 + $2 + 7",
    "AGGREGATE total(integer) (SFUNC = step, STYPE = integer, INITCOND = 7)"])
def test_a_function_is_replaced_after_the_build(db, replacement):
    indexed_path(db)
    db.execute(f"""BEGIN; CREATE FUNCTION beneath() RETURNS integer IMMUTABLE RETURN 9;
        CREATE FUNCTION top() RETURNS integer IMMUTABLE RETURN beneath();
        CREATE FUNCTION step(integer, integer) RETURNS integer IMMUTABLE RETURN $1 + $2;
        CREATE AGGREGATE total(integer) (SFUNC = step, STYPE = integer, INITCOND = 0);
        CREATE VIEW v AS SELECT source, target FROM e GROUP BY 1, 2 HAVING total(target) <= top();
        SELECT smcs_build('v'); CREATE OR REPLACE {replacement}; COMMIT""")
    assert edges(db, "v") == selected(db, "v") == [(1, 2)]


@pytest.mark.parametrize("name", ["a", "z"], ids=["before ours", "after ours"])
@pytest.mark.parametrize("then", ["", "SELECT smcs_refresh('e');"], ids=["pending", "refreshed"])
def test_a_cursor_opened_in_a_trigger(db, name, then):
    indexed_path(db)
    db.execute(f"""CREATE FUNCTION open_cursor() RETURNS trigger LANGUAGE plpgsql AS $$
        DECLARE later refcursor := 'later';
        BEGIN OPEN later FOR SELECT source, target FROM smcs_edges('e') ORDER BY 1, 2; RETURN NULL;
        END $$;
        CREATE TRIGGER {name} AFTER INSERT ON e FOR EACH ROW EXECUTE FUNCTION open_cursor()""")
    db.execute(f"BEGIN; INSERT INTO e VALUES (3, 1); {then}")
    assert rows(db, "FETCH ALL later") == TRIANGLE


@pytest.mark.parametrize("then", [
    "SELECT smcs_build('e')", "SAVEPOINT s; SELECT smcs_build('e')",
    "SAVEPOINT s; SELECT smcs_drop('e'); ROLLBACK TO s"])
def test_a_write_through_another_parent(db, then):
    db.execute(TWO_PARENTS)
    db.execute(f"BEGIN; DELETE FROM flagged WHERE gone; {then}; COMMIT")
    assert from_index(db) == PATH


def test_a_cursor_after_a_write_through_another_parent(db):
    db.execute(TWO_PARENTS)
    db.execute("""BEGIN; DELETE FROM flagged WHERE gone;
        DECLARE later CURSOR FOR SELECT count(*) FROM smcs_edges('e');
        INSERT INTO e VALUES (8, 9)""")
    assert value(db, "FETCH later") == 2


@pytest.mark.parametrize("kept", [True, False], ids=["rolled back", "for good"])
def test_a_drop_from_a_trigger_while_rows_wait(db, kept):
    """The view's index shares the triggers, so the drop needn't touch the table."""
    indexed_path(db)
    db.execute(f"""CREATE VIEW v AS TABLE e; SELECT smcs_build('v', track => true);
        CREATE FUNCTION drop_it() RETURNS trigger LANGUAGE plpgsql AS $$ BEGIN
            PERFORM smcs_drop('e'); PERFORM 1 / {int(not kept)}; RETURN NULL;
        EXCEPTION WHEN division_by_zero THEN RETURN NULL; END $$;
        CREATE TRIGGER z AFTER INSERT ON e FOR EACH ROW EXECUTE FUNCTION drop_it()""")
    db.execute("INSERT INTO e VALUES (3, 1)")
    assert (from_index if kept else edges)(db) == TRIANGLE
    assert value(db, "SELECT count(DISTINCT edges_table) FROM smcs_internal.changes") == 1 + kept


def test_a_cached_parallel_plan_in_a_trigger(db):
    indexed_path(db)
    db.execute("""CREATE TABLE batch WITH (parallel_workers = 2) AS SELECT 1 AS node FROM
            generate_series(1, 2000); ANALYZE batch; CREATE TABLE seen (k integer);
        SET parallel_setup_cost = 0; SET parallel_tuple_cost = 0; SET enable_memoize = off;
        SET parallel_leader_participation = off;
        PREPARE weakest AS SELECT min(k) FROM batch, smcs_connectivity('e', ARRAY[node]) k;
        CREATE FUNCTION weakest() RETURNS SETOF integer LANGUAGE plpgsql AS $$ BEGIN
            RETURN QUERY SELECT min(k) FROM batch, smcs_connectivity('e', ARRAY[node]) k; END $$;
        CREATE FUNCTION note() RETURNS trigger LANGUAGE plpgsql AS $$
            DECLARE k integer := (SELECT weakest());
            BEGIN INSERT INTO seen VALUES (k); RETURN NULL; END $$;
        CREATE TRIGGER z AFTER INSERT ON e FOR EACH ROW EXECUTE FUNCTION note()""")
    assert "Gather" in str(rows(db, "EXPLAIN EXECUTE weakest"))
    assert value(db, "SELECT weakest()") == 1
    db.execute("INSERT INTO e VALUES (3, 1)")
    assert value(db, "TABLE seen") == 2
