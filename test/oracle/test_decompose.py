"""The hierarchy and kecc_label against igraph's minimum cuts, on graphs past brute force."""

import random
import subprocess
from pathlib import Path

import igraph
import networkx
import pytest

PROGRAM = Path(__file__).resolve().parents[2] / "build" / "oracle" / "components"


def run(*arguments, text=None):
    command = [PROGRAM, *map(str, arguments)]
    return subprocess.run(command, input=text, stdout=subprocess.PIPE, text=True, check=True).stdout


def split(graph, k):
    """Yields each maximal k-edge-connected subgraph with its connectivity."""
    pieces = [graph]
    while pieces:
        piece = pieces.pop()
        core = piece.subgraph([node for node, shell in enumerate(piece.coreness()) if shell >= k])
        for part in core.decompose():
            cut = part.mincut()
            if cut.value >= k:
                yield part, int(cut.value)
            else:
                pieces += [part.subgraph(side) for side in cut.partition]


def expected_components(edges):
    graph = igraph.Graph(edges=edges).simplify()
    graph.vs["id"] = list(range(graph.vcount()))
    found = set()
    pending = [(graph, 1)]
    while pending:
        graph, k = pending.pop()
        for part, connectivity in split(graph, k):
            found |= {(level, frozenset(part.vs["id"])) for level in range(k, connectivity + 1)}
            pending.append((part, connectivity + 1))
    return found


def check(edges):
    found = {"hierarchy": set(), "kecc": set()}
    for line in run(text="".join(f"{u}\t{v}\n" for u, v in edges)).splitlines():
        k, method, *ids = line.split()
        found[method].add((int(k), frozenset(map(int, ids))))
    expected = expected_components(edges)
    assert expected
    assert found == {"hierarchy": expected, "kecc": expected}


def with_cliques_for_nodes(plan, size, seed):
    """Cuts between cliques then open one another, and no degree gives them away."""
    chooser = random.Random(seed)
    graph = networkx.disjoint_union_all([networkx.complete_graph(size)] * len(plan))
    for edge in networkx.convert_node_labels_to_integers(plan).edges:
        graph.add_edge(*(node * size + chooser.randrange(size) for node in edge))
    return graph


def thinned(graph, share, seed):
    dropped = random.Random(seed).sample(list(graph.edges), int(share * len(graph.edges)))
    graph.remove_edges_from(dropped)
    return graph


def linked_groups(count, size, density, links, seed):
    """Searches between groups are long, so that contraction and branchings come into play."""
    chooser = random.Random(seed)
    graph = networkx.disjoint_union_all(
        networkx.gnp_random_graph(size, density, seed=chooser) for _ in range(count))
    graph.add_edges_from(chooser.sample(range(count * size), 2) for _ in range(int(count * links)))
    return graph


MODELS = {
    "random": lambda seed: networkx.gnm_random_graph(800, 2800 + 1200 * seed, seed=seed),
    "linked cliques": lambda seed: linked_groups(120, 6, 1, 3.3 + 0.4 * seed, seed),
    "linked dense groups": lambda seed: linked_groups(100, 8, 0.8, 3.4 + 0.6 * seed, seed),
    "linked sparse groups": lambda seed: linked_groups(40, 20, 0.3, 2.6 + 0.6 * seed, seed),
    "geometric": lambda seed: networkx.random_geometric_graph(600, 0.065, seed=seed),
    "caves": lambda seed: networkx.relaxed_caveman_graph(50, 8, 0.12, seed=seed),
    "clustered power law": lambda seed: networkx.powerlaw_cluster_graph(600, 4, 0.7, seed=seed),
    "small world": lambda seed: networkx.watts_strogatz_graph(500, 6, 0.03, seed=seed),
    "regular": lambda seed: networkx.random_regular_graph(3 + seed, 600, seed=seed),
    "mesh": lambda seed: thinned(networkx.triangular_lattice_graph(24, 48), 0.22, seed),
    "thin ring": lambda seed: thinned(networkx.circulant_graph(500, [1, 2, 3]), 0.08, seed),
    "random cliques": lambda seed: with_cliques_for_nodes(
        networkx.gnm_random_graph(130, 220, seed=seed), 4, seed
    ),
    "grid of cliques": lambda seed: with_cliques_for_nodes(networkx.grid_2d_graph(6, 20), 4, seed),
}


@pytest.mark.parametrize("seed", range(24))
def test_shapes(seed):
    check([tuple(map(int, line.split())) for line in run(seed, 500).splitlines()])


@pytest.mark.parametrize("seed", range(2))
@pytest.mark.parametrize("model", MODELS)
def test_random_models(model, seed):
    check(list(networkx.convert_node_labels_to_integers(MODELS[model](seed)).edges))
