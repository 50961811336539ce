#!/usr/bin/env python3
"""Loads a text file of edges into a new table, through psql.  Needs only Python 3.9 and psql.

The file is read twice: to check it and find its columns, and then to copy it.  So a fault stops the
load before anything is created.  Where a file could be read in two ways, the message names the line
and the option that decides.
"""

from __future__ import annotations

import argparse
import codecs
import csv
import gzip
import io
import itertools
import os
import re
import subprocess
import sys
from collections.abc import Iterator
from dataclasses import dataclass

PADDING = " \t\r\n\u00a0\ufeff"
# Without leading zeros, which may be part of an id.  pandas writes 7.0 in a column that has gaps.
INTEGER = re.compile(r"(0|-?[1-9][0-9]{0,17})(?:\.0+)?")
NUMBER = re.compile(r"[-+]?[0-9]+(\.[0-9]*)?")
PLAIN_COMMENT = re.compile(r"[#%]([#%\s]|$)|sep=.$")
MARKS = [(codecs.BOM_UTF32_LE, "utf-32"), (codecs.BOM_UTF32_BE, "utf-32"),
         (codecs.BOM_UTF16_LE, "utf-16"), (codecs.BOM_UTF16_BE, "utf-16")]
ESCAPES = str.maketrans({"\\": r"\\", "\t": r"\t", "\n": r"\n"})
SAMPLE_LINES = 200


class Fault(Exception):
    pass


@dataclass
class Column:
    name: str
    is_integer: bool = False
    integers: int = 0
    others: int = 0
    first_other: str = ""  # its line and value, for a message


def read_lines(options: argparse.Namespace) -> Iterator[str]:
    """Decompressed and decoded, with any line end made a line feed."""
    with open(options.file, "rb") as file:
        if not file.seekable():
            raise Fault("a pipe can't be read twice: save it as a file")
        data = gzip.GzipFile(fileobj=file) if file.peek().startswith(b"\x1f\x8b") else file
        start = data.read(4)
        data.seek(0)
        encoding = next((name for mark, name in MARKS if start.startswith(mark)), options.encoding)
        text = io.TextIOWrapper(data, encoding, errors="surrogateescape")  # type: ignore[arg-type]
        for number, line in enumerate(text, 1):
            if "\0" in line or (not line.isascii() and re.search("[\udc80-\udcff]", line)):
                raise Fault(f"line {number} is not {encoding} text: name its encoding, as in "
                            "--encoding cp1252 or --encoding utf-16-le")
            yield line.lstrip("\ufeff")


def find_separator(options: argparse.Namespace) -> str:
    """The one in most of the first lines.  A space stands for any run of spaces and tabs."""
    lines = (re.sub(r'"[^"]*"', "x", line.strip(" \n")) for line in read_lines(options))
    sample = [line for line in itertools.islice(lines, SAMPLE_LINES * 10)
              if line.strip() and not PLAIN_COMMENT.match(line)][:SAMPLE_LINES]
    if all(re.match(r"\s*[0-9]+\s+[0-9]+(\s|$)", line) for line in sample):
        return " "
    best = max("\t;,|", key=lambda mark: sum(mark in line for line in sample))
    return best if 2 * sum(best in line for line in sample) >= len(sample) else " "


def is_comment(line: str, number: int, options: argparse.Namespace) -> bool:
    if options.comments is not None:
        return line.startswith(tuple(options.comments))
    if PLAIN_COMMENT.match(line):
        return True
    if line.startswith(("#", "%")) and options.separator in line:
        raise Fault(f"line {number} may be a comment or a row: add --comments '{line[0]}' to skip "
                    "such lines, or --comments '' to load them")
    return line.startswith(("#", "%"))


def read_rows(options: argparse.Namespace) -> Iterator[tuple[int, list[str]]]:
    """Each row that has a value, with the number of its first line."""
    start = 0  # of the row being read; 0 between rows, where alone a comment can be

    def lines() -> Iterator[str]:
        nonlocal start
        for number, line in enumerate(read_lines(options), 1):
            if not start and is_comment(line.strip(PADDING), number, options):
                continue
            start = start or number
            if options.separator == " ":
                yield line.replace("\t", " ").strip(PADDING) + "\n"
            else:
                yield line.rstrip(" \n") + "\n"

    try:
        for fields in csv.reader(lines(), delimiter=options.separator, skipinitialspace=True,
                                 strict=True):
            row = [field.strip(PADDING) for field in fields]
            if any(row):
                yield start, row
            start = 0
    except csv.Error as error:
        raise Fault(f"line {start} has a quotation mark out of place ({error})") from None


