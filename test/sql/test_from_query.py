"""The _sql functions, and graphs that change within one statement."""

import pytest
from psycopg import errors

from edge_oracle import SCANS
from operations import SAMPLE, create_roles, rows, value

YEARS = """CREATE TABLE ties (source integer, target integer, year integer);
    INSERT INTO ties VALUES (1, 2, 2020), (2, 3, 2020), (3, 1, 2020), (1, 2, 2021), (2, 3, 2021)"""


@pytest.fixture(autouse=True)
def ties(db):
    db.execute(YEARS)


@pytest.mark.parametrize("kind", ["bigint", "text", "uuid"])
def test_answers_are_those_of_a_table(db, kind):
    db.execute(SAMPLE + f"CALL sample.pending('edges', '{kind}')")
    nodes = f"ARRAY[sample.id(3, NULL::{kind}), sample.id(8, NULL::{kind})]"
    for function in ("connectivity", "maximum", "minimal", "smallest"):
        expected = rows(db, f"SELECT * FROM smcs_{function}('edges', {nodes}) ORDER BY 1")
        assert expected and expected == rows(db, f"""SELECT * FROM smcs_{function}_sql(
            'SELECT target, source, now() FROM edges;', {nodes}) ORDER BY 1""")


def test_a_read_only_role(db, connect):
    create_roles(db, "analyst")
    analyst = connect(user="analyst", options="-c default_transaction_read_only=on")
    call = "SELECT smcs_connectivity_sql('TABLE ties', '1,2')"
    with pytest.raises(errors.InsufficientPrivilege):
        analyst.execute(call)
    db.execute("GRANT SELECT ON ties TO analyst")
    assert value(analyst, call) == 2
    db.execute("""ALTER TABLE ties ENABLE ROW LEVEL SECURITY;
                  CREATE POLICY recent ON ties USING (year > 2020)""")
    assert value(analyst, call) == 1


@pytest.mark.parametrize("text, error", [
    ("", errors.InvalidParameterValue),
    ("TABLE ties; TABLE ties", errors.InvalidParameterValue),
    ("TABLE ties; DROP TABLE ties", errors.InvalidParameterValue),
    ("DELETE FROM ties RETURNING *", errors.InvalidParameterValue),
    ("WITH gone AS (DELETE FROM ties RETURNING *) TABLE gone", errors.InvalidParameterValue),
    ("SELECT * INTO copy FROM ties", errors.InvalidParameterValue),
    ("EXPLAIN ANALYZE DELETE FROM ties", errors.InvalidParameterValue),
    ("COMMIT", errors.InvalidParameterValue),
    ("TABLE ties FOR UPDATE", errors.InvalidParameterValue),
    ("SELECT * FROM (TABLE ties FOR UPDATE) t", errors.FeatureNotSupported),
    ("SELECT 1, wipe()", errors.ReadOnlySqlTransaction),
    ("SELECT 1, nextval('numbers')", errors.ReadOnlySqlTransaction),
    ("SELECT 1", errors.InvalidParameterValue),
    ("SELECT 1, 'a'", errors.DatatypeMismatch),
    ("SELECT 'a', 'b'", errors.DatatypeMismatch),
    ("SELECT now(), now()", errors.DatatypeMismatch),
    ("SELECT 1, 2.5", errors.NumericValueOutOfRange),
    ("SELECT $1, 2", errors.UndefinedParameter),
    ("SELEC", errors.SyntaxError)])
def test_refusals(db, text, error):
    db.execute("""CREATE SEQUENCE numbers; CREATE FUNCTION wipe() RETURNS integer LANGUAGE sql
                  AS 'DELETE FROM ties RETURNING 2'""")
    with db.transaction():
        with pytest.raises(error), db.transaction():
            db.execute("SELECT smcs_connectivity_sql(%s, '1')", [text])
        db.execute("INSERT INTO ties SELECT 1, 2, smcs_connectivity_sql('TABLE ties', '1')")
    assert rows(db, "SELECT count(*), min(year) FROM ties") == [(6, 2)]


@pytest.fixture
def warnings(db):
    """1, 2 and 3 are a triangle by source and target, but not by id and source."""
    db.execute("""CREATE TABLE roads (id integer, source integer, target integer, cost float8);
        INSERT INTO roads VALUES (7, 1, 2, 1), (8, 2, 3, 1), (1, 3, 1, 1), (2, 3, 4, 1)""")
    messages = []
    db.add_notice_handler(lambda n: n.severity == "WARNING" and messages.append(n.message_primary))
    return messages


