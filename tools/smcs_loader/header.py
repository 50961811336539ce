"""Whether an edge list's first line names its columns.

A first edge that is taken for a header is lost, so a header needs evidence: usual names, or a word
above a column of numbers.  Weaker evidence gets a warning, and none a question.
"""

from __future__ import annotations

import re
from collections import Counter
from dataclasses import dataclass, field
from enum import Enum, auto

from .delimited import PLAIN_COMMENT, Delimited, column, comment_or_row, trimmed
from .messages import Fault, excerpt
from .names import HEADER_WORDS, named_pairs, words_of
from .table import Row
from .values import TIME, are_counts, is_gap, is_number, kind_of

JUDGED_ROWS = 1000


class Verdict(Enum):
    EDGE = auto()
    UNKNOWN = auto()
    LIKELY_HEADER = auto()
    HEADER = auto()


@dataclass
class Header:
    names: list[str] = field(default_factory=list)  # empty if there is none
    line: list[str] = field(default_factory=list)  # as written, which files that were joined repeat
    remark: list[str] = field(default_factory=list)  # a comment with a word for each column


def is_word(value: str) -> bool:
    return bool(value) and not (is_number(value) or is_gap(value) or TIME.fullmatch(value))


def masked(value: str) -> str:
    return re.sub(r"[0-9]", "0", value)


def has_usual_names(first: list[str], rest: list[list[str]]) -> bool:
    """Words that the rows have too, as in user_ann, don't count."""
    in_rows = {word for row in rest for value in row[:2] for word in words_of(value)}
    usual = [words for words in map(words_of, first)
             if 2 * sum(word in HEADER_WORDS and word not in in_rows for word in words)
             > sum(word.isalpha() and len(word) > 1 for word in words)]
    return len(usual) >= 2 or (bool(usual) and bool(named_pairs(first))) or (
        all(re.fullmatch(r"[VX][0-9]+|", name) for name in first) and not in_rows & {"v", "x"})


def stands_out(first: list[str], rest: list[list[str]]) -> bool:
    """Whether the first two values lack what all ids below have, or stand where most ids recur."""
    ids = Counter(column(rest, 0) + column(rest, 1))
    if len(rest) >= 20 and 2 * sum(count > 1 for count in ids.values()) > len(ids):
        return True
    return any(all(re.search(sign, value) for value in ids)
               and not any(re.search(sign, name) for name in first[:2])
               for sign in ("[0-9]", "[A-Z]", "[a-z]", "[@ .:]"))


def judge(first: list[str], rest: list[list[str]]) -> Verdict:
    rest = [row for row in rest[:JUDGED_ROWS] if row != first]
    below = [column(rest, place) for place in range(len(first))]
    if len(first) > 2 and first == ["", *map(str, range(len(first) - 1))]:  # pandas's default
        return Verdict.HEADER
    if first == list(map(str, range(len(first)))) and rest and all(map(is_word, below[0])):
        return Verdict.UNKNOWN
    if any(map(is_number, first[:2])):
        return Verdict.EDGE
    if any(is_word(name) and values and kind_of(values) != "text" and not all(map(is_gap, values))
           for name, values in zip(first, below)):
        return Verdict.HEADER
    shapes = {masked(value) for values in below[:2] for value in values}
    if all("0" in masked(value) and masked(value) in shapes for value in first[:2]):
        return Verdict.EDGE
    if has_usual_names(first, rest):
        return Verdict.HEADER
    if any(value and not is_word(value) and not is_gap(value) for value in first):
        return Verdict.EDGE
    return Verdict.LIKELY_HEADER if rest and stands_out(first, rest) else Verdict.UNKNOWN


def header_in_comment(text: Delimited, rows: list[list[str]], wanted: bool | None) -> Header:
    """A line such as "#node1,node2" is a header.  With a space after its mark it is a remark."""
    header = Header()
    comments = text.preamble
    if comments and rows and judge(rows[0], rows[1:]) != Verdict.HEADER:
        line = comments[-1][1]
        names = text.split(line.lstrip("#% \t"))
        if len(trimmed(rows[0])) <= len(names) and len(trimmed(names)) <= len(rows[0]):
            verdict = judge(names, rows)
            is_marked = text.comments is None and not PLAIN_COMMENT.match(line)
            if (wanted and (is_marked or verdict == Verdict.HEADER)
                    or is_marked and wanted is None and verdict == Verdict.HEADER):
                return Header(names)
            header.remark = names

    # Among integer ids, a word is no id.
    are_integers = bool(rows) and not wanted and are_counts(column(rows[1:] or rows, 0))
    for number, line in comments:
        if text.may_be_row(line) and not (are_integers and is_word(text.split(line)[1])):
            raise comment_or_row(number, line)
    return header


def has_row_names(text: Delimited, sample: list[Row]) -> bool:
    """R writes a name before each row, and none for that column."""
    first, *rest = (row for _, row in sample)
    labels = column(rest, 0)
    if (not rest or any(len(row) != len(first) + 1 for row in rest)
            or not column(rest, len(first)) or len(set(labels)) < len(rest)):
        return False
    if all(text.quoting_of_line(sample[0][0])) and text.quoting_of_line(sample[1][0])[0]:
        return True
    if labels != [str(number) for number in range(1, len(rest) + 1)] or (
            set(column(rest, 1)).isdisjoint(column(rest, 2))):
        return False
    text.file.messages.warn("each row has one value more than the header has names, so its first "
                            "is taken for a row number: if it is not, name the last column")
    return True


def find_header(text: Delimited, sample: list[Row], wanted: bool | None) -> Header:
    rows = [row for _, row in sample]
    header = header_in_comment(text, rows, wanted)
    if not rows:
        raise Fault("there are no rows")
    if header.names:
        return header
    number, first = sample[0]
    if sum(map(bool, first)) < 2:
        raise Fault(f"line {number} has only one value, {excerpt(max(first))}: if it is a title, "
                    f"add --skip {number}, and otherwise name the --separator")
    verdict = {True: Verdict.HEADER, False: Verdict.EDGE}[wanted] if wanted is not None else judge(
        first, rows[1:])
    if (wanted is None and len(rows) > 2 and not named_pairs(first) and named_pairs(rows[1])
            and judge(rows[1], rows[2:]) == Verdict.HEADER):
        raise Fault(f"line {sample[1][0]} seems to be the header: add --skip {number}, or else "
                    "--header or --no-header")
    if verdict == Verdict.EDGE:
        return header
    if verdict == Verdict.UNKNOWN:
        raise Fault(f"line {number} may be a header or an edge, {excerpt(first)}: add --header or "
                    "--no-header")
    if verdict == Verdict.LIKELY_HEADER:
        text.file.messages.warn(f"line {number}, {excerpt(first)}, is taken for the header: add "
                                "--no-header if it is an edge, or else --header")
    names = [first[0].lstrip("#% "), *first[1:]]
    return Header(["row_name", *names] if has_row_names(text, sample) else names, first)
