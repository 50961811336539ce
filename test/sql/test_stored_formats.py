"""Indexes that each release stored open and follow their tables, and a refresh converts old ones.

That holds with the new library alone, and after ALTER EXTENSION smcs UPDATE.

A fixture has the rows of the internal tables for each kind of id, with late nodes, strays, a
repeated edge and pending changes.  What a head says of its own cluster (the table's OID, the
fingerprint, its writer and so the checksum) is worked out here, without calling smcs.

A released fixture never changes.  This writes the present version's, if it has none:

    REGENERATE=1 make test ONLY=test_stored_formats
"""

import json
import os
import struct
import sys
from pathlib import Path

import pytest

from operations import SAMPLE, rows, status, value

FORMATS = {"0.1.0": 1, "format-2": 2, "0.2.0": 3}  # by fixture
PRESENT = list(FORMATS)[-1]
KINDS = ["bigint", "text", "uuid"]
TABLES = ("indexes", "pages", "changes")
WRITER_OFFSET = 28
FACTS_BYTES = 120
STRAY_COUNT_OFFSET = 40

pytestmark = pytest.mark.skipif(sys.byteorder != "little", reason="the fixture is little-endian")


def fixture_path(version):
    return Path(__file__).with_name("fixtures") / f"stored-{version}.json"


def capture(db, kind):
    assert value(db, "SELECT extversion FROM pg_extension WHERE extname = 'smcs'") == PRESENT
    db.execute(f"CALL sample.pending('edges', '{kind}')")
    db.execute(f"INSERT INTO edges VALUES (sample.id(2, NULL::{kind}), sample.id(1, NULL::{kind}))")
    assert value(db, "SELECT action FROM smcs_refresh('edges')") == "incremental"
    db.execute("CALL sample.advance('edges', 'changed again')")
    stored = {table: value(db, f"SELECT json_agg(t) FROM smcs_internal.{table} t")
              for table in TABLES}
    stored["rows"] = value(db, "SELECT json_agg(source || ',' || target) FROM edges")
    db.execute("DROP TABLE edges")
    return stored


def checksum_of(first, second, data):
    """CRC-32C, as a signed integer."""
    crc = 0xFFFFFFFF
    for byte in struct.pack("<qq", first, second) + data:
        crc ^= byte
        for _ in range(8):
            crc = crc >> 1 ^ (0x82F63B78 if crc & 1 else 0)
    return struct.unpack("<i", struct.pack("<I", crc ^ 0xFFFFFFFF))[0]


def head_bytes(head, column):
    return bytes.fromhex(head[column].removeprefix("\\x"))


def head_checksum(head):
    facts = ("fingerprint", "nodes", "edges", "bytes", "max_connectivity", "node_kind", "tracked")
    checksum = checksum_of(head["build_id"], head["version"],
                           struct.pack("<7q", *(head[fact] for fact in facts)))
    checksum = checksum_of(checksum, 0, head_bytes(head, "members"))
    return checksum_of(checksum, head["format"] if head["format"] > 1 else 0,
                       head_bytes(head, "header"))


def fingerprint(db, table):
    """Hashes 64-bit facts one after another.  A vector of two OIDs has the same bytes as one."""
    columns = rows(db, """SELECT attnum, atttypid, attcollation FROM pg_attribute
                          WHERE attrelid = %s AND attnum > 0 ORDER BY attnum""", [table])
    (row_trigger,), (statement_trigger,) = rows(
        db, "SELECT xmin::text::bigint FROM pg_trigger WHERE tgrelid = %s ORDER BY tgname", [table])
    result = 0
    for fact in (table, *columns[0], *columns[1], ord("p"), row_trigger << 32 | statement_trigger):
        result = value(db, "SELECT hashoidvectorextended(%s::oidvector, %s)",
                       [f"{fact & 0xFFFFFFFF} {fact >> 32}", result])
    return result | 1


