"""An index gives no role or connection rows that its own SELECT would not."""

import os

import pytest
from psycopg import errors

from edge_oracle import PATH, edges, from_index, indexed_path, selected, state
from operations import create_roles, rows


@pytest.fixture
def guest(db, connect):
    indexed_path(db)
    create_roles(db, "guest")
    db.execute("ALTER DEFAULT PRIVILEGES GRANT SELECT ON TABLES TO guest")
    return connect(user="guest")


@pytest.mark.parametrize("aggregate, use", [
    ("SFUNC = role_step", "GROUP BY 1, 2 HAVING shown(target)"),
    ("SFUNC = step, FINALFUNC = role_final", "GROUP BY 1, 2 HAVING shown(target)"),
    ("SFUNC = role_step",
     "WHERE (SELECT shown(e.target + 0 * n) OVER () FROM (VALUES (1)) one (n))")])
def test_an_aggregate_over_a_function_of_the_role(db, guest, aggregate, use):
    db.execute(f"""CREATE FUNCTION step(boolean, integer) RETURNS boolean IMMUTABLE RETURN $2 < 3;
        CREATE FUNCTION role_final(boolean) RETURNS boolean STABLE
            RETURN $1 OR current_user <> 'guest';
        CREATE FUNCTION role_step(boolean, integer) RETURNS boolean STABLE
            RETURN role_final(step($1, $2));
        CREATE AGGREGATE shown(integer) ({aggregate}, STYPE = boolean);
        CREATE VIEW v AS SELECT source, target FROM e {use}; SELECT smcs_build('v')""")
    assert edges(db, "v") == PATH
    assert edges(guest, "v") == [(1, 2)]


def test_a_domain_whose_check_asks_for_the_role(db, guest):
    db.execute("""CREATE DOMAIN guarded AS integer CHECK (current_user <> 'guest');
        CREATE VIEW v AS SELECT source::guarded, target FROM e; SELECT smcs_build('v')""")
    with pytest.raises(errors.CheckViolation):
        edges(guest, "v")


def test_a_temporary_child_beneath_a_view(db, connect):
    indexed_path(db)
    db.execute("""CREATE TEMP TABLE own () INHERITS (e); INSERT INTO own VALUES (7, 8);
        CREATE VIEW v AS TABLE e; SELECT smcs_build('v')""")
    assert edges(connect(), "v") == PATH
    assert edges(db, "v") == PATH + [(7, 8)]
    db.execute("DROP TABLE own")
    assert edges(db, "v") == PATH


@pytest.mark.parametrize("condition, setting", [
    ("(timestamptz '2020-01-01 00:00Z' + other * interval '1 hour')::date = '2020-01-01'",
     "TimeZone = 'Etc/GMT-5'"),
    ("length((other / 3.0::float8)::text) > 12 OR other = 10", "extra_float_digits = -5")])
def test_a_view_that_feels_a_setting(db, connect, condition, setting):
    indexed_path(db)
    db.execute(f"""SET TimeZone = 'UTC'; CREATE VIEW v AS SELECT * FROM e WHERE
        {condition}; SELECT smcs_build('v')""")
    assert from_index(db, "v") == PATH
    db.execute(f"SET {setting}")
    assert edges(db, "v") == selected(db, "v") == [(1, 2)]


@pytest.fixture
def foreign(db, guest):
    """The table e once more, through this same server's private socket."""
    db.execute(f"""CREATE EXTENSION postgres_fdw;
        CREATE SERVER self FOREIGN DATA WRAPPER postgres_fdw OPTIONS (host '{os.environ["PGHOST"]}',
            port '{db.info.port}', dbname '{db.info.dbname}');
        CREATE VIEW first AS SELECT * FROM e WHERE source = 1""")
    return """CREATE USER MAPPING FOR PUBLIC SERVER self OPTIONS (user 'postgres');
        CREATE FOREIGN TABLE f (source integer, target integer)
            SERVER self OPTIONS (table_name 'e');
        CREATE VIEW v WITH (security_invoker) AS TABLE f;
        SELECT smcs_build('f'), smcs_build('v');"""


@pytest.mark.parametrize("relation", ["f", "v"])
def test_a_foreign_server_that_refuses_the_caller(db, guest, foreign, relation):
    db.execute(foreign)
    with pytest.raises(errors.DatabaseError, match="password"):
        edges(guest, relation)
    assert rows(guest, "SELECT 1 FROM smcs_indexes WHERE edges_table = %s::regclass",
                [relation]) == []


@pytest.mark.parametrize("change", [
    "ALTER FOREIGN TABLE f OPTIONS (SET table_name 'first')",
    "ALTER FOREIGN TABLE f ALTER target OPTIONS (column_name 'other')",
    "ALTER USER MAPPING FOR PUBLIC SERVER self OPTIONS (SET user 'guest')"])
def test_a_foreign_table_is_altered_after_the_build(db, foreign, change):
    db.execute(f"BEGIN; {foreign} {change}; COMMIT")
    assert state(db, "f")[0] == state(db, "v")[0] == "invalid"
