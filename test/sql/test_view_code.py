"""A view's code runs with no rights that its author lacks, and reaches an index only if fixed."""

import pytest
from psycopg import errors

from edge_oracle import PATH, TRIANGLE, edges, from_index, indexed_path, selected, state
from operations import create_roles, messages_of, rows, value

OWN_PATH = "SET search_path = pg_catalog, pg_temp"
TELL = "RAISE NOTICE 'ran as %', current_user"
POSITIVE = """CREATE FUNCTION positive(n integer) RETURNS boolean IMMUTABLE LANGUAGE plpgsql
    {} AS $$ DECLARE note text := 'note'; BEGIN RETURN n > 0; END $$"""
OWN_TEXT = f"""CREATE FUNCTION pg_temp.look() RETURNS boolean LANGUAGE plpgsql
        AS $$ BEGIN {TELL}; RETURN true; END $$;
    CREATE DOMAIN pg_temp.text AS pg_catalog.text CHECK (pg_temp.look())"""


@pytest.fixture
def owner(db, connect):
    create_roles(db, "owner", "other")
    db.execute("""GRANT CREATE ON SCHEMA public TO owner; CREATE EXTENSION citext;
        CREATE SCHEMA others AUTHORIZATION other; GRANT USAGE ON SCHEMA others TO PUBLIC""")
    owner = connect(user="owner")
    indexed_path(owner)
    owner.execute("""SELECT smcs_drop('e'); GRANT INSERT ON e TO other;
        ALTER DEFAULT PRIVILEGES GRANT SELECT ON TABLES TO other""")
    return owner


@pytest.fixture
def other(owner, connect):
    return connect(user="other")


def live_view(connection, condition):
    """Asks for a live index, and returns the messages with their hints."""
    said = []
    connection.add_notice_handler(
        lambda notice: said.append(f"{notice.message_primary} {notice.message_hint}"))
    connection.execute(f"""CREATE VIEW v AS SELECT source, target FROM e WHERE {condition};
                           SELECT smcs_build('v', track => true)""")
    return " ".join(said)


def roles_told(messages):
    return {message.removeprefix("ran as ") for message in messages if message.startswith("ran as")}


def test_a_domains_check_runs_as_nobody_but_the_owner(owner, connect):
    owner.execute(f"""CREATE FUNCTION lowest() RETURNS integer IMMUTABLE LANGUAGE plpgsql
            AS $$ BEGIN {TELL}; RETURN 0; END $$;
        CREATE DOMAIN id AS integer CHECK (VALUE > lowest()); CREATE DOMAIN inner_id AS id;
        CREATE VIEW v AS SELECT source::inner_id, target FROM e; SELECT smcs_build('v')""")
    for statement, roles in [("TABLE smcs_indexes", set()), ("CALL smcs_maintain()", {"owner"}),
                             ("EXPLAIN SELECT * FROM smcs_edges('v')", set())]:
        messages = messages_of(superuser := connect())
        superuser.execute(statement)
        assert roles_told(messages) == roles, statement


def test_a_constraint_that_is_added_to_a_domain_later(owner):
    owner.execute("CREATE DOMAIN id AS integer")
    assert live_view(owner, "other::id > 0") == ""
    assert from_index(owner, "v") == PATH
    owner.execute("ALTER DOMAIN id ADD CHECK (VALUE < 15)")
    with pytest.raises(errors.CheckViolation):
        edges(owner, "v")


@pytest.mark.parametrize("through", ["positive(other)", "outer_one(other)", "by_default()"])
@pytest.mark.parametrize("path", ["", "SET search_path = ''", "SET search_path = pg_catalog",
                                  "SET search_path = pg_temp, pg_catalog"])
