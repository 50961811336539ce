"""Building an index

The whole of smcs_build (scan, compute, store, commit) beside CREATE INDEX on the same two integer
columns, which uses a parallel worker on large tables. Memory is the growth of the backend's private
resident memory, sampled every millisecond. Stored size is the growth of the extension's tables on
disk, with their indexes and TOAST. Where memory is measured, smcs.max_memory is raised to 16GB.
"""

from collections.abc import Iterator

from harness import Bench, Graph, Result, stored_bytes
from workloads import watched

ORDER = 20


def drop_index(bench: Bench, graph: Graph) -> None:
    bench.db.execute(f"SELECT smcs_drop('{graph.table}', if_exists => true)")
    bench.db.execute("CHECKPOINT")


def build_seconds(bench: Bench, graph: Graph) -> float:
    drop_index(bench, graph)
    return bench.seconds(f"SELECT smcs_build('{graph.table}')")


def create_index_seconds(bench: Bench, graph: Graph) -> float:
    bench.db.execute("CHECKPOINT")
    elapsed = bench.seconds(f"CREATE INDEX rival ON {graph.table} (source, target)")
    bench.db.execute("DROP INDEX rival")
    return elapsed


def watched_build(bench: Bench, graph: Graph) -> tuple[float, int, int]:
    """The seconds, peak memory and stored bytes of a build in a new connection."""
    drop_index(bench, graph)
    bench.db.execute("VACUUM FULL smcs_internal.pages")  # or its free space would hide growth
    stored_before = stored_bytes(bench.db)
    elapsed, peak = watched(f"SELECT smcs_build('{graph.table}')", "SET smcs.max_memory = '16GB'")
    bench.index(graph)
    return elapsed, peak, stored_bytes(bench.db) - stored_before


def measure_growth(bench: Bench) -> Iterator[Result]:
    small, large = bench.generated("power-law/10"), bench.generated("power-law")
    _, small_peak, _ = watched_build(bench, small)
    _, large_peak, stored = watched_build(bench, large)
    yield Result("stored size", large.name, stored / large.edges, "bytes an edge", at_most=17)
    yield Result("peak memory", large.name, large_peak / large.edges, "bytes an edge", at_most=40)
    yield Result("peak memory", large.name, large_peak / 2**20, "MiB", "a tenth of the edges",
                 small_peak / 2**20, at_most=11)
    large_seconds, small_seconds = bench.side_by_side(lambda: build_seconds(bench, large),
                                                      lambda: build_seconds(bench, small),
                                                      repeats=3 * bench.repeats)
    yield Result("build time", large.name, large_seconds, "s", "a tenth of the edges",
                 small_seconds, at_most=14)


def run(bench: Bench) -> Iterator[Result]:
    for graph in bench.each("soc-Slashdot", "power-law", "SSCA", "grid"):
        ours, theirs = bench.side_by_side(lambda: build_seconds(bench, graph),
                                          lambda: create_index_seconds(bench, graph))
        yield Result("smcs_build", graph.name, ours, "s", "CREATE INDEX", theirs, at_most=1)
    yield from measure_growth(bench)
