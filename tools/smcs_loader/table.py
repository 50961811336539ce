"""What the reader of a format is given, and what it makes."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from dataclasses import dataclass

from .messages import Fault
from .text import TextFile

# The number of its line, and its values.  An empty value is NULL.
Row = tuple[int, list[str]]
Pair = tuple[int, int]
NO_ROW: Row = (1, [])


@dataclass
class Options:
    """Each is None unless it was given."""

    format: str | None
    header: bool | None
    separator: str | None
    comments: str | None
    ends: list[str] | None


@dataclass
class Table:
    description: str  # of the file: "a Pajek file"
    names: list[str]  # a column past these, or with an empty name, is named by its place
    rows: Callable[[], Iterator[Row]]
    ends: Pair | None = (0, 1)
    ends_are_sure: bool = True  # or else they are only the likeliest
    sides: tuple[str, str] = ("", "")  # what goes before the ids of each end, to keep them apart
    quotes_text: bool = False  # so that a bare NA is no text


def check_count(file: TextFile, kind: str, declared: int, found: int) -> None:
    """Of the edges that a file says that it has."""
    text = f"this {kind} file declares {declared:,} entries, but has {found:,}"
    if found < declared:
        raise Fault(f"{text}: if it is not cut short, correct the count")
    if found > declared:
        file.messages.warn(text)