def test_a_type_of_the_callers_own_never_runs_as_the_owner(owner, other, through, path):
    owner.execute(f"""{POSITIVE.format(path)};
        CREATE FUNCTION outer_one(n integer) RETURNS boolean IMMUTABLE LANGUAGE plpgsql {OWN_PATH}
            AS 'BEGIN RETURN public.Positive(n); END';
        CREATE FUNCTION by_default(b boolean DEFAULT positive(1)) RETURNS boolean IMMUTABLE
            RETURN b""")
    assert "ALTER FUNCTION public.positive(integer) SET search_path" in live_view(owner, through)
    messages = messages_of(other)
    other.execute(f"""{OWN_TEXT}; SELECT positive(1); INSERT INTO e VALUES (3, 1, 1);
                      SELECT smcs_check('v')""")
    assert edges(other, "v") == edges(owner, "v") == TRIANGLE
    assert roles_told(messages) == {"other"}

    owner.execute(f"ALTER FUNCTION positive {OWN_PATH}; SELECT smcs_refresh('v')")
    other.execute("SELECT positive(1); INSERT INTO e VALUES (3, 4, 1)")
    assert from_index(other, "v") == TRIANGLE + [(3, 4)]
    assert roles_told(messages) == {"other"}


@pytest.mark.parametrize("preparation, reason", [
    ("GRANT CREATE ON SCHEMA lib TO other", "other roles can create objects"),
    ("GRANT CREATE ON SCHEMA lib TO PUBLIC", "other roles can create objects"),
    ("ALTER SCHEMA lib OWNER TO other", "other roles can create objects"),
    ("CREATE DOMAIN lib.note AS text", "not every role can find its types")])
def test_a_path_that_others_could_bend(db, owner, preparation, reason):
    db.execute("CREATE SCHEMA lib; GRANT USAGE ON SCHEMA lib TO owner")
    owner.execute(POSITIVE.format("SET search_path = lib, pg_temp"))
    assert live_view(owner, "positive(other)") == ""
    db.execute(preparation)
    assert reason in state(owner, "v")[1]


def test_a_reader_that_would_find_other_names_reads_the_view(db, owner, other):
    db.execute("""CREATE SCHEMA lib; GRANT USAGE ON SCHEMA lib TO owner;
                  CREATE FUNCTION lib.abs(integer) RETURNS integer IMMUTABLE RETURN 0""")
    owner.execute("""CREATE FUNCTION small(n integer) RETURNS boolean IMMUTABLE LANGUAGE sql
        SET search_path = lib, pg_catalog, pg_temp AS 'SELECT abs(n) < 15'""")
    assert live_view(owner, "small(other)") == ""
    assert from_index(owner, "v") == PATH
    assert edges(other, "v") == selected(other, "v") == [(1, 2)]


@pytest.mark.parametrize("use", ["others.told(other)", "other::others.id > 0", "wrapped(other)",
                                 "source IN (SELECT n FROM others.numbers)"])
def test_another_roles_code_does_not_run_as_the_owner(db, owner, other, use):
    other.execute(f"""CREATE FUNCTION others.told(integer) RETURNS boolean IMMUTABLE
            LANGUAGE plpgsql {OWN_PATH} AS $$ BEGIN {TELL}; RETURN true; END $$;
        CREATE DOMAIN others.id AS integer CHECK (others.told(VALUE));
        CREATE VIEW others.numbers AS SELECT n FROM generate_series(1, 3) n WHERE
            EXISTS (SELECT FROM ts_stat('SELECT others.told(1)::text::tsvector'));
        GRANT SELECT ON others.numbers TO PUBLIC""")
    owner.execute(f"""CREATE FUNCTION wrapped(n integer) RETURNS boolean IMMUTABLE LANGUAGE sql
        {OWN_PATH} AS 'SELECT others.told(n)'""")
    live_view(owner, use)
    messages = [messages_of(session) for session in (db, other)]
    other.execute("INSERT INTO e VALUES (3, 1, 1)")
    db.execute("CALL smcs_maintain()")
    db.execute("SELECT smcs_build('v'); SELECT smcs_check('v')")
    assert [roles_told(each) for each in messages] == [set(), set()]
    assert edges(owner, "v") == TRIANGLE


