"""Reading the whole graph

Each function runs once, in a new connection with the default work_mem, a cache of 32 MB and no JIT.
Memory is the peak growth of the backend's private memory.
"""

from collections.abc import Iterator

from harness import Bench, Table
from workloads import watched

ORDER = 47
CALLS = {"smcs_edges": "", "smcs_mst": "", "smcs_nodes": "", "smcs_components": ", 1",
         "smcs_hierarchy": ""}


def run(bench: Bench) -> Iterator[Table]:
    graph = bench.index(bench.generated("power-law"))
    table = Table(graph.name, ["function", "seconds", "memory, MiB"])
    for function, rest in CALLS.items():
        elapsed, peak = watched(f"SELECT count(*) FROM {function}('{graph.table}'{rest})",
                                "SET smcs.cache_size = '32MB'; SET jit = off")
        table.rows.append([function, elapsed, peak / 2**20])
    yield table
