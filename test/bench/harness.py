"""What the benchmark's sections share: the server, the graphs, timing, and the form of results.

A section is a module in this folder with a docstring, whose first line is its title and whose rest
states its method, and a generator

    def run(bench: Bench) -> Iterator[Result | Table]

It may set ORDER (50 otherwise) to come earlier or later.  It leaves out rows whose inputs are
missing, keeps short when `bench.quick` is set, and leaves shared graphs as it found them.
"""

import gzip
import os
import re
import shutil
import statistics
import subprocess
import sys
import time
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

import psycopg

ROOT = Path(__file__).resolve().parents[2]
PROGRAMS = ROOT / "build" / "bench"
Connection = psycopg.Connection[Any]

# The standard generated graphs: arguments of `generate` at the full scale and at the quick one.
GENERATED = {
    "power-law": ("powerlaw 1700000 11000000", "powerlaw 34000 220000"),
    "SSCA": ("ssca 262144 64", "ssca 8192 64"),
    "grid": ("grid 1000 75", "grid 200 75"),
    "small-world": ("smallworld 200000 5", "smallworld 10000 5"),
    "random": ("random 200000 1000000", "random 10000 50000"),
    "linked cliques": ("linked 1000000 340", "linked 30000 340"),
    "power-law/10": ("powerlaw 170000 1100000", "powerlaw 3400 22000"),
}


@dataclass
class Result:
    """A figure, in `unit`.  With a `baseline`, the target applies to their ratio."""

    what: str
    graph: str
    measured: float
    unit: str = "s"
    against: str = ""
    baseline: float | None = None
    at_most: float | None = None
    at_least: float | None = None
    correctness: bool = False  # a miss is a wrong answer, and fails the run

    @property
    def figure(self) -> float:
        return self.measured if self.baseline is None else self.measured / self.baseline

    @property
    def verdict(self) -> str:
        if self.at_most is None and self.at_least is None:
            return ""
        if ((self.at_most is None or self.figure <= self.at_most)
                and (self.at_least is None or self.figure >= self.at_least)):
            return "met"
        return "WRONG" if self.correctness else "missed"


@dataclass
class Table:
    """Figures that have no target.  Floats are printed to three significant digits."""

    title: str
    columns: Sequence[str]
    rows: list[Sequence[str | int | float]] = field(default_factory=list)


@dataclass
class Graph:
    """A loaded table with the columns source and target, and the file that it came from."""

    name: str
    table: str
    path: Path
    nodes: int = 0  # these two are known once it has been indexed
    edges: int = 0


