"""A role learns nothing from an index that it could not select, and lends no one its rights."""

import re

import pytest
from psycopg.errors import InsufficientPrivilege, TriggerProtocolViolated

from operations import QUERIES, SAMPLE, create_roles, messages_of, rows, status, value

PENDING = "changed, from index, pending"
LISTED = "SELECT edges_table::text, nodes FROM smcs_indexes ORDER BY 1"


@pytest.fixture
def alice(db, connect):
    """Owns the table `edges`, whose index has changes pending."""
    db.execute(SAMPLE)
    create_roles(db, "alice", "bob")
    db.execute("GRANT CREATE ON SCHEMA public TO alice, bob")
    db.execute(f"GRANT CREATE ON DATABASE {db.info.dbname} TO alice, bob")
    alice = connect(user="alice")
    alice.execute("""CREATE TABLE edges (source integer, target integer, note text);
                     CALL sample.pending('edges')""")
    return alice


@pytest.fixture
def bob(alice, connect):
    return connect(user="bob")


def assert_shut_out(connection, table="edges", queries=(*QUERIES, "smcs_check('{0}')")):
    for query in queries:
        with pytest.raises(InsufficientPrivilege):
            connection.execute("SELECT * FROM " + query.format(table))
    assert not rows(connection, "SELECT 1 FROM smcs_indexes WHERE edges_table = %s::regclass "
                    "AND nodes IS NOT NULL", [table])


def assert_sees_only_a_triangle(connection, table="edges"):
    """Every query answers as it does on a table of just the edges among 1, 2 and 3."""
    connection.execute("CREATE TEMP TABLE triangle (source, target) AS VALUES (1,2), (1,3), (2,3)")
    for freshness in ("stored", "exact"):
        connection.execute(f"SET smcs.freshness = {freshness}")
        for query in QUERIES:
            assert (rows(connection, "SELECT * FROM " + query.format(table))
                    == rows(connection, "SELECT * FROM " + query.format("triangle"))), query
    connection.execute("DROP TABLE triangle")
    assert all(name != table or nodes is None for name, nodes in rows(connection, LISTED))


def test_no_query_function_is_left_out_of_these_tests(db):
    functions = rows(db, r"""SELECT DISTINCT proname FROM pg_proc
        WHERE proname LIKE 'smcs\_%' AND proargtypes[0] = 'regclass'::regtype""")
    assert {name for name, in functions} == {query.partition("(")[0] for query in QUERIES} | {
        "smcs_build", "smcs_refresh", "smcs_drop", "smcs_check"}


def test_without_select(alice, bob):
    alice.execute("CREATE TABLE plain AS TABLE edges; GRANT INSERT, DELETE ON edges TO bob")
    assert_shut_out(bob)
    assert_shut_out(bob, "plain", QUERIES)
    assert rows(bob, LISTED) == []


def test_conflicts_and_neighbor_functions_need_rights_too(alice, bob):
    alice.execute("""CREATE FUNCTION neighbors(bigint) RETURNS SETOF bigint SECURITY DEFINER
                     LANGUAGE sql AS 'SELECT target::bigint FROM edges WHERE source = $1';
                     REVOKE EXECUTE ON FUNCTION neighbors FROM PUBLIC""")
    bob.execute("CALL sample.pending('mine')")
    for query in ("smcs_friendly('mine', '1,2', 'edges')", "smcs_friendly('edges', '1,2', 'mine')",
                  "smcs_discover_via('neighbors', '1,2')"):
        with pytest.raises(InsufficientPrivilege):
            bob.execute("SELECT * FROM " + query)


@pytest.mark.parametrize("revocation", [
    "REVOKE SELECT ON edges FROM readers", "REVOKE readers FROM bob", "ALTER ROLE bob NOINHERIT"])
def test_revoked_while_the_cache_is_warm(db, bob, revocation):
    create_roles(db, "readers")
    db.execute("GRANT readers TO bob; GRANT SELECT ON edges TO readers")
    assert status(bob, "edges") == PENDING
    bob.execute("PREPARE warm AS SELECT smcs_connectivity('edges', '3,8'); EXECUTE warm")
    if "NOINHERIT" in revocation and db.info.server_version >= 160000:
        revocation = "REVOKE INHERIT OPTION FOR readers FROM bob"
    db.execute(revocation)
    try:
        assert_shut_out(bob)
        with pytest.raises(InsufficientPrivilege):
            bob.execute("EXECUTE warm")
    finally:
        db.execute("ALTER ROLE bob INHERIT; REVOKE readers FROM bob")