def restore(db, kind, version):
    stored = json.loads(fixture_path(version).read_text())[kind]
    installed = "0.2.0" if version == "format-2" else version
    db.execute(f"DROP EXTENSION smcs; CREATE EXTENSION smcs VERSION '{installed}'")
    db.execute(f"CREATE TABLE edges (source {kind}, target {kind})")
    for row in stored["rows"]:
        db.execute("INSERT INTO edges VALUES (%s, %s)", row.split(","))
    db.execute("""
        CREATE TRIGGER smcs_track_rows AFTER INSERT OR UPDATE OR DELETE ON edges
            FOR EACH ROW EXECUTE FUNCTION smcs_internal.track();
        CREATE TRIGGER smcs_track_statements AFTER INSERT OR UPDATE OR DELETE OR TRUNCATE ON edges
            EXECUTE FUNCTION smcs_internal.track();
        ALTER TABLE edges ENABLE ALWAYS TRIGGER smcs_track_rows,
            ENABLE ALWAYS TRIGGER smcs_track_statements;
        INSERT INTO smcs_internal.definitions VALUES ('public.edges.source.target', true)""")

    table = value(db, "SELECT 'edges'::regclass::oid")
    head, = stored["indexes"]
    assert head_checksum(head) == head["checksum"]
    head["members"] = "\\x" + struct.pack("<Ihh", table, 1, 2).hex()
    head["fingerprint"] = fingerprint(db, table)
    header = bytearray(head_bytes(head, "header"))
    start = FACTS_BYTES + 4 * len(stored["pages"]) if head["format"] > 1 else 0
    assert head["format"] == FORMATS[version]
    assert struct.unpack_from("<i", header, start + STRAY_COUNT_OFFSET)[0] > 0
    with db.transaction():
        if head["format"] > 1:
            struct.pack_into("<I", header, WRITER_OFFSET, value(db, "SELECT txid_current()"))
        head["header"] = "\\x" + header.hex()
        head["checksum"] = head_checksum(head)
        for name in TABLES:
            db.execute(f"""INSERT INTO smcs_internal.{name}
                SELECT * FROM json_populate_recordset(NULL::smcs_internal.{name}, %s)""",
                       [json.dumps([row | {"edges_table": table} for row in stored[name]])])

    # The log's transactions must lie in this cluster's past.
    while value(db, "SELECT txid_current() <= max(transaction) FROM smcs_internal.changes "
                    "WHERE kind = 'r'"):
        pass


@pytest.mark.parametrize("version, updated", [("0.1.0", True), *((v, False) for v in FORMATS)])
@pytest.mark.parametrize("kind", KINDS)
def test_stored_index(db, kind, version, updated):
    db.execute(SAMPLE)
    if os.environ.get("REGENERATE") and not fixture_path(PRESENT).exists():
        captured = {each: capture(db, each) for each in KINDS}
        fixture_path(PRESENT).write_text(json.dumps(captured, indent=1) + "\n")
    restore(db, kind, version)
    if updated:
        db.execute("ALTER EXTENSION smcs UPDATE")

    assert status(db, "edges", kind) == "changed again, from index, pending"
    assert rows(db, "SELECT smcs_check('edges')") == []
    db.execute("SET smcs.freshness = stored")
    assert status(db, "edges", kind) == "changed, from index, pending"
    db.execute("RESET smcs.freshness")

    db.execute(f"""INSERT INTO edges SELECT sample.id(u, NULL::{kind}), sample.id(v, NULL::{kind})
                   FROM (VALUES (10, 12), (12, 13)) added (u, v)""")
    assert value(db, "SELECT sample.levels('edges')") == "1:3 1:4 2:3 4:9"
    assert rows(db, "SELECT action, changes FROM smcs_refresh()") == [
        ("incremental" if FORMATS[version] == FORMATS[PRESENT] else "rebuild", 4)]
    assert value(db, "SELECT format FROM smcs_internal.indexes") == FORMATS[PRESENT]
    assert value(db, "SELECT sample.levels('edges')") == "1:3 1:4 2:3 4:9"
    assert rows(db, "SELECT smcs_check('edges')") == []
