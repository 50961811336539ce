"""Edge lists: a row of separated values for each edge, with a header or without.  KONECT's too."""

from __future__ import annotations

import re
from collections.abc import Iterator

from .delimited import SEPARATORS, Delimited, trimmed
from .ends import ends_as_given, ends_by_header, ends_without_header
from .header import Header, find_header
from .messages import Fault, excerpt
from .names import column_names, id_spaces
from .table import Options, Pair, Row, Table
from .text import TextFile
from .values import are_counts, is_number

KONECT = re.compile(r"\s*%[ \t]*(sym|asym|bip)\b.*(?:\n%[ \t]*([0-9]+)[ \t]+[0-9]+[ \t]+[0-9]+)?")


def rows_under_header(text: Delimited, header: Header, is_guessed: bool) -> Iterator[Row]:
    width = len(header.names)
    names = {name for name in header.line[:2] if name and not is_number(name)}
    rows = text.rows()
    if header.line:
        next(rows)
    for number, row in rows:
        if names and row == header.line:
            continue
        if len(row) < 2:
            raise Fault(f"line {number} lacks a second end: {excerpt(row)}")
        if len(row) > width and any(row[width:]):
            raise Fault(f"line {number} has more values than the header has names: {excerpt(row)}")
        if is_guessed and (row[0] in names or row[1] in names):
            raise Fault(f"{names.intersection(row[:2]).pop()!r} is in the first line and in line "
                        f"{number}: add --no-header if the first line is an edge, or else --header")
        yield number, row[:width]


def bare_rows(text: Delimited, ends: Pair) -> Iterator[Row]:
    source, target = ends
    last = max(ends)
    for number, row in text.rows():
        if len(row) <= last or not (row[source] and row[target]):
            raise Fault(f"line {number} lacks a second end: {excerpt(row)}")
        yield number, row


def refuse_sizes(text: Delimited, first: Row) -> None:
    """Many programs write the numbers of nodes and edges before the edges."""
    line, sizes = first[0], trimmed(first[1])
    if len(sizes) > 3 or not are_counts(sizes):
        return
    nodes, edges = max(map(int, sizes[:-1])), int(sizes[-1])
    count = 0
    for count, (_, row) in enumerate(text.rows()):
        if count > edges or (count and not (are_counts(row[:2])
                                            and max(map(int, row[:2])) <= nodes)):
            return
    if count == edges > 2:
        raise Fault(f"line {line} may give the numbers of nodes and edges, or be an edge: add "
                    f"--skip {line}, or --no-header")


def read_edge_list(file: TextFile, options: Options) -> Table:
    text = Delimited(file, options)
    sample = text.sample()
    header = find_header(text, sample, options.header)
    sample = sample[1:] if header.line else sample
    rows = [row for _, row in sample]
    description = f"separated by {SEPARATORS[text.separator]}"
    if header.names:
        table = Table(f"a list with a header, {description}", header.names,
                      lambda: rows_under_header(text, header, options.header is None))
        if options.ends:
            table.ends = ends_as_given(options.ends, column_names(header.names))
        else:
            table.ends, table.ends_are_sure = ends_by_header(rows, header.names)
        if table.ends:
            table.sides = id_spaces(*(header.names[end] for end in table.ends))
    else:
        if options.header is None:
            refuse_sizes(text, sample[0])
        names = [""] * max(map(len, rows))
        ends = (ends_as_given(options.ends, column_names(names)) if options.ends
                else ends_without_header(rows, header.remark, file.messages))
        names[ends[0]], names[ends[1]] = "source", "target"
        if len(names) > 2:
            description += f", with the ends in columns {ends[0] + 1} and {ends[1] + 1}"
        table = Table(f"an edge list with no header, {description}", names,
                      lambda: bare_rows(text, ends), ends)
    if sample and table.ends:
        line, row = sample[0]
        table.quotes_text = any(
            is_quoted and place in table.ends and text.separator not in value and '"' not in value
            for place, (value, is_quoted) in enumerate(zip(row, text.quoting_of_line(line))))
    return table


def read_konect(file: TextFile, options: Options) -> Table:
    """Its first comment says whether it is bipartite, and the second how many edges it has."""
    text = Delimited(file, options)
    start = KONECT.match(file.head())

    def rows() -> Iterator[Row]:
        count = 0
        for count, row in enumerate(bare_rows(text, (0, 1)), 1):
            yield row
        if start and start[2] and int(start[2]) != count:
            file.messages.warn(f"this KONECT file declares {int(start[2]):,} edges, but has "
                               f"{count:,}")

    if start and start[1] == "bip":
        return Table("a bipartite KONECT file", ["source", "target"], rows,
                     sides=("left:", "right:"))
    return Table("a KONECT file", ["source", "target"], rows)
