"""Smallest groups and their bounds against an integer program, on graphs past brute force."""

import functools
import math
import random
import subprocess
from collections import Counter
from pathlib import Path

import networkx
import numpy
import pytest
from scipy.optimize import Bounds, LinearConstraint, milp

from test_minimal import has_answer, numbered, with_holes, with_hubs, without

PROGRAM = Path(__file__).resolve().parents[2] / "build" / "oracle" / "smallest"
EFFORTS = (0, 1, 6)

GRAPHS = {
    "scale-free": lambda: networkx.powerlaw_cluster_graph(90, 4, 0.5, seed=1),
    "random": lambda: networkx.gnm_random_graph(45, 150, seed=2),
    "dense": lambda: networkx.gnm_random_graph(30, 190, seed=3),
    "communities": lambda: networkx.planted_partition_graph(4, 9, 0.7, 0.05, seed=4),
    "caves": lambda: networkx.relaxed_caveman_graph(6, 5, 0.2, seed=5),
    "geometric": lambda: networkx.random_geometric_graph(60, 0.24, seed=6),
    "small-world": lambda: networkx.watts_strogatz_graph(40, 6, 0.1, seed=7),
    "grid": lambda: with_holes(networkx.grid_2d_graph(7, 7), 8),
    "hubs": lambda: with_hubs(networkx.gnm_random_graph(420, 330, seed=9), 9),
}


def fewest_members(graph, query, k):
    """Asks for k chosen neighbours of each chosen node, and repairs each weak cut that turns up."""
    if not has_answer(graph, query, k):
        return math.inf
    neighbors = graph.get_adjlist()
    required = numpy.isin(graph.vs["id"], list(query))
    rows = list(numpy.array(graph.get_adjacency().data) - k * numpy.eye(len(required)))
    while True:
        ones = numpy.ones(len(required))
        result = milp(ones, integrality=ones, bounds=Bounds(required * 1, 1),
                      constraints=LinearConstraint(numpy.array(rows), 0))
        assert result.success
        chosen = numpy.flatnonzero(result.x > 0.5)
        cut = graph.subgraph(chosen).mincut()
        if cut.value >= k:
            return len(chosen)
        # A group with members on both sides needs the missing edges from nodes not chosen here.
        missing = k - cut.value
        sides = [chosen[side] for side in cut.partition]
        anchor = next((side[0] for side in sides if not required[side].any()), required.argmax())
        for side in sides:
            row = numpy.zeros(len(required))
            for node, edges in Counter(u for v in side for u in neighbors[v]).items():
                row[node] = 0 if node in chosen else min(edges, missing)
            row[anchor] -= missing
            rows.append(row)


def make_questions(graph, chooser):
    linked = [node for node, degree in enumerate(graph.degree()) if degree > 1]
    for max_size, k in [(0, 0), (0, 2), (8, 0), (14, 0), (12, 3)]:
        near = graph.neighborhood(chooser.choice(linked), order=2)
        query = set(chooser.sample(near, min(len(near), chooser.choice([1, 2, 3, 4]))))
        others = sorted(set(near) - query)
        yield max_size, k, query, set(others[: chooser.choice([0, 0, 1])])


@pytest.mark.parametrize("name", GRAPHS)
def test_bounds_hold_and_high_effort_meets_them(name, tmp_path):
    edges = tmp_path / "edges.tsv"
    graph = numbered(GRAPHS[name](), edges)
    questions = list(make_questions(graph, random.Random(name)))
    text = "".join(" ".join(map(str, [effort, max_size, k, len(query), *query, *avoid])) + "\n"
                   for max_size, k, query, avoid in questions for effort in EFFORTS)
    lines = iter(subprocess.check_output([PROGRAM, edges], input=text, text=True).splitlines())

    answered = 0
    for max_size, k, query, avoid in questions:
        fewest = functools.cache(functools.partial(fewest_members, without(graph, avoid), query))
        limit = max_size or graph.vcount()
        for effort in EFFORTS:
            size_bound, connectivity_bound, connectivity, *nodes = map(int, next(lines).split())
            sought = k or (connectivity if nodes else 1)
            assert size_bound <= fewest(sought)
            assert fewest(connectivity_bound + 1) > limit
            if nodes:
                assert query <= set(nodes) and not avoid & set(nodes) and len(nodes) <= limit
                assert graph.subgraph(nodes).mincut_value() == connectivity >= sought
        if nodes:
            answered += 1
            assert size_bound == len(nodes) == fewest(sought)
            assert k or connectivity == connectivity_bound
        else:
            assert fewest(sought) > limit
    assert answered >= 3


def with_planted_cliques(graph, seed):
    """Gives the best-connected nodes a few new friends each, who know only each other."""
    chooser = random.Random(seed)
    for node in sorted(graph, key=graph.degree)[-40:]:
        friends = range(len(graph), len(graph) + chooser.randint(3, 8))
        graph.add_edges_from(networkx.complete_graph([node, *friends]).edges)
    return graph


CLIQUE_GRAPHS = {
    "planted": lambda: with_planted_cliques(networkx.barabasi_albert_graph(2000, 10, seed=1), 1),
    "two kinds": lambda: with_planted_cliques(
        networkx.bipartite.random_graph(60, 300, 0.3, seed=2), 2),
    "clustered": lambda: networkx.powerlaw_cluster_graph(1500, 12, 0.7, seed=3),
    "dense": lambda: networkx.gnp_random_graph(160, 0.5, seed=4),
    "circles of friends": lambda: networkx.random_geometric_graph(150, 0.6, dim=4, seed=5),
}


@pytest.mark.parametrize("name", CLIQUE_GRAPHS)
def test_a_node_gets_its_largest_clique(name, tmp_path):
    edges = tmp_path / "edges.tsv"
    graph = numbered(CLIQUE_GRAPHS[name](), edges)
    nodes = sorted(graph.vs.select(_degree_ge=30, _degree_le=300).indices, key=graph.degree)[-40:]
    sizes = [graph.subgraph(graph.neighborhood(node)).clique_number() for node in nodes]
    assert len(nodes) == 40
    for with_k in (False, True):
        text = "".join(f"1 {size} {(size - 1) * with_k} 1 {node}\n"
                       for node, size in zip(nodes, sizes))
        lines = subprocess.check_output([PROGRAM, edges], input=text, text=True).splitlines()
        for node, size, line in zip(nodes, sizes, lines, strict=True):
            size_bound, connectivity_bound, connectivity, *members = map(int, line.split())
            assert (size_bound, connectivity_bound, connectivity) == (size, size - 1, size - 1)
            assert node in members and graph.subgraph(members).ecount() == math.comb(size, 2)
