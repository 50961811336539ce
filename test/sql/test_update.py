"""ALTER EXTENSION smcs UPDATE takes a used database of each release to just what a new one has."""

import hashlib
import sys
from pathlib import Path

import pytest

from operations import QUERIES, SAMPLE, rows, status, value
from test_stored_formats import restore

RELEASED = Path(__file__).resolve().parents[2] / "sql/extension/released"

# Each member of the extension, and each part of a member table, with all that defines it.
OBJECTS = """
    WITH member AS (
        SELECT classid, objid FROM pg_depend
        WHERE deptype = 'e' AND refobjid = (SELECT oid FROM pg_extension WHERE extname = 'smcs')),
    relation AS (SELECT c.* FROM pg_class c JOIN member ON (classid, objid) = (c.tableoid, c.oid)),
    fact (classid, objid, part, definition) AS (
        SELECT classid, objid, 0, obj_description(objid, classid::regclass::name) FROM member
        UNION ALL SELECT classid, objid, 0, 'initially ' || initprivs::text
            FROM member JOIN pg_init_privs ON (classoid, objoid) = (classid, objid)
        UNION ALL SELECT classid, objid, 0, concat(pg_get_functiondef(objid), proacl)
            FROM pg_proc p JOIN member ON (classid, objid) = (p.tableoid, p.oid)
        UNION ALL SELECT classid, objid, 0,
                (typlen, typalign, typstorage, typinput, typoutput, typreceive, typsend)::text
            FROM pg_type t JOIN member ON (classid, objid) = (t.tableoid, t.oid)
        UNION ALL SELECT classid, objid, 0, nspacl::text
            FROM pg_namespace n JOIN member ON (classid, objid) = (n.tableoid, n.oid)
        UNION ALL SELECT classid, objid, 0, (evtevent, evtfoid::regproc, evtenabled, evttags)::text
            FROM pg_event_trigger e JOIN member ON (classid, objid) = (e.tableoid, e.oid)
        UNION ALL SELECT tableoid, oid, 0, (relpersistence, relacl, relrowsecurity, relreplident,
                reloptions, (SELECT t.reloptions FROM pg_class t WHERE t.oid = c.reltoastrelid),
                pg_get_viewdef(oid), oid = ANY (SELECT unnest(extconfig) FROM pg_extension))::text
            FROM pg_class c WHERE oid IN (SELECT oid FROM relation)
        UNION ALL SELECT 'pg_class'::regclass, attrelid, attnum, (attnum, atttypid::regtype,
                attnotnull, attstorage, attstattarget, atthasdef, attacl)::text
            FROM pg_attribute WHERE attrelid IN (SELECT oid FROM relation) AND attnum > 0
        UNION ALL SELECT 'pg_class'::regclass, indexrelid, 0, pg_get_indexdef(indexrelid)
            FROM pg_index WHERE indrelid IN (SELECT oid FROM relation)
        UNION ALL SELECT tableoid, oid, 0, pg_get_constraintdef(oid)
            FROM pg_constraint WHERE conrelid IN (SELECT oid FROM relation)
        UNION ALL SELECT tableoid, oid, 0, concat(pg_get_triggerdef(oid), tgenabled)
            FROM pg_trigger WHERE tgrelid IN (SELECT oid FROM relation))
    SELECT pg_describe_object(classid, objid, part), definition FROM fact ORDER BY 1, 2"""


def test_the_released_scripts_are_frozen():
    assert {path.name: hashlib.sha256(path.read_bytes()).hexdigest()
            for path in RELEASED.iterdir()} == {
        "smcs--0.1.0--0.2.0.sql":
            "8dccebac8ee05c1a7d93ba8e5e64b9df8298f5bb23c064eb3bb100e191cdd4f3",
        "smcs--0.1.0.sql":
            "35509eeb1e794b1b7ed173bb0dfbb71af369800d1f54303426085e564c8978d7",
        "smcs--0.2.0.sql":
            "788e5baa40f49bb492ab6deed889da4e86634c9765f5632b78c7519ed1b94f6b",
    }


@pytest.mark.skipif(sys.byteorder != "little", reason="the fixture is little-endian")
@pytest.mark.parametrize("release, functions, action", [
    ("0.1.0", 16, "rebuild"), ("0.2.0", 18, "incremental")])
def test_update(db, release, functions, action):
    fresh = rows(db, OBJECTS)
    db.execute(SAMPLE)
    restore(db, "bigint", release)
    script = (RELEASED / f"smcs--{release}.sql").read_text()
    calls = [query.format("edges") for query in QUERIES
             if f"CREATE FUNCTION {query.partition('(')[0]}(" in script]
    assert len(calls) == functions
    calls += ["smcs_check('edges')", "smcs_indexes"]
    for number, call in enumerate(calls):
        db.execute(f"CREATE VIEW mine_{number} AS SELECT * FROM {call}")
    db.execute("CREATE VIEW my_build AS SELECT * FROM smcs_build('edges')")
    db.execute("CREATE VIEW my_refresh AS SELECT * FROM smcs_refresh('edges')")

    def answers():
        return [sorted(map(repr, rows(db, f"TABLE mine_{number}"))) for number in range(len(calls))]

    before = answers()
    assert status(db, "edges") == "changed again, from index, pending"

    db.execute("ALTER EXTENSION smcs UPDATE")
    assert value(db, "SELECT extversion FROM pg_extension WHERE extname = 'smcs'") == "0.3.0"
    assert rows(db, OBJECTS) == fresh
    assert answers() == before
    assert status(db, "edges") == "changed again, from index, pending"
    assert value(db, "SELECT action FROM my_refresh") == action
    assert value(db, "SELECT edges FROM my_build") == 24
    assert status(db, "edges") == "changed again, from index, current"
