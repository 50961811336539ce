"""DIMACS's graphs: a line "p PROBLEM NODES EDGES", then "e" or "a" before each edge.

PACE's files leave that letter out.
"""

from __future__ import annotations

from collections.abc import Iterator

from .messages import Fault, excerpt
from .table import NO_ROW, Options, Row, Table, check_count
from .text import TextFile
from .values import are_counts

FURTHER_COLUMNS = {"sp": ["weight"], "max": ["capacity"], "min": ["low", "capacity", "cost"],
                   "asn": ["cost"]}
NO_GRAPHS = ("cnf", "wcnf", "sat", "aux", "hs")


def read_dimacs(file: TextFile, options: Options) -> Table:
    start, problem = next(file.words("c%#"), NO_ROW)
    if len(problem) < 4 or problem[0] != "p" or problem[1] in NO_GRAPHS or not are_counts(
            problem[-2:]):
        raise Fault(f"line {start} is not the problem line of a DIMACS graph, such as "
                    "'p edge 5 7': if the file is an edge list, add --format edges")
    declared = int(problem[-1])

    def rows() -> Iterator[Row]:
        count = 0
        for number, words in file.words("c%#"):
            if number == start or words[0] in ("n", "v", "d", "x"):  # about nodes and parameters
                continue
            row = words[1:] if words[0] in ("e", "a") else words
            if len(row) < 2 or not are_counts(row[:2]):
                raise Fault(f"line {number} is no edge of a DIMACS file: {excerpt(words)}")
            count += 1
            yield number, row
        if declared != 2 * count and count != 2 * declared:  # some count or list both directions
            check_count(file, "DIMACS", declared, count)

    return Table("a DIMACS file", ["source", "target", *FURTHER_COLUMNS.get(problem[1], [])], rows)
