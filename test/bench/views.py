"""Live views, and a graph from a query

The table has the graph's rows, a status and a deleted_at, and no other index. One view takes the
accepted and undeleted rows, which is all of them; with four, so do the others, by other filters.
The prefixed view also makes text of both ids. INSERT and queries are one pgbench client's, on the
same core as its backend. The _sql call reads the same table as the call without an index.
"""

from collections.abc import Iterator
from functools import partial

from harness import Bench, Graph, Result
from workloads import throughput

ORDER = 75

ACCEPTED = "source, target FROM {} WHERE status = 'accepted' AND deleted_at IS NULL"
PREFIXED = "'c' || source AS source, 'p' || target AS target FROM {} WHERE deleted_at IS NULL"
PARTS = [f"source, target FROM {{}} WHERE source <> {-n}" for n in (1, 2, 3)]
NODES = "".join(f"\\set {name} random(1, 1000000)\n" for name in "abc")


def add_view(bench: Bench, table: str, name: str, query: str) -> None:
    bench.db.execute(f"CREATE VIEW {name} AS SELECT {query.format(table)}")
    bench.db.execute(f"SELECT smcs_build('{name}', track => true)")
    if bench.value(f"SELECT state FROM smcs_indexes WHERE edges_table = '{name}'::regclass"
                   ) != "current":
        raise RuntimeError(f"{name} is not live")


def load(bench: Bench, graph: Graph, table: str, view: str | None) -> float:
    bench.db.execute(f"""DROP TABLE IF EXISTS {table} CASCADE; CREATE TABLE {table} (
        source integer, target integer, status text DEFAULT 'accepted', deleted_at timestamptz)""")
    if view:
        add_view(bench, table, f"{table}_view", view)
    bench.db.execute("CHECKPOINT")
    return bench.seconds(f"COPY {table} (source, target) FROM '{graph.path}'")


def measure_copy(bench: Bench, graph: Graph) -> Iterator[Result]:
    """Leaves the tables `untracked` and `viewed`."""
    prefixed, viewed, untracked = bench.side_by_side(
        partial(load, bench, graph, "viewed", PREFIXED),
        partial(load, bench, graph, "viewed", ACCEPTED),
        partial(load, bench, graph, "untracked", None))
    yield Result("COPY, one live view", graph.name, viewed, "s", "untracked", untracked,
                 at_most=2.5)
    yield Result("COPY, one prefixed view", graph.name, prefixed, "s", "untracked", untracked)
    bench.db.execute("SELECT smcs_refresh('viewed_view')")
    bench.db.execute("VACUUM ANALYZE untracked, viewed, smcs_internal.changes")


def measure_queries(bench: Bench, graph: Graph) -> Iterator[Result]:
    def query_seconds(relation: str) -> float:
        return 1 / throughput(
            bench, f"{NODES}SELECT smcs_connectivity('{relation}', ARRAY[:a, :b, :c]::bigint[])")

    view, table = bench.side_by_side(partial(query_seconds, "viewed_view"),
                                     partial(query_seconds, graph.table))
    yield Result("smcs_connectivity on a live view", graph.name, view, "s", "on a table",
                 table, at_most=1.2)
    text, unindexed = bench.side_by_side(
        "SELECT smcs_connectivity_sql('SELECT source, target FROM untracked', '1')",
        "SELECT smcs_connectivity('untracked', '1')")
    yield Result("smcs_connectivity_sql", graph.name, text, "s", "a table with no index", unindexed,
                 at_most=1.2)


def measure_inserts(bench: Bench, graph: Graph, views: str, bound: float) -> Iterator[Result]:
    def inserts(table: str, commit: str) -> float:
        return throughput(bench, f"{NODES}INSERT INTO {table} VALUES (:a, :b)",
                          f"-c synchronous_commit={commit}")

    bench.db.execute("CHECKPOINT")
    for commit in ("on", "off"):
        ours, theirs = bench.side_by_side(partial(inserts, "viewed", commit),
                                          partial(inserts, "untracked", commit))
        yield Result(f"single-row INSERT, {views}, synchronous_commit {commit}", graph.name, ours,
                     "a second", "untracked", theirs, at_least=bound if commit == "on" else None)


def run(bench: Bench) -> Iterator[Result]:
    graph = bench.index(bench.generated("power-law"))
    try:
        yield from measure_copy(bench, graph)
        yield from measure_queries(bench, graph)
        yield from measure_inserts(bench, graph, "one live view", 0.7)
        for number, part in enumerate(PARTS):
            add_view(bench, "viewed", f"part_{number}", part)
        yield from measure_inserts(bench, graph, "four live views", 0.5)
    finally:
        bench.db.execute("DROP TABLE IF EXISTS untracked, viewed CASCADE")
