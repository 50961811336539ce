"""What the tests of trust share: smcs_edges beside the caller's own SELECT."""

from operations import rows, value

TRIANGLE = [(1, 2), (1, 3), (2, 3)]
PATH = [(1, 2), (2, 3)]

SCANS = """SELECT coalesce(sum(pg_stat_get_xact_numscans(oid)), 0) FROM pg_class
    WHERE oid >= 16384 AND relkind = 'r' AND relnamespace <> 'smcs_internal'::regnamespace"""


def edges(connection, table="e", kind="bigint"):
    return rows(connection, f"SELECT source, target FROM smcs_edges('{table}', NULL::{kind}) "
                            "ORDER BY 1, 2")


def selected(connection, table="e", target="target"):
    return sorted({tuple(sorted(row)) for row in rows(
        connection, f"SELECT source, {target} FROM {table} WHERE source <> {target}")})


def from_index(connection, table="e", kind="bigint"):
    """The edges, having made sure that no table was read for them."""
    with connection.transaction():
        before = value(connection, SCANS)
        found = edges(connection, table, kind)
        assert value(connection, SCANS) == before, "a table was read"
    return found


def state(connection, table="e"):
    return rows(connection, "SELECT state, problem FROM smcs_indexes "
                            "WHERE edges_table = %s::regclass", [table])[0]


def indexed_path(connection):
    connection.execute("""CREATE TABLE e (source integer, target integer, other integer);
        INSERT INTO e VALUES (1, 2, 10), (2, 3, 20); SELECT smcs_build('e')""")
