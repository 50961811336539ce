"""Signs that ids were changed on the way, so that two nodes have become one, or one two."""

from __future__ import annotations

import re
import unicodedata
from collections.abc import Sequence
from dataclasses import dataclass

MAX_REMEMBERED = 200_000
KEPT_DIGITS = 15  # by a spreadsheet
FIRST_SHORTENED = 11  # a spreadsheet shows an exponent from this one on
SUSPECT = re.compile(r"\0(?:(?P<float>[0-9][.,]?(?P<digits>[0-9]*)[eE]\+?(?P<exponent>[0-9]{2}))"
                     r"|(?P<long>[0-9]{16,})(?P<point>\.0+)?"
                     r"|(?P<date>[0-9]{1,2}-(?:Feb|Mar|Apr|Sep|Oct|Nov|Dec)))(?=\0)")


@dataclass
class SpoiledIds:
    rounded: str = ""
    date: str = ""
    padded: str = ""  # a long id that ends in zeros
    zeros: int = 0
    has_whole_long_id: bool = False

    def observe(self, values: Sequence[str]) -> None:
        for match in SUSPECT.finditer("\0" + "\0".join(values) + "\0"):
            value = match[0][1:]
            if match["date"]:
                self.date = self.date or value
            elif match["float"]:
                exponent = int(match["exponent"])
                if not value[1:].isalnum() and (exponent > KEPT_DIGITS or exponent >= max(
                        FIRST_SHORTENED, len(match["digits"]) + 1)):
                    self.rounded = self.rounded or value
            elif match["point"] and float(value) > 2**53:
                self.rounded = self.rounded or value
            elif match["long"][KEPT_DIGITS:].strip("0"):
                self.has_whole_long_id = True
            else:
                self.padded = self.padded or value
                self.zeros += len(match["long"]) - KEPT_DIGITS

    def warning(self) -> str:
        """Empty if there is no sign.  One zero at the end of an id may be chance."""
        rounded = self.rounded or (
            self.padded if self.zeros > 1 and not self.has_whole_long_id else "")
        if not rounded and not self.date:
            return ""
        return (f"has ids such as {rounded or self.date}, which a spreadsheet or other program "
                f"seems to have {'rounded' if rounded else 'made dates of'}: different nodes may "
                "have become one, so export them again as text")


class Twins:
    """Finds two spellings of one id, among the first ids."""

    def __init__(self) -> None:
        self.spellings: dict[str, str] = {}
        self.example: tuple[str, str] | None = None

    def observe(self, values: Sequence[str]) -> None:
        if self.example or len(self.spellings) > MAX_REMEMBERED:
            return
        for value in dict.fromkeys(values):
            first = self.spellings.setdefault(unicodedata.normalize("NFKC", value).lower(), value)
            if first != value:
                self.example = first, value
                return