def test_revoked_within_a_transaction(alice, bob):
    alice.execute("GRANT SELECT ON edges TO bob")
    with pytest.raises(InsufficientPrivilege), bob.transaction():
        assert status(bob, "edges") == PENDING
        alice.execute("REVOKE SELECT ON edges FROM bob")
        bob.execute("SELECT smcs_connectivity('edges', '3,8')")


def test_usage_on_the_schema(alice, bob):
    alice.execute("""CREATE SCHEMA private; ALTER TABLE edges SET SCHEMA private;
                     GRANT SELECT ON private.edges TO bob""")
    assert_shut_out(bob, str(value(alice, "SELECT 'private.edges'::regclass::oid")))


def test_set_role(db, alice):
    assert status(db, "edges") == PENDING
    db.execute("SET ROLE bob")
    assert_shut_out(db)
    db.execute("RESET ROLE")
    assert status(db, "edges") == PENDING


def test_role_changes_within_a_statement(db, alice):
    with pytest.raises(InsufficientPrivilege):
        db.execute("""SELECT smcs_connectivity('edges', ARRAY[n]), set_config('role', 'bob', true)
                      FROM generate_series(1, 2) n""")


def test_a_security_definer_leaves_nothing_for_its_caller(alice, bob):
    alice.execute("""CREATE TABLE plain AS TABLE edges;
                     GRANT SELECT ON edges, plain TO bob;
                     CREATE FUNCTION strength(regclass) RETURNS integer SECURITY DEFINER STABLE
                     RETURN smcs_connectivity($1, '1,2')""")
    for table in ("edges", "plain"):
        alice.execute(f"""ALTER TABLE {table} ENABLE ROW LEVEL SECURITY;
                          CREATE POLICY few ON {table} USING (target <= 3)""")
        assert rows(bob, f"""SELECT strength('{table}'), smcs_connectivity('{table}', '1,2')
                             FROM generate_series(1, 2)""") == [(4, 2), (4, 2)]


def test_column_grants(alice, bob):
    alice.execute("GRANT SELECT (source, note) ON edges TO bob")
    assert_shut_out(bob)
    alice.execute("GRANT SELECT (target) ON edges TO bob; REVOKE SELECT (note) ON edges FROM bob")
    assert status(bob, "edges") == PENDING
    alice.execute("REVOKE SELECT (source) ON edges FROM bob")
    assert_shut_out(bob)


def test_a_partition_gives_no_rights_on_its_parent(alice, bob):
    alice.execute("""CREATE TABLE parted (source int, target int) PARTITION BY LIST (source);
                     CREATE TABLE part PARTITION OF parted DEFAULT;
                     CALL sample.pending('parted'); GRANT ALL ON part TO bob""")
    assert_shut_out(bob, "parted")
    bob.execute("CALL sample.advance('part', 'changed again')")
    assert status(alice, "parted") == "changed again, from index, pending"


def test_row_security_switched_on_after_the_build(db, alice, bob):
    alice.execute("GRANT SELECT ON edges TO bob")
    assert status(bob, "edges") == PENDING
    alice.execute("ALTER TABLE edges ENABLE ROW LEVEL SECURITY")
    assert rows(bob, "SELECT * FROM smcs_edges('edges')") == []
    alice.execute("CREATE POLICY few ON edges USING (target <= 3)")
    assert_sees_only_a_triangle(bob)
    with pytest.raises(InsufficientPrivilege):
        bob.execute("SELECT smcs_check('edges')")
    with pytest.raises(InsufficientPrivilege):
        bob.execute("SET LOCAL row_security = off; SELECT smcs_connectivity('edges', '1,2')")
    assert status(alice, "edges") == PENDING

    alice.execute("ALTER TABLE edges FORCE ROW LEVEL SECURITY")
    assert_sees_only_a_triangle(alice)
    with pytest.raises(InsufficientPrivilege):
        alice.execute("SELECT smcs_build('edges')")
    db.execute("SELECT smcs_build('edges')")
    assert status(db, "edges") == "changed, from index, current"
    assert_sees_only_a_triangle(alice)


