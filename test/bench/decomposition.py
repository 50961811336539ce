"""The decomposition alone

Outside the server, each program by its own clock, without reading the graph. The peer is
ECo-Decompose (Chang and Wang, VLDB 2022) in the faster of its two modes on each graph. It
counts as 30 s at most, and is timed once where it takes over 5 s.

Linked cliques are cliques of six with random links. At about 3.4 links a clique they first hold
together with connectivity 5, and each cut opens others; smaller graphs try either side of that.
Sparse groups, of 30 nodes with six random edges each and few links, are the worst shape known.
"""

import math
import re
import statistics
import subprocess
import time
from collections.abc import Iterator
from pathlib import Path

from harness import PROGRAMS, Bench, Graph, Result

ORDER = 30
MODES = ("eco-decompose-buso", "eco-decompose-dcs")
LONGEST_SECONDS = 30
REPEATED_BELOW_SECONDS = 5
LINKS_PER_100_CLIQUES = (300, 330, 350, 400)
TARGETS = {"random": 1 / 4}


def own_seconds(graph: Graph, *options: str) -> float:
    output = subprocess.check_output([str(PROGRAMS / "decompose_clock"), *options, str(graph.path)],
                                     text=True)
    return float(dict(line.split("\t") for line in output.splitlines())["decompose_seconds"])


def peer_seconds(peer: Path, folder: Path, mode: str, timeout: float = LONGEST_SECONDS) -> float:
    try:
        output = subprocess.check_output([str(peer), "-g", f"{folder}/", "-a", mode], text=True,
                                         timeout=timeout)
    except subprocess.TimeoutExpired:
        return math.inf
    return int(re.findall(r"excluding I/O: ([\d,]+)", output)[0].replace(",", "")) / 1e6


def compare(bench: Bench, peer: Path, graph: Graph) -> Result:
    own = [own_seconds(graph, "--peer-input", str(bench.scratch))]
    start = time.monotonic()
    first = peer_seconds(peer, bench.scratch, MODES[0])
    # The second mode is stopped once it has clearly lost.
    second = peer_seconds(peer, bench.scratch, MODES[1],
                          min(1.1 * (time.monotonic() - start) + 0.5, LONGEST_SECONDS))
    mode = MODES[second < first]
    theirs = [min(first, second, LONGEST_SECONDS)]
    for _ in range(bench.repeats - 1):
        own.append(own_seconds(graph))
        if theirs[0] < REPEATED_BELOW_SECONDS:
            theirs.append(peer_seconds(peer, bench.scratch, mode))
    return Result("decomposition", graph.name, statistics.median(own), against=mode,
                  baseline=statistics.median(theirs), at_most=TARGETS.get(graph.name, 1))


def run(bench: Bench) -> Iterator[Result]:
    if bench.peer is None:
        return
    ratios = []
    for graph in bench.each(*bench.real_names(), "power-law", "SSCA", "grid", "small-world",
                            "random", "linked cliques"):
        if bench.value(f"SELECT pg_typeof(source)::text FROM {graph.table} LIMIT 1") == "text":
            continue
        result = compare(bench, bench.peer, graph)
        ratios.append(result.figure)
        yield result
    yield Result("speed-up, geometric mean", "all", 1 / statistics.geometric_mean(ratios), "times",
                 at_least=3)
    nodes = 6000 if bench.quick else 180_000
    shapes = {f"{nodes // 6:,} cliques, {links / 100} links each": f"linked {nodes} {links}"
              for links in LINKS_PER_100_CLIQUES}
    for nodes in (3000, 15_000) if bench.quick else (100_000, 500_000):
        shapes[f"sparse groups, {nodes:,} nodes"] = f"groups {nodes} 30"
    for name, arguments in shapes.items():
        graph = bench.generated(name, arguments)
        yield compare(bench, bench.peer, graph)
        bench.unload(graph)
