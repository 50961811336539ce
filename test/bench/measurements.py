"""Keeps doc/measurements.md: an opening, which people write, and a marked part for each section."""

import re
from collections.abc import Sequence

MARK = "<!-- section: {} -->\n"
MARKS = re.compile("^" + MARK.format(r"(\w+)"), re.MULTILINE)


def split(page: str) -> tuple[str, dict[str, str]]:
    """The opening, and each section's text by its name."""
    opening, *pieces = MARKS.split(page)
    return opening, dict(zip(pieces[::2], pieces[1::2]))


def replace(page: str, name: str, text: str, order: Sequence[str]) -> str:
    """The page with this text for one section.  Those that `order` lacks stay, at the end."""
    opening, sections = split(page)
    sections[name] = text
    names = dict.fromkeys(key for key in [*order, *sections] if key in sections)
    parts = [opening, *(MARK.format(key) + sections[key] for key in names)]
    return "\n\n".join(part.strip() for part in parts) + "\n"


def count_rows(text: str) -> int:
    return len(re.findall(r"^\|", text, re.MULTILINE))
