"""Hu et al.'s variants beside auto

Every third query of a set, each cancelled after 1 s. The median time counts a cancelled query as
slower than any other. Size and density are means over the queries that a variant finished, and
"size / auto" compares totals over those same queries.
"""

import math
import statistics
from collections.abc import Iterator

from harness import Bench, Graph, Table, array
from workloads import answer, near_queries, reference_queries

ORDER = 42

# A function and its options.  A3 is a ratio of 5 with the default failure probability.
VARIANTS = {
    "auto": ("smcs_minimal", ""),
    "auto, effort 5": ("smcs_minimal", "effort => 5"),
    "ER-I": ("smcs_minimal", "algorithm => 'er-i'"),
    "ER": ("smcs_minimal", "algorithm => 'er'"),
    "Basic": ("smcs_minimal", "algorithm => 'basic'"),
    "ER-I-A3": ("smcs_minimal", "algorithm => 'er-i', ratio => 5"),
    "B-ER-I-A3": ("smcs_minimal", "algorithm => 'er-i', max_expand => 10000, ratio => 5"),
    "local-SMCS": ("smcs_minimal", "algorithm => 'local'"),
    "max-SMCS": ("smcs_maximum", ""),
}


def density(bench: Bench, graph: Graph, nodes: list[int]) -> float:
    edges = bench.value(f"SELECT count(*) FROM smcs_subgraph('{graph.table}', {array(nodes)})")
    return float(edges / math.comb(len(nodes), 2))


def compare(bench: Bench, graph: Graph, queries: list[list[int]]) -> Table:
    table = Table(graph.name, ["variant", "finished", "size", "size / auto", "density",
                               "median time, ms"])
    auto_sizes = [len(answer(bench, graph, nodes)[1]) for nodes in queries]
    for name, (function, options) in VARIANTS.items():
        with bench.settings(statement_timeout="200ms" if bench.quick else "1s"):
            outcomes = [answer(bench, graph, nodes, options, function) for nodes in queries]
        found = [(nodes, size) for (_, nodes), size in zip(outcomes, auto_sizes) if nodes]
        quality = [math.nan] * 3 if not found else [
            statistics.fmean(len(nodes) for nodes, _ in found),
            sum(len(nodes) for nodes, _ in found) / sum(size for _, size in found),
            statistics.fmean(density(bench, graph, nodes) for nodes, _ in found)]
        table.rows.append([name, f"{len(found)} of {len(queries)}", *quality,
                           1000 * statistics.median(elapsed for elapsed, _ in outcomes)])
    return table


def run(bench: Bench) -> Iterator[Table]:
    names = [name for name in ("ca-CondMat", "email-Enron")
             if name in bench.real_names(".queries.tsv")]
    for graph in bench.each(*names):
        queries = [query.nodes for query in reference_queries(bench, graph)[::3]]
        yield compare(bench, bench.index(graph), queries)
    if not names:
        graph = bench.index(bench.generated("power-law/10"))
        yield compare(bench, graph, near_queries(graph, 4 if bench.quick else 20))
