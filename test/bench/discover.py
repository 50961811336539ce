"""Connecting people from look-ups

Sets of 20, 40, 60, 80 and 100 query nodes, drawn at random from the largest component, on a table
with a b-tree on each column, with the default budget of 1,000 look-ups. A search that fails counts
with the whole budget. Extra nodes are those of a tree that are no query nodes; their total is
compared with that of smcs_steiner on the same queries. The unbalanced search, which is slow, gets
the first ten sets only.
"""

import random
import statistics
from collections.abc import Iterator

from harness import Bench, Result, Table, array, timed

ORDER = 61
BUDGET = 1000
SEARCHES = [("balanced", "degree"), ("balanced", "pre_degree"), ("balanced", "id"),
            ("balanced", "random"), ("unbalanced", "degree"), ("bfs", ""), ("random", "")]


def run(bench: Bench) -> Iterator[Result | Table]:
    graph = bench.index(bench.graph("soc-Slashdot") or bench.generated("power-law/10"))
    nodes = bench.value(f"""SELECT array_agg(node ORDER BY node) FROM smcs_components(
        '{graph.table}', 1) GROUP BY component ORDER BY count(*) DESC LIMIT 1""")
    chance = random.Random(1)
    queries = [chance.sample(nodes, size) for _ in range(1 if bench.quick else 10)
               for size in range(20, 101, 20)]
    extra_nodes = "count(*) FILTER (WHERE NOT is_query)"
    central = [timed(bench.db, f"SELECT {extra_nodes} FROM smcs_steiner('{graph.table}', "
                     f"{array(query)})") for query in queries]
    central_extra = [int(row[0] or 0) for _, row in central]

    bench.db.execute(f"CREATE TABLE looked_up AS TABLE {graph.table}")
    for statement in ("CREATE INDEX ON looked_up (source)", "CREATE INDEX ON looked_up (target)",
                      "VACUUM ANALYZE looked_up"):
        bench.db.execute(statement)
    table = Table(graph.name, ["search", "joined", "look-ups per query node",
                               "extra nodes / smcs_steiner", "median time, ms"])
    for strategy, rank_by in SEARCHES:
        asked = queries[:10] if strategy == "unbalanced" else queries
        runs = [timed(bench.db, f"""SELECT max(lookups), {extra_nodes} FROM smcs_discover(
            'looked_up', {array(query)}, '{strategy}', nullif('{rank_by}', ''), {BUDGET})""")
                for query in asked]
        lookups = statistics.fmean(int(row[0] or BUDGET) / len(query)
                                   for (_, row), query in zip(runs, queries))
        joined = [(int(row[1] or 0), extra) for (_, row), extra in zip(runs, central_extra)
                  if row[0]]
        ours, theirs = sum(pair[0] for pair in joined), sum(pair[1] for pair in joined)
        table.rows.append([f"{strategy}, by {rank_by}" if rank_by else strategy,
                           f"{len(joined)} of {len(asked)}", lookups,
                           ours / theirs if theirs else "-",
                           1000 * statistics.median(elapsed for elapsed, _ in runs)])
        if graph.name == "soc-Slashdot" and (strategy, rank_by) == SEARCHES[0]:
            yield Result("balanced by degree: look-ups per query node", graph.name, lookups,
                         unit="", at_most=2)
            yield Result("balanced by degree: extra nodes", graph.name, ours, unit="",
                         against="smcs_steiner", baseline=theirs, at_most=1.15)
    table.rows.append(["smcs_steiner, indexed", f"{len(queries)} of {len(queries)}", "-", 1.0,
                       1000 * statistics.median(elapsed for elapsed, _ in central)])
    bench.db.execute("DROP TABLE looked_up")
    yield table
