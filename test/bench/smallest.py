"""Smallest answers

Times are through SQL, from the client, each query once. The reference bounds, in NAME.smallest.tsv,
are an integer program's. The environment variable SMCS_INTEGER_PROGRAM may name such a program:
`PROGRAM EDGES 5` answers each line `k {query} known-size` with `lower-bound best-size seconds`,
taking up to 5 s. It is given the best known size, and timed by its own clock.

The loop calls smcs_minimal with every k up to the query's connectivity, and takes the best answer
within max_size. Near queries are asked in a connection that starts with nothing cached. A scan is
count(*) in one process, and a rebuild is smcs_build.
"""

import os
import statistics
import subprocess
from collections.abc import Iterator
from dataclasses import dataclass

from harness import Bench, Graph, Result, Table, array, timed
from workloads import near_queries, parse_nodes, read_reference, reference_queries

ORDER = 42
MAX_SIZES = (10, 30, 100)


@dataclass
class Answer:
    """All but the seconds are 0 if there are no rows."""

    seconds: float
    size: int
    connectivity: int
    size_bound: int = 0
    connectivity_bound: int = 0


@dataclass
class Reference:
    graph: Graph
    nodes: list[int]
    connectivity: int
    lower_bound: int
    best_known: int


def ask(bench: Bench, function: str, graph: Graph, nodes: list[int], options: str) -> Answer:
    bounds = ", min(size_bound), min(connectivity_bound)" if function == "smcs_smallest" else ""
    elapsed, row = timed(bench.db, f"SELECT count(*), min(connectivity){bounds} "
                                   f"FROM {function}('{graph.table}', {array(nodes)}, {options})")
    return Answer(elapsed, *(int(figure or 0) for figure in row))


def read_references(bench: Bench, graph: Graph) -> list[Reference]:
    rows = read_reference(bench, graph.name + ".smallest.tsv")[::8 if bench.quick else 1]
    return [Reference(graph, parse_nodes(row["query_nodes"]), int(row["connectivity"]),
                      int(row["lower_bound"]), int(row["best_known"])) for row in rows]


def program_seconds(program: str, references: list[Reference]) -> float:
    """For references of one graph."""
    asked = "".join(f"{known.connectivity} {{{','.join(map(str, known.nodes))}}} "
                    f"{known.best_known}\n" for known in references)
    lines = subprocess.check_output([program, str(references[0].graph.path), "5"], input=asked,
                                    text=True).splitlines()
    return sum(float(line.split()[2]) for _, line in zip(references, lines, strict=True))


def measure_proofs(bench: Bench) -> Iterator[Result]:
    by_graph = [read_references(bench, bench.index(graph))
                for graph in bench.each(*bench.real_names(".smallest.tsv"))]
    references = [known for group in by_graph for known in group]
    if not references:
        return
    program = os.environ.get("SMCS_INTEGER_PROGRAM")
    theirs = sum(program_seconds(program, group) for group in by_graph) if program else None
    optima = sum(known.lower_bound == known.best_known for known in references)
    where = f"{len(references)} queries"

    def ask_all(function: str, effort: int) -> list[Answer]:
        return [ask(bench, function, known.graph, known.nodes, f"effort => {effort}")
                for known in references]

    def hits(what: str, answers: list[Answer], share: float | None) -> Result:
        count = sum(known.lower_bound == known.best_known == answer.size
                    for known, answer in zip(references, answers))
        return Result(f"{what}: known optima found", where, count, "", "known", optima,
                      at_least=share)

    yield hits("smcs_minimal", ask_all("smcs_minimal", 1), 96 / 107)
    for effort, found, proved, time in ((1, 0.95, 80 / 107, 0.1), (5, None, 1, 1)):
        what, answers = f"effort {effort}", ask_all("smcs_smallest", effort)
        yield hits(what, answers, found)
        yield Result(f"{what}: proved smallest", where,
                     sum(answer.size == answer.size_bound for answer in answers), "",
                     "by the reference", optima, at_least=proved)
        total = Result(f"{what}: total time", where, sum(answer.seconds for answer in answers))
        if theirs:
            total.against, total.baseline, total.at_most = "integer program", theirs, time
        yield total
        yield Result(f"{what}: worst time", where, max(answer.seconds for answer in answers))
        yield Result(f"{what}: at odds with the reference", where,
                     sum(answer.size < known.lower_bound or answer.size_bound > known.best_known
                         or answer.connectivity != known.connectivity
                         for known, answer in zip(references, answers)),
                     "", at_most=0, correctness=True)


def bounds_row(name: str, max_size: int, answers: list[Answer]) -> list[str | int | float]:
    found = [answer for answer in answers if answer.size]
    return [name, max_size, len(answers), len(found),
            sum(answer.connectivity == answer.connectivity_bound for answer in found),
            sum(answer.size == answer.size_bound for answer in found)]


def measure_loop(bench: Bench, bounds: Table) -> Iterator[Result]:
    loops: list[list[Answer]] = []
    answers: dict[int, list[Answer]] = {max_size: [] for max_size in MAX_SIZES}
    for graph in map(bench.index, bench.each(*bench.real_names(".queries.tsv"))):
        for query in reference_queries(bench, graph):
            loops.append([ask(bench, "smcs_minimal", graph, query.nodes, f"k => {k}")
                          for k in range(1, query.connectivity + 1)])
            for max_size, ours in answers.items():
                ours.append(ask(bench, "smcs_smallest", graph, query.nodes, str(max_size)))
    for max_size, ours in answers.items() if loops else ():
        what, where = f"max_size {max_size}", f"{len(loops)} queries"
        theirs = [max((step.connectivity for step in loop if step.size <= max_size), default=0)
                  for loop in loops]
        gains = [answer.connectivity - best for answer, best in zip(ours, theirs)]
        yield Result(f"{what}: lower connectivity than the loop", where,
                     sum(gain < 0 for gain in gains), "", at_most=0)
        yield Result(f"{what}: higher", where, sum(gain > 0 for gain in gains), "")
        yield Result(f"{what}: total time", where, sum(answer.seconds for answer in ours), "s",
                     "the loop", sum(step.seconds for loop in loops for step in loop), at_most=1)
        bounds.rows.append(bounds_row("real graphs' query sets", max_size, ours))


def measure_near(bench: Bench, graph: Graph, bounds: Table) -> Iterator[Result]:
    queries = near_queries(graph, 30 if bench.quick else 300)
    rebuild = bench.seconds(f"SELECT smcs_build('{graph.table}')")
    scan = bench.scan_seconds(graph)
    bench.reconnect()
    answers = [ask(bench, "smcs_smallest", graph, nodes, "30") for nodes in queries]
    timings = [answer.seconds for answer in answers]
    what = f"max_size 30, {len(queries)} near queries"
    yield Result(f"{what}, median", graph.name, statistics.median(timings), "s", "a scan", scan,
                 at_most=0.1)
    yield Result(f"{what}, worst", graph.name, max(timings), "s", "a rebuild", rebuild, at_most=1)
    bounds.rows.append(bounds_row(f"near, {graph.name}", 30, answers))


def run(bench: Bench) -> Iterator[Result | Table]:
    bounds = Table("How often the bounds are met, at effort 1",
                   ["queries", "max_size", "asked", "answered", "connectivity_bound met",
                    "size_bound met"])
    yield from measure_proofs(bench)
    yield from measure_loop(bench, bounds)
    for graph in bench.each("power-law", "cnr-2000", "small-world", "random"):
        yield from measure_near(bench, graph, bounds)
    yield bounds
