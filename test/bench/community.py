"""The speed of smcs_community

Near queries are a random node and two more within two hops, which are often hubs. Single queries
are the first of each. Each is asked once, in a connection that starts with nothing cached. One that
keeps all pages has an smcs.idle_cache_size of 256MB. A scan is count(*) in one process. igraph has
the graph in memory already; it runs personalized_pagerank on one core, and numpy sweeps the result.
"""

import statistics
import time
from collections.abc import Iterator
from functools import partial

from harness import Bench, Graph, Result, medians
from peers import Peers
from workloads import answer, near_queries, read_edges

ORDER = 47
TARGETED = ("power-law", "cnr-2000")

Workload = dict[str, list[list[int]]]  # queries by kind


def workload(bench: Bench, graph: Graph) -> Workload:
    near = near_queries(graph, 50 if bench.quick else 500)
    return {"near": near, "single": [nodes[:1] for nodes in near]}


def seconds(bench: Bench, graph: Graph, nodes: list[int]) -> float:
    return answer(bench, graph, nodes, "", "smcs_community")[0]


def beside_scan(bench: Bench, graph: Graph, asked: Workload) -> Iterator[Result]:
    scan = bench.scan_seconds(graph)
    for kind, queries in asked.items():
        bench.reconnect()
        times = sorted(seconds(bench, graph, nodes) for nodes in queries)
        for what, figure, bound in (("median", statistics.median(times), 1 / 100),
                                    ("p99", times[(len(times) * 99 - 1) // 100], 1 / 10)):
            yield Result(f"{kind} queries, {what}", graph.name, figure, "s", "a scan", scan,
                         at_most=bound if graph.name in TARGETED else None)


def beside_all_pages(bench: Bench, graph: Graph, queries: list[list[int]]) -> Result:
    def median_seconds(kept: str) -> float:
        bench.reconnect()
        bench.db.execute(f"SET smcs.idle_cache_size = {kept}")
        return statistics.median(seconds(bench, graph, nodes) for nodes in queries)

    usual, roomy = bench.side_by_side(partial(median_seconds, "DEFAULT"),
                                      partial(median_seconds, "'256MB'"))
    return Result("near queries, median", graph.name, usual, "s", "keeping all pages", roomy)


def beside_tenth(bench: Bench, graph: Graph, asked: Workload) -> Iterator[Result]:
    """The two graphs take turns."""
    tenth = bench.index(bench.generated("power-law/10"))
    for kind, queries in workload(bench, tenth).items():
        bench.reconnect()
        large, small = medians((seconds(bench, graph, one), seconds(bench, tenth, other))
                               for one, other in zip(asked[kind], queries))
        yield Result(f"{kind} queries, median", graph.name, large, "s", "at a tenth of the edges",
                     small, at_most=2)


def beside_igraph(bench: Bench, graph: Graph, queries: list[list[int]]) -> Result:
    peers = Peers(read_edges(graph))

    def sweep_seconds(query: list[int]) -> float:
        start = time.perf_counter()
        peers.sweep(peers.by_pagerank(query), len(query))
        return time.perf_counter() - start

    bench.reconnect()
    ours, theirs = medians((seconds(bench, graph, query), sweep_seconds(query))
                           for query in queries)
    return Result(f"a connection's first {len(queries)} near queries, median", graph.name, ours,
                  "s", "igraph's PageRank and a sweep", theirs, at_most=1 / 100)


def run(bench: Bench) -> Iterator[Result]:
    for graph in map(bench.index, bench.each(*TARGETED, "small-world", "random", "grid")):
        asked = workload(bench, graph)
        yield from beside_scan(bench, graph, asked)
        if graph.name == "power-law":
            yield beside_all_pages(bench, graph, asked["near"])
            yield from beside_tenth(bench, graph, asked)
            yield beside_igraph(bench, graph, asked["near"][:bench.repeats])
