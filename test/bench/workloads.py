"""Queries to ask, and ways of running them that several sections share."""

import csv
import math
import os
import re
import subprocess
import threading
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path

import numpy
import psycopg

from harness import Bench, Graph, array, connect, seconds, timed


@dataclass
class Query:
    """A row of NAME.queries.tsv: query nodes and reference figures."""

    nodes: list[int]
    connectivity: int
    maximum_size: int
    eri_size: int | None

    def yardstick_line(self, *sets: Iterable[int]) -> str:
        listed = ("{" + ",".join(map(str, nodes)) + "}" for nodes in (self.nodes, *sets))
        return f"{self.connectivity} {' '.join(listed)}\n"


def read_reference(bench: Bench, file_name: str) -> list[dict[str, str]]:
    with open(f"{bench.graphs}/{file_name}") as file:
        return list(csv.DictReader(file, delimiter="\t"))


def parse_nodes(text: str | None) -> list[int]:
    return [int(node) for node in re.findall(r"-?\d+", text or "")]


def reference_queries(bench: Bench, graph: Graph) -> list[Query]:
    """The graph's query set; at the quick scale, a third of those with small answers."""
    rows = read_reference(bench, graph.name + ".queries.tsv")
    queries = [Query(parse_nodes(row["query_nodes"]), int(row["connectivity"]),
                     int(row["maximum_size"]), int(row["eri_size"]) if row["eri_size"] else None)
               for row in rows]
    if bench.quick:
        return [query for query in queries if query.eri_size and query.eri_size < 300][::3]
    return queries


def run_yardstick(bench: Bench, mode: str, graph: Graph, lines: Iterable[str]) -> list[str]:
    """The yardstick's line of output for each line of input."""
    asked = list(lines)
    answers = subprocess.check_output([str(bench.yardstick), mode, str(graph.path)],
                                      input="".join(asked), text=True).splitlines()
    if len(answers) != len(asked):
        raise RuntimeError(f"the yardstick answered {len(answers)} of {len(asked)} lines")
    return answers


def read_edges(graph: Graph) -> numpy.ndarray:
    """The rows of a generated graph, as an array of pairs."""
    return numpy.fromfile(graph.path, dtype=numpy.int32, sep=" ").reshape(-1, 2)


def near_queries(graph: Graph, count: int) -> list[list[int]]:
    """Three nodes each: a random one, and the ends of two walks of up to two steps from it."""
    edges = read_edges(graph)
    ends = edges.ravel()  # the other end of entry i is entry i ^ 1
    entries = numpy.argsort(ends, kind="stable")
    degrees = numpy.bincount(ends)
    starts = numpy.cumsum(degrees) - degrees
    nodes = numpy.flatnonzero(degrees)
    random = numpy.random.default_rng(1)

    def walk(node: int) -> int:
        for _ in range(random.integers(1, 3)):
            node = int(ends[entries[starts[node] + random.integers(degrees[node])] ^ 1])
        return node

    queries: list[list[int]] = []
    while len(queries) < count:
        first = int(random.choice(nodes))
        query = [first, walk(first), walk(first)]
        if len(set(query)) == 3:
            queries.append(query)
    return queries


def within_timeout(bench: Bench, statement: str) -> tuple[float, list[str | None]]:
    """Like `timed`, but a statement that meets statement_timeout takes forever and gives NULL."""
    try:
        return timed(bench.db, statement)
    except psycopg.errors.QueryCanceled:
        return math.inf, [None]


def answer(bench: Bench, graph: Graph, nodes: list[int], options: str = "",
           function: str = "smcs_minimal") -> tuple[float, list[int]]:
    """The seconds that a search takes and the nodes that it finds."""
    arguments = ", ".join(filter(None, [f"'{graph.table}'", array(nodes), options]))
    elapsed, row = within_timeout(bench, f"SELECT array_agg(node) FROM {function}({arguments})")
    return elapsed, parse_nodes(row[0])


@contextmanager
def on_one_core(bench: Bench) -> Iterator[None]:
    """New clients and backends share a core, so that no time goes into waking an idle one."""
    postmaster = int((bench.scratch / "data" / "postmaster.pid").read_text().split()[0])
    cores = os.sched_getaffinity(0)
    try:
        for process in (0, postmaster):
            os.sched_setaffinity(process, {min(cores)})
        yield
    finally:
        for process in (0, postmaster):
            os.sched_setaffinity(process, cores)


def transactions_a_second(script: str, duration: int, options: Sequence[str],
                          settings: str = "") -> float:
    """Of one pgbench client."""
    output = subprocess.run(
        ["pgbench", "--no-vacuum", "--random-seed=1", "--file=-", f"--time={duration}", *options],
        input=script + ";\n", text=True, capture_output=True,
        env=os.environ | ({"PGOPTIONS": settings} if settings else {}))
    if output.returncode != 0:
        raise RuntimeError(output.stderr)
    return float(re.findall(r"tps = ([\d.]+)", output.stdout)[0])


def throughput(bench: Bench, script: str, settings: str = "") -> float:
    """With prepared statements, on the core of its backend."""
    with on_one_core(bench):
        return transactions_a_second(script, 1 if bench.quick else 3, ["--protocol=prepared"],
                                     "-c client_min_messages=warning " + settings)


def private_bytes(process: int) -> int:
    status = Path(f"/proc/{process}/status").read_text()
    return 1024 * int(re.findall(r"RssAnon:\s*(\d+)", status)[0])


@contextmanager
def memory_samples(process: int) -> Iterator[list[int]]:
    """A process's private memory before the block, and every millisecond during it."""
    samples = [private_bytes(process)]
    finished = threading.Event()

    def sample() -> None:
        while not finished.wait(0.001):
            samples.append(private_bytes(process))

    sampler = threading.Thread(target=sample)
    sampler.start()
    try:
        yield samples
    finally:
        finished.set()
        sampler.join()


def watched(statement: str, setup: str) -> tuple[float, int]:
    """A statement's seconds in a new connection, and the peak growth of its private memory."""
    with connect() as connection:
        connection.execute(setup)
        with memory_samples(connection.info.backend_pid) as samples:
            return seconds(connection, statement), max(samples) - samples[0]
