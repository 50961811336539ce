"""The speed of smcs_community

Near queries are a random node and two more within two hops, which are often hubs. Single queries
are the first of each. Each is asked once, in a connection that starts with nothing cached. A scan
is count(*) in one process. igraph has the graph in memory already; it runs personalized_pagerank,
and numpy sweeps the result.
"""

import statistics
import time
from collections.abc import Iterator

from harness import Bench, Graph, Result
from peers import Peers
from workloads import answer, near_queries, read_edges

ORDER = 47
TARGETED = ("power-law", "cnr-2000")


def timings(bench: Bench, graph: Graph, queries: list[list[int]]) -> list[float]:
    bench.reconnect()
    return [answer(bench, graph, nodes, "", "smcs_community")[0] for nodes in queries]


def beside_igraph(bench: Bench, graph: Graph, queries: list[list[int]], ours: float) -> Result:
    peers = Peers(read_edges(graph))

    def seconds(query: list[int]) -> float:
        start = time.perf_counter()
        peers.sweep(peers.by_pagerank(query), len(query))
        return time.perf_counter() - start

    return Result("near queries, median", graph.name, ours, "s", "igraph's PageRank and a sweep",
                  statistics.median(map(seconds, queries[:bench.repeats])), at_most=1 / 100)


def run(bench: Bench) -> Iterator[Result]:
    medians: dict[tuple[str, str], float] = {}
    for graph in map(bench.index, bench.each("power-law/10", *TARGETED, "small-world", "random",
                                             "grid")):
        near = near_queries(graph, 50 if bench.quick else 500)
        scan = bench.scan_seconds(graph)
        for kind, queries in (("near", near), ("single", [nodes[:1] for nodes in near])):
            times = sorted(timings(bench, graph, queries))
            medians[graph.name, kind] = median = statistics.median(times)
            for what, figure, bound in (("median", median, 1 / 100),
                                        ("p99", times[(len(times) * 99 - 1) // 100], 1 / 10)):
                yield Result(f"{kind} queries, {what}", graph.name, figure, "s", "a scan", scan,
                             at_most=bound if graph.name in TARGETED else None)
            if graph.name == "power-law" and ("power-law/10", kind) in medians:
                yield Result(f"{kind} queries, median", graph.name, median, "s",
                             "at a tenth of the edges", medians["power-law/10", kind], at_most=2)
        if graph.name == "power-law":
            yield beside_igraph(bench, graph, near, medians[graph.name, "near"])
