"""smcs_cut against NetworkX on small graphs, and against a planted cut on large ones."""

import random

import networkx as nx
import pytest


def load(db, edges):
    db.execute("CREATE TABLE edges (source integer, target integer)")
    with db.cursor().copy("COPY edges FROM STDIN") as copy:
        for edge in edges:
            copy.write_row(edge)
    db.execute("SELECT smcs_build('edges')")


def clustered(rng, first):
    """Dense parts with few edges between them, so that the least degree is seldom the answer."""
    graph = nx.disjoint_union_all(
        nx.gnp_random_graph(rng.randint(4, 12), rng.uniform(0.7, 1), rng)
        for _ in range(rng.randint(1, 4)))
    graph.add_edges_from(rng.sample(list(graph), 2) for _ in range(rng.randint(0, 14)))
    names = rng.sample(range(first, first + len(graph)), len(graph))
    return nx.relabel_nodes(graph, dict(enumerate(names)))


def test_against_networkx(db):
    rng = random.Random(1)
    graphs = [clustered(rng, 100 * number) for number in range(400)]
    load(db, [edge for graph in graphs for edge in graph.edges])
    below_degree = 0
    for whole in graphs:
        graph = whole.subgraph(rng.sample(list(whole), len(whole) - rng.randint(0, 2))).copy()
        cut = db.execute("SELECT * FROM smcs_cut('edges', %s)", [list(graph)]).fetchall()
        assert len(cut) == (nx.stoer_wagner(graph)[0] if nx.is_connected(graph) else 0)
        if cut:
            below_degree += len(cut) < min(degree for _, degree in graph.degree)
            for edge in cut:
                graph.remove_edge(*edge)
            side = nx.node_connected_component(graph, cut[0][0])
            assert all(source in side and target not in side for source, target in cut)
            assert 2 * len(side) <= len(graph)
    assert below_degree > 80


def ring(count, steps):
    return [(node, (node + step) % count) for node in range(count) for step in steps]


@pytest.mark.parametrize("steps", [(1, 2), (1, 200)], ids=["long", "torus"])
def test_large(db, steps):
    """Two 4-edge-connected halves, with three edges between them."""
    links = [(-1, 0), (-10001, 7), (-20001, 15000)]
    smaller = [(-1 - u, -1 - v) for u, v in ring(30000, steps)]
    load(db, ring(40000, steps) + smaller + links)
    cut = db.execute("SELECT * FROM smcs_cut('edges', %s)", [list(range(-30000, 40000))])
    assert sorted(cut) == sorted(links)
