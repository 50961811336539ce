"""Minimal answers against igraph's minimum cuts, on graphs past brute force."""

import random
import subprocess
from pathlib import Path

import igraph
import networkx
import pytest

PROGRAM = Path(__file__).resolve().parents[2] / "build" / "oracle" / "minimal"
AUTO, ER, ER_I = 0, 2, 3


def has_answer(graph, query, k):
    """Whether some k-edge-connected subgraph holds the query: cuts away what can't be in one."""
    while True:
        graph = graph.subgraph([node for node, shell in enumerate(graph.coreness()) if shell >= k])
        if not query <= set(graph.vs["id"]):
            return False
        cut = graph.mincut()
        if cut.value >= k:
            return True
        inside = graph.vs["id"].index(min(query))
        graph = graph.subgraph(next(side for side in cut.partition if inside in side))


def without(graph, nodes):
    return graph.subgraph([node.index for node in graph.vs if node["id"] not in nodes])


def with_hubs(graph, seed):
    chooser = random.Random(seed)
    nodes = list(graph)
    for hub in range(len(nodes), len(nodes) + 3):
        graph.add_edges_from((hub, node) for node in chooser.sample(nodes, 400))
    return graph


def with_holes(graph, seed):
    graph.remove_edges_from(random.Random(seed).sample(list(graph.edges), len(graph.edges) // 7))
    return graph


def numbered(source, path):
    """The graph for igraph, with each node's number as its id; also writes its edges."""
    source = networkx.convert_node_labels_to_integers(source)
    graph = igraph.Graph(n=len(source), edges=list(source.edges)).simplify()
    graph.vs["id"] = list(range(graph.vcount()))
    path.write_text("".join(f"{u}\t{v}\n" for u, v in graph.get_edgelist()))
    return graph


GRAPHS = {
    "scale-free": lambda: networkx.powerlaw_cluster_graph(300, 4, 0.5, seed=1),
    "random": lambda: networkx.gnm_random_graph(120, 420, seed=2),
    "communities": lambda: networkx.planted_partition_graph(10, 14, 0.6, 0.012, seed=3),
    "caves": lambda: networkx.relaxed_caveman_graph(20, 7, 0.12, seed=4),
    "geometric": lambda: networkx.random_geometric_graph(220, 0.13, seed=5),
    "small-world": lambda: networkx.watts_strogatz_graph(110, 6, 0.1, seed=6),
    "grid": lambda: with_holes(networkx.grid_2d_graph(18, 18), 7),
    "triangles": lambda: with_holes(networkx.triangular_lattice_graph(12, 24), 8),
    "hubs": lambda: with_hubs(networkx.gnm_random_graph(600, 700, seed=9), 9),
    "apart": lambda: networkx.gnm_random_graph(300, 330, seed=10),
}


@pytest.mark.parametrize("name", GRAPHS)
def test_answers_are_minimal_at_the_right_connectivity(name, tmp_path):
    edges = tmp_path / "edges.tsv"
    graph = numbered(GRAPHS[name](), edges)

    chooser = random.Random(name)
    linked = [node for node, degree in enumerate(graph.degree()) if degree > 0]
    questions = []
    for algorithm, effort in [(AUTO, 0), (AUTO, 1), (AUTO, 4), (ER, 0), (ER_I, 0)] * 4:
        query = set(chooser.sample(linked, chooser.choice([1, 2, 3, 6])))
        near = sorted(set(graph.neighbors(min(query))) - query)
        avoid = set(near[: chooser.choice([0, 0, 1, 2])])
        questions.append((algorithm, effort, chooser.choice([0, 0, 0, 2]), query, avoid))
    text = "".join(
        " ".join(map(str, [algorithm, effort, k, len(query), *query, *avoid])) + "\n"
        for algorithm, effort, k, query, avoid in questions
    )
    lines = subprocess.check_output([PROGRAM, edges], input=text, text=True).splitlines()

    answered = 0
    for (_, _, k, query, avoid), line in zip(questions, lines, strict=True):
        connectivity, *nodes = map(int, line.split())
        allowed = without(graph, avoid)
        if not k or not nodes:
            assert not has_answer(allowed, query, connectivity + 1)
        if not nodes:
            assert connectivity < max(k, 1)
            assert connectivity == 0 or has_answer(allowed, query, connectivity)
            continue
        answered += 1
        answer = graph.subgraph(nodes)
        assert query <= set(nodes) and not avoid & set(nodes)
        assert answer.mincut_value() == connectivity >= max(k, 1)
        for node in set(nodes) - query:
            assert not has_answer(without(answer, {node}), query, k or connectivity)
    assert answered >= 5
