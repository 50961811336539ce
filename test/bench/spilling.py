"""Building beyond memory

smcs_build under a low smcs.max_memory, beside the same build with 16GB, each in a new connection.
Both must store the same pages. Memory is the growth of the backend's private resident memory,
sampled every millisecond. Temporary bytes are those read and written, as EXPLAIN counts them. The
least limit is found in steps of a fifth. Tables of 100 million edges or more are unlogged.
"""

import os
import re
import statistics
import subprocess
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path

import psycopg

from building import drop_index
from correctness import check_levels
from harness import PROGRAMS, Bench, Graph, Result, Table, connect, progress, table_name, timed
from workloads import memory_samples

ORDER = 21
MIB = 2**20
AMPLE = 16384
DEFAULT_LIMIT = 2048

# Arguments of `generate`, at the full scale and at the quick one.
LARGE = {"power-law-100M": ("powerlaw 15454545 100000000", "powerlaw 154545 1000000"),
         "power-law-260M": ("powerlaw 18000000 260000000", "powerlaw 180000 2600000")}


@dataclass
class Cost:
    seconds: float
    cpu_seconds: float
    peak_bytes: int
    temporary_bytes: int


def cpu_seconds(process: int) -> float:
    return int(Path(f"/proc/{process}/schedstat").read_text().split()[0]) / 1e9


def cost_of(call: str, limit: int) -> Cost:
    """Of a function's call in a new connection, with so many MB as smcs.max_memory."""
    with connect() as connection:
        connection.execute(f"LOAD 'smcs'; SET smcs.max_memory = '{limit}MB'; SET jit = off")
        process = connection.info.backend_pid
        with memory_samples(process) as samples:
            elapsed, row = timed(
                connection, f"EXPLAIN (ANALYZE, BUFFERS, FORMAT YAML) SELECT * FROM {call}")
        blocks = re.findall(r"Temp (?:Read|Written) Blocks: (\d+)", str(row[0]))[:2]
        return Cost(elapsed, cpu_seconds(process), max(samples) - samples[0],
                    8192 * sum(map(int, blocks)))


def build(bench: Bench, graph: Graph, limit: int) -> Cost:
    drop_index(bench, graph)
    cost = cost_of(f"smcs_build('{graph.table}')", limit)
    bench.index(graph)
    return cost


def pages_digest(bench: Bench, graph: Graph) -> str:
    """Array 255 lists checksums, which differ from build to build."""
    return str(bench.value(f"""SELECT md5(string_agg(page || md5(data), '' ORDER BY page))
        FROM smcs_internal.pages
        WHERE edges_table = '{graph.table}'::regclass AND page >> 32 < 255"""))


def bounds(what: str, graph: Graph, cost: Cost, limit: int) -> Iterator[Result]:
    yield Result(f"{what}: peak memory", graph.name, cost.peak_bytes / MIB, "MiB", at_most=limit)
    yield Result(f"{what}: temporary files", graph.name, cost.temporary_bytes / graph.edges,
                 "bytes an edge", at_most=100 if what.startswith("smcs_build") else None)


def stored_size(bench: Bench, graph: Graph) -> Result:
    size = bench.value(f"SELECT bytes FROM smcs_indexes WHERE edges_table::text = '{graph.table}'")
    return Result("size of the pages", graph.name, size / MIB, "MiB")


def beside_memory(bench: Bench, graph: Graph, limit: int, repeats: int) -> Iterator[Result]:
    costs: dict[int, list[Cost]] = {AMPLE: [], limit: []}
    digests = set()
    for _ in range(repeats):
        for memory, found in costs.items():
            found.append(build(bench, graph, memory))
            digests.add(pages_digest(bench, graph))
    what = f"smcs_build in {limit}MB"
    for name, figure, most in (("", "seconds", 3), (": processor time", "cpu_seconds", None)):
        ample, limited = (statistics.median(getattr(cost, figure) for cost in found)
                          for found in costs.values())
        yield Result(what + name, graph.name, limited, "s", "in memory", ample, at_most=most)
    yield from bounds(what, graph, max(costs[limit], key=lambda cost: cost.peak_bytes), limit)
    yield Result("smcs_build in memory: peak memory", graph.name,
                 costs[AMPLE][0].peak_bytes / MIB, "MiB")
    yield stored_size(bench, graph)
    yield Result("builds with other pages", graph.name, len(digests) - 1, "wrong", at_most=0,
                 correctness=True)


def timed_call(what: str, call: str, graph: Graph, limit: int) -> Iterator[Result]:
    cost = cost_of(call, limit)
    yield from described(f"{what} in {limit}MB", graph, cost, limit)


def described(what: str, graph: Graph, cost: Cost, limit: int) -> Iterator[Result]:
    yield Result(what, graph.name, cost.seconds)
    yield Result(f"{what}: processor time", graph.name, cost.cpu_seconds)
    yield from bounds(what, graph, cost, limit)


