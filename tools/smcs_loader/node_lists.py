"""Formats with a line for each node and its neighbours: adjacency lists, SIF and METIS."""

from __future__ import annotations

import re
from collections.abc import Iterator

from .delimited import Delimited
from .header import Verdict, judge
from .messages import Fault, excerpt
from .table import NO_ROW, Options, Row, Table
from .text import PADDING, TextFile
from .values import are_counts, is_number

# Several neighbours in one value: "2 3", "2;3" or "[2, 3]".
LISTED_IDS = re.compile(r"[0-9]+([ ,;|]+[0-9]+)+|[\[{(][0-9 ,]*[\]})]")


def read_adjacency_list(file: TextFile, options: Options) -> Table:
    text = Delimited(file, options)
    sample = [row for _, row in text.sample()]
    has_header = options.header if options.header is not None else (
        bool(sample) and judge(sample[0], sample[1:]) == Verdict.HEADER)

    def rows() -> Iterator[Row]:
        lines = text.rows()
        if has_header:
            next(lines, None)
        for number, (node, *others) in lines:
            node, _, first = node.partition(": ")
            for value in filter(None, [first.strip(), *others]):
                listed = re.findall("[0-9]+", value) if LISTED_IDS.fullmatch(value) else [value]
                for other in listed:
                    if other not in (":", "->"):
                        yield number, [node.removesuffix(":"), other]

    return Table("an adjacency list", ["source", "target"], rows)


def read_sif(file: TextFile, options: Options) -> Table:
    """A node, a relation and one or more nodes.  Names may have spaces if the file has tabs."""
    separator = options.separator or (
        "\t" if any("\t" in line.strip() for _, line in file.lines()) else " ")

    def rows() -> Iterator[Row]:
        for number, line in file.lines():
            values = [value for part in line.split(None if separator == " " else separator)
                      if (value := part.strip(PADDING))]
            if line.startswith(tuple(options.comments or ["# "])):
                continue
            if len(values) == 2:
                raise Fault(f"line {number} of this SIF file lacks a relation or a second node: if "
                            "the file is an edge list, add --format edges")
            for other in values[2:]:
                yield number, [values[0], other, values[1]]

    return Table("a SIF file", ["source", "target", "interaction"], rows)


def metis_rows(file: TextFile) -> Iterator[Row]:
    """Each edge once.  The first line has the counts, and flags for the numbers on the others."""
    def fault(reason: str) -> Fault:
        return Fault(f"{reason}, so this is no whole METIS file: if it is an edge list, add "
                     "--format edges")

    lines = ((number, line.split()) for number, line in file.lines()
             if not line.lstrip().startswith("%"))
    start, sizes = next((line for line in lines if line[1]), NO_ROW)
    if not (2 <= len(sizes) <= 4 and are_counts(sizes)
            and re.fullmatch("[01]{0,3}", "".join(sizes[2:3]))):
        raise fault(f"line {start} lacks the numbers of nodes and edges")
    nodes, edges = int(sizes[0]), int(sizes[1])
    has_size, has_weights, has_edge_weights = map(int, "".join(sizes[2:3]).zfill(3))
    first = has_size + has_weights * (int(sizes[3]) if len(sizes) == 4 else 1)
    step = 1 + has_edge_weights

    node = arcs = loops = balance = 0
    for node, (number, values) in enumerate(lines, 1):
        others = values[first::step]
        if values and (node > nodes or (len(values) - first) % step or not are_counts(others)
                       or not all(map(is_number, values[first + 1::2] if step == 2 else []))):
            raise fault(f"line {number} is not a list of neighbours, {excerpt(' '.join(values))}")
        arcs += len(others)
        if arcs > 2 * edges:
            raise fault(f"there are more than the {edges:,} edges that line {start} declares")
        for place, other in enumerate(map(int, others)):
            if not 1 <= other <= nodes:
                raise fault(f"line {number} has the node {other}, of {nodes:,}")
            balance += hash((node, other)) - hash((other, node))
            loops += node == other
            if node <= other:
                at = first + place * step
                yield number, [str(node), str(other), *values[at + 1:at + step]]
    if 2 * edges not in (arcs, arcs + loops):
        raise fault(f"there are fewer than the {edges:,} edges that line {start} declares")
    if balance != 0:
        raise fault("some edges are listed at only one of their ends")


def is_metis(file: TextFile) -> bool:
    """An edge list breaks its rules within a few lines."""
    try:
        return sum(1 for _ in metis_rows(file)) > 0
    except Fault:
        return False


def read_metis(file: TextFile, options: Options) -> Table:
    _, first = next(metis_rows(file), NO_ROW)
    return Table("a METIS file", ["source", "target", *["weight"] * (len(first) > 2)],
                 lambda: metis_rows(file))