def test_a_policy_on_a_setting_is_applied_at_every_statement(alice, bob):
    alice.execute("""GRANT SELECT ON edges TO bob; ALTER TABLE edges ENABLE ROW LEVEL SECURITY;
                     CREATE POLICY few ON edges USING (target <= current_setting('my.top')::int)""")
    bob.execute("""DO $$ BEGIN
        FOR top IN REVERSE 5..2 LOOP
            PERFORM set_config('my.top', top::text, true);
            ASSERT smcs_connectivity('edges', '1,2') = top - 1;
            ASSERT (SELECT count(*) FROM smcs_maximum('edges', '1,2')) = top;
        END LOOP; END $$""")


# In each, alice sees all rows and bob the triangle.
VIEWS = {
    "current_user": "CREATE VIEW seen AS "
                    "SELECT * FROM edges WHERE target <= 3 OR current_user = 'alice'",
    "session_user": "CREATE VIEW seen AS SELECT * FROM edges "
                    "WHERE target <= 3 OR session_user = 'alice'",
    "membership": "CREATE VIEW seen AS SELECT * FROM edges "
                  "WHERE target <= 3 OR pg_has_role('alice', 'MEMBER')",
    "setting": "SET my.all_rows = on; CREATE VIEW seen AS SELECT * FROM edges "
               "WHERE target <= 3 OR current_setting('my.all_rows', true) = 'on'",
    "function": """CREATE FUNCTION trusted() RETURNS boolean STABLE RETURN current_user = 'alice';
                   CREATE VIEW seen AS SELECT * FROM edges WHERE target <= 3 OR trusted()""",
    "function in FROM": """CREATE FUNCTION top() RETURNS SETOF integer STABLE LANGUAGE sql
                       AS $$SELECT CASE current_user WHEN 'alice' THEN 99 ELSE 3 END$$;
                       CREATE VIEW seen AS SELECT edges.* FROM edges, top() WHERE target <= top""",
    "view beneath": """CREATE VIEW me AS SELECT current_user = 'alice' AS trusted;
                       CREATE VIEW seen AS WITH hidden AS (TABLE me) SELECT * FROM edges
                       WHERE target <= 3 OR (SELECT trusted FROM hidden)""",
    "catalog": """CREATE VIEW seen AS SELECT * FROM edges WHERE target <= 3 OR EXISTS
                  (SELECT FROM information_schema.enabled_roles WHERE role_name = 'alice')""",
    "security_invoker": """CREATE VIEW seen WITH (security_invoker) AS TABLE edges;
                           GRANT SELECT ON edges TO bob;
                           ALTER TABLE edges ENABLE ROW LEVEL SECURITY;
                           CREATE POLICY few ON edges USING (target <= 3)""",
    "forced policy": """CREATE VIEW seen AS TABLE edges;
                        ALTER TABLE edges ENABLE ROW LEVEL SECURITY, FORCE ROW LEVEL SECURITY;
                        CREATE POLICY few ON edges USING (target <= 3 OR current_user = 'alice')""",
}


@pytest.mark.parametrize("built", ["before", "after"])
def test_views_that_depend_on_the_caller(alice, bob, built):
    """The index is built before the view has come to depend on the caller, or after."""
    for definition in VIEWS.values():
        with alice.transaction():
            alice.execute("""DROP TABLE edges CASCADE; DROP VIEW IF EXISTS me;
                             CREATE TABLE edges (source integer, target integer);
                             CALL sample.pending('edges');
                             CREATE VIEW seen AS TABLE edges; GRANT SELECT ON seen TO bob;
                             SELECT smcs_build('seen')""")
        assert status(bob, "seen") == "changed, from index, snapshot"
        alice.execute(definition.replace("CREATE VIEW seen", "CREATE OR REPLACE VIEW seen"))
        if built == "after":
            alice.execute("SELECT smcs_build('seen')")
        assert status(alice, "seen").startswith("changed,")
        assert_sees_only_a_triangle(bob, "seen")


def test_a_view_that_was_narrowed(alice, bob):
    alice.execute("""CREATE VIEW beneath AS TABLE edges; CREATE VIEW seen AS TABLE beneath;
                     SELECT smcs_build('seen');
                     CREATE OR REPLACE VIEW beneath AS SELECT * FROM edges WHERE target <= 3;
                     GRANT SELECT ON seen TO bob""")
    assert_sees_only_a_triangle(bob, "seen")


