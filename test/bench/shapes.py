"""Awkward shapes

Each shape is built and queried at its full size and with a quarter of the edges. Linear work takes
4 times as long at the full size, or somewhat more for the processor's caches, and quadratic work 16
times. The query is 16 random nodes, or the ends of an edge where those are not joined; a statement
is cancelled after 20 s.

On rings of cliques, lattices and dense graphs, each search is also set beside a build. The query is
the ends of an edge, or two random nodes with a third avoided, whichever takes longer. smcs_smallest
takes the slowest of no max_size, 30, 100, 600, and 600 with k = 3. One run of each call finds the
slowest, which then takes turns with the build.
"""

import math
from collections.abc import Iterator
from functools import partial

from building import build_seconds
from harness import Bench, Graph, Result, array
from workloads import within_timeout

ORDER = 60
TIMEOUT = "20s"

# Arguments of `generate`, the size to put in them, and how edges grow with that size.
SHAPES = {
    "path": ("path {}", 1_000_000, 1),
    "star": ("star {}", 1_000_000, 1),
    "ring of cliques": ("ring {} 5", 1_000_000, 1),
    "ring of loosely linked cliques": ("loosering {} 10", 160_000, 1),
    "clique": ("clique {}", 3000, 2),
    "separate triangles": ("triangles {}", 1_000_000, 1),
}

# Shapes on which searches are costly: arguments of `generate` at the full scale and the quick one.
COSTLY = {
    "ring of 4,000 10-cliques": ("loosering 40000 10", "loosering 4000 10"),
    "ring of 1,000 24-cliques": ("loosering 24000 24", "loosering 2400 24"),
    "prism of 10,000 4-cliques": ("prism 40000 4", "prism 4000 4"),
    "prism of 4,000 7-cliques": ("prism 28000 7", "prism 2800 7"),
    "ring lattice of degree 60": ("cycle 10000 30", "cycle 1000 30"),
    "ring lattice of degree 10": ("cycle 40000 5", "cycle 4000 5"),
    "torus": ("torus 250 250", "torus 60 60"),
    "half of all pairs": ("random 1000 250000", "random 300 22000"),
    "a tenth of all pairs": ("random 2000 200000", "random 600 18000"),
}
SEARCHES = {
    "smcs_minimal": ["'auto'"],
    "smcs_smallest": ["NULL", "30", "100", "600", "600, k => 3"],
}


def growth(what: str, name: str, full: float, quarter: float) -> Result:
    if math.isinf(quarter):
        return Result(what, name, full, at_most=float(TIMEOUT.rstrip("s")))
    return Result(what, name, full, "s", "a quarter", quarter, at_most=8 if full > 0.01 else None)


def median_unless_slow(bench: Bench, statement: str) -> float:
    first = within_timeout(bench, statement)[0]
    return first if first > 1 else bench.side_by_side(statement)[0]


def measure_shape(bench: Bench, graph: Graph) -> dict[str, float]:
    figures = {"smcs_build": median_unless_slow(bench, f"SELECT smcs_build('{graph.table}')")}
    if math.isfinite(figures["smcs_build"]):
        rows = bench.rows(f"SELECT source, target FROM {graph.table} LIMIT 16")
        # The rows are shuffled, so these span most of the shape whatever its size.
        nodes = [source for source, _ in rows]
        if bench.value(f"SELECT smcs_connectivity('{graph.table}', {array(nodes)})") == 0:
            nodes = list(rows[0])
        figures["smcs_minimal"] = median_unless_slow(
            bench, f"SELECT count(*) FROM smcs_minimal('{graph.table}', {array(nodes)})")
    bench.unload(graph)
    return figures


def measure_searches(bench: Bench, graph: Graph) -> Iterator[Result]:
    def seconds(call: str) -> float:
        return within_timeout(bench, f"SELECT count(*) FROM {call}")[0]

    build_seconds(bench, graph)
    edge, (far, _), (avoided, _) = bench.rows(f"SELECT source, target FROM {graph.table} LIMIT 3")
    queries = ((array(list(edge)), "NULL"), (array([edge[0], far]), array([avoided])))
    for function, choices in SEARCHES.items():
        calls = (f"{function}('{graph.table}', {nodes}, {options}, avoid => {avoid})"
                 for nodes, avoid in queries for options in choices)
        slowest = max(calls, key=seconds)
        search, build = bench.side_by_side(partial(seconds, slowest),
                                           partial(build_seconds, bench, graph))
        yield Result(f"{function}, slowest", graph.name, search, "s", "smcs_build", build,
                     at_most=10)
    bench.unload(graph)


def measure_long_query(bench: Bench, graph: Graph) -> Iterator[Result]:
    count = 400 if bench.quick else 10_000
    nodes = [node for node, in bench.rows(f"""
        WITH members AS (SELECT * FROM smcs_components('{graph.table}', 1))
        SELECT node FROM members
        WHERE component = (SELECT mode() WITHIN GROUP (ORDER BY component) FROM members)
        ORDER BY hashint8(node), node LIMIT {count}""")]
    for function in ("smcs_connectivity", "smcs_minimal"):
        full, quarter = (
            median_unless_slow(bench, f"SELECT count(*) FROM {function}('{graph.table}', {query})")
            for query in (array(nodes), array(nodes[:count // 4])))
        yield growth(f"{function}, {count:,} query nodes", graph.name, full, quarter)


def run(bench: Bench) -> Iterator[Result]:
    large = bench.index(bench.generated("power-law"))
    with bench.settings(statement_timeout=TIMEOUT):
        for name, (arguments, size, power) in SHAPES.items():
            size = round(size / (25 if bench.quick else 1) ** (1 / power))
            full, quarter = (measure_shape(bench, bench.generated(name, arguments.format(nodes)))
                             for nodes in (size, round(size / 4 ** (1 / power))))
            for what in full:
                yield growth(what, f"{name}, {size:,}", full[what], quarter.get(what, math.inf))
        for name, scales in COSTLY.items():
            yield from measure_searches(bench, bench.generated(name, scales[bench.quick]))
        yield from measure_long_query(bench, large)