def read_header(options: argparse.Namespace) -> list[str]:
    """Empty if the file has none."""
    first = next(read_rows(options), None)
    if first is None:
        raise Fault("there are no rows")
    number, row = first
    if sum(map(bool, row)) < 2:
        raise Fault(f"line {number} has only one value, {row[0]!r}: if it is a title, put '# ' "
                    "before it, and otherwise name the --separator")
    if options.header is None:
        return [] if any(map(NUMBER.fullmatch, row[:2])) else row
    return row if options.header else []


def read_edges(options: argparse.Namespace, header: list[str]) -> Iterator[tuple[int, list[str]]]:
    """The rows other than the header, which files that were joined repeat."""
    names = set(filter(None, header[:2]))
    for number, row in read_rows(options):
        if row == header:
            continue
        if len(row) < 2 or not (header or all(row[:2])):
            raise Fault(f"line {number} lacks a second end: {row}")
        if header and any(row[len(header):]):
            raise Fault(f"line {number} has more values than the header has names: {row}")
        if options.header is None and (again := names.intersection(row[:2])):
            raise Fault(f"{again.pop()!r} is in the first line and in line {number}: add "
                        "--no-header if the first line is an edge, or else --header")
        yield number, row[:len(header)] if header else row


def find_columns(options: argparse.Namespace, header: list[str]) -> list[Column]:
    columns = [Column(name or f"column_{place}")
               for place, name in enumerate(header or ["source", "target"], 1)]
    for number, row in read_edges(options, header):
        while len(columns) < len(row):
            columns.append(Column(f"column_{len(columns) + 1}"))
        for column, value in zip(columns, row):
            if INTEGER.fullmatch(value):
                column.integers += 1
            elif value:
                column.others += 1
                column.first_other = column.first_other or f"line {number} has {value!r}"
    for column in columns:
        column.is_integer = not column.others and not options.text
        if 0 < column.others < column.integers and not options.text:
            print(f"{options.file}: {column.name} is mostly integers, but is loaded as text since "
                  f"{column.first_other}", file=sys.stderr)
    if not header:
        columns[0].is_integer = columns[1].is_integer = all(c.is_integer for c in columns[:2])
    return columns


def copy_line(columns: list[Column], row: list[str]) -> str:
    return "\t".join(
        r"\N" if not value else value.partition(".")[0] if column.is_integer
        else value.translate(ESCAPES)
        for column, value in zip(columns, row + [""] * len(columns))) + "\n"


def load(options: argparse.Namespace) -> int:
    options.separator = (options.separator or find_separator(options)).replace(r"\t", "\t")
    header = read_header(options)
    columns = find_columns(options, header)
    definition = ", ".join('"{}" {}'.format(column.name.replace('"', '""'),
                                            "bigint" if column.is_integer else "text")
                           for column in columns)
    statements = [f"CREATE TABLE {options.table} ({definition})",
                  f"COPY {options.table} FROM STDIN"]
    print(statements[0], flush=True)
    command = ["psql", "-X", "-v", "ON_ERROR_STOP=1", "--single-transaction",
               *(f"--command={statement}" for statement in statements)]
    with subprocess.Popen(command, stdin=subprocess.PIPE, encoding="utf-8",
                          env=os.environ | {"PGCLIENTENCODING": "UTF8"}) as psql:
        assert psql.stdin
        try:
            for _, row in read_edges(options, header):
                psql.stdin.write(copy_line(columns, row))
        except BrokenPipeError:
            pass  # psql has said why
        except BaseException:
            psql.kill()  # or it would commit the rows so far
            raise
        psql.communicate()
    return psql.returncode


def main() -> int:
    parser = argparse.ArgumentParser(
        description="Loads a text file of edges into a new table, in the database that psql "
        "would connect to.")
    parser.add_argument("file")
    parser.add_argument("table", help="as it is written in SQL")
    parser.add_argument("--header", action=argparse.BooleanOptionalAction,
                        help="whether the first line names the columns")
    parser.add_argument("--separator", choices=[",", ";", "|", ":", " ", r"\t"])
    parser.add_argument("--comments", help="the characters that begin a comment line")
    parser.add_argument("--encoding", default="utf-8")
    parser.add_argument("--text", action="store_true", help="make every column text")
    options = parser.parse_args()
    try:
        return load(options)
    except (Fault, OSError, EOFError, LookupError, UnicodeError) as fault:
        sys.exit(f"{options.file}: {fault}")


if __name__ == "__main__":
    sys.exit(main())
