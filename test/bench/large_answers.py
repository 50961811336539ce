"""Minimal answers that are much of the graph

Nearly all nodes of the small-world graph have one connectivity, and a minimal answer there has
almost half of them. The queries are, in turn, a random node, three nodes within two hops, and three
random nodes. Each is timed once, with the index cached, and smcs_build after every eighth.
"""

import statistics
from collections.abc import Iterator

from building import build_seconds
from harness import Bench, Result
from workloads import answer, near_queries

ORDER = 42
QUERIES_PER_BUILD = 8


def run(bench: Bench) -> Iterator[Result]:
    graph = bench.index(bench.generated("small-world"))
    count = 8 if bench.quick else 40
    near = near_queries(graph, 3 * count)
    seconds, sizes, builds = [], [], []
    for i in range(count):
        if i % QUERIES_PER_BUILD == 0:
            builds.append(build_seconds(bench, graph))
            answer(bench, graph, near[0][:1], function="smcs_maximum")
        first = near[3 * i]
        query = (first[:1], first, [nodes[0] for nodes in near[3 * i:3 * i + 3]])[i % 3]
        elapsed, nodes = answer(bench, graph, query)
        seconds.append(elapsed)
        sizes.append(len(nodes))
    rebuild = statistics.median(builds)
    what = f"smcs_minimal, {count} queries"
    yield Result(f"{what}, median size", graph.name, statistics.median(sizes), "nodes")
    yield Result(f"{what}, median", graph.name, statistics.median(seconds), "s", "smcs_build",
                 rebuild)
    yield Result(f"{what}, worst", graph.name, max(seconds), "s", "smcs_build", rebuild, at_most=4)
