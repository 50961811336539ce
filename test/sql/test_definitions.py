"""Answers through SQL against their definitions, by trying every subset of a small graph."""

import itertools
import random

import networkx as nx
import pytest

NODES = range(8)


class Exhaustive:
    def __init__(self, graph):
        self.graph = graph
        self.connectivity = {
            frozenset(nodes): self.cut(nodes)
            for size in range(2, len(NODES) + 1)
            for nodes in itertools.combinations(NODES, size)
        }

    def cut(self, nodes):
        """The smallest cut, over every way of splitting the nodes in two."""
        edges = list(self.graph.subgraph(nodes).edges)
        return min(
            sum((u in side) != (v in side) for u, v in edges)
            for size in range(1, len(nodes) // 2 + 1)
            for side in itertools.combinations(nodes, size)
        )

    def best(self, admits):
        """The highest connectivity of an admitted set, and the largest size that has it."""
        found = [(k, len(nodes)) for nodes, k in self.connectivity.items() if k and admits(nodes)]
        return max(found, default=(0, 0))


@pytest.fixture(params=range(6))
def truth(request, db):
    graph = nx.gnp_random_graph(len(NODES), 0.2 + 0.1 * request.param, seed=request.param)
    db.execute("CREATE TABLE edges (source int, target int)")
    db.execute("SELECT smcs_build('edges')")
    db.cursor().executemany("INSERT INTO edges VALUES (%s, %s)", list(graph.edges))
    if request.param % 2:
        db.execute("SELECT smcs_build('edges')")
    return Exhaustive(graph)


def queries():
    choice = random.Random(1)
    return [set(choice.sample(NODES, 1 + i % 4)) for i in range(24)]


def answer(db, truth, call, *arguments):
    """The nodes and their connectivity, which must be what they really have."""
    rows = db.execute(f"SELECT node, connectivity FROM {call}", arguments).fetchall()
    nodes = frozenset(node for node, _ in rows)
    assert len(nodes) == len(rows)
    assert all(k == truth.connectivity[nodes] for _, k in rows)
    return nodes, truth.connectivity.get(nodes, 0)


def test_maximum(db, truth):
    for query, size in itertools.product(queries(), (1, 5, 8)):
        for needed in range(1, len(query) + 1):
            call = "smcs_maximum('edges', %s, %s, %s)"
            nodes, k = answer(db, truth, call, list(query), size, needed)
            assert (k, len(nodes)) == truth.best(
                lambda s: len(s) >= size and len(s & query) >= needed
            )
            assert not nodes or len(nodes & query) >= needed
        call = "SELECT smcs_connectivity('edges', %s, %s)"
        assert db.execute(call, (list(query), size)).fetchone() == (k,)


def test_cover(db, truth):
    for query, parts in itertools.product(queries(), (1, 2, 3)):
        best = max(
            min(
                truth.best({q for q, p in zip(query, choice) if p == part}.issubset)[0]
                for part in set(choice)
            )
            for choice in itertools.product(range(parts), repeat=len(query))
        )
        rows = db.execute(
            "SELECT array_agg(node), connectivity FROM smcs_cover('edges', %s, %s)"
            " GROUP BY part, connectivity",
            (list(query), parts),
        ).fetchall()
        assert len(rows) <= parts
        assert min((k for _, k in rows), default=0) == best
        assert all(truth.best(set(nodes).issubset) == (k, len(nodes)) for nodes, k in rows)
        assert not rows or query <= {node for nodes, _ in rows for node in nodes}


@pytest.mark.parametrize("algorithm", ["auto", "basic", "er", "er-i"])
def test_minimal(db, truth, algorithm):
    for query, avoided, wanted in itertools.product(queries(), (set(), {7}), (None, 2)):
        avoid = avoided - query
        highest, _ = truth.best(lambda s: query <= s and not s & avoid)
        needed = wanted or max(highest, 1)
        call = "smcs_minimal('edges', %s, %s, k => %s, avoid => %s)"
        nodes, k = answer(db, truth, call, list(query), algorithm, wanted, list(avoid))
        if highest < needed:
            assert not nodes
            continue
        assert query <= nodes and not nodes & avoid and k >= needed
        assert truth.best(lambda s: query <= s < nodes)[0] < needed


def test_describe(db, truth):
    for nodes, k in truth.connectivity.items():
        subgraph = truth.graph.subgraph(nodes)
        row = db.execute("SELECT * FROM smcs_describe('edges', %s)", (list(nodes),)).fetchone()
        assert row == (
            len(nodes),
            subgraph.number_of_edges(),
            pytest.approx(nx.density(subgraph)),
            min(degree for _, degree in subgraph.degree),
            k,
        )