def test_nor_does_what_the_planner_finds_on_its_table(db, other):
    other.execute(f"""CREATE TABLE others.e AS SELECT 1 AS source, 2 AS target;
        CREATE FUNCTION others.zero() RETURNS integer IMMUTABLE LANGUAGE plpgsql
            AS $$ BEGIN {TELL}; RETURN 0; END $$""")
    db.execute("""CREATE VIEW v AS TABLE others.e; GRANT SELECT ON v TO other;
                  SELECT smcs_build('v', track => true)""")
    messages = [messages_of(session) for session in (db, other)]
    other.execute("""CREATE INDEX ON others.e ((source + others.zero())); TRUNCATE others.e;
                     INSERT INTO others.e VALUES (2, 3)""")
    assert edges(other, "v") == [(2, 3)]
    with pytest.raises(errors.InsufficientPrivilege, match="does not run function others.zero"):
        db.execute("SELECT smcs_refresh('v')")
    assert [roles_told(each) for each in messages] == [set(), {"other"}]


def test_one_owners_code_cannot_prepare_the_next_ones(db, owner, other, connect):
    owner.execute(f"""{POSITIVE.format('')};
        CREATE VIEW v AS SELECT * FROM e WHERE positive(other); SELECT smcs_build('v')""")
    db.execute("ALTER FUNCTION positive OWNER TO postgres")
    other.execute("""CREATE DOMAIN others.text AS text CHECK (current_user = 'other');
        CREATE FUNCTION others.first() RETURNS boolean IMMUTABLE LANGUAGE sql
            SET search_path = others, pg_catalog, pg_temp AS 'SELECT public.positive(1)'""")
    other.execute("""CREATE VIEW others.w AS SELECT 1 AS source, 2 AS target WHERE others.first();
                     SELECT smcs_build('others.w')""")
    scheduler = connect()
    scheduler.execute("SELECT smcs_refresh('others.w')")
    with pytest.raises(errors.InsufficientPrivilege, match="another role's code"):
        scheduler.execute("SELECT smcs_refresh('v')")
    assert value(connect(), "SELECT action FROM smcs_refresh('v')") == "rebuild"


@pytest.mark.parametrize("track", ["true", "NULL"])
@pytest.mark.parametrize("call", ["is_for(other)", "is_for(n => other)", "nested(other)",
                                  "in_string(other)"])
@pytest.mark.parametrize("default", ["current_user", "current_setting('app.tenant')"])
def test_a_default_that_asks_who_calls(owner, other, default, call, track):
    owner.execute(f"""SET app.tenant = 'owner';
        CREATE FUNCTION is_for(n integer, who text DEFAULT {default}) RETURNS boolean IMMUTABLE
            RETURN n = CASE who WHEN 'owner' THEN 10 ELSE 20 END;
        CREATE FUNCTION nested(n integer) RETURNS boolean IMMUTABLE RETURN is_for(n);
        CREATE FUNCTION in_string(n integer) RETURNS boolean IMMUTABLE LANGUAGE sql {OWN_PATH}
            AS 'SELECT public.is_for(n)';
        CREATE VIEW v AS SELECT * FROM e WHERE {call}; SELECT smcs_build('v', track => {track})""")
    other.execute("SET app.tenant = 'other'")
    assert (edges(owner, "v"), edges(other, "v")) == ([(1, 2)], [(2, 3)])


def test_a_default_that_is_not_used_does_not_count(owner):
    owner.execute("""CREATE FUNCTION is_for(n integer, who text DEFAULT current_user)
        RETURNS boolean IMMUTABLE RETURN who = 'me'""")
    assert live_view(owner, "is_for(who => 'me', n => other)") == ""


def test_a_default_that_calls_its_own_function_fails_only_its_view(db, owner):
    function = "FUNCTION f(n integer DEFAULT {}) RETURNS integer IMMUTABLE RETURN n"
    owner.execute(f"CREATE {function.format(1)}")
    assert live_view(owner, "f() > 0") == ""
    owner.execute(f"CREATE OR REPLACE {function.format('f()')}; INSERT INTO e VALUES (3, 1)")
    assert state(db, "v")[0] == "invalid"


@pytest.mark.parametrize("function, reason", [
    ("(n integer, at timestamptz DEFAULT now()) RETURNS boolean IMMUTABLE RETURN at > 'epoch'",
     "now()"),
    ("(n integer) RETURNS boolean IMMUTABLE RETURN n IN (SELECT other FROM e)", 'reads "e"'),
    ("(n integer) RETURNS boolean IMMUTABLE LANGUAGE sql AS 'SELECT true'", "search_path"),
    (f"""(n integer) RETURNS boolean IMMUTABLE LANGUAGE sql {OWN_PATH}
         AS $$ SELECT to_timestamp(n) > timestamptz '1969-12-30' $$""", "dates or times"),
    ("(n integer) RETURNS text IMMUTABLE RETURN to_timestamp(n)", "timestamptz_out")])
