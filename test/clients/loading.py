"""What the tests of the loader share."""

import sys

from recipes import ROOT

LOADER = [sys.executable, ROOT / "tools/load.py"]


def take_edges(db, run=None):
    """Indexes the table, with the call that a run has printed if one is given, and drops it."""
    assert run is None or run.returncode == 0, run.stderr
    db.execute(run.stdout.splitlines()[-1] if run else "SELECT smcs_build('edges')")
    node_type, = db.execute("SELECT node_type::text FROM smcs_indexes").fetchone()
    edges = set(db.execute(f"SELECT source, target FROM smcs_edges('edges', NULL::{node_type})"))
    db.execute("DROP TABLE edges")
    return edges


def has_no_table(db):
    return db.execute("SELECT to_regclass('edges') IS NULL").fetchone()[0]
