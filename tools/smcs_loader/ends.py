"""Which two columns of an edge list are the ends.

Names decide where they can.  Otherwise the sign is that the two ends draw on the same ids, which a
time, a row number or a relation's name does not.
"""

from __future__ import annotations

import itertools

from .delimited import column
from .messages import Fault, Messages
from .names import named_pairs, words_of
from .table import Pair
from .values import integer, is_gap, kind_of

MAX_COMPARED = 10  # columns


class Profile:
    """Of the first columns, in a sample of rows."""

    def __init__(self, rows: list[list[str]]) -> None:
        width = min(max(map(len, rows), default=0), MAX_COMPARED)
        self.rows = rows
        self.columns = [column(rows, place) for place in range(width)]
        self.ids = [{value for value in values if not is_gap(value)} for values in self.columns]
        self.kinds = [kind_of(values) for values in self.columns]

    def overlap(self, a: int, b: int) -> float:
        return len(self.ids[a] & self.ids[b]) / max(len(self.ids[a] | self.ids[b]), 1)

    def loops(self, a: int, b: int) -> float:
        """The share of rows that would join a node to itself."""
        return sum(row[a] == row[b] for row in self.rows if b < len(row)) / len(self.rows)

    def counts_rows(self, place: int) -> bool:
        numbers = [integer(value) for value in self.columns[place]]
        start = numbers[0] if numbers else None
        return start is not None and len(numbers) > 2 and numbers == list(
            range(start, start + len(numbers)))

    def sharing_pairs(self) -> list[Pair]:
        """Those that could be ends, by how many ids they share.  Flags and constants could not."""
        pairs = [(a, b) for a, b in itertools.combinations(range(len(self.ids)), 2)
                 if "time" not in (self.kinds[a], self.kinds[b]) and self.overlap(a, b) > 0
                 and len(self.ids[a] | self.ids[b]) > 2 and len(self.ids[b]) > 1
                 and self.columns[a] != self.columns[b]]
        return sorted(pairs, key=lambda pair: -self.overlap(*pair))

    def rivals(self) -> list[Pair]:
        """Of the first two.  Two small scales, such as ratings, share their values too."""
        fewest = min(len(self.ids[0]), len(self.ids[1]))
        return [(a, b) for a, b in self.sharing_pairs() if b > 1 and (
            a < 2 or 4 * len(self.ids[a] | self.ids[b]) >= fewest)]


def doubt_about_first_two(profile: Profile) -> tuple[str, Pair] | None:
    """Why the first two of three or more columns may not be the ends, and which may be."""
    kinds, ids = profile.kinds, profile.ids
    shared, loops = profile.overlap(0, 1), profile.loops(0, 1)
    rivals = profile.rivals()
    for place in (0, 1):
        if kinds[place] == "time" or (kinds[place] == "decimal" and shared == 0):
            return f"column {place + 1} holds {kinds[place]}s", (rivals or [(1 - place, 2)])[0]
    for pair in rivals:
        rival = profile.overlap(*pair)
        if profile.loops(*pair) > loops + 0.2:
            continue
        if profile.counts_rows(0) and 0 not in pair and rival >= (
                shared if len(profile.columns[0]) < 10 else 0.1):
            return "column 1 counts the rows", pair
        if rival > shared + 0.25 or rival > max(2 * shared, 0.1):
            return f"columns {pair[0] + 1} and {pair[1] + 1} share more ids than 1 and 2", pair
    fewest = min(len(ids[0]), len(ids[1]))
    if shared == 0 and kinds[2] in kinds[:2] and len(ids[2]) > 1 and 2 * len(ids[2]) >= fewest:
        return "columns 1 and 2 share no id", (0, 2) if len(ids[1]) < len(ids[0]) else (1, 2)
    return None


def equal_rival(profile: Profile) -> Pair | None:
    """In a few rows of small numbers, other columns may look just as much like ends."""
    shared, loops = profile.overlap(0, 1), profile.loops(0, 1)
    has_row_numbers = len(profile.rows) > 3 and profile.counts_rows(0)
    for pair in profile.rivals():
        rival = profile.overlap(*pair)
        if profile.loops(*pair) <= loops and (
                rival >= shared or (has_row_numbers and 0 not in pair and rival > 0.1)
                or (rival > 0.1 and profile.loops(*pair) == 0 and loops > 0.02)):
            return pair
    return None


def ends_without_header(rows: list[list[str]], remark: list[str], messages: Messages) -> Pair:
    if pairs := named_pairs(remark):
        return pairs[0]
    if not column(rows, 2):
        return 0, 1
    profile = Profile(rows)
    if doubt := doubt_about_first_two(profile):
        reason, (a, b) = doubt
        raise Fault(f"there is no header, and {reason}: say which columns are the ends, as in "
                    f"--ends {a + 1} {b + 1} or --ends 1 2")
    if pair := equal_rival(profile):
        messages.warn(f"there is no header, and columns 1 and 2 are taken for the ends, though "
                      f"{pair[0] + 1} and {pair[1] + 1} could be: --ends says which")
    return 0, 1


def ends_by_header(rows: list[list[str]], names: list[str]) -> tuple[Pair | None, bool]:
    """The ends, if it has any, and whether they are sure.  A file of nodes has none."""
    if pairs := named_pairs(names):
        return pairs[0], len(pairs) == 1
    profile = Profile(rows)
    places = [place for place, name in enumerate(names) if name not in ("", "row_name")]
    for a, b in sorted(profile.sharing_pairs()):
        is_row_number = len(places) > 2 and a == 0 and words_of(names[0]) in (["id"], ["index"])
        is_rivalled = 2 * profile.overlap(a, b) < max(
            profile.overlap(a, other) for other in range(len(profile.ids)) if other != a)
        if a in places[:2] and b in places and not is_row_number and not is_rivalled and (
                len(places) == 2 or "decimal" not in (profile.kinds[a], profile.kinds[b])):
            return (a, b), len(places) == 2
    if len(places) == 2 and words_of(names[places[0]]) not in (["id"], ["node"], ["code"]) and (
            not {"name", "label", "title"}.intersection(words_of(names[places[1]]))):
        return (places[0], places[1]), True
    return None, False


def ends_as_given(given: list[str], names: list[str]) -> Pair:
    """Each is a column's name, in any case, or its place."""
    def find(wanted: str) -> int:
        alike = [place for place, name in enumerate(names) if name.lower() == wanted.lower()]
        if wanted in names or len(alike) == 1:
            return names.index(wanted) if wanted in names else alike[0]
        if wanted.isdecimal() and 1 <= int(wanted) <= len(names):
            return int(wanted) - 1
        raise Fault(f"--ends names {wanted!r}, but the columns are {', '.join(names)}, or 1 to "
                    f"{len(names)}")

    source, target = map(find, given)
    if source == target:
        raise Fault("--ends must name two different columns")
    return source, target
