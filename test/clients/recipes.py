"""Reads the code blocks of the manual, so that the tests run what its pages show."""

import re
from pathlib import Path

ROOT = Path(__file__).resolve().parents[2]


def recipe(heading, language, index=0, page="clients.md"):
    section = (ROOT / "doc" / page).read_text().split(f"\n## {heading}\n")[1].split("\n## ")[0]
    return re.findall(rf"^```{language}\n(.*?)^```", section, re.DOTALL | re.MULTILINE)[index]
