"""A pool of connections

Memory is the private memory of all the server's processes, sampled every 20 ms; smcs adds under
32 kB of shared memory. A build is smcs_build in a new connection, slowed by sampling its memory.
Queries are smcs_minimal of three nearby nodes, or smcs_connectivity on the graph `random`. Warm
ones come after 100 others in their connection, and stand beside the same queries in a connection
that keeps all its pages.

In a burst, every connection has answered queries before. The table is changed, and then all ask at
once. The memory that this adds is the peak until the index has been refreshed, or without
smcs.auto_refresh until all have their answers, as on a standby.

Through PgBouncer, pgbench makes a new client for each query, with one server connection for all.
"""

import os
import shutil
import statistics
import subprocess
import threading
import time
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack, contextmanager, suppress
from dataclasses import dataclass
from functools import partial
from pathlib import Path

from harness import Bench, Connection, Graph, Result, array, connect, medians, seconds
from workloads import near_queries, private_bytes, transactions_a_second, watched

ORDER = 76
MEGABYTE = 2**20
WARMING_QUERIES = 100


@dataclass
class Build:
    seconds: float
    megabytes: float


def minimal(graph: Graph, nodes: list[int]) -> str:
    return f"SELECT count(*) FROM smcs_minimal('{graph.table}', {array(nodes)})"


def server_megabytes(bench: Bench) -> float:
    postmaster = (bench.scratch / "data" / "postmaster.pid").read_text().split()[0]
    total = 0
    for process in Path("/proc").glob("[0-9]*"):
        with suppress(OSError, IndexError):
            if (process / "stat").read_text().rpartition(")")[2].split()[1] == postmaster:
                total += private_bytes(int(process.name))
    return total / MEGABYTE


@contextmanager
def sampled(measure: Callable[[], float]) -> Iterator[list[float]]:
    samples, finished = [measure()], threading.Event()

    def sample() -> None:
        while not finished.wait(0.02):
            samples.append(measure())

    with ThreadPoolExecutor(1) as pool:
        sampler = pool.submit(sample)
        try:
            yield samples
        finally:
            finished.set()
            sampler.result()


@contextmanager
def pool_of(count: int, queries: Sequence[str], each: int) -> Iterator[list[Connection]]:
    with ExitStack() as stack:
        connections = [stack.enter_context(connect()) for _ in range(count)]
        for number, connection in enumerate(connections):
            connection.execute("SET client_min_messages = error")
            for i in range(each):
                seconds(connection, queries[(number * each + i) % len(queries)])
        yield connections


def measure_memory(graph: Graph, queries: Sequence[str]) -> Iterator[Result]:
    with pool_of(16, queries, WARMING_QUERIES) as connections:
        held = sum(private_bytes(each.info.backend_pid) for each in connections) / MEGABYTE
    yield Result(f"16 connections after {WARMING_QUERIES} queries each", graph.name, held, "MB",
                 at_most=600)

    with connect() as usual, connect() as roomy:
        roomy.execute("SET smcs.idle_cache_size = '256MB'")
        timings = [(seconds(usual, query), seconds(roomy, query))
                   for query in queries[:5 * WARMING_QUERIES]][WARMING_QUERIES:]
    warm, kept = medians(timings)
    yield Result("a warm query", graph.name, warm, "s", "keeping all pages", kept, at_most=1.2)

    firsts = []
    for query in queries[WARMING_QUERIES:2 * WARMING_QUERIES]:
        with connect() as newcomer:
            firsts.append(seconds(newcomer, query))
    yield Result("a new connection's first query", graph.name, statistics.median(firsts), "s",
                 "a warm one", warm)


