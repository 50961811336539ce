"""ALTER EXTENSION smcs UPDATE takes a used database of each release to just what a new one has."""

import hashlib
import sys
from pathlib import Path

import pytest

from operations import QUERIES, SAMPLE, rows, status, value
from test_stored_formats import restore

RELEASED = Path(__file__).resolve().parents[2] / "sql/extension/released"
OBJECTS = Path(__file__).with_name("objects.sql").read_text()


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
