"""Minimal answers beside ER-I

smcs_minimal is timed through SQL, from the client, with the index cached. The yardstick is a
stand-alone ER-I (Hu et al.) timed by its own clock, without reading the graph or finding the
connectivity. Its queries that take over 0.2 s are timed once, and count as 10 s at most. Sizes are
totals over the queries that have a reference size.
"""

import statistics
from collections.abc import Iterator
from dataclasses import dataclass
from functools import partial
from itertools import zip_longest

from harness import Bench, Graph, Result
from workloads import Query, answer, reference_queries, run_yardstick

ORDER = 40
REPEATED_BELOW_SECONDS = 0.2
# Here a query takes ER-I less time than SQL needs for any statement.
SQL_DOMINATES = {"ca-GrQc"}


@dataclass
class Outcome:
    graph: str
    eri_size: int | None
    eri_seconds: float | None
    sizes: dict[int, int]  # these two by effort
    seconds: dict[int, float]


def eri_seconds(bench: Bench, graph: Graph, queries: list[Query]) -> list[float]:
    timings: list[list[float]] = [[] for _ in queries]
    for _ in range(bench.repeats):
        due = [(query, taken) for query, taken in zip(queries, timings)
               if not taken or taken[0] < REPEATED_BELOW_SECONDS]
        lines = run_yardstick(bench, "eri", graph, (query.yardstick_line() for query, _ in due))
        for (_, taken), line in zip(due, lines):
            taken.append(float(line.split()[2]) / 1000)
    return [statistics.median(taken) for taken in timings]


def measure(bench: Bench, graph: Graph) -> Iterator[Outcome]:
    def search(query: Query, effort: int) -> tuple[float, list[int]]:
        return answer(bench, graph, query.nodes, f"effort => {effort}")

    def search_seconds(query: Query, effort: int) -> float:
        return search(query, effort)[0]

    queries = reference_queries(bench, graph)
    theirs = eri_seconds(bench, graph, queries) if bench.yardstick else []
    efforts = (1, 5)
    for query, eri in zip_longest(queries, theirs):
        sizes = {effort: len(search(query, effort)[1]) for effort in efforts}
        ours = bench.side_by_side(*(partial(search_seconds, query, effort) for effort in efforts))
        yield Outcome(graph.name, query.eri_size, eri, sizes, dict(zip(efforts, ours)))


def time_result(name: str, outcomes: list[Outcome], effort: int, bound: float | None) -> Result:
    result = Result(f"total time, effort {effort}", name,
                    sum(outcome.seconds[effort] for outcome in outcomes))
    if eri := sum(outcome.eri_seconds or 0 for outcome in outcomes):
        result.against, result.baseline, result.at_most = "ER-I", eri, bound
    return result


def size_result(name: str, outcomes: list[Outcome], effort: int, bound: float | None) -> Result:
    return Result(f"total size, effort {effort}", name,
                  sum(outcome.sizes[effort] for outcome in outcomes if outcome.eri_size), "nodes",
                  "ER-I", sum(outcome.eri_size or 0 for outcome in outcomes), at_most=bound)


def run(bench: Bench) -> Iterator[Result]:
    by_graph = {graph.name: list(measure(bench, bench.index(graph)))
                for graph in bench.each(*bench.real_names(".queries.tsv"))}
    everything = [outcome for outcomes in by_graph.values() for outcome in outcomes]
    if not everything:
        return
    bench.series["minimal"] = list(map(vars, everything))
    overall = f"all {len(everything)} queries"
    for name, outcomes in by_graph.items():
        yield time_result(name, outcomes, 1, None if name in SQL_DOMINATES else 1)
    yield time_result(overall, everything, 1, 1 / 50)
    yield time_result(overall, everything, 5, 1)
    for effort, each_bound, overall_bound in ((1, 1, 0.75), (5, None, 0.6)):
        for name, outcomes in by_graph.items():
            yield size_result(name, outcomes, effort, each_bound)
        yield size_result(overall, everything, effort, overall_bound)
