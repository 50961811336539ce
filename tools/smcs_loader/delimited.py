"""Lines of separated values: finding the separator, and splitting the lines at it."""

from __future__ import annotations

import csv
import itertools
import re
from collections.abc import Iterator

from .messages import Fault
from .table import Options, Row
from .text import PADDING, TextFile
from .values import GAPS, Quoted

# A space stands for any run of spaces and tabs.
SEPARATORS = {",": "commas", ";": "semicolons", "|": "bars", ":": "colons", " ": "spaces",
              "\t": "tabs"}
PLAIN_COMMENT = re.compile(r"[#%]([#%\s]|$)")
SEPARATOR_LINE = re.compile(r'"?sep=(.)"?$')
ATTRIBUTES = re.compile(r" (\{.*\})$")  # as NetworkX writes them after an edge
SAMPLE_LINES = 200
SAMPLE_VALUES = 100_000
MAX_PREAMBLE = 1000


def splits_cleanly(lines: list[str], mark: str, rivals: list[str]) -> bool:
    """Whether no rival stands in the first two values."""
    return not any(rival in value for line in lines for rival in rivals if rival != mark
                   for value in line.split(None if mark == " " else mark)[:2])


def break_tie(file: TextFile, lines: list[str], tied: list[str]) -> str:
    clean = [mark for mark in tied if splits_cleanly(lines, mark, tied)]
    if "\t" in tied and clean in ([], ["\t"]):
        return "\t"
    found = f"its lines have {' and '.join(SEPARATORS[mark] for mark in tied)}"
    if len(clean) != 1 or clean == [" "]:
        raise Fault(f"{found}: name the one between values with --separator")
    file.messages.warn(f"{found}, and are split at {SEPARATORS[clean[0]]}: "
                       "if that is wrong, name the --separator")
    return clean[0]


def find_separator(file: TextFile) -> str:
    """The one in most of the first lines."""
    first = [line.strip(" \n") for _, line in itertools.islice(file.lines(), SAMPLE_LINES * 10)]
    if first and (declared := SEPARATOR_LINE.match(first[0])) and declared[1] in SEPARATORS:
        return declared[1]
    first = [ATTRIBUTES.sub("", re.sub(r'"[^"]*"', "x", line)) for line in first if line.strip()]
    lines = ([line for line in first if line[0] not in "#%"] or first)[:SAMPLE_LINES]
    if all(re.match(r"\s*[0-9]+\s+[0-9]+(\s|$)", line) for line in lines):
        # Spaces allow more, but would lose an empty value, and split one that has a space.
        needs_tabs = any("\t" in line and re.search(r"^\t|\t\t|[^#%\s] +\S", line)
                         for line in first)
        plain = sum(bool(re.match(r"[0-9]+\t[0-9]+(\t|$)", line)) for line in lines)
        has_tabs = plain == len(lines) or (plain and len({line.count("\t") for line in lines}) == 1)
        return "\t" if needs_tabs and has_tabs else " "
    counts = {mark: sum(mark in line for line in lines) for mark in "\t;,|"}
    most = max(counts.values())
    tied = [mark for mark in counts if counts[mark] == most]
    if most == 0 or 2 * most < sum(bool(re.search(r"[\s;,|]", line)) for line in lines):
        return " "
    if "\t" not in tied and len({len(line.split()) for line in lines}) == 1 and (
            splits_cleanly(lines, " ", tied)):
        tied.append(" ")
    return tied[0] if len(tied) == 1 else break_tie(file, lines, tied)


def comment_or_row(number: int, line: str) -> Fault:
    return Fault(f"line {number} may be a comment or a row: add --comments '{line[0]}' to skip "
                 "such lines, or --comments '' to load them")


class Delimited:
    def __init__(self, file: TextFile, options: Options) -> None:
        self.file = file
        self.comments = options.comments
        self.marks = tuple("#%" if self.comments is None else self.comments)
        self.separator = options.separator or find_separator(file)
        csv.field_size_limit(1 << 26)

        # The comments before the first row, of which the last may name the columns.
        self.preamble: list[tuple[int, str]] = []
        self.first_line = 0
        for number, line in itertools.islice(file.lines(), MAX_PREAMBLE):
            line = line.strip(PADDING)
            if line.startswith(self.marks):
                self.preamble.append((number, line))
            elif line.strip(self.separator) and not SEPARATOR_LINE.match(line):
                break
            self.first_line = number + 1

    def may_be_row(self, comment: str) -> bool:
        return (self.comments is None and not PLAIN_COMMENT.match(comment)
                and len(self.split(comment)) > 1)

    def prepared(self, line: str) -> str:
        if self.separator != " ":
            return line.rstrip(" \n") + "\n"
        line = line.replace("\t", " ").strip(PADDING)
        if line.endswith("}"):
            line = ATTRIBUTES.sub(lambda match: ' "' + match[1].replace('"', '""') + '"', line)
        return line + "\n"

    def split(self, record: str) -> list[str]:
        reader = csv.reader([self.prepared(record)], delimiter=self.separator,
                            skipinitialspace=True)
        return [value.strip(PADDING) for value in next(reader)]

    def quoting(self, record: str) -> list[bool]:
        """For each value, whether it is in quotation marks."""
        return [value.startswith("\1") for value in
                self.split(re.sub(r'"((?:[^"]|"")*)"', '"\1"', record))]

    def quoting_of_line(self, wanted: int) -> list[bool]:
        return self.quoting(next(line for number, line in self.file.lines() if number == wanted))

    def rows(self) -> Iterator[Row]:
        """Each row after the preamble that has a value, with the number of its first line."""
        start = 0  # of the row being read; 0 between rows, where alone a comment can be
        record = ""

        def lines() -> Iterator[str]:
            nonlocal start, record
            for number, line in self.file.lines():
                if start:
                    record += line
                elif number < self.first_line or line == "\x1a":
                    continue
                elif (bare := line.strip(PADDING)).startswith(self.marks):
                    if self.may_be_row(bare):
                        raise comment_or_row(number, bare)
                    continue
                else:
                    start, record = number, line
                yield self.prepared(line)

        try:
            for fields in csv.reader(lines(), delimiter=self.separator, skipinitialspace=True,
                                     strict=True):
                row = [field.strip(PADDING) for field in fields]
                if '"' in record and not GAPS.isdisjoint(row):
                    row = [Quoted(value) if is_quoted else value for value, is_quoted
                           in zip(row, self.quoting(record) + [False] * len(row))]
                if any(row):
                    yield start, row
                start = 0
        except csv.Error as error:
            raise Fault(f"line {start} has a quotation mark out of place ({error})") from None

    def sample(self) -> list[Row]:
        """The first rows: at least 20, and all of a small file."""
        rows: list[Row] = []
        values = 0
        for row in self.rows():
            rows.append(row)
            values += len(row[1])
            if values > SAMPLE_VALUES and len(rows) >= 20:
                break
        return rows


def column(rows: list[list[str]], place: int) -> list[str]:
    return [row[place] for row in rows if place < len(row) and row[place]]


def trimmed(row: list[str]) -> list[str]:
    """Without the empty values with which a spreadsheet pads it."""
    return row[:max((place + 1 for place, value in enumerate(row) if value), default=0)]
