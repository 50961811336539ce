"""With no scheduler

Eight pgbench clients ask smcs_connectivity while one writer makes 100 changes a second, as in the
section before. For ten minutes only smcs.auto_refresh folds them in. Before and after, for half a
minute each, that is off and smcs_maintain() runs every 5 s. The backlog and the log's table are
looked at every second.

Single rows are inserted by one pgbench client, without synchronous commit and with no reader, while
the worker has the other core.
"""

import statistics
import threading
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from functools import partial

from churn import Changes, Timetable, measure_load, prepare
from harness import Bench, Graph, Result, connect
from workloads import transactions_a_second

ORDER = 77


def watch_log(graph: Graph, finished: threading.Event) -> list[tuple[int, int]]:
    samples = []
    with connect() as watcher:
        while not finished.wait(1):
            samples += watcher.execute(f"""SELECT pending_changes,
                pg_total_relation_size('smcs_internal.changes') FROM smcs_indexes
                WHERE edges_table = '{graph.table}'::regclass""").fetchall()
    return samples


def measure_unattended(bench: Bench, graph: Graph, changes: Changes,
                       asked: int) -> Iterator[Result]:
    def rate(periods: int, is_scheduled: bool) -> float:
        return measure_load(bench, graph, changes, asked, "smcs_connectivity", 8,
                            Timetable(periods, is_scheduled))[1].rate

    short, long = (1, 4) if bench.quick else (6, 120)
    bench.db.execute("VACUUM FULL smcs_internal.changes")
    scheduled = [rate(short, True)]
    finished = threading.Event()
    with bench.auto_refresh(True), ThreadPoolExecutor(1) as pool:
        watching = pool.submit(watch_log, graph, finished)
        try:
            unattended = rate(long, False)
        finally:
            finished.set()
    scheduled.append(rate(short, True))
    yield Result("queries under writes", graph.name, unattended, "a second",
                 "with a refresh every 5 s", statistics.fmean(scheduled), at_least=0.95)

    pending, sizes = zip(*watching.result())
    yield Result("the largest backlog", graph.name, max(pending), "changes", at_most=2000)
    yield Result("the log's table at the end", graph.name, sizes[-1] / 2**20, "MB", "halfway",
                 sizes[len(sizes) // 2] / 2**20, at_most=1.5)


def measure_writes(bench: Bench, graph: Graph) -> Result:
    def inserts(refreshes: bool) -> float:
        bench.db.execute(f"SELECT smcs_refresh('{graph.table}')")
        bench.db.execute("CHECKPOINT")
        with bench.auto_refresh(refreshes):
            return transactions_a_second(
                f"\\set a random(1, {graph.nodes})\n\\set b random(1, {graph.nodes})\n"
                f"INSERT INTO {graph.table} VALUES (:a, :b)", 1 if bench.quick else 4,
                ["--protocol=prepared"], "-c synchronous_commit=off")

    ours, theirs = bench.side_by_side(partial(inserts, True), partial(inserts, False))
    return Result("single-row INSERT", graph.name, ours, "a second", "smcs.auto_refresh off",
                  theirs)


def run(bench: Bench) -> Iterator[Result]:
    for graph in bench.each("power-law"):
        try:
            yield from measure_unattended(bench, graph, *prepare(bench, bench.index(graph)))
            yield measure_writes(bench, graph)
        finally:
            bench.db.execute("DROP TABLE IF EXISTS asked")
            bench.unload(graph)  # it has changed