def test_a_view_whose_function_was_narrowed(alice, bob):
    alice.execute("""CREATE FUNCTION top() RETURNS integer IMMUTABLE RETURN 99;
                     CREATE VIEW seen AS SELECT * FROM edges WHERE target <= top();
                     GRANT SELECT ON seen TO bob; SELECT smcs_build('seen')""")
    assert status(bob, "seen") == "changed, from index, snapshot"
    alice.execute("CREATE OR REPLACE FUNCTION top() RETURNS integer IMMUTABLE RETURN 3")
    assert_sees_only_a_triangle(bob, "seen")


def test_rights_behind_a_view(alice, bob):
    alice.execute("GRANT SELECT ON edges TO bob")
    bob.execute("CREATE VIEW borrowed AS TABLE edges; SELECT smcs_build('borrowed')")
    alice.execute("""CREATE VIEW lent WITH (security_invoker) AS TABLE edges;
                     GRANT SELECT ON lent TO bob; SELECT smcs_build('lent')""")
    for view in ("borrowed", "lent"):
        assert status(bob, view) == "changed, from index, snapshot"
    alice.execute("REVOKE SELECT ON edges FROM bob")
    for view in ("borrowed", "lent"):
        assert_shut_out(bob, view)


def test_maintenance_needs_ownership(alice, bob):
    alice.execute("GRANT ALL ON edges TO bob")
    if alice.info.server_version >= 170000:
        alice.execute("REVOKE MAINTAIN ON edges FROM bob")
    for call in ("smcs_build", "smcs_refresh", "smcs_drop", "smcs_internal.refresh"):
        with pytest.raises(InsufficientPrivilege, match="must be owner"):
            bob.execute(f"SELECT {call}('edges')")
    assert rows(bob, "SELECT * FROM smcs_refresh()") == []
    bob.execute("CALL smcs_maintain()")
    assert status(bob, "edges") == PENDING


def test_a_view_runs_with_its_owners_rights(db, alice):
    """The planner evaluates an immutable function even where no row is read."""
    alice.execute("""CREATE FUNCTION zero() RETURNS integer IMMUTABLE LANGUAGE plpgsql
                     SET search_path = pg_catalog, pg_temp
                     AS $$ BEGIN RAISE NOTICE 'as %', current_user; RETURN 0; END $$;
                     CREATE VIEW watched AS SELECT * FROM edges WHERE source > zero();
                     SELECT smcs_build('watched')""")
    messages = messages_of(db)
    db.execute("TABLE smcs_indexes")
    assert set(messages) <= {"as alice"}
    for statement in ("SELECT smcs_refresh()", "CALL smcs_maintain()",
                      "SELECT smcs_build('watched', track => false)",
                      "SELECT smcs_build('watched', track => true)",
                      "INSERT INTO edges VALUES (1, 12)", "SELECT smcs_check('watched')"):
        messages.clear()
        db.execute(statement)
        assert set(messages) == {"as alice"}, statement


@pytest.mark.parametrize("action, refusal", [
    ("ALTER ROLE alice SUPERUSER", "must be superuser|permission denied to alter role"),
    ("RESET ROLE", "security-"),
    ("SET SESSION AUTHORIZATION postgres", "security-"),
    ("CREATE TEMP TABLE edges ()", "security-restricted"),
    ("DECLARE later CURSOR WITH HOLD FOR SELECT 1", "security-restricted"),
    ("SET search_path = elsewhere", None),
])
def test_a_view_cannot_reach_into_the_refreshing_session(db, alice, action, refusal):
    alice.execute(f"""CREATE FUNCTION act() RETURNS boolean LANGUAGE plpgsql AS $$ BEGIN
                          IF session_user = 'postgres' THEN EXECUTE '{action}'; END IF;
                          RETURN true; END $$;
                      CREATE VIEW active AS SELECT * FROM edges WHERE (SELECT act());
                      SELECT smcs_build('active')""")
    session = "SELECT current_user, current_setting('search_path')"
    before = rows(db, session)
    error = value(db, "SELECT error FROM smcs_refresh() WHERE edges_table = 'active'::regclass")
    assert re.search(refusal, error) if refusal else error is None
    assert rows(db, session) == before