@pytest.mark.parametrize("text", [
    "SELECT id, source, target, cost FROM roads",
    "TABLE roads;",
    "; /* é */ TABLE roads -- all of them",
    "TABLE roads -- all;\n; -- of them",
    "(TABLE roads) UNION (TABLE roads) ORDER BY cost",
    "WITH r AS (TABLE roads) SELECT id::text AS gid, cost, target, cost, source FROM r",
    'SELECT id AS "ID", source AS "Source", target AS "Target", 1 AS u, 2 AS v FROM roads'])
def test_pgrouting_layout(db, warnings, text):
    group = db.execute("SELECT node, connectivity FROM smcs_minimal_sql(%s, '1,2')", [text])
    assert group.fetchall() == [(1, 2), (2, 2), (3, 2)]
    assert warnings == []


@pytest.mark.parametrize("columns, pair", [
    ("id AS edge, source, target", "source and target"),
    ("id, source AS src, target AS dst", "src and dst"),
    ('id, source AS "Payer", cost, target AS "Payee"', '"Payer" and "Payee"'),
    ("id, source AS x, 1 AS src, 2 AS dst, 3 AS u, 4 AS v", "src and dst"),
    ("id, source", None),
    ("id, source, cost", None),
    ("id AS source, source AS target, 1 AS source_osm, 2 AS target_osm", None),
    ("id AS sender, source AS receiver, 1 AS origin, 2 AS destination", None),
    ("id, source, 1 AS from_year, 2 AS to_year", None)])
def test_another_pair_is_named_once(db, warnings, columns, pair):
    assert rows(db, f"""
        SELECT smcs_connectivity_sql('SELECT {columns} FROM roads LIMIT ' || n, '7,8')
        FROM generate_series(4, 5) n""") == [(1,), (1,)]
    assert [text.partition("also has ")[2] for text in warnings] == ([pair] if pair else [])


def test_null_and_no_rows(db):
    assert rows(db, """SELECT smcs_connectivity_sql(NULL, '1'),
        smcs_connectivity_sql('TABLE ties LIMIT 0', '1')""") == [(None, 0)]


def test_equal_texts_are_read_once_and_others_give_other_graphs(db):
    with db.transaction():
        before = value(db, SCANS)
        assert rows(db, """SELECT year, k, count(*) FROM generate_series(1, 100) n,
                LATERAL (SELECT 2020 + n % 2 AS year) y,
                smcs_connectivity_sql('SELECT * FROM ties WHERE year = ' || year, '1,2') k
            GROUP BY 1, 2 ORDER BY 1""") == [(2020, 2, 50), (2021, 1, 50)]
        assert value(db, SCANS) == before + 2
    assert value(db, """SELECT sum(smcs_connectivity_sql(format(
        'SELECT 1, %s UNION SELECT smcs_connectivity_sql(''TABLE ties'', ''1''), 0', n), ARRAY[n]))
        FROM generate_series(2, 201) n""") == 200


def test_the_statements_snapshot(db):
    db.execute("BEGIN; DECLARE later CURSOR FOR SELECT smcs_connectivity_sql('TABLE ties', '1')")
    db.execute("DELETE FROM ties WHERE source = 3")
    assert value(db, "SELECT smcs_connectivity_sql('TABLE ties', '1')") == 1
    assert value(db, "FETCH later") == 2


@pytest.mark.parametrize("call, expected", [
    ("smcs_connectivity('one_year', '1,2')", [2, 1, 2]),
    ("smcs_connectivity('ties', '1,2')", [2, 1, 2]),
    ("smcs_connectivity_sql('TABLE one_year', '1,2')", [2, 1, 2]),
    ("(SELECT count(*) FILTER (WHERE in_conflict) + 0 * y "
     "FROM smcs_friendly('all_years', ARRAY[1, 2, 3 + 0 * y], 'one_year'))", [3, 2, 3])])
def test_a_setting_that_changes_from_row_to_row(db, connect, call, expected):
    create_roles(db, "analyst")
    db.execute("""CREATE TABLE all_years AS TABLE ties;
        CREATE VIEW one_year AS SELECT * FROM ties WHERE year = current_setting('my.year')::integer;
        ALTER TABLE ties ENABLE ROW LEVEL SECURITY;
        CREATE POLICY one ON ties USING (year = current_setting('my.year')::integer);
        GRANT SELECT ON ties, one_year, all_years TO analyst""")
    assert [row[1] for row in rows(connect(user="analyst"), f"""
        SELECT set_config('my.year', y::text, true), {call}
        FROM unnest(ARRAY[2020, 2021, 2020]) y""")] == expected
