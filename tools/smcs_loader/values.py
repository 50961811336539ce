"""What a single value is: an integer in any spelling, a decimal, a gap, a time, or text."""

from __future__ import annotations

import re
from decimal import Decimal

# A leading zero or plus sign may be part of an id, and so may 1e5.  pandas writes 7.0 in a column
# that has gaps, R writes 1e+05, and numpy 7.000e+00.
WHOLE = re.compile(
    r"-?(0|[1-9][0-9]{0,18})(\.0+|\.[0-9]{1,40}[eE][-+]?[0-9]{1,2}|[eE]\+[0-9]{1,2})?")
DECIMAL = re.compile(
    r"(?!\+[0-9]{5})[-+]?((0|[1-9][0-9]{0,17})(\.[0-9]{0,400})?|\.[0-9]{1,400})"
    r"([eE][-+]?[0-9]{1,3})?|[-+]?(inf|Inf|Infinity)")
COMMA_DECIMAL = re.compile(r"[-+]?(0|[1-9][0-9]{0,17}),[0-9]{1,400}([eE][-+]?[0-9]{1,3})?")
NUMBER = re.compile(r"[-+]?([0-9]+([.,][0-9]*)?|\.[0-9]+)([eE][-+]?[0-9]+)?")
TIME = re.compile(r"([0-9]{4}[-/][0-9]{1,2}[-/][0-9]{1,2}|[0-9]{1,2}([-/.])[0-9]{1,2}\2"
                  r"([0-9]{2}){1,2})([ T].*)?|[0-9]{1,2}:[0-9]{2}(:[0-9.]+)?( ?[AP]M)?")
GAPS = frozenset(["NA", "N/A", "n/a", "#N/A", "<NA>", "NaN", "nan", "NULL", "null", "None", r"\N"])


class Quoted(str):
    """One of GAPS that the file has in quotation marks, which make it text."""


def is_gap(value: str) -> bool:
    return value in GAPS and not isinstance(value, Quoted)


def integer(value: str) -> int | None:
    """Its value, if it fits bigint."""
    match = WHOLE.fullmatch(value)
    if match is None:
        return None
    number, denominator = Decimal(value).as_integer_ratio() if match[2] else (int(value), 1)
    return number if denominator == 1 and -2**63 <= number < 2**63 else None


def is_number(value: str) -> bool:
    return NUMBER.fullmatch(value) is not None


def is_zero(value: str) -> bool:
    return is_number(value) and float(value.replace(",", ".")) == 0


def are_counts(values: list[str]) -> bool:
    return all(value.isascii() and value.isdigit() and len(value) < 19 for value in values)


def kind_of(values: list[str]) -> str:
    """Of a sample of a column: "integer", "decimal", "time" or "text"."""
    present = {value for value in values if value and not is_gap(value)}
    if all(map(is_number, present)):
        whole = all(value.isdigit() or integer(value) is not None for value in present)
        return "integer" if whole else "decimal"
    return "time" if all(map(TIME.fullmatch, present)) else "text"
