"""Signs that separated values are no edge list, although they would load as one."""

from __future__ import annotations

from .delimited import column, trimmed
from .header import Verdict, judge
from .matrices import Layout, has_empty_diagonal, is_square, is_symmetric
from .names import named_pairs
from .node_lists import LISTED_IDS
from .values import are_counts, is_gap, is_number, is_zero, kind_of

# Cytoscape's names for the usual kinds of interaction.
SIF_RELATIONS = {"pp", "pd", "pr", "rc", "cr", "gl", "pm", "mp"}


def is_sif(rows: list[list[str]]) -> bool:
    return (len(rows[0]) != 2 and bool(column(rows, 2)) and set(column(rows, 1)) <= SIF_RELATIONS
            and all(len(row) != 2 for row in rows) and kind_of(column(rows, 2)) != "decimal")


def is_labelled_matrix(rows: list[list[str]]) -> bool:
    """The same labels run along the top and down the side.  That leaves no doubt, unless they
    are the numbers that pandas gives the rows and columns of any table."""
    layout = Layout(rows)
    labels = column(rows[1:], 0)
    body = layout.body(rows)
    return (layout.has_labels and is_square(body) and is_numeric(body)
            and layout.column_labels[:len(labels)] == labels
            and (not are_counts(labels) or has_empty_diagonal(body) or is_symmetric(body)))


def is_numeric(body: list[list[str]]) -> bool:
    return all(is_number(value) or not value or is_gap(value) for row in body for value in row)


def may_be_matrix(rows: list[list[str]]) -> bool:
    """Labels along its top recur down its side, or it is square and symmetric or has an empty
    diagonal, or zeros stand where ids would."""
    layout = Layout(rows)
    body = layout.body(rows)
    recurring = set(layout.column_labels).intersection(column(rows[1:], 0))
    if len(recurring) > 1 and 2 * len(recurring) > min(len(layout.column_labels), len(body)) and (
            2 * sum(any(map(is_number, row[:2])) for row in body) > len(body)
            and not are_counts(list(recurring))):
        return True
    if all(row[-1:] == [""] for row in body):  # a separator ends each line
        body = [row[:-1] for row in body]
    width = max(map(len, body), default=0)
    if width < 3 or len(body) < 2 or named_pairs(rows[0]) or not is_numeric(body) or (
            any(len(row) != width for row in body)):
        return False
    if is_square(body) and (has_empty_diagonal(body) or is_symmetric(body)):
        return True
    if {value for row in body for value in row} <= {"", "0", "1", "0.0", "1.0"}:
        return True
    zeros = [sum(not row[place] or is_zero(row[place]) for row in body) for place in (0, 1)]
    return width > 3 and 4 * min(zeros) >= len(body) and any(
        row[0] == row[1] or width > 4 for row in body)


def may_be_adjacency_list(rows: list[list[str]]) -> bool:
    """A row has a node and then its neighbours, so ids go on past the second value."""
    rows = [trimmed(row) for row in rows]
    heads = column(rows, 0)
    if all(head.endswith(":") for head in heads):
        return True
    if are_counts(heads[1:]) and len(set(heads)) == len(heads) and 3 * sum(
            map(bool, map(LISTED_IDS.fullmatch, column(rows, 1)))) > len(rows):
        return True
    if judge(rows[0], rows[1:]) == Verdict.HEADER:
        if named_pairs(rows[0]) or len(rows[0]) >= max(map(len, rows)):
            return False
        rows, heads = rows[1:], heads[1:]
    further = [value for row in rows for value in row[2:] if value]
    if not further:
        return False
    widths = set(map(len, rows))
    is_one_each = len(set(heads)) == len(heads)
    if len(widths) == 1:
        arcs = {(row[0], value) for row in rows for value in row[1:]}
        return is_one_each and len(arcs) == len(further) + len(rows) and all(
            a != b and (b, a) in arcs for a, b in arcs)
    return (is_one_each or (len(widths) > 2 and max(widths) > 5)) and (
        kind_of(further) == kind_of(heads + column(rows, 1)))
