"""Queries while the table is written

Half of all changes delete a random edge, with all its rows, through a b-tree, and half join the
ends of two random rows. A query is smcs_connectivity of a random edge's ends, and a rebuild is
smcs_build: in the same connection for an update, and in a new one where that is what it stands
beside. An update is committed, and the mean is over 200. The 1,000 pending changes are a
transaction each. The backlogs are 0.4%, 1.2% and 5% of the edges. Once a scan has pruned the table,
each is met by one query and one refresh in new connections, and the worst is shown.

Under load, pgbench clients with prepared statements run for 2 to 4 s to warm up, and at rest for
2 s a repeat. Then one writer makes 100 changes a second, and smcs_maintain() runs every 5 s in a
new connection. That is measured from 2 s on, for 5 s a repeat. All share the machine's cores with
the server. At a few answers a second, those times are too short for the ratio to mean much.

Neighbour lists are read outside the server, all those of the components around 8 random edges, in
an index after 1,000 or 10,000 changes and in a fresh build of the same graph.
"""

import itertools
import math
import os
import random
import statistics
import subprocess
import tempfile
import time
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from pathlib import Path

import numpy

from harness import PROGRAMS, Bench, Graph, Result, Table, array, connect, medians, seconds

ORDER = 75
GENERATED = {"power-law": 0.7, "SSCA": 0.2, "grid": 0.7, "small-world": 0.2, "random": 0.2}
REAL_SHARE_KEPT = 0.7  # like the figures above: the target for throughput under writes
LEAST_REAL_EDGES = 100_000
LARGE_EDGES = 990_000  # "a million", less the repeats that a generator drops

BACKLOGS = (0.004, 0.012, 0.05)
CHANGES_A_SECOND = 100
WARM_SECONDS, REST_SECONDS, LEAD_SECONDS, PERIOD_SECONDS = 2, 2, 2, 5
LOADS = (("smcs_connectivity", 8), ("smcs_connectivity", 32), ("smcs_minimal", 8))
CLIENT_NAME = "churn client"

Changes = Iterator[tuple[str, list[int]]]


@dataclass
class Phase:
    """What the clients finished within a stretch of time."""

    rate: float
    p99: float  # in milliseconds


@dataclass
class Timetable:
    periods: int  # under writes
    is_scheduled: bool = True  # smcs_maintain() ends each


def sample_rows(graph: Graph, count: float, seed: int) -> str:
    return (f"SELECT source, target FROM {graph.table} TABLESAMPLE BERNOULLI "
            f"({min(100, 100 * count / graph.edges)}) REPEATABLE ({seed}) WHERE source <> target")


