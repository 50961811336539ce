"""Queries beside PostgreSQL's own operations

Near queries are a random node and two more within two hops; each is asked once, in one connection
that starts with nothing cached. A scan is count(*) in one process. Throughput is that of one
pgbench client with prepared statements and random nodes, on the same core as its backend.

The parallel batch is a table with parallel_workers = 1, run with parallel_setup_cost = 0: under
LATERAL the planner counts a function's cost once, and so finds a small batch not worth a worker.
"""

import statistics
import time
from collections.abc import Iterator

from harness import Bench, Graph, Result, array, connect, seconds
from workloads import answer, near_queries, throughput

ORDER = 45
TIMEOUT_SECONDS = 10
BUDGET_SECONDS = 60


def id_range(bench: Bench, graph: Graph) -> tuple[int, int]:
    lowest, highest = bench.rows(f"SELECT min(least(source, target)), "
                                 f"max(greatest(source, target)) FROM {graph.table}")[0]
    return lowest, highest


def measure_near(bench: Bench, graph: Graph) -> Iterator[Result]:
    queries = near_queries(graph, 50 if bench.quick else 500)
    scan = bench.scan_seconds(graph)
    bench.reconnect()
    deadline = time.monotonic() + BUDGET_SECONDS
    with bench.settings(statement_timeout=f"{TIMEOUT_SECONDS}s"):
        timings = sorted(answer(bench, graph, nodes)[0] for nodes in queries
                         if time.monotonic() < deadline)
    bench.series["near"] = {"seconds": timings, "scan_seconds": scan}
    for what, figure, bound in (("median", statistics.median(timings), 0.1),
                                ("p99", timings[(len(timings) * 99 - 1) // 100], None),
                                ("worst", timings[-1], None)):
        yield Result(f"smcs_minimal, {len(timings)} near queries, {what}", graph.name, figure, "s",
                     "a scan", scan, at_most=bound)


def measure_connectivity(bench: Bench, graph: Graph) -> Result:
    lowest, highest = id_range(bench, graph)
    bench.db.execute(f"""CREATE TABLE people AS SELECT id, id % 100 AS age
                         FROM generate_series({lowest}, {highest}) AS id""")
    bench.db.execute("ALTER TABLE people ADD PRIMARY KEY (id)")
    bench.db.execute("VACUUM ANALYZE people")
    draw = "".join(f"\\set {name} random({lowest}, {highest})\n" for name in "abc")
    call = f"SELECT smcs_connectivity('{graph.table}', ARRAY[:a, :b, :c]::bigint[])"
    ours, theirs = bench.side_by_side(
        lambda: throughput(bench, draw + call),
        lambda: throughput(bench, draw + "SELECT age FROM people WHERE id = :a"))
    bench.db.execute("DROP TABLE people")
    return Result("smcs_connectivity, 3 nodes", graph.name, ours, "a second",
                  "primary-key lookup", theirs, at_least=0.7)


def measure_first_query(bench: Bench, large: Graph) -> Result:
    def statement(graph: Graph) -> str:
        nodes = bench.rows(f"SELECT DISTINCT source FROM (TABLE {graph.table} LIMIT 100) AS head "
                           "ORDER BY source LIMIT 3")
        return f"SELECT smcs_connectivity('{graph.table}', {array(node for node, in nodes)})"

    def first(query: str) -> float:
        with connect() as connection:
            return seconds(connection, query)

    small = bench.index(bench.graph("ca-GrQc") or bench.generated("tiny", "powerlaw 5000 15000"))
    on_large, on_small = statement(large), statement(small)
    ours, theirs = bench.side_by_side(lambda: first(on_large), lambda: first(on_small), repeats=31)
    return Result("a connection's first smcs_connectivity", large.name, ours, "s",
                  f"on {small.name}", theirs, at_most=2)


def measure_maximum(bench: Bench, graph: Graph) -> Result:
    """Two ends of an edge with low connectivity, whose answer is most of the graph."""
    nodes = bench.rows(f"""SELECT source, target FROM (TABLE {graph.table} LIMIT 200) AS head
                           ORDER BY nullif(smcs_connectivity('{graph.table}',
                                                             ARRAY[source, target]), 0), 1, 2""")[0]
    query = f"SELECT count(*) FROM smcs_maximum('{graph.table}', {array(nodes)})"
    rows = bench.value(query)
    ours, theirs = bench.side_by_side(
        query, f"SELECT count(*) FROM generate_series(1::bigint, {rows})", repeats=7)
    return Result(f"smcs_maximum, {rows:,} rows", graph.name, ours, "s", "generate_series", theirs,
                  at_most=2)


def measure_parallel(bench: Bench, graph: Graph) -> Result:
    """Workers share a table by pages, so the batch is spread thinly over many."""
    queries = near_queries(graph, 300 if bench.quick else 1000)
    bench.db.execute("CREATE TABLE batch (nodes bigint[]) WITH (fillfactor=10, parallel_workers=1)")
    bench.db.execute("INSERT INTO batch VALUES " + ",".join(f"({array(q)})" for q in queries))
    bench.db.execute("ANALYZE batch")
    query = f"SELECT count(*) FROM batch, LATERAL smcs_minimal('{graph.table}', nodes)"

    def alone() -> float:
        with bench.settings(max_parallel_workers_per_gather=0):
            return bench.seconds(query)

    with bench.settings(parallel_setup_cost=0):
        plan = str(bench.rows("EXPLAIN ANALYZE " + query))
        together, single = bench.side_by_side(query, alone)
    bench.db.execute("DROP TABLE batch")
    processes = "with a parallel worker" if "Workers Launched: 1" in plan else "given no worker"
    return Result(f"{len(queries):,} near queries under LATERAL, {processes}", graph.name, together,
                  "s", "one process", single)


def run(bench: Bench) -> Iterator[Result]:
    large = bench.index(bench.generated("power-law"))
    yield from measure_near(bench, large)
    yield measure_first_query(bench, large)
    for measure in (measure_connectivity, measure_maximum):
        for graph in bench.each("soc-Slashdot", "power-law"):
            yield measure(bench, bench.index(graph))
    yield measure_parallel(bench, bench.index(bench.generated("power-law/10")))
