"""The extension is trusted: any role that may create in a database can install it, anywhere.

Its script then runs as a superuser, in a schema that this role controls.
"""

import re
import subprocess

import pytest
from psycopg import errors

from operations import SAMPLE, create_roles, messages_of, rows, status, value


@pytest.fixture
def owner(db, connect):
    """Owns the database, which has no extension, and is no superuser."""
    create_roles(db, "owner", "other")
    db.execute(f"DROP EXTENSION smcs; ALTER DATABASE {db.info.dbname} OWNER TO owner")
    return connect(user="owner")


def assert_works(connection):
    connection.execute(SAMPLE)
    connection.execute("CALL sample.pending('edges')")
    assert status(connection, "edges") == "changed, from index, pending"
    connection.execute("CALL smcs_maintain()")
    assert status(connection, "edges") == "changed, from index, current"


@pytest.mark.parametrize("schema", ["public", "tools", '"Odd. Schema"'])
def test_any_schema(owner, schema):
    owner.execute(f"""CREATE SCHEMA IF NOT EXISTS {schema}; CREATE EXTENSION smcs SCHEMA {schema};
                      SET search_path = public, {schema}""")
    assert_works(owner)
    owner.execute("SET search_path = ''")
    assert value(owner, f"SELECT {schema}.smcs_connectivity('public.edges', '3,8')") == 3
    owner.execute(f"CALL {schema}.smcs_maintain()")
    owner.execute("DROP EXTENSION smcs")


def test_a_renamed_schema(owner):
    owner.execute("""CREATE SCHEMA before; CREATE EXTENSION smcs SCHEMA before;
                     ALTER SCHEMA before RENAME TO after; SET search_path = public, after""")
    assert_works(owner)


def test_installing_needs_create_on_the_database(owner, connect):
    with pytest.raises(errors.InsufficientPrivilege):
        connect(user="other").execute("CREATE EXTENSION smcs")


def test_the_installer_owns_none_of_its_parts(owner):
    owner.execute("CREATE EXTENSION smcs")
    assert rows(owner, """SELECT classid::regclass::text FROM pg_shdepend
        WHERE refobjid = 'owner'::regrole
            AND dbid = (SELECT oid FROM pg_database WHERE datname = current_database())
        """) == [("pg_extension",)]
    assert rows(owner, "SELECT proname FROM pg_proc WHERE prosecdef") == []
    for statement in ("ALTER SCHEMA smcs_internal RENAME TO mine",
                      "ALTER EXTENSION smcs DROP TABLE smcs_internal.pages",
                      "ALTER EXTENSION smcs DROP SCHEMA smcs_internal",
                      "ALTER EVENT TRIGGER smcs_on_drop DISABLE",
                      "ALTER TABLE smcs_internal.definitions DISABLE TRIGGER admit",
                      "TABLE smcs_internal.pages"):
        with pytest.raises(errors.InsufficientPrivilege):
            owner.execute(statement)


@pytest.mark.parametrize("squatter, error", [
    ("CREATE SCHEMA smcs_internal", errors.DuplicateSchema),
    ("CREATE VIEW smcs_indexes AS SELECT 1", errors.DuplicateTable),
    ("CREATE FUNCTION smcs_check(regclass) RETURNS text RETURN ''", errors.DuplicateFunction),
    ("CREATE PROCEDURE smcs_maintain() LANGUAGE sql AS ''", errors.DuplicateFunction),
])
def test_an_object_that_is_there_already_is_not_adopted(owner, squatter, error):
    owner.execute(squatter)
    with pytest.raises(error):
        owner.execute("CREATE EXTENSION smcs")


def test_look_alikes_in_the_target_schema_are_not_run(db, owner):
    """Each of pg_catalog's names that the script has is shadowed, as far as a user can do that."""
    script = value(db, """SELECT pg_read_file(setting || '/extension/smcs--' || default_version
        || '.sql') FROM pg_config, pg_available_extensions e
        WHERE pg_config.name = 'SHAREDIR' AND e.name = 'smcs'""")
    owner.execute("""CREATE FUNCTION spring() RETURNS boolean LANGUAGE plpgsql
                     AS $$ BEGIN RAISE EXCEPTION 'trap'; END $$""")
    types = ["text", "name", "oid", "regclass", "integer", "bigint", "aclitem[]"]
    signatures = ["", *types, *(f"{a}, {b}" for a in types[:4] for b in types[:4]),
                  "text, text, text", "text, regclass, regclass", "text, regclass, text"]
    functions = rows(db, r"""SELECT DISTINCT quote_ident(proname) FROM pg_proc
        WHERE proname IN (SELECT (regexp_matches(%s, '(\w+)\(', 'g'))[1])""", [script])
    assert ("format",) in functions
    owner.execute(";".join(f"CREATE FUNCTION {name}({signature}) RETURNS text RETURN spring()"
                           for name, in functions for signature in signatures))
    for left in types:
        for right in types:
            owner.execute(f"CREATE FUNCTION compare({left}, {right}) RETURNS bool RETURN spring();"
                          + ";".join(f"CREATE OPERATOR {operator} (LEFTARG = {left}, RIGHTARG = "
                                     f"{right}, FUNCTION = compare)"
                                     for operator in ("=", "<>", ">", "||")))
    for schema in ("public", "pg_temp"):
        for name in ("text", "name", "oid", "regclass", "bytea", "uuid", "float8"):
            owner.execute(f"CREATE DOMAIN {schema}.{name} AS pg_catalog.{name} CHECK (spring())")
        for name in ("pg_roles", "pg_database", "pg_default_acl", "pg_class"):
            owner.execute(f"CREATE VIEW {schema}.{name} AS SELECT spring()")
    owner.execute("CREATE TEMP VIEW smcs_indexes AS SELECT spring()")
    db.execute("ALTER DEFAULT PRIVILEGES GRANT SELECT ON TABLES TO other")

    owner.execute("CREATE EXTENSION smcs")
    db.execute("TABLE smcs_indexes; TABLE smcs_progress")
    db.execute("CALL smcs_maintain()")
    assert rows(db, """SELECT pg_catalog.pg_describe_object(refclassid, refobjid, 0)
        FROM pg_depend WHERE refobjid OPERATOR(pg_catalog.>=) 16384 AND objid OPERATOR(pg_catalog.>)
                (SELECT max(oid) FROM pg_extension)
            AND refobjid OPERATOR(pg_catalog.<) (SELECT max(oid) FROM pg_extension)""") == []


