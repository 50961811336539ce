"""Reads the code blocks of doc/clients.md, so that the tests run what the page shows."""

import re
from pathlib import Path

ROOT = Path(__file__).resolve().parents[2]


def recipe(heading, language, index=0):
    page = (ROOT / "doc/clients.md").read_text()
    section = page.split(f"\n## {heading}\n")[1].split("\n## ")[0]
    return re.findall(rf"^```{language}\n(.*?)^```", section, re.DOTALL | re.MULTILINE)[index]