def measure_burst(bench: Bench, graph: Graph, queries: Sequence[str], build: Build,
                  what: str, change: str, count: int, refreshes: bool) -> Iterator[Result]:
    is_due = f"""SELECT pending_changes >= 500 AND problem IS NULL FROM smcs_indexes
        WHERE edges_table = '{graph.table}'::regclass"""
    bench.db.execute("CHECKPOINT")
    with bench.auto_refresh(refreshes), pool_of(count, queries, 320 // count) as connections:
        with connect() as writer:
            writer.execute(change)
        with sampled(partial(server_megabytes, bench)) as samples:
            with ThreadPoolExecutor(count) as pool:
                slowest = max(pool.map(seconds, connections, queries[-count:]))
            while refreshes and bench.value(is_due):
                time.sleep(0.1)
    bench.db.execute(f"SELECT smcs_refresh('{graph.table}')")
    bench.db.execute(f"VACUUM {graph.table}, smcs_internal.pages, smcs_internal.changes")
    what = f"{count} connections {what}"
    leeway = 2 if count > 16 else 1
    yield Result(f"{what}: the slowest query", graph.name, slowest, "s", "a build", build.seconds,
                 at_most=None if "invalid" in what else 2.5 * leeway)
    yield Result(f"{what}: added memory", graph.name, max(samples) - samples[0], "MB", "a build's",
                 build.megabytes, at_most=1.5 * leeway)


def measure_bursts(bench: Bench, graph: Graph, queries: Sequence[str]) -> Iterator[Result]:
    def load(percent: float, seed: int) -> str:
        return f"""INSERT INTO {graph.table}
            SELECT source, lag(target, 1, target) OVER (ORDER BY hashint4(source # target))
            FROM {graph.table} TABLESAMPLE BERNOULLI ({percent}) REPEATABLE ({seed})"""

    builds = [watched(f"SELECT smcs_build('{graph.table}')", "CHECKPOINT")
              for _ in range(bench.repeats)]
    elapsed, peak = medians(builds)
    build = Build(elapsed, peak / MEGABYTE)
    burst = partial(measure_burst, bench, graph, queries, build)
    yield from burst("after a load of 3%", load(3, 1), 16, True)
    yield from burst("after a load of 3%", load(3, 2), 64, True)
    yield from burst("after a load of 0.3%", load(0.3, 3), 16, True)
    reload = f"TRUNCATE {graph.table}; COPY {graph.table} FROM '{graph.path}'"
    yield from burst("after TRUNCATE and a reload", reload, 16, True)
    yield from burst("after a load of 3%, with no worker", load(3, 4), 16, False)
    alter = f"ALTER TABLE {graph.table}"
    yield from burst("on an invalid index",
                     f"{alter} DISABLE TRIGGER ALL; {alter} ENABLE TRIGGER ALL", 8, False)


@contextmanager
def bouncer(bench: Bench, reset: str) -> Iterator[Path]:
    """Yields the folder of its socket."""
    folder = bench.scratch / "pgbouncer"
    folder.mkdir()
    folder.chmod(0o777)
    (folder / "pgbouncer.ini").write_text(
        f"[databases]\npostgres = host={bench.scratch} user=postgres\n[pgbouncer]\n"
        f"unix_socket_dir = {folder}\nlisten_port = 5432\nauth_type = any\n"
        f"default_pool_size = 1\nserver_reset_query = {reset}\n")
    program = shutil.which("pgbouncer") or "/usr/sbin/pgbouncer"
    user = ["-u", "nobody"] if os.geteuid() == 0 else []
    with subprocess.Popen([program, "-q", *user, "pgbouncer.ini"], cwd=folder) as process:
        try:
            while process.poll() is None and not (folder / ".s.PGSQL.5432").exists():
                time.sleep(0.01)
            yield folder
        finally:
            process.terminate()
    shutil.rmtree(folder)


def measure_discard(bench: Bench, graph: Graph, near: list[list[int]]) -> Iterator[Result]:
    def rate(function: str, reset: str) -> float:
        script = (f"\\set id random(1, {len(near)})\n"
                  f"SELECT count(*) FROM near, {function}('{graph.table}', nodes) WHERE id = :id")
        with bouncer(bench, reset) as folder:
            return transactions_a_second(script, 1 if bench.quick else 4,
                                         ["--connect", f"--host={folder}"])

    bench.db.execute("CREATE TABLE near (id integer PRIMARY KEY, nodes bigint[])")
    bench.db.cursor().executemany("INSERT INTO near VALUES (%s, %s)", list(enumerate(near, 1)))
    # All that DISCARD ALL does, in statements that smcs takes no notice of.
    others = ("CLOSE ALL; SET SESSION AUTHORIZATION DEFAULT; RESET ALL; DEALLOCATE ALL; "
              "UNLISTEN *; DISCARD PLANS; DISCARD TEMP; DISCARD SEQUENCES")
    for function in ("smcs_connectivity", "smcs_minimal"):
        ours, theirs = bench.side_by_side(partial(rate, function, "DISCARD ALL"),
                                          partial(rate, function, others))
        yield Result(f"{function} through PgBouncer, with DISCARD ALL", graph.name, ours,
                     "a second", "keeping the pages", theirs, at_least=0.9)
    bench.db.execute("DROP TABLE near")


def run(bench: Bench) -> Iterator[Result]:
    for graph in bench.each("power-law", "random"):
        near = near_queries(bench.index(graph), 16 * WARMING_QUERIES)
        queries = [minimal(graph, nodes) for nodes in near]
        try:
            if graph.name == "power-law":
                yield from measure_memory(graph, queries)
                yield from measure_discard(bench, graph, near)
            else:  # where searches are dearer than builds
                queries = [query.replace("smcs_minimal", "smcs_connectivity") for query in queries]
            yield from measure_bursts(bench, graph, queries)
        finally:
            bench.unload(graph)  # it has changed
