"""The type of each column, from all its values, and what those values become."""

from __future__ import annotations

import itertools
import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field

from .messages import Messages, counted, excerpt
from .names import column_names
from .spoiled_ids import SpoiledIds, Twins
from .table import Table
from .values import COMMA_DECIMAL, DECIMAL, GAPS, integer, is_gap

BATCH_VALUES = 20_000
# Most values are such integers, which one match checks a batch of.  No value has a NUL.
SHORT_INTEGERS = re.compile(r"(?:(?:0|[1-9][0-9]{0,14})\0)*")
THOUSANDS = re.compile(r"-?[1-9][0-9]{0,2},[0-9]{3}")
GROUPED = re.compile(r"-?[1-9][0-9]{0,2}(([, '\u00a0\u202f][0-9]{3})+([.,][0-9]+)?"
                     r"|(\.[0-9]{3})+,[0-9]+)")
NUMBER_STARTS = "+-.0123456789"  # which has the empty string too
SPELLED = GAPS | {"inf", "Inf", "Infinity"}

Batch = tuple[Sequence[int], list[Sequence[str]]]  # the lines of some rows, and their columns


@dataclass
class Tally:
    count: int = 0
    value: str = ""  # the first
    first: str = ""  # its line and value, for a message

    def add(self, line: int, value: str) -> None:
        if not self.count:
            self.value = value
            self.first = f"{f'line {line}' if line else 'an edge'} has {excerpt(value)}"
        self.count += 1


@dataclass
class Column:
    name: str = ""
    type: str = "text"
    prefix: str = ""
    holds_integers: bool = False
    gaps_are_null: bool = False
    is_plain: bool = True  # all its values are short integers
    integers: int = 0
    has_decimal_comma: bool = False  # one that can't separate thousands
    decimals: Tally = field(default_factory=Tally)
    commas: Tally = field(default_factory=Tally)
    gaps: Tally = field(default_factory=Tally)
    others: Tally = field(default_factory=Tally)
    spoiled: SpoiledIds = field(default_factory=SpoiledIds)

    def observe(self, lines: Sequence[int], values: Sequence[str]) -> None:
        if SHORT_INTEGERS.fullmatch("\0".join(values) + "\0"):
            self.integers += len(values)
            return
        self.is_plain = False
        self.spoiled.observe(values)
        for line, value in zip(lines, values):
            if value[:1] not in NUMBER_STARTS and value not in SPELLED:
                self.others.add(line, value)
            elif integer(value) is not None:
                self.integers += 1
            elif DECIMAL.fullmatch(value):
                self.decimals.add(line, value)
            elif COMMA_DECIMAL.fullmatch(value):
                self.commas.add(line, value)
                self.has_decimal_comma |= not THOUSANDS.fullmatch(value)
            elif value:
                (self.gaps if is_gap(value) else self.others).add(line, value)

    def strays(self, is_end: bool) -> list[Tally]:
        """What keeps it from holding numbers.  As ids, 1.1 and 1.10 are two."""
        tallies = [self.others]
        if is_end:
            tallies += [self.decimals, self.commas]
        elif self.decimals.count or not self.has_decimal_comma:
            tallies += [self.commas]
        return [tally for tally in tallies if tally.count]

    def converted(self, values: Sequence[str]) -> Sequence[str]:
        """Each is empty for NULL."""
        if self.gaps_are_null and self.gaps.count:
            values = ["" if is_gap(value) else value for value in values]
        if self.holds_integers and not self.is_plain:
            values = [value and str(integer(value)) for value in values]
        if self.type == "numeric" and self.commas.count:
            values = [value.replace(",", ".") for value in values]
        return [value and self.prefix + value for value in values] if self.prefix else values


def batches(table: Table, width: int) -> Iterator[Batch]:
    rows = table.rows()
    while batch := list(itertools.islice(rows, BATCH_VALUES // width + 1)):
        lines, values = zip(*batch)
        columns: list[Sequence[str]] = list(itertools.zip_longest(*values, fillvalue=""))
        yield lines, columns + [[""] * len(lines)] * (width - len(columns))


def choose_type(column: Column, is_text: bool, table: Table) -> None:
    has_fractions = column.decimals.count + column.commas.count > 0
    column.holds_integers = not (is_text or has_fractions)
    column.gaps_are_null = not is_text or table.quotes_text
    if not is_text:
        column.type = "numeric" if has_fractions else "bigint"


def warn_of_values(column: Column, is_end: bool, may_be_end: bool, messages: Messages) -> None:
    if may_be_end and (spoiled := column.spoiled.warning()):
        messages.warn(f"{column.name} {spoiled}")
    if is_end and column.gaps.count:
        found = f"{column.name} seems to be missing in {counted(column.gaps.count, 'row')}"
        messages.warn(f"{found} ({column.gaps.first}), " + (
            "and is NULL there" if column.gaps_are_null else
            "but that is loaded as an id like any other: set it to NULL if it means no node"))


def warn_of_text(column: Column, is_end: bool, messages: Messages) -> None:
    strays = column.strays(is_end)
    stray_count = sum(tally.count for tally in strays)
    numbers = column.integers + (0 if is_end else column.decimals.count)
    if not is_end and any(tally is column.commas for tally in strays) and not column.others.count:
        messages.warn(f"{column.name} is loaded as text, since {column.commas.first}, where the "
                      "comma may mark decimals or thousands")
    elif not is_end and GROUPED.fullmatch(column.others.value):
        messages.warn(f"{column.name} is loaded as text, since {column.others.first}: save its "
                      "numbers without separators for thousands")
    elif 0 < stray_count < numbers:
        messages.warn(f"{column.name} is mostly {'integers' if is_end else 'numbers'}, but is "
                      f"loaded as text since {strays[0].first}")


def find_columns(table: Table, all_text: bool, messages: Messages) -> tuple[list[Column], int]:
    """Reads every row, and also returns how many there are."""
    columns = [Column() for _ in table.names]
    ends = table.ends or ()
    twins = Twins()
    count = 0
    for lines, batch in batches(table, len(table.names)):
        columns += [Column() for _ in batch[len(columns):]]
        for column, values in zip(columns, batch):
            column.observe(lines, values)
        count += len(lines)
        for end in ends:
            if columns[end].others.count:
                twins.observe(batch[end])
    if twins.example:
        messages.warn("some ids differ only by case or by how a letter is encoded, and are "
                      "different nodes: {!a} and {!a}".format(*twins.example))

    for end, prefix in zip(ends, table.sides):
        columns[end].prefix = prefix
    ends_are_text = any(columns[end].strays(True) for end in ends)
    names = column_names(table.names + [""] * (len(columns) - len(table.names)))
    for place, (column, name) in enumerate(zip(columns, names)):
        is_end = place in ends
        column.name = name
        choose_type(column,
                    all_text or (ends_are_text if is_end else bool(column.strays(False))), table)
        if is_end and any(table.sides):
            column.type = "text"
        if not all_text:
            warn_of_text(column, is_end, messages)
        warn_of_values(column, is_end, is_end or not ends, messages)
    return columns, count
