"""The examples of doc/loading.md as typed, and what doc/recipes.md claims beyond its examples."""

import os
import re
import subprocess

import networkx

from recipes import ROOT, recipe


def test_loading_as_typed(database, tmp_path):
    for folder in ("demo", "tools"):
        (tmp_path / folder).symlink_to(ROOT / folder)
    examples = re.findall(r"^```sh\n(.*?)^```\n\n```text\n(.*?)^```",
                          (ROOT / "doc/loading.md").read_text(), re.DOTALL | re.MULTILINE)
    assert examples
    for commands, output in examples:
        run = subprocess.run(["bash", "-ec", commands], cwd=tmp_path, text=True,
                             capture_output=True, env=os.environ | {"PGDATABASE": database})
        assert (run.stdout, run.stderr) == (output, "")


def test_parallel_edges_count_up_to_two(db):
    db.execute(recipe("Parallel edges", "sql", page="recipes.md"))
    query = "SELECT smcs_connectivity('split_cables', ARRAY[20, 30])"
    assert db.execute(query).fetchone() == (1,)
    for cable in (4, 5):
        db.execute("INSERT INTO cables VALUES (%s, 30, 20)", [cable])
        assert db.execute(query).fetchone() == (2,)


def test_groups_without_hubs_keep_their_ids(db):
    db.execute((ROOT / "demo/karate.sql").read_text())
    db.execute(recipe("Leaving out hubs", "sql", 1, page="recipes.md"))
    db.execute(recipe("Component ids that stay put", "sql", page="recipes.md"))
    for change in ("SELECT", "INSERT INTO edges VALUES (-1, -2), (-2, -3), (-3, -1), (1, -1)",
                   "SELECT smcs_refresh()"):
        db.execute(change)
        graph = networkx.Graph(db.execute("TABLE edges").fetchall())
        graph.remove_nodes_from([1, 34])
        assert set(db.execute("TABLE groups")) == {
            (min(group), node) for group in networkx.k_edge_subgraphs(graph, 2)
            for node in group if len(group) > 1}