@dataclass
class Bench:
    graphs: Path | None = None
    yardstick: Path | None = None
    peer: Path | None = None
    quick: bool = False
    huge: bool = False
    repeats: int = 3
    only: Sequence[str] = ()  # the graphs that `each` keeps to, if any
    truth: Path | None = None
    series: dict[str, Any] = field(default_factory=dict)  # raw figures, saved for the plot

    def __post_init__(self) -> None:
        self.scratch = Path(os.environ["SMCS_SANDBOX"])  # the server can read files here
        with connect() as first:
            first.execute("ALTER DATABASE postgres SET smcs.auto_refresh = off")
        self.db = connect()
        self.loaded: dict[str, Graph] = {}

    def reconnect(self) -> None:
        self.db.close()
        self.db = connect()

    def real_names(self, suffix: str = ".tsv.gz") -> list[str]:
        """The real graphs that have a file with this suffix."""
        paths = self.graphs.glob("*" + suffix) if self.graphs else []
        return sorted(path.name.removesuffix(suffix) for path in paths)

    def graph(self, name: str) -> Graph | None:
        """A standard generated graph or a real one, loaded once; None if it is not at hand."""
        if name in GENERATED:
            return self.generated(name, GENERATED[name][self.quick])
        if name not in self.loaded and name in self.real_names():
            path = self.scratch / (table_name(name) + ".tsv")
            with gzip.open(f"{self.graphs}/{name}.tsv.gz") as packed, path.open("wb") as plain:
                shutil.copyfileobj(packed, plain)
            self.load(name, path)
        return self.loaded.get(name)

    def each(self, *names: str) -> Iterator[Graph]:
        """Those of the named graphs that are at hand."""
        chosen = (name for name in names if not self.only or name in self.only)
        return filter(None, map(self.graph, chosen))

    def generated(self, name: str, arguments: str | None = None) -> Graph:
        """What `generate ARGUMENTS` writes, loaded once; the standard graphs need no arguments."""
        if name not in self.loaded:
            path = self.scratch / (table_name(name) + ".tsv")
            arguments = arguments or GENERATED[name][self.quick]
            with path.open("wb") as file:
                subprocess.run([str(PROGRAMS / "generate"), *arguments.split()], stdout=file,
                               check=True)
            self.load(name, path)
        return self.loaded[name]

    def load(self, name: str, path: Path) -> None:
        """Fields are integer or text, as in the first row.  A third is called `label`."""
        progress(f"loading {name}")
        with path.open() as file:
            fields = file.readline().split()
        columns = ", ".join(f"{column} {'integer' if re.fullmatch(r'-?[0-9]+', text) else 'text'}"
                            for column, text in zip(("source", "target", "label"), fields))
        table = table_name(name)
        path.chmod(0o644)
        with self.db.transaction():
            self.db.execute(f"CREATE TABLE {table} ({columns})")
            self.db.execute(f"COPY {table} FROM '{path}' (FREEZE)")
        self.db.execute(f"VACUUM ANALYZE {table}")
        self.db.execute("CHECKPOINT")
        self.loaded[name] = Graph(name, table, path)

    def unload(self, graph: Graph) -> None:
        self.db.execute(f"DROP TABLE {graph.table}")
        graph.path.unlink()
        del self.loaded[graph.name]

    def index(self, graph: Graph) -> Graph:
        """Runs smcs_build unless the graph has an index, and fills in its counts."""
        counts, table = "SELECT nodes, edges FROM", f"'{graph.table}'::regclass"
        graph.nodes, graph.edges = (self.rows(f"{counts} smcs_indexes WHERE edges_table = {table}")
                                    or self.rows(f"{counts} smcs_build({table})"))[0]
        return graph

    def has_integer_ids(self, graph: Graph) -> bool:
        return bool(self.value(f"SELECT pg_typeof(source) = 'integer'::regtype FROM {graph.table} "
                               "LIMIT 1"))

    def rows(self, statement: str, parameters: Sequence[Any] | None = None) -> list[Any]:
        return self.db.execute(statement, parameters).fetchall()

    def value(self, statement: str, parameters: Sequence[Any] | None = None) -> Any:
        return self.rows(statement, parameters)[0][0]

    def seconds(self, statement: str) -> float:
        return seconds(self.db, statement)

    def side_by_side(self, *contenders: str | Callable[[], float], repeats: int = 0) -> list[float]:
        """The median of each contender: a statement to time, or a function that returns a figure.

        They take turns, so that a change in the machine's speed falls on all alike.
        """
        return medians([self.seconds(contender) if isinstance(contender, str) else contender()
                        for contender in contenders] for _ in range(repeats or self.repeats))

    @contextmanager
    def settings(self, **values: str | int) -> Iterator[None]:
        """Changes settings of the shared connection for a while."""
        before = {name: self.value("SELECT current_setting(%s)", [name]) for name in values}
        try:
            for name, value in values.items():
                self.rows("SELECT set_config(%s, %s, false)", [name, str(value)])
            yield
        finally:
            for name, value in before.items():
                self.rows("SELECT set_config(%s, %s, false)", [name, value])

    @contextmanager
    def auto_refresh(self, is_on: bool) -> Iterator[None]:
        """For new connections.  It is off otherwise, so that no worker runs beside a timing."""
        self.db.execute(f"ALTER DATABASE postgres SET smcs.auto_refresh = {is_on}")
        try:
            yield
        finally:
            self.db.execute("ALTER DATABASE postgres SET smcs.auto_refresh = off")

    def scan_seconds(self, graph: Graph) -> float:
        """One sequential scan: count(*) in one process, with the table in memory."""
        with self.settings(max_parallel_workers_per_gather=0, enable_indexonlyscan="off"):
            return self.side_by_side(f"SELECT count(*) FROM {graph.table}")[0]


def connect(database: str = "postgres") -> Connection:
    return psycopg.connect(dbname=database, autocommit=True)


def timed(connection: Connection, statement: str) -> tuple[float, list[str | None]]:
    """The seconds from sending a statement to having its result, and that result's first row.

    This goes straight to libpq, since psycopg's own work would outweigh a short query's.
    """
    text = statement.encode()
    start = time.perf_counter()
    result = connection.pgconn.exec_(text)
    elapsed = time.perf_counter() - start
    if result.status == psycopg.pq.ExecStatus.FATAL_ERROR:
        raise psycopg.errors.error_from_result(result)
    values = [result.get_value(0, column) for column in range(result.nfields) if result.ntuples]
    return elapsed, [None if value is None else value.decode() for value in values]


def seconds(connection: Connection, statement: str) -> float:
    return timed(connection, statement)[0]


def medians(rounds: Iterable[Sequence[float]]) -> list[float]:
    """The median of each position over the rounds."""
    return [statistics.median(figures) for figures in zip(*rounds)]


def stored_bytes(connection: Connection) -> int:
    """What the extension's tables take on disk."""
    return int(connection.execute("""SELECT sum(pg_total_relation_size(oid)) FROM pg_class
        WHERE relnamespace = 'smcs_internal'::regnamespace AND relkind = 'r' """).fetchall()[0][0])


def array(nodes: Iterable[int]) -> str:
    """Integer ids as a constant of SQL."""
    return "'{" + ",".join(map(str, nodes)) + "}'::bigint[]"


def table_name(name: str) -> str:
    return "graph_" + re.sub(r"\W", "_", name.lower())


def progress(message: str) -> None:
    print(time.strftime("[%H:%M:%S]"), message, file=sys.stderr, flush=True)
