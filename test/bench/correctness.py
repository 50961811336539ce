"""Right answers on real graphs

Each row counts the answers that differ from a reference from another program. The yardstick checks
that a minimal answer holds the query nodes, has their connectivity, and has no node to spare.
"""

from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from functools import partial

from harness import Bench, Graph, Result, array
from workloads import answer, read_reference, reference_queries, run_yardstick

ORDER = 10


def agreement(what: str, graph: Graph, agrees: list[bool]) -> Result:
    return Result(f"{len(agrees)} {what}", graph.name, agrees.count(False), "wrong", at_most=0,
                  correctness=True)


def check_levels(bench: Bench, graph: Graph) -> Result:
    node_type = bench.value(f"SELECT pg_typeof(source)::text FROM {graph.table} LIMIT 1")
    last_argument = ", NULL::text" if node_type == "text" else ""
    levels = {int(row["k"]): (int(row["components"]), int(row["nodes"]), int(row["largest"]))
              for row in read_reference(bench, graph.name + ".levels.tsv")}
    levels[max(levels) + 1] = (0, 0, 0)
    return agreement("levels of smcs_components", graph, [
        bench.rows(f"""SELECT count(*), coalesce(sum(size), 0), coalesce(max(size), 0)
                       FROM (SELECT count(*) AS size
                             FROM smcs_components('{graph.table}', {k}{last_argument})
                             GROUP BY component) AS sizes""") == [expected]
        for k, expected in levels.items()])


def check_queries(bench: Bench, graph: Graph) -> Iterator[Result]:
    queries = reference_queries(bench, graph)
    yield agreement("connectivities and maximum sizes", graph, [
        bench.rows(f"""SELECT smcs_connectivity('{graph.table}', {array(query.nodes)}), count(*)
                       FROM smcs_maximum('{graph.table}', {array(query.nodes)})""")
        == [(query.connectivity, query.maximum_size)] for query in queries])
    if bench.yardstick:
        batches = [[query.yardstick_line(answer(bench, graph, query.nodes, options)[1])
                    for query in queries] for options in ("", "effort => 5")]
        with ThreadPoolExecutor() as pool:
            verdicts = pool.map(partial(run_yardstick, bench, "verify", graph), batches)
        yield agreement("minimal answers, at efforts 1 and 5", graph,
                        [verdict == "ok" for batch in verdicts for verdict in batch])


def run(bench: Bench) -> Iterator[Result]:
    for graph in bench.each(*bench.real_names(".queries.tsv")):
        yield from check_queries(bench, bench.index(graph))
    for graph in bench.each(*bench.real_names(".levels.tsv")):
        yield check_levels(bench, bench.index(graph))
