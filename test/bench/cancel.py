"""Cancellation

Each statement runs once undisturbed on the power-law graph, for at most 6 s. It is then cancelled
at moments spread evenly over that time. The figure is the worst delay between sending a cancel and
having the error, or the result if the statement ended without noticing.
"""

import select
import time
from collections.abc import Iterator

import psycopg

from harness import Bench, Connection, Graph, Result, array, connect, progress

ORDER = 70
LONGEST_SECONDS = 6.0
CANCELS = 8


def run_until(connection: Connection, statement: str, moment: float) -> tuple[float, float]:
    """Runs a statement, cancels it at that moment, and rolls back; its seconds, and the delay."""
    link = connection.pgconn
    link.exec_(b"BEGIN")
    start = time.perf_counter()
    link.send_query(statement.encode())
    while link.flush():
        select.select([], [link.socket], [])
    while link.is_busy() and time.perf_counter() < start + moment:
        select.select([link.socket], [], [], max(0, start + moment - time.perf_counter()))
        link.consume_input()
    sent = time.perf_counter()
    if link.is_busy():
        connection.cancel()
    while (result := link.get_result()) is not None:
        if result.status == psycopg.pq.ExecStatus.FATAL_ERROR:
            error = psycopg.errors.error_from_result(result)
            if not isinstance(error, psycopg.errors.QueryCanceled):
                raise error
    end = time.perf_counter()
    link.exec_(b"ROLLBACK")
    return end - start, end - sent


def worst_delay(what: str, graph: Graph, statement: str, cancels: int = CANCELS) -> Result:
    """Each run has a new connection, so that none finds its work already done in the cache."""
    def attempt(moment: float) -> tuple[float, float]:
        with connect() as connection:
            return run_until(connection, statement, moment)

    progress(what)
    length, delay = attempt(LONGEST_SECONDS)
    length = min(length, LONGEST_SECONDS)
    delays = [attempt(length * (step + 0.5) / cancels)[1] for step in range(cancels)]
    return Result(what, graph.name, max(delay, *delays), against=f"cancels over {length:.2f} s",
                  at_most=1)


def queries(bench: Bench, table: str) -> dict[str, str]:
    """Heavy calls: on the whole graph, or for nodes that are many and far apart."""
    core = bench.value(f"SELECT node FROM smcs_nodes('{table}') ORDER BY connectivity DESC LIMIT 1")
    joined = f"SELECT node FROM smcs_maximum('{table}', {array([core])}, min_size => 20000)"
    bench.db.execute(f"CREATE TABLE many AS SELECT array_agg(node) AS nodes FROM ({joined}) j")
    spread = [node for node, in bench.rows(f"{joined} ORDER BY hashint8(node) LIMIT 1000")]
    arguments = {
        "smcs_edges": "",
        "smcs_mst": "",
        "smcs_nodes": "",
        "smcs_components": ", 1",
        "smcs_check": "",
        "smcs_describe": ", (SELECT nodes FROM many)",
        "smcs_dot": ", (SELECT nodes FROM many)",
        "smcs_minimal": f", {array(spread[:20])}, effort => 10",
        "smcs_minimal, basic": f", {array(spread[:3])}, algorithm => 'basic'",
        "smcs_minimal, avoid": f", {array(spread[:3])}, avoid => {array(spread[3:])}",
        "smcs_smallest": f", {array(spread[:3])}, max_size => 100, effort => 10",
        "smcs_community": f", {array(spread)}, k => 3",
        "smcs_community, min_size": f", {array(spread[:3])}, min_size => 500000",
        "smcs_fringe": ", (SELECT nodes FROM many)",
        "smcs_cut": ", (SELECT nodes FROM many)",
        "smcs_steiner": f", {array(spread)}",
        "smcs_friendly, greedy": f", {array(spread[:3])}, '{table}', algorithm => 'greedy'",
    }
    return {what: f"SELECT count(*) FROM {what.partition(',')[0]}('{table}'{rest})"
            for what, rest in arguments.items()}


def run(bench: Bench) -> Iterator[Result]:
    graph = bench.index(bench.generated("power-law"))
    table = graph.table
    yield worst_delay("smcs_build", graph, f"SELECT smcs_build('{table}')", 3 * CANCELS)
    for what, statement in queries(bench, table).items():
        yield worst_delay(what, graph, statement)
    bench.db.execute("DROP TABLE many")

    # Removing rows costs the most to follow, and putting them back restores the shared graph.
    bench.db.execute(f"CREATE TABLE removed (LIKE {table})")
    bench.db.execute(f"""WITH gone AS (
        DELETE FROM {table} WHERE hashint4(source # target) % 5000 = 0 RETURNING *)
        INSERT INTO removed TABLE gone""")
    try:
        yield worst_delay("a query that catches up", graph,
                          f"SELECT count(*) FROM smcs_hierarchy('{table}')")
        yield worst_delay("smcs_refresh", graph, f"SELECT smcs_refresh('{table}')", 2 * CANCELS)
    finally:
        bench.db.execute(f"INSERT INTO {table} TABLE removed; DROP TABLE removed")
        bench.db.execute(f"SELECT smcs_build('{table}')")
        bench.db.execute("VACUUM")
