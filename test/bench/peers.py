"""The usual ways to find a node's community, from igraph.  The tests use this module too."""

import os
import random
from collections import Counter
from collections.abc import Callable

import numpy

# One core, as a backend has.  On a busy machine PageRank's threads also spin, and take far longer.
os.environ["OMP_NUM_THREADS"] = "1"
import igraph  # noqa: E402

Method = Callable[[list[int]], list[int]]

# A minimum of conductance is clear once the sweep has risen this far above it (Yang and Leskovec).
CLEAR_RISE = 1.2


class Peers:
    """A simple graph whose ids are small and not negative."""

    def __init__(self, edges: numpy.ndarray) -> None:
        self.edges = edges
        self.degrees = numpy.bincount(edges.ravel())
        self.graph = igraph.Graph(len(self.degrees), zip(*edges.T.tolist()))

    def by_pagerank(self, query: list[int]) -> numpy.ndarray:
        """The query nodes, then all that they can reach by PageRank over degree."""
        ranks = numpy.array(self.graph.personalized_pagerank(reset_vertices=query))
        ranks /= numpy.maximum(self.degrees, 1)
        ranks[query] = numpy.inf
        return numpy.argsort(-ranks, kind="stable")[:numpy.count_nonzero(ranks)]

    def conductances(self, order: numpy.ndarray) -> numpy.ndarray:
        """Of each prefix; 1 for the whole graph."""
        position = numpy.full(len(self.degrees), len(order))
        position[order] = numpy.arange(len(order))
        closed = numpy.maximum(position[self.edges[:, 0]], position[self.edges[:, 1]])
        inside = numpy.bincount(closed, minlength=len(order))[:len(order)].cumsum()
        volume = self.degrees[order].cumsum()
        smaller = numpy.minimum(volume, 2 * len(self.edges) - volume)
        return numpy.where(smaller > 0, (volume - 2 * inside) / numpy.maximum(smaller, 1), 1)

    def sweep(self, order: numpy.ndarray, fewest: int, most: int = 0) -> list[int]:
        """The prefix of least conductance within the bounds; with no upper one, the first clear."""
        values = self.conductances(order)[min(fewest, len(order)) - 1:most or None]
        if not most:
            risen = numpy.flatnonzero(values > CLEAR_RISE * numpy.minimum.accumulate(values))
            values = values[:risen[0]] if len(risen) else values
        return list(order[:fewest + int(values.argmin())].tolist())

    def partitions(self) -> dict[str, Method]:
        """Each answers with the part that holds most of the query."""
        def method(parts: igraph.VertexClustering) -> Method:
            home, members = parts.membership, list(parts)
            return lambda query: list(
                members[Counter(home[node] for node in query).most_common(1)[0][0]])

        random.seed(1)  # igraph draws from it
        return {"Leiden": method(self.graph.community_leiden("modularity")),
                "Leiden CPM": method(self.graph.community_leiden("CPM", None, 0.1)),
                "Infomap": method(self.graph.community_infomap(trials=1))}