def least_limit(bench: Bench, graph: Graph) -> tuple[int, Cost]:
    limit = max(graph.nodes * 32 // MIB, 1)
    while True:
        try:
            return limit, build(bench, graph, limit)
        except psycopg.errors.OutOfMemory:
            limit += max(limit // 5, 1)


def at_the_least(bench: Bench) -> Iterator[Result | Table]:
    table = Table("With the least memory that will do", [
        "graph", "nodes", "edges", "limit, MB", "bytes a node", "peak, MiB", "peak in memory, MiB",
        "times as long", "temporary bytes an edge"])
    real = bench.real_names(".levels.tsv")
    wrong = 0
    for graph in bench.each("power-law", "SSCA", "small-world", "grid", "random", *real):
        ample = build(bench, graph, AMPLE)
        digest = pages_digest(bench, graph)
        limit, cost = least_limit(bench, graph)
        table.rows.append([graph.name, graph.nodes, graph.edges, limit, limit * MIB // graph.nodes,
                           cost.peak_bytes / MIB, ample.peak_bytes / MIB,
                           cost.seconds / ample.seconds, cost.temporary_bytes // graph.edges])
        wrong += int(pages_digest(bench, graph) != digest)
        wrong += int(check_levels(bench, graph).measured) if graph.name in real else 0
    if table.rows:
        yield Result(f"{len(table.rows)} builds with the least memory: other pages or levels", "",
                     wrong, "wrong", at_most=0, correctness=True)
        yield table


def load_large(bench: Bench, name: str) -> Graph:
    """The folder SMCS_GENERATED, which the server must be able to read, keeps files for reruns."""
    kept = None if bench.quick else os.environ.get("SMCS_GENERATED")
    path = Path(kept or bench.scratch) / f"{name}.tsv"
    if not path.exists():
        progress(f"generating {name}")
        with path.with_suffix(".part").open("wb") as file:
            subprocess.run([str(PROGRAMS / "generate"), *LARGE[name][bench.quick].split()],
                           stdout=file, check=True)
        path.with_suffix(".part").rename(path).chmod(0o644)
    progress(f"loading {name}")
    table = table_name(name)
    with bench.db.transaction():
        bench.db.execute(f"""CREATE UNLOGGED TABLE {table} (source integer, target integer)
                             WITH (autovacuum_enabled = off)""")
        bench.db.execute(f"COPY {table} FROM '{path}' (FREEZE)")
    bench.db.execute(f"ANALYZE {table}")
    if not kept:
        path.unlink()
    return Graph(name, table, path)


def life_of_an_index(bench: Bench, graph: Graph, limit: int) -> Iterator[Result]:
    """Queries on the ends of some edges, a load of 3% more rows, and the refresh after it."""
    yield from described(f"smcs_build in {limit}MB", graph, build(bench, graph, limit), limit)
    yield stored_size(bench, graph)
    pairs = bench.rows(f"SELECT source, target FROM {graph.table} LIMIT 50")
    for function in ("smcs_connectivity", "smcs_minimal", "smcs_community"):
        times = [bench.seconds(f"SELECT count(*) FROM {function}('{graph.table}', '{u},{v}')")
                 for u, v in pairs]
        yield Result(f"{function}, median of {len(times)}", graph.name, statistics.median(times))
        yield Result(f"{function}, worst", graph.name, max(times))
    yield Result("a load of 3%", graph.name, bench.seconds(
        f"""INSERT INTO {graph.table} SELECT source, lag(target) OVER ()
            FROM (SELECT * FROM {graph.table} LIMIT {graph.edges * 3 // 100}) first"""))
    yield from timed_call("smcs_refresh", f"smcs_refresh('{graph.table}')", graph, limit)


def run(bench: Bench) -> Iterator[Result | Table]:
    for graph in bench.each("power-law"):
        limit = 4 if bench.quick else 128
        yield from beside_memory(bench, graph, limit, bench.repeats)
        yield from timed_call("smcs_check", f"smcs_check('{graph.table}')", graph, limit)
        drop_index(bench, graph)
        yield from timed_call("a query with no index", f"smcs_connectivity('{graph.table}', '1,2')",
                              graph, limit)
    if bench.huge:
        graph = load_large(bench, "power-law-100M")
        yield from beside_memory(bench, graph, 10 if bench.quick else 1024, 1)
        bench.db.execute(f"DROP TABLE {graph.table}")
    if "power-law-260M" in bench.only:
        graph = load_large(bench, "power-law-260M")
        yield from life_of_an_index(bench, graph, 20 if bench.quick else DEFAULT_LIMIT)
        bench.db.execute(f"DROP TABLE {graph.table}")
    yield from at_the_least(bench)
