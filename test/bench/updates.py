"""Following the table

Writes go to a table with no other index, tracked or not: single rows to a copy of the graph, and
COPY of the whole graph to an empty one. Space is that of the extension's tables, with an insertion
and a deletion before each refresh and a VACUUM after every 50.
"""

import random
from collections.abc import Iterator
from functools import partial

from harness import Bench, Graph, Result, connect, stored_bytes
from workloads import read_edges, throughput

ORDER = 70


def measure_writes(bench: Bench, graph: Graph) -> Iterator[Result]:
    def inserts(tracked: bool, commit: str) -> float:
        table = "tracked" if tracked else "untracked"
        bench.db.execute("CHECKPOINT")
        return throughput(bench, "\\set a random(1, 1000000)\n\\set b random(1, 1000000)\n"
                          f"INSERT INTO {table} VALUES (:a, :b)", f"-c synchronous_commit={commit}")

    def bulk_load(tracked: bool) -> float:
        bench.db.execute(f"CREATE TABLE loaded (LIKE {graph.table})")
        if tracked:
            bench.db.execute("SELECT smcs_build('loaded')")
        bench.db.execute("CHECKPOINT")
        elapsed = bench.seconds(f"COPY loaded FROM '{graph.path}'")
        bench.db.execute("DROP TABLE loaded")
        return elapsed

    for table in ("tracked", "untracked"):
        bench.db.execute(f"CREATE TABLE {table} AS TABLE {graph.table}")
        bench.db.execute(f"VACUUM ANALYZE {table}")
    bench.db.execute("SELECT smcs_build('tracked')")
    for commit, bound in (("on", 0.7), ("off", None)):
        ours, theirs = bench.side_by_side(partial(inserts, True, commit),
                                          partial(inserts, False, commit))
        yield Result(f"single-row INSERT, synchronous_commit {commit}", graph.name, ours,
                     "a second", "untracked", theirs, at_least=bound)
    bench.db.execute("DROP TABLE tracked, untracked")
    ours, theirs = bench.side_by_side(partial(bulk_load, True), partial(bulk_load, False))
    yield Result("COPY", graph.name, ours, "s", "untracked", theirs, at_most=2.5)


def measure_space(bench: Bench, graph: Graph) -> Iterator[Result]:
    """In a database of its own, where the extension's tables hold nothing else."""
    refreshes, batch = (100, 10) if bench.quick else (1000, 50)
    edges = read_edges(graph)
    rows = edges[random.Random(1).sample(range(len(edges)), 2 * refreshes + 1)].tolist()
    bench.db.execute("CREATE DATABASE churn")
    with connect("churn") as db:
        db.execute("CREATE EXTENSION smcs")
        db.execute("CREATE TABLE edges (source integer, target integer)")
        db.execute(f"COPY edges FROM '{graph.path}'")
        db.execute("CREATE INDEX ON edges (source, target)")
        db.execute("SELECT smcs_build('edges')")
        sizes = [stored_bytes(db) / 2**20]
        for step in range(1, refreshes + 1):
            db.execute("DELETE FROM edges WHERE source = %s AND target = %s", rows[step])
            db.execute("INSERT INTO edges VALUES (%s, %s)", [rows[-step][0], rows[step][1]])
            db.execute("SELECT smcs_refresh('edges')")
            if step % batch == 0:
                sizes.append(stored_bytes(db) / 2**20)
                db.execute("VACUUM smcs_internal.pages, smcs_internal.changes, "
                           "smcs_internal.indexes")
    bench.db.execute("DROP DATABASE churn")
    half = len(sizes) // 2 + 1
    what = f"peak space in the second half of {refreshes:,} refreshes"
    yield Result(what, graph.name, max(sizes[half:]), "MiB", "in the first",
                 max(sizes[:half]), at_most=1.25)
    yield Result(what, graph.name, max(sizes[half:]), "MiB", "just built", sizes[0])


def run(bench: Bench) -> Iterator[Result]:
    graph = bench.generated("power-law")
    yield from measure_writes(bench, graph)
    yield from measure_space(bench, graph)
