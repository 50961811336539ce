"""Following the table

A round is Chang et al.'s mix, shuffled: 20 deletions of random rows, through a b-tree, and 20
insertions that join the ends of two random rows. Each is committed and followed by
smcs_connectivity of its two nodes. The refresh runs in a new connection, as a scheduled one would.
Writes go to a table with no other index, tracked or not: single rows to a copy of the graph, and
COPY of the whole graph to an empty one. Space is that of the extension's tables, with an insertion
and a deletion before each refresh and a VACUUM after every 50.
"""

import random
import statistics
from collections.abc import Iterator
from functools import partial

from harness import Bench, Graph, Result, array, connect, medians, seconds, stored_bytes
from workloads import read_edges, throughput

ORDER = 70


def draw_changes(graph: Graph, rounds: int) -> Iterator[list[tuple[str, list[int]]]]:
    """For each round, its statements and the nodes that each touches."""
    edges = read_edges(graph)
    chooser = random.Random(1)
    rows = iter(edges[chooser.sample(range(len(edges)), 60 * rounds)].tolist())
    for _ in range(rounds):
        changes = []
        for _ in range(20):
            u, v = next(rows)
            changes.append((f"DELETE FROM {graph.table} WHERE (source, target) = ({u}, {v})",
                            [u, v]))
            u, v = next(rows)[0], next(rows)[1]
            changes.append((f"INSERT INTO {graph.table} VALUES ({u}, {v})", [u, v]))
        chooser.shuffle(changes)
        yield changes


def measure_mix(bench: Bench, graph: Graph) -> Iterator[Result]:
    def query(nodes: list[int]) -> str:
        return f"SELECT smcs_connectivity('{graph.table}', {array(nodes)})"

    bench.db.execute(f"CREATE INDEX ON {graph.table} (source, target)")
    rounds = []
    for changes in draw_changes(graph, bench.repeats):
        rebuild = bench.seconds(f"SELECT smcs_build('{graph.table}')")
        bench.db.execute("CHECKPOINT")
        steps = [bench.seconds(change) + bench.seconds(query(nodes)) for change, nodes in changes]
        with connect() as newcomer:
            catch_up = seconds(newcomer, query(changes[0][1]))
        with connect() as scheduled:
            refresh = seconds(scheduled, f"SELECT smcs_refresh('{graph.table}')")
        rounds.append((rebuild, statistics.fmean(steps), max(steps), catch_up, refresh))
    rebuild, mean, worst, catch_up, refresh = medians(rounds)
    for what, figure, bound in (("an update and the next query, mean", mean, 1 / 100),
                                ("an update and the next query, worst of 40", worst, None),
                                ("a new connection's query with 40 pending", catch_up, None),
                                ("smcs_refresh of 40", refresh, 1 / 5)):
        yield Result(what, graph.name, figure, "s", "a rebuild", rebuild, at_most=bound)
    problems = bench.value(f"SELECT count(*) FROM smcs_check('{graph.table}')")
    yield Result("smcs_check afterwards", graph.name, problems, "problems", at_most=0,
                 correctness=True)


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
    try:
        yield from measure_mix(bench, graph)
    finally:
        bench.unload(graph)  # it has changed