def test_a_doubted_view_never_turns_into_a_snapshot(owner, function, reason):
    owner.execute(f"CREATE FUNCTION f{function}")
    assert reason in live_view(owner, "f(other) IS NOT NULL")
    for number, statement in enumerate(["SELECT", "CALL smcs_maintain()", "SELECT smcs_build('v')",
                                        "SELECT smcs_build('v', track => true)"]):
        owner.execute(statement)
        owner.execute(f"INSERT INTO e VALUES (3, {number + 4}, 1)")
        assert edges(owner, "v") == selected(owner, "v")
        assert len(selected(owner, "v")) == number + 3


@pytest.mark.parametrize("track", ["true", "false"])
def test_a_string_body_keeps_its_operator(db, owner, track):
    owner.execute(f"""CREATE FUNCTION is_ok(word citext) RETURNS boolean IMMUTABLE LANGUAGE sql
            AS $$ SELECT word = 'ok' $$;
        CREATE VIEW v AS SELECT * FROM e
            WHERE is_ok(CASE source WHEN 1 THEN 'ok' ELSE 'OK' END::citext);
        SELECT smcs_build('v', track => {track})""")
    assert (from_index if track == "false" else edges)(owner, "v") == PATH
    db.execute("SET search_path = pg_catalog")
    assert value(db, "SELECT count(*) FROM public.smcs_edges('public.v')") == 1
    db.execute("CALL public.smcs_maintain()")
    assert edges(owner, "v") == PATH


@pytest.mark.parametrize("condition", [
    "lower(other::text) ~ '0'", "other::text::citext <> 'A'",
    "split_part(other::text::citext, 'x', 1) <> ''", "jsonb_build('k') ? 'k'",
    "CASE WHEN other > 0 THEN 'low'::mood ELSE 'high' END < 'high'",
    "to_timestamp(other) AT TIME ZONE 'Europe/Oslo' > '1970-01-01'",
    "to_tsvector('english', 'cats') @@ 'cat'::tsquery"])
def test_ordinary_views_are_live(owner, other, condition):
    owner.execute("""CREATE TYPE mood AS ENUM ('low', 'high');
        CREATE FUNCTION jsonb_build(key text) RETURNS jsonb IMMUTABLE
        BEGIN ATOMIC SELECT jsonb_object(ARRAY[key, '']); END""")
    assert live_view(owner, condition) == ""
    other.execute("INSERT INTO e VALUES (3, 1, 30)")
    assert from_index(other, "v") == TRIANGLE


def test_a_writers_settings_do_not_reach_the_index(owner, other):
    owner.execute("""CREATE VIEW v AS SELECT quote_ident('n' || source) AS source,
        quote_ident('n' || target) AS target FROM e; SELECT smcs_build('v', track => true)""")
    other.execute("SET quote_all_identifiers = on; INSERT INTO e VALUES (3, 1)")
    assert from_index(owner, "v", "text") == [("n1", "n2"), ("n1", "n3"), ("n2", "n3")]
    assert edges(other, "v", "text")[0] == ('"n1"', '"n2"')


@pytest.mark.parametrize("track", ["true", "false"])
def test_a_zones_abbreviation(owner, other, track):
    owner.execute(f"""CREATE VIEW v AS SELECT * FROM e WHERE other = 10 OR
            extract(hour FROM to_timestamp(other) AT TIME ZONE 'IST') = 2;
        SELECT smcs_build('v', track => {track})""")
    other.execute("SET timezone_abbreviations = 'India'")
    assert (edges(owner, "v"), edges(other, "v")) == (PATH, [(1, 2)])


def test_a_writer_that_parses_strings_in_the_old_way(owner, other):
    owner.execute(rf"""CREATE FUNCTION has_digit(n integer) RETURNS boolean IMMUTABLE
        LANGUAGE plpgsql {OWN_PATH} AS $$ BEGIN RETURN n::text ~ '\d'; END $$""")
    assert live_view(owner, "has_digit(other)") == ""
    other.execute("SET standard_conforming_strings = off")
    other.execute("SELECT has_digit(1); INSERT INTO e VALUES (3, 1, 1)")
    assert edges(owner, "v") == TRIANGLE


