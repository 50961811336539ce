"""smcs_community finds the communities that were planted in LFR graphs."""

import statistics
import sys
from pathlib import Path

import numpy
import pytest

from test_community import ask, load

sys.path.append(str(Path(__file__).resolve().parents[1] / "bench"))
from peers import Peers  # noqa: E402
from planted import f1, lfr  # noqa: E402


def mean_f1(planted, find):
    """From one member, and from three."""
    return [statistics.mean(f1(find(query, len(planted.communities[position])),
                               planted.communities[position])
                            for position, query in planted.queries if len(query) == count)
            for count in (1, 3)]


@pytest.mark.parametrize("mixing", [0.1, 0.5])
def test_the_generator(mixing):
    planted = lfr(3000, (20, 100), mixing)
    home = {node: position for position, members in enumerate(planted.communities)
            for node in members}
    assert len(set(planted.edges)) == len(planted.edges) > 8 * len(home) >= 8 * 3000
    assert all(20 <= len(members) <= 100 for members in planted.communities)
    assert statistics.mean(home[u] != home[v] for u, v in planted.edges) \
        == pytest.approx(mixing, abs=0.02)


@pytest.mark.parametrize("sizes, mixing, least", [
    ((10, 50), 0.1, 0.95), ((10, 50), 0.5, 0.85), ((20, 100), 0.3, 0.85)])
def test_with_no_options(db, sizes, mixing, least):
    planted = lfr(3000, sizes, mixing, seed=3)
    load(db, planted.edges)
    assert min(mean_f1(planted, lambda query, _: (row[0] for row in ask(db, query)))) > least


@pytest.mark.parametrize("mixing, least", [(0.3, 0.95), (0.5, 0.6)])
def test_large_communities_with_a_hint(db, mixing, least):
    planted = lfr(12000, (200, 2000), mixing, queries=12, seed=3)
    load(db, planted.edges)
    peers = Peers(numpy.array(planted.edges))
    ours = mean_f1(planted, lambda query, size: (
        row[0] for row in ask(db, query, size // 2, 2 * size)))
    theirs = mean_f1(planted, lambda query, size: (
        peers.sweep(peers.by_pagerank(query), size // 2, 2 * size)))
    assert min(ours) > least and ours[0] > theirs[0] and ours[1] > theirs[1]