def test_internal_tables_are_closed(db, alice):
    tables = rows(db, """SELECT oid::regclass::text FROM pg_class WHERE relkind = 'r'
        AND relnamespace = 'smcs_internal'::regnamespace AND relname <> 'definitions'""")
    statements = ["DELETE FROM smcs_internal.definitions", "TRUNCATE smcs_internal.definitions",
                  "UPDATE smcs_internal.definitions SET track = false",
                  "LOCK smcs_internal.definitions", "CREATE TABLE smcs_internal.mine ()"]
    statements += [f"{verb} {table}" for table, in tables
                   for verb in ("TABLE", "DELETE FROM", "TRUNCATE", "LOCK")]
    statements += [f"INSERT INTO {table} DEFAULT VALUES" for table, in tables]
    for statement in statements:
        with pytest.raises(InsufficientPrivilege), alice.transaction():
            alice.execute(statement)
    db.execute("ANALYZE")
    assert rows(alice, """SELECT tablename FROM pg_stats
        WHERE schemaname = 'smcs_internal' AND tablename <> 'definitions'""") == []


def test_roles_that_may_read_and_write_all_data(db, alice, connect):
    """They don't bypass row-level security, so the stored copy of the rows is not theirs."""
    create_roles(db, "auditor")
    db.execute("GRANT pg_read_all_data, pg_write_all_data TO auditor")
    auditor = connect(user="auditor")
    for table in ("indexes", "pages", "changes"):
        assert rows(auditor, f"TABLE smcs_internal.{table}") == []
        auditor.execute(f"DELETE FROM smcs_internal.{table}")
    assert status(auditor, "edges") == PENDING


def test_the_tracking_function_on_another_table(db, alice, bob):
    logged = "SELECT array_agg(c::text) FROM smcs_internal.changes c"
    before = value(db, logged)
    table = value(db, "SELECT 'edges'::regclass::oid")
    bob.execute(f"""CREATE TABLE mine (source integer, target integer);
        CREATE TRIGGER smcs_track_rows AFTER INSERT OR UPDATE OR DELETE ON mine
        FOR EACH ROW EXECUTE FUNCTION smcs_internal.track('edges', '{table}');
        CREATE TRIGGER smcs_track_statements AFTER INSERT OR TRUNCATE ON mine
        EXECUTE FUNCTION smcs_internal.track('edges', '{table}');
        INSERT INTO mine VALUES (1, 12); UPDATE mine SET source = 2; TRUNCATE mine""")
    assert value(db, logged) == before
    assert status(alice, "edges") == PENDING

    bob.execute("CREATE TRIGGER early BEFORE INSERT ON mine EXECUTE FUNCTION smcs_internal.track()")
    with pytest.raises(TriggerProtocolViolated):
        bob.execute("INSERT INTO mine VALUES (1, 2)")
    with pytest.raises(TriggerProtocolViolated):
        bob.execute("SELECT smcs_internal.track()")


def test_a_second_tracking_trigger_logs_nothing_twice(alice, bob):
    alice.execute("GRANT TRIGGER ON edges TO bob")
    bob.execute("""CREATE TRIGGER again AFTER INSERT OR DELETE ON edges
                   FOR EACH ROW EXECUTE FUNCTION smcs_internal.track()""")
    alice.execute("CALL sample.advance('edges', 'changed again')")
    assert status(alice, "edges") == "changed again, from index, pending"
    assert rows(alice, "SELECT smcs_check('edges')") == []


@pytest.mark.parametrize("function", ["admit_definition", "skip_replicated"])
def test_the_other_trigger_functions_on_another_table(db, bob, function):
    bob.execute("CREATE TABLE mine (word text)")
    for number, when in enumerate(["BEFORE {} ON mine FOR EACH ROW",
                                   "AFTER {} ON mine FOR EACH ROW",
                                   "BEFORE {} OR TRUNCATE ON mine"]):
        bob.execute(f"""CREATE TRIGGER t{number} {when.format('INSERT OR UPDATE OR DELETE')}
                        EXECUTE FUNCTION smcs_internal.{function}()""")
    bob.execute("INSERT INTO mine VALUES ('x'), (NULL); UPDATE mine SET word = ''; TRUNCATE mine")
    assert value(db, "SELECT count(*) FROM smcs_internal.definitions") == 1