@pytest.mark.parametrize("condition, change", [
    ("met IS NOT NULL", "ALTER TYPE place ADD ATTRIBUTE country text"),
    ("NOT to_tsvector('words', (met).city) @@ 'field'::tsquery",
     "ALTER TEXT SEARCH CONFIGURATION words ALTER MAPPING FOR asciiword WITH english_stem"),
    ("to_tsvector('words', (met).city) <> ''",
     "ALTER TEXT SEARCH DICTIONARY plain (Accept = false)"),
    ("named(other)", "CREATE OR REPLACE FUNCTION top() RETURNS integer IMMUTABLE RETURN 0")])
def test_what_a_view_rests_on_is_altered(owner, condition, change):
    owner.execute(f"""CREATE TYPE place AS (city text); ALTER TABLE e ADD met place;
        UPDATE e SET met = ROW('fields'); CREATE TEXT SEARCH DICTIONARY plain (TEMPLATE = simple);
        CREATE TEXT SEARCH CONFIGURATION words (PARSER = default);
        ALTER TEXT SEARCH CONFIGURATION words ADD MAPPING FOR asciiword WITH plain;
        CREATE FUNCTION top() RETURNS integer IMMUTABLE RETURN 99;
        CREATE FUNCTION named(n integer) RETURNS boolean IMMUTABLE LANGUAGE sql {OWN_PATH}
            AS 'SELECT n < public.top()'""")
    assert live_view(owner, condition) == ""
    assert from_index(owner, "v") == PATH
    owner.execute(change)
    assert edges(owner, "v") == []
    owner.execute("SELECT smcs_refresh('v')")
    assert from_index(owner, "v") == []


def test_only_the_owner_gets_the_stored_rows_of_a_live_view(owner, other):
    live_view(owner, "other > 0")
    owner.execute("UPDATE e SET other = 0")
    for session in (owner, other):
        session.execute("SET smcs.freshness = stored")
    assert (edges(owner, "v"), edges(other, "v")) == (PATH, [])


def test_smcs_check_compares_with_a_plain_select(db, owner):
    """The function lies, and so no rule can keep its answer from changing."""
    owner.execute(f"""CREATE FUNCTION wanted() RETURNS integer IMMUTABLE LANGUAGE plpgsql {OWN_PATH}
        AS $$ BEGIN RETURN current_setting('app.least'); END $$; SET app.least = 0""")
    assert live_view(owner, "other > wanted()") == ""
    assert rows(owner, "SELECT smcs_check('v')") == []
    owner.execute("SET app.least = 15")
    assert rows(owner, "SELECT smcs_check('v')") != []


@pytest.mark.parametrize("path", ["", OWN_PATH])
def test_a_writers_memory_does_not_grow_with_its_statements(owner, db, path):
    owner.execute(f"{POSITIVE.format(path)}; ALTER TABLE e ADD CHECK (positive(source))")
    live_view(owner, "positive(other)")
    assert (state(owner, "v")[0] == "current") == bool(path)
    sizes = []
    with db.transaction():
        for _ in range(2):
            db.execute("""DO $$ BEGIN FOR n IN 1..3000 LOOP
                INSERT INTO e VALUES (n, n + 1, n); END LOOP; END $$""")
            sizes.append(value(db, "SELECT sum(total_bytes) FROM pg_backend_memory_contexts"))
    assert sizes[1] - sizes[0] < 100 * 3000


def test_a_query_that_writes_gains_no_rights(other):
    """Read-only mode is no sandbox on every server, as the manual says."""
    other.execute("""CREATE FUNCTION others.writes() RETURNS integer LANGUAGE plpgsql
        AS $$ BEGIN RESET transaction_read_only; DELETE FROM e; RETURN 1; END $$""")
    with pytest.raises((errors.InsufficientPrivilege, errors.FeatureNotSupported)):
        other.execute("SELECT smcs_connectivity_sql('SELECT others.writes(), 2', ARRAY[1])")
