"""Matrices, written in full or in Matrix Market's format.

An entry is an edge between its row and its column.  Where those are different things, as in a
matrix that is not square, they get prefixes that keep them apart.
"""

from __future__ import annotations

import itertools
import re
from collections.abc import Iterator

from .delimited import Delimited, column, trimmed
from .messages import Fault, excerpt
from .table import NO_ROW, Options, Row, Table, check_count
from .text import TextFile
from .values import are_counts, is_gap, is_number, is_zero

SIDES = ("row:", "column:")
MARKET_BANNER = re.compile(r"\s*(?:\S*%)? ?MatrixMarket\b(.*)", re.IGNORECASE)
COMMENTED_SIZES = re.compile(r"^%+\s*([0-9]+)[ \t]+([0-9]+)[ \t]+([0-9]+)\s*$", re.MULTILINE)


def is_label(value: str) -> bool:
    return bool(value) and not is_number(value) and not is_gap(value)


def is_symmetric(body: list[list[str]]) -> bool:
    return all(row[j] == body[j][i] for i, row in enumerate(body) for j in range(i))


def has_empty_diagonal(body: list[list[str]]) -> bool:
    return all(not row[i] or is_zero(row[i]) for i, row in enumerate(body))


def is_square(body: list[list[str]]) -> bool:
    """A sample may have only the first rows of a large one."""
    width = len(body[0]) if body else 0
    return (len(body) == width > 2 or 19 <= len(body) < width) and all(
        len(row) == width for row in body)


class Layout:
    """Whether a full matrix has labels along its top and down its side."""

    def __init__(self, rows: list[list[str]]) -> None:
        first = rows[0]
        lacks_corner = len(rows) > 1 and len(rows[1]) == len(first) + 1
        side = column(rows[1:], 0)
        has_corner = (not first[0] and all(trimmed(first)[1:])) or (
            is_label(first[0]) and first[1:len(side) + 1] == side)
        self.has_header = lacks_corner or has_corner or any(map(is_label, first[1:]))
        self.has_labels = lacks_corner or has_corner or any(map(is_label, side))
        if not self.has_header and not self.has_labels:
            self.find_numeric_labels(rows)
        self.column_labels = trimmed(first[self.has_labels and not lacks_corner:]) if (
            self.has_header) else []

    def find_numeric_labels(self, rows: list[list[str]]) -> None:
        """They are told by the square with an empty diagonal that they border."""
        for self.has_header, self.has_labels in ((True, False), (False, True), (False, False)):
            labels = rows[0] if self.has_header else column(rows, 0)
            body = self.body(rows)
            if len(set(labels)) == len(labels) and is_square(body) and has_empty_diagonal(body):
                break

    def body(self, rows: list[list[str]]) -> list[list[str]]:
        return [row[self.has_labels:] for row in rows[self.has_header:]]


def are_same_nodes(row_labels: list[str], column_labels: list[str]) -> bool:
    """R makes names of labels: X1 or V1 of 1, and a.b of a b."""
    def as_name(label: str) -> str:
        return re.sub(r"\W", ".", label.lower())

    return all(as_name(top) in (prefix + as_name(side) for prefix in ("", "x", "v"))
               for side, top in zip(row_labels, column_labels))


def read_matrix(file: TextFile, options: Options) -> Table:
    text = Delimited(file, options)
    sample = [row for _, row in text.sample()]
    if not sample:
        raise Fault("there are no rows")
    layout = Layout(sample)
    width = len(layout.column_labels) or len(sample[0]) - layout.has_labels

    def lines() -> Iterator[Row]:
        return itertools.islice(text.rows(), layout.has_header, None)

    side = [row[0] if layout.has_labels else str(place)
            for place, (_, row) in enumerate(lines(), 1)]
    top = layout.column_labels or [str(place) for place in range(1, width + 1)]
    if len(side) == width and not layout.has_labels:
        side = top
    elif len(side) == width and (not layout.has_header or are_same_nodes(side, top)):
        top = side
    if len(set(side)) < len(side) or len(set(top)) < len(top):
        raise Fault("two rows or two columns of this matrix have the same label")

    def rows() -> Iterator[Row]:
        for label, (number, row) in zip(side, lines()):
            entries = row[layout.has_labels:]
            if len(entries) < width or any(entries[width:]) or any(map(is_label, entries)):
                raise Fault(f"line {number} of this matrix is not {width} numbers: {excerpt(row)}")
            for other, value in zip(top, entries):
                if value != "0" and is_number(value) and not is_zero(value):
                    yield number, [label, other, value]

    names = ["source", "target", "weight"]
    if set(side) == set(top):
        return Table("an adjacency matrix", names, rows)
    if shared := sorted(filter(is_label, set(side) & set(top))):
        file.messages.warn(f"{excerpt(shared[0])} labels a row and a column, but not all labels "
                           "do, so rows and columns are taken for different nodes")
    return Table("a bipartite matrix", names, rows, sides=SIDES)


def array_entries(lines: Iterator[Row], height: int, width: int, banner: str) -> Iterator[Row]:
    """These run down each column, from the diagonal if the matrix is symmetric."""
    is_whole = not re.search("symmetric|hermitian", banner)
    places = ((i, j) for j in range(1, width + 1)
              for i in range(1 if is_whole else j + ("skew" in banner), height + 1))
    for place, line in itertools.zip_longest(places, lines):
        if place is None or line is None:
            raise Fault(f"this Matrix Market array does not have {height} by {width} entries")
        if not all(map(is_zero, line[1])):
            yield line[0], [*map(str, place), *line[1]]


def read_matrix_market(file: TextFile, options: Options) -> Table:
    start = MARKET_BANNER.match(file.head())
    banner = start[1].lower() if start else ""
    number, sizes = next(file.words("%"), NO_ROW)
    has_size_line = True
    if len(sizes) == 2 and "array" not in banner and (
            comment := COMMENTED_SIZES.search(file.head())):
        # Some collections make a comment of the sizes, so that the rest reads as an edge list.
        sizes, has_size_line = list(comment.groups()), False
        if sizes[1] == sizes[2]:  # in KONECT's order, with the entries first
            sizes.reverse()
    if len(sizes) != (2 if "array" in banner else 3) or not are_counts(sizes):
        raise Fault(f"line {number} should have a Matrix Market file's sizes: if the file is an "
                    "edge list, add --format edges")
    height, width = int(sizes[0]), int(sizes[1])

    def rows() -> Iterator[Row]:
        lines = itertools.islice(file.words("%"), has_size_line, None)
        if "array" in banner:
            yield from array_entries(lines, height, width, banner)
            return
        count = 0
        for count, (number, row) in enumerate(lines, 1):
            if len(row) < 2 or not (are_counts(row[:2]) and int(row[0]) <= height
                                    and int(row[1]) <= width):
                raise Fault(f"line {number} is no entry of a Matrix Market file of {height} by "
                            f"{width}: {excerpt(row)}")
            if len(row) == 3 and is_zero(row[2]):
                file.messages.warn("some entries are 0, and are loaded as edges of that weight")
            yield number, [str(int(row[0])), str(int(row[1])), *row[2:]]
        if has_size_line:
            check_count(file, "Matrix Market", int(sizes[2]), count)

    names = ["source", "target", *([] if "pattern" in banner or not banner else ["weight"])]
    if height == width:
        return Table("a Matrix Market file", names, rows)
    return Table("a bipartite Matrix Market file", names, rows, sides=SIDES)