def prepare(bench: Bench, graph: Graph) -> tuple[Changes, int]:
    """Endless changes, and the number of rows in the table `asked`, whose edges they spare."""
    rows = bench.rows(sample_rows(graph, 120_000, 1))
    edges = list({frozenset(row): row for row in rows}.values())
    chooser = random.Random(1)
    chooser.shuffle(edges)
    doomed, asked = edges[:len(edges) // 6], edges[len(edges) // 6:]
    bench.db.execute("CREATE TABLE asked (id integer PRIMARY KEY, nodes bigint[])")
    with bench.db.cursor().copy("COPY asked FROM STDIN") as copy:
        copy.write("".join(f"{i}\t{{{u},{v}}}\n" for i, (u, v) in enumerate(asked, 1)))
    bench.db.execute("VACUUM ANALYZE asked")
    bench.db.execute(f"CREATE INDEX ON {graph.table} (source, target)")

    def changes() -> Changes:
        for u, v in itertools.cycle(doomed):
            yield (f"DELETE FROM {graph.table} WHERE (source, target) IN (({u}, {v}), ({v}, {u}))",
                   [u, v])
            ends = [chooser.choice(chooser.choice(asked)) for _ in range(2)]
            yield f"INSERT INTO {graph.table} VALUES ({ends[0]}, {ends[1]})", ends

    return changes(), len(asked)


def query(graph: Graph, nodes: list[int]) -> str:
    return f"SELECT smcs_connectivity('{graph.table}', {array(nodes)})"


def newcomer_seconds(statement: str) -> float:
    with connect() as newcomer:
        return seconds(newcomer, statement)


def rebuild_seconds(bench: Bench, graph: Graph, in_new_connection: bool) -> float:
    statement = f"SELECT smcs_build('{graph.table}')"
    bench.db.execute("CHECKPOINT")
    return newcomer_seconds(statement) if in_new_connection else bench.seconds(statement)


def measure_updates(bench: Bench, graph: Graph, changes: Changes) -> list[float]:
    """An update with the next query and a query with 1,000 pending, each after its rebuild."""
    rebuilds = [rebuild_seconds(bench, graph, is_new) for is_new in (False, True)]
    bench.db.execute("CHECKPOINT")
    mean = statistics.fmean(bench.seconds(change) + bench.seconds(query(graph, nodes))
                            for change, nodes in itertools.islice(changes, 200))
    with bench.settings(synchronous_commit="off"):
        for change, nodes in itertools.islice(changes, 800):
            bench.db.execute(change)
    pending = statistics.median(newcomer_seconds(query(graph, nodes)) for _ in range(3))
    return [rebuilds[0], mean, rebuilds[1], pending]


def measure_backlog(bench: Bench, graph: Graph, share: float) -> tuple[float, float]:
    """A query's and a refresh's seconds."""
    rows = bench.value(f"SELECT reltuples FROM pg_class WHERE oid = '{graph.table}'::regclass")
    bench.db.execute(f"SELECT smcs_refresh('{graph.table}')")
    bench.db.execute(f"""
        CREATE TEMPORARY TABLE drawn AS SELECT *, row_number() OVER (ORDER BY random()) AS place
        FROM ({sample_rows(graph, share / 2 * graph.edges**2 / rows, round(1000 * share))}) sample;
        ANALYZE drawn;
        DELETE FROM {graph.table} edge
        USING (SELECT source, target FROM drawn UNION ALL SELECT target, source FROM drawn) gone
        WHERE (edge.source, edge.target) = (gone.source, gone.target);
        INSERT INTO {graph.table}
        SELECT one.source, other.target
        FROM drawn one JOIN drawn other ON other.place = one.place + 1;
        DROP TABLE drawn""")
    nodes = bench.value("SELECT nodes FROM asked WHERE id = 1")
    # The first scan after a write prunes pages, which the rebuild beside it won't have to.
    bench.db.execute(f"SELECT sum(source) FROM {graph.table}")
    bench.db.execute("CHECKPOINT")
    return (newcomer_seconds(query(graph, nodes)),
            newcomer_seconds(f"SELECT smcs_refresh('{graph.table}')"))


def sleep_until(moment: float) -> None:
    time.sleep(max(0, moment - time.time()))


def write(changes: Changes, start: float, end: float) -> float:
    """Keeps to its timetable as far as it can, and returns the changes a second that it made."""
    done = 0
    with connect() as writer:
        while time.time() < end:
            sleep_until(start + done / CHANGES_A_SECOND)
            seconds(writer, next(changes)[0])
            done += 1
    return done / (end - start)


def maintain(start: float, periods: int) -> None:
    for period in range(1, periods + 1):
        sleep_until(start + period * PERIOD_SECONDS)
        newcomer_seconds("CALL smcs_maintain()")


def read_phases(folder: str, *stretches: tuple[float, float]) -> list[Phase]:
    """From pgbench's log, whose columns 2, 4 and 5 are latency in us and the time of the end."""
    log = numpy.concatenate([numpy.fromfile(path, sep=" ") for path in Path(folder).iterdir()])
    log = log[:len(log) // 6 * 6].reshape(-1, 6)
    ends = log[:, 4] + log[:, 5] / 1e6
    phases = []
    for start, end in stretches:
        latencies = log[(ends >= start) & (ends < end), 2] / 1000
        phases.append(Phase(len(latencies) / (end - start),
                            float(numpy.percentile(latencies, 99)) if len(latencies) else math.inf))
    return phases


def measure_load(bench: Bench, graph: Graph, changes: Changes, asked: int, function: str,
                 clients: int, timetable: Timetable) -> tuple[Phase, Phase, float]:
    """The clients at rest and under writes, and the writer's rate."""
    script = (f"\\set id random(1, {asked})\n"
              f"SELECT count(*) FROM asked, {function}('{graph.table}', nodes) WHERE id = :id;\n")
    bench.db.execute(f"SELECT smcs_refresh('{graph.table}')")
    bench.db.execute("CHECKPOINT")
    with tempfile.TemporaryDirectory() as folder, ThreadPoolExecutor() as pool:
        resting = time.time() + WARM_SECONDS * math.sqrt(clients / 8)
        writing = resting + bench.repeats * REST_SECONDS
        end = writing + LEAD_SECONDS + timetable.periods * PERIOD_SECONDS
        readers = pool.submit(
            subprocess.run,
            ["pgbench", "--no-vacuum", "--protocol=prepared", "--random-seed=1", "--file=-",
             f"--client={clients}", "--time=3600", "--log", f"--log-prefix={folder}/log"],
            input=script, text=True, capture_output=True,
            env=os.environ | {"PGAPPNAME": CLIENT_NAME,
                              "PGOPTIONS": "-c client_min_messages=error"})
        try:
            maintainer = pool.submit(maintain, writing, timetable.periods * timetable.is_scheduled)
            written = write(changes, writing, end)
            maintainer.result()
        finally:
            # Not by pgbench's own clock, which would wait for the slowest query.
            stopped = bench.value("SELECT count(pg_terminate_backend(pid)) FROM pg_stat_activity "
                                  "WHERE application_name = %s", [CLIENT_NAME])
        errors = readers.result().stderr
        if stopped != clients:
            raise RuntimeError(f"clients of pgbench failed: {errors}")
        rest, busy = read_phases(folder, (resting, writing), (writing + LEAD_SECONDS, end))
    return rest, busy, written


def measure_lists(graph: Graph, changes: int, bound: float | None) -> Result:
    output = subprocess.check_output([PROGRAMS / "update_clock", str(changes), graph.path],
                                     text=True)
    figures = dict(line.split("\t") for line in output.splitlines())
    return Result(f"a neighbour list after {changes:,} changes", graph.name,
                  1e9 * float(figures["reshaped_list_seconds"]), "ns", "in a fresh build",
                  1e9 * float(figures["fresh_list_seconds"]), at_most=bound)


def measure_graph(bench: Bench, graph: Graph, loads: Table) -> Iterator[Result]:
    def beside_rebuild(what: str, figure: float, bound: float) -> Result:
        return Result(what, graph.name, figure, "s", "a rebuild", rebuild, at_most=bound)

    is_large = graph.edges >= LARGE_EDGES
    changes, asked = prepare(bench, graph)
    warm, mean, rebuild, pending = medians(measure_updates(bench, graph, changes)
                                           for _ in range(bench.repeats))
    yield Result("an update and the next query", graph.name, mean, "s", "a rebuild", warm,
                 at_most=1 / 200 if is_large else None)
    yield beside_rebuild("a new connection with 1,000 pending", pending, 1 / 5 if is_large else 1.5)

    for function, clients in LOADS:
        rest, busy, written = measure_load(bench, graph, changes, asked, function, clients,
                                           Timetable(bench.repeats))
        loads.rows.append([graph.name, function, clients, rest.rate, busy.rate,
                           busy.rate / rest.rate if rest.rate else math.nan, rest.p99, busy.p99,
                           round(written)])
        if (function, clients) == LOADS[0]:
            yield Result("queries under writes", graph.name, busy.rate, "a second", "at rest",
                         rest.rate, at_least=GENERATED.get(graph.name, REAL_SHARE_KEPT))
    problems = bench.value(f"SELECT count(*) FROM smcs_check('{graph.table}')")
    yield Result("smcs_check afterwards", graph.name, problems, "problems", at_most=0,
                 correctness=True)

    backlogs = [measure_backlog(bench, graph, share) for share in BACKLOGS]
    rebuild, = bench.side_by_side(lambda: rebuild_seconds(bench, graph, True))
    for what, figures in zip(("a query", "a refresh"), zip(*backlogs)):
        yield beside_rebuild(what + " with the worst backlog", max(figures), 1.5)
    yield measure_lists(graph, 1000, 1.5)
    yield measure_lists(graph, 10_000, None)


def run(bench: Bench) -> Iterator[Result | Table]:
    loads = Table("Under load. Rates are a second, and latencies in ms.",
                  ["graph", "function", "clients", "at rest", "under writes", "ratio",
                   "p99 at rest", "p99 under writes", "changes"])
    for graph in bench.each(*bench.real_names(), *GENERATED):
        if graph.name not in GENERATED and (bench.index(graph).edges <= LEAST_REAL_EDGES
                                            or not bench.has_integer_ids(graph)):
            continue
        try:
            yield from measure_graph(bench, bench.index(graph), loads)
        finally:
            bench.db.execute("DROP TABLE IF EXISTS asked")
            bench.unload(graph)  # it has changed
    yield loads
