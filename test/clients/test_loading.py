"""tools/load.py, with real psql: a file as people save it gives the graph, or a message why not."""

import gzip
import os
import subprocess
import sys

import pytest

from recipes import ROOT

CSV = 'source,target\nann,"b, c"\n"b, c",zoë\nzoë,ann\n'
NAMES = {("ann", "b, c"), ("b, c", "zoë"), ("ann", "zoë")}
SNAP = "# Undirected graph\n# FromNodeId\tToNodeId\n1\t2\n2\t30\n30\t1\n"
NUMBERS = {(1, 2), (2, 30), (1, 30)}

SAME_GRAPH = {
    "plain": (CSV, NAMES),
    "crlf": (CSV.replace("\n", "\r\n"), NAMES),
    "cr": (CSV.replace("\n", "\r"), NAMES),
    "mixed line ends": (CSV.replace("\n", "\r", 1).replace("\n", "\r\n", 1).rstrip(), NAMES),
    "bom": ("\ufeff" + CSV, NAMES),
    "utf-16": (CSV.encode("utf-16"), NAMES),
    "blanks, comments": ("# a, b\n\n" + CSV.replace("zoë\n", "zoë\n \n% x\n,\n") + "\n", NAMES),
    "spaces after commas": ('source , target\nann , "b, c" \n"b, c", zoë\n zoë,\u00a0ann\n', NAMES),
    "semicolons": ("sep=;\nsource;target;w\nann;b, c;1,5\nb, c;zoë;2,5\nzoë;ann;3\n", NAMES),
    "tabs": ("source\ttarget\nann\tb, c\nb, c\tzoë\nzoë\tann\n", NAMES),
    "spaces": ('source target\nann  "b, c"\n"b, c" zoë\nzoë\tann\n', NAMES),
    "extra columns": (
        ',note,"To",From,\n0,"x\n# y\n\n\\.",ann,"b, c"\n1,,"b, c",zoë,\n2,\\,zoë,ann\n', NAMES),
    "joined files": (CSV + "\ufeff" + CSV, NAMES),
    "empty ends": (CSV + '"ann",""\n"zoë",\n', NAMES),
    "pandas": ("source,target\n1,2.0\n2,30.0\n30,1.0\n30,\n", NUMBERS),
    "leading zeros": ("source,target\n007,7\n7,08\n", {("007", "7"), ("08", "7")}),
    "odd header": ('"a""); --",:b\n1,2\n2,30\n30,1\n', NUMBERS),
    "snap": (SNAP, NUMBERS),
    "snap, gzip": (gzip.compress(SNAP.encode()), NUMBERS),
    "snap, cr": (SNAP.replace("\n", "\r") + "\r", NUMBERS),
    "snap, spaces and weights": ("% sym\n 1  2 0.5\n2 30\n30\t1 1 99\n", NUMBERS),
    "no header": ("1, 2\n2, 30\n30, 1\n", NUMBERS),
    "networkx": ("1 2 {'a': 1, 'b': 2}\n2 30 {'a': 1, 'b': 2}\n30 1 {}\n", NUMBERS),
}

# A file, what the message says, and the options that then load it.
REFUSED = {
    "code page": (CSV.encode("cp1252"), "line 3 is not utf-8", ["--encoding", "cp1252"]),
    "text without header": (CSV.partition("\n")[2], "--no-header", ["--no-header"]),
    "comment or row": (CSV + "#cats,#dogs\n", "line 5 may be a comment", ["--comments", "#"]),
    "title": ("Friends\n" + CSV, "line 1 has only one value", None),
    "one end": (SNAP + "7\n", "line 6 lacks a second end", None),
    "unquoted comma": (CSV + "ann,b, c\n", "line 5 has more values", None),
    "open quote": (CSV + '"ann,zoë\nann,x\n', "line 5 has a quotation mark", None),
    "empty": ("# nothing\n", "no rows", None),
    "cut short": (gzip.compress(SNAP.encode())[:-9], "ended before", None),
}


@pytest.fixture
def load(database, tmp_path):
    def run(content, *options):
        file = tmp_path / "edges.txt"
        file.write_bytes(content if isinstance(content, bytes) else content.encode())
        return subprocess.run([sys.executable, ROOT / "tools/load.py", file, "edges", *options],
                              env=os.environ | {"PGDATABASE": database}, text=True,
                              capture_output=True)
    return run


def take_edges(db):
    db.execute("SELECT smcs_build('edges')")
    node_type, = db.execute("SELECT node_type::text FROM smcs_indexes").fetchone()
    edges = set(db.execute(f"SELECT source, target FROM smcs_edges('edges', NULL::{node_type})"))
    db.execute("DROP TABLE edges")
    return edges


def test_same_graph(db, load):
    for name, (content, edges) in SAME_GRAPH.items():
        run = load(content)
        assert (run.returncode, run.stderr) == (0, ""), name
        assert take_edges(db) == edges, name


def test_refused(db, load):
    for name, (content, message, options) in REFUSED.items():
        run = load(content)
        assert run.returncode == 1 and message in run.stderr, name
        assert db.execute("SELECT to_regclass('edges')").fetchone() == (None,), name
        if options:
            assert load(content, *options).returncode == 0, name
            assert take_edges(db) == NAMES, name


def test_hashtags_can_be_ids(db, load):
    assert load("source,target\n#cats,#dogs\n", "--comments", "").returncode == 0
    assert take_edges(db) == {("#cats", "#dogs")}


def test_stray_text_among_integers_is_named(db, load):
    assert "line 6 has 'NA'" in load(SNAP + "NA\t2\n").stderr
    assert ("2", "NA") in take_edges(db)


def test_existing_table_is_left_alone(db, load):
    assert load(SNAP).returncode == 0
    run = load(SNAP + "1\t5\n" * 50000)
    assert run.returncode != 0 and run.stderr == 'ERROR:  relation "edges" already exists\n'
    assert take_edges(db) == NUMBERS
