"""Friendly communities

Three query nodes and density 0.5, as in Kim et al.: "near" nodes are at distance 2 from one
another, as in their default setting, and "random" ones are drawn from the whole graph. On
bitcoin-otc the positive ratings are the edges and the negative ones the conflicts. Elsewhere each
node dislikes each neighbour with probability 0.15. f(S) and size are means over the queries that an
algorithm answered. Times are those of the calls of one LATERAL query after the first, which reads
the conflicts.
"""

import dataclasses
import math
import random
import statistics
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass

from harness import Bench, Graph, Result, Table, array

ORDER = 60
ALGORITHMS = ("steiner_swap", "greedy", "baseline")
ALPHA = 0.15
MIN_DENSITY = 0.5

Lists = dict[int, set[int]]


@dataclass
class Outcome:
    seconds: float
    members: set[int]
    upset: set[int]


def read_lists(bench: Bench, table: str, both_ways: bool) -> Lists:
    lists: Lists = defaultdict(set)
    for source, target in bench.rows(f"SELECT source, target FROM {table} WHERE source <> target"):
        lists[source].add(target)
        if both_ways:
            lists[target].add(source)
    return lists


def generate_conflicts(bench: Bench, neighbors: Lists) -> None:
    chance = random.Random(1)
    bench.db.execute("CREATE TABLE conflicts (source integer, target integer)")
    with bench.db.cursor().copy("COPY conflicts FROM STDIN") as copy:
        for node in sorted(neighbors):
            for other in sorted(neighbors[node]):
                if chance.random() < ALPHA:
                    copy.write_row((node, other))


def draw_queries(neighbors: Lists, near: bool, count: int) -> list[list[int]]:
    chance = random.Random(2)
    nodes = sorted(neighbors)

    def at_distance_two(node: int) -> set[int]:
        reached = {far for other in neighbors[node] for far in neighbors[other]}
        return reached - neighbors[node] - {node}

    queries: list[list[int]] = []
    while len(queries) < count:
        query = chance.sample(nodes, 1 if near else 3)
        while len(query) < 3 and (others := set.intersection(*map(at_distance_two, query))):
            query.append(chance.choice(sorted(others)))
        if len(query) == 3:
            queries.append(query)
    return queries


def search(bench: Bench, graph: Graph, queries: list[list[int]], algorithm: str) -> list[Outcome]:
    listed = ", ".join(f"({array(query)})" for query in [queries[-1], *queries])
    rows = bench.rows(f"""
        SELECT clock_timestamp(), members, upset FROM (VALUES {listed}) asked (nodes), LATERAL (
            SELECT array_agg(node) AS members, array_agg(node) FILTER (WHERE in_conflict) AS upset
            FROM smcs_friendly('{graph.table}', nodes, 'conflicts', {MIN_DENSITY}, '{algorithm}')
        ) found""")
    return [Outcome((end - before[0]).total_seconds(), set(members or ()), set(upset or ()))
            for before, (end, members, upset) in zip(rows, rows[1:])]


def is_valid(outcome: Outcome, query: list[int], neighbors: Lists, dislikes: Lists) -> bool:
    members = outcome.members
    reached = [query[0]]
    for node in reached:
        reached.extend(neighbors[node] & members - set(reached))
    ends = sum(len(neighbors[node] & members) for node in members)
    return (set(reached) == members >= set(query)
            and ends >= MIN_DENSITY * len(members) * (len(members) - 1)
            and outcome.upset == {node for node in members if dislikes[node] & members})


def compare(bench: Bench, graph: Graph, neighbors: Lists) -> Iterator[Result | Table]:
    table = Table(graph.name, ["queries", "algorithm", "feasible", "f(S)", "f(S) / size", "size",
                               "median time, ms", "longest, ms"])
    dislikes = read_lists(bench, "conflicts", both_ways=False)
    invalid = 0
    for kind in ("near", "random"):
        queries = draw_queries(neighbors, kind == "near", 10 if bench.quick else 50)
        for algorithm in ALGORITHMS:
            outcomes = search(bench, graph, queries, algorithm)
            invalid += sum(not is_valid(outcome, query, neighbors, dislikes)
                           for outcome, query in zip(outcomes, queries) if outcome.members)
            found = [(len(outcome.upset), len(outcome.upset) / len(outcome.members),
                      len(outcome.members)) for outcome in outcomes if outcome.members]
            means = [statistics.fmean(column) for column in zip(*found)]
            median = statistics.median(outcome.seconds for outcome in outcomes)
            table.rows.append([kind, algorithm, f"{len(found)} of {len(queries)}",
                               *(means or [math.nan] * 3), 1000 * median,
                               1000 * max(outcome.seconds for outcome in outcomes)])
            if graph.name == "soc-Slashdot" and algorithm == "steiner_swap":
                yield Result(f"smcs_friendly, median, {kind} nodes", graph.name, median,
                             against="sequential scan", baseline=bench.scan_seconds(graph),
                             at_most=1)
    yield Result("invalid answers", graph.name, invalid, unit="", at_most=0, correctness=True)
    reading, = bench.side_by_side(
        f"SELECT count(*) FROM smcs_friendly('{graph.table}', '{{-1}}', 'conflicts')")
    yield Result(f"reading {sum(map(len, dislikes.values())):,} conflicts", graph.name, reading)
    yield table


def run(bench: Bench) -> Iterator[Result | Table]:
    with bench.settings(max_parallel_workers_per_gather=0, jit="off"):
        graph = bench.index(bench.graph("soc-Slashdot") or bench.generated("power-law/10"))
        neighbors = read_lists(bench, graph.table, both_ways=True)
        generate_conflicts(bench, neighbors)
        yield from compare(bench, graph, neighbors)
        bench.db.execute("DROP TABLE conflicts")

        for graph in bench.each("bitcoin-otc"):
            for view, sign in (("trust", ">"), ("conflicts", "<")):
                bench.db.execute(f"CREATE VIEW {view} AS SELECT source, target FROM {graph.table} "
                                 f"WHERE label {sign} 0")
            trust = bench.index(dataclasses.replace(graph, table="trust"))
            yield from compare(bench, trust, read_lists(bench, "trust", both_ways=True))
            bench.db.execute("DROP VIEW trust, conflicts")
