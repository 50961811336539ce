"""Awkward shapes

Each shape is built and queried at its full size and with a quarter of the edges. Linear work takes
4 times as long at the full size and quadratic work 16 times, so the target is 8, which leaves room
for the processor's caches. A time below 10 ms has no target. The query is 16 random nodes, or the
ends of an edge where those are not joined; a statement is cancelled after 20 s.
"""

import math
from collections.abc import Iterator

from harness import Bench, Graph, Result, array
from workloads import within_timeout

ORDER = 60
TIMEOUT = "20s"

# Arguments of `generate`, the size to put in them, and how edges grow with that size.
SHAPES = {
    "path": ("path {}", 1_000_000, 1),
    "star": ("star {}", 1_000_000, 1),
    "ring of cliques": ("ring {} 5", 1_000_000, 1),
    "clique": ("clique {}", 3000, 2),
    "separate triangles": ("triangles {}", 1_000_000, 1),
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
        yield from measure_long_query(bench, large)