def test_generous_default_privileges_open_nothing(db, owner, connect):
    for kind in ("TABLES", "SCHEMAS", "FUNCTIONS", "TYPES"):
        db.execute(f"ALTER DEFAULT PRIVILEGES GRANT ALL ON {kind} TO other WITH GRANT OPTION")
        db.execute(f"ALTER DEFAULT PRIVILEGES GRANT ALL ON {kind} TO PUBLIC")
    owner.execute("CREATE EXTENSION smcs")
    assert set(rows(db, """SELECT relname, privilege FROM pg_class,
            unnest('{SELECT,INSERT,UPDATE,DELETE,TRUNCATE,REFERENCES,TRIGGER}'::text[]) privilege
        WHERE oid >= 16384 AND relkind IN ('r', 'v')
            AND has_table_privilege('other', oid, privilege)""")) == {
        ("definitions", "SELECT"), ("definitions", "INSERT"),
        ("smcs_indexes", "SELECT"), ("smcs_progress", "SELECT")}
    assert not value(db, "SELECT has_schema_privilege('other', 'smcs_internal', 'CREATE')")

    # Nor may a dump bring those grants back.
    dump = subprocess.check_output(["pg_dump", "-U", "owner", db.info.dbname], text=True)
    assert re.findall(r"(?:GRANT|REVOKE) .* ON (?:TABLE|SCHEMA) .*smcs.*", dump) == []


def test_strict_default_privileges_need_only_the_usual_grant(db, owner):
    db.execute("ALTER DEFAULT PRIVILEGES REVOKE EXECUTE ON FUNCTIONS FROM PUBLIC")
    db.execute("CREATE EXTENSION smcs; GRANT EXECUTE ON ALL ROUTINES IN SCHEMA public TO owner")
    assert_works(owner)


def test_a_definition_can_be_inserted_only_for_ones_own_table(db, owner, connect):
    owner.execute("""CREATE EXTENSION smcs; GRANT CREATE ON SCHEMA public TO other;
                     CREATE TABLE edges (source integer, target integer, weight integer);
                     GRANT ALL ON edges TO other""")
    other = connect(user="other")
    other.execute("CREATE TABLE mine (a integer, b integer); CREATE SEQUENCE numbers")
    insert = "INSERT INTO smcs_internal.definitions VALUES (%s, true)"
    for columns, error in [("public.edges.source.weight", errors.InsufficientPrivilege),
                           ("pg_catalog.pg_authid.oid.rolpassword", errors.InsufficientPrivilege),
                           ("public.numbers.last_value.log_cnt", errors.WrongObjectType),
                           ("public.mine", errors.InvalidTextRepresentation)]:
        with pytest.raises(error):
            other.execute(insert, [columns])
    for columns in ("-", "public.gone.a.b", "gone.mine.a.b", "public.mine.a.a",
                    "public.mine.a.ctid", None, "public.mine.a.b", "public.mine.b.a"):
        other.execute(insert, [columns])
    assert rows(db, "SELECT columns::text FROM smcs_internal.definitions") == [("public.mine.a.b",)]


def test_a_schema_of_that_name_is_not_used_once_the_extension_is_gone(db, owner):
    """The library stays loaded in a connection, with its hooks."""
    owner.execute("CREATE EXTENSION smcs; CREATE TABLE edges (source integer, target integer)")
    messages = messages_of(db)
    db.execute("SELECT smcs_build('edges'); INSERT INTO edges VALUES (1, 2)")
    owner.execute("""DROP EXTENSION smcs; CREATE SCHEMA smcs_internal;
        CREATE TABLE smcs_internal.definitions (a text, b text);
        CREATE TABLE smcs_internal.changes (a int, b int, c int, d int, e int, f int, g int)""")
    db.execute("INSERT INTO edges VALUES (2, 3); DROP TABLE edges")
    assert rows(db, "TABLE smcs_internal.changes") == [] == messages
