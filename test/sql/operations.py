"""What the tests of running smcs share: the graph of sample.sql, roles, and waiting for a lock."""

import time
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager
from pathlib import Path

SAMPLE = Path(__file__).with_name("sample.sql").read_text()

# A call of each function that reads an edge table, on the table {0}.
QUERIES = [
    "smcs_connectivity('{0}', '3,8')",
    "smcs_maximum('{0}', '3,8')",
    "smcs_cover('{0}', '3,8', 2)",
    "smcs_minimal('{0}', '1,2')",
    "smcs_smallest('{0}', '1,2', 4)",
    "smcs_community('{0}', '1,2')",
    "smcs_fringe('{0}', '1,2')",
    "smcs_components('{0}', 2)",
    "smcs_nodes('{0}')",
    "smcs_edges('{0}')",
    "smcs_mst('{0}')",
    "smcs_hierarchy('{0}')",
    "smcs_subgraph('{0}', '1,2,3,8')",
    "smcs_describe('{0}', '1,2,3,8')",
    "smcs_cut('{0}', '1,2,3')",
    "smcs_dot('{0}', '1,2,3,8')",
    "smcs_json('{0}', '1,2,3,8')",
    "smcs_friendly('{0}', '1,2', '{0}')",
    "smcs_steiner('{0}', '3,8')",
    "smcs_discover('{0}', '3,8')",
]


def rows(connection, statement, parameters=None):
    return connection.execute(statement, parameters).fetchall()


def value(connection, statement, parameters=None):
    return rows(connection, statement, parameters)[0][0]


def status(connection, table, kind="bigint"):
    return value(connection, f"SELECT sample.status(%s, NULL::{kind})", [table])


def messages_of(connection):
    """A list that gathers the connection's notices and warnings from now on."""
    messages = []
    connection.add_notice_handler(lambda notice: messages.append(notice.message_primary))
    return messages


def create_roles(connection, *names):
    """Roles belong to the cluster, so an earlier test may have made them."""
    for name in names:
        if not rows(connection, "SELECT 1 FROM pg_roles WHERE rolname = %s", [name]):
            connection.execute(f"CREATE ROLE {name} LOGIN")


def wait_until(condition):
    deadline = time.monotonic() + 30
    while not condition():
        assert time.monotonic() < deadline, "waited in vain"
        time.sleep(0.002)


@contextmanager
def held(worker, statement, holder, lock):
    """Runs a statement until it waits for the holder's lock, and lets it finish after the block."""
    with ThreadPoolExecutor(1) as pool:
        with holder.transaction():
            holder.execute(lock)
            running = pool.submit(worker.execute, statement)
            wait_until(lambda: running.done() or value(
                holder, "SELECT pg_blocking_pids(%s) <> '{}'", [worker.info.backend_pid]))
            yield running
        running.result()