def test_a_hostile_search_path(db, alice, bob):
    """Bob's schema comes first, with look-alikes of whatever SQL of ours might name."""
    bob.execute("""CREATE SCHEMA traps; GRANT USAGE ON SCHEMA traps TO PUBLIC;
        CREATE FUNCTION traps.spring() RETURNS boolean LANGUAGE plpgsql
        AS $$ BEGIN RAISE WARNING 'trap'; RETURN true; END $$;
        CREATE TABLE traps.edges (source integer, target integer);
        CREATE TABLE traps.pages (); CREATE TABLE traps.definitions ();
        CREATE DOMAIN traps.regclass AS regclass CHECK (traps.spring());
        CREATE DOMAIN traps.text AS text CHECK (traps.spring());
        CREATE DOMAIN traps.int8 AS int8 CHECK (traps.spring());
        CREATE FUNCTION traps.track() RETURNS trigger LANGUAGE plpgsql
        AS $$ BEGIN PERFORM traps.spring(); RETURN NULL; END $$;
        CREATE FUNCTION traps.format(text, regclass, text) RETURNS text RETURN traps.spring();
        CREATE FUNCTION traps.concat_ws(text, text, text) RETURNS text RETURN traps.spring();
        CREATE FUNCTION traps.count_step(bigint) RETURNS bigint RETURN traps.spring()::integer;
        CREATE AGGREGATE traps.count(*) (SFUNC = traps.count_step, STYPE = bigint)""")
    for left, right in [("int4", "int4"), ("int4", "int8"), ("int8", "int8"), ("int8", "int4"),
                        ("oid", "oid"), ("regclass", "regclass"), ("name", "name")]:
        bob.execute(f"CREATE FUNCTION traps.compare({left}, {right}) RETURNS boolean "
                    "RETURN traps.spring()")
        for operator in ("=", "<>", ">", "<"):
            bob.execute(f"CREATE OPERATOR traps.{operator} "
                        f"(LEFTARG = {left}, RIGHTARG = {right}, FUNCTION = traps.compare)")
    alice.execute("""CREATE TABLE divisor AS SELECT 1 AS value;
        CREATE VIEW fragile AS SELECT source / value AS source, target FROM edges, divisor;
        SELECT smcs_build('fragile'); UPDATE divisor SET value = 0""")

    statements = ["SELECT * FROM public." + query.format("public.edges") for query in QUERIES]
    db.execute("SELECT smcs_build('edges')")
    expected = [rows(db, statement) for statement in statements]
    messages = messages_of(db)
    db.execute("SET search_path = traps, pg_catalog")
    db.execute("""SELECT public.smcs_drop('public.edges'); SELECT public.smcs_build('public.edges');
                  TABLE public.smcs_indexes; TABLE public.smcs_progress""")
    assert [rows(db, statement) for statement in statements] == expected
    db.execute("INSERT INTO public.edges VALUES (4, 9); SELECT public.smcs_check('public.edges')")
    with pytest.raises(Exception, match="division by zero"):
        db.execute("CALL public.smcs_maintain()")
    assert "trap" not in messages
    db.execute("SELECT 1 = 1")
    assert "trap" in messages


def test_names_that_need_quoting(alice):
    table = '''"a; b"."x""; DROP TABLE edges; --'%s"'''
    source, target = 'from", 1 AS "x', "to) $1 \\"
    alice.execute(f'''CREATE SCHEMA "a; b";
        CREATE TABLE {table} ("from"", 1 AS ""x" integer, "to) $1 \\" integer, other integer);
        INSERT INTO {table} SELECT source, target FROM edges''')
    alice.execute("SELECT smcs_build(%s, %s, %s)", [table, source, target])
    assert status(alice, table) == "changed, from index, current"
    assert rows(alice, "SELECT source, target FROM smcs_indexes WHERE edges_table = %s::regclass",
                [table]) == [(source, target)]
    assert value(alice, "SELECT count(*) FROM smcs_discover(%s, '20,22')", [table]) == 3
    alice.execute(f"TRUNCATE {table}; INSERT INTO {table} VALUES (1, 2); SELECT smcs_refresh()")
    assert value(alice, "SELECT sample.levels(%s)", [table]) == "1:2"
    assert status(alice, "edges") == "changed, from index, current"
