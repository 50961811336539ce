"""Checks that includes in src/ go one way: between folders as USES allows, and in no circle.

A file and its header count as one.  Files outside src/ are passed over.
"""

import graphlib
import re
import sys
from collections.abc import Iterator, Mapping
from pathlib import Path

# What each folder may include, besides itself and whatever those folders may.
USES: dict[str, list[str]] = {
    "graph": [],
    "connectivity": ["graph"],
    "index": ["connectivity"],
    "update": ["index"],
    "steiner": ["graph"],
    "exact": ["index", "steiner"],
    "minimal": ["exact"],
    "smallest": ["minimal"],
    "community": ["index", "steiner"],
    "friendly": ["steiner"],
    "server": ["graph"],
    "columns": ["server", "index"],
    "views": ["columns"],
    "source": ["views"],
    "store": ["source"],
    "track": ["store", "update"],
    "api": ["track", "smallest", "community", "friendly"],
}


def allowed(folder: str) -> set[str]:
    return {folder}.union(*map(allowed, USES[folder]))


def faults(sources: Mapping[str, str]) -> Iterator[str]:
    """`sources` has each file's text, by its path below src/."""
    modules: dict[str, set[str]] = {}
    for path, text in sources.items():
        folder, module = path.split("/")[0], path.rpartition(".")[0]
        if folder not in USES:
            yield f"src/{path}: the folder {folder} is not listed in USES"
            continue
        for other, rest in re.findall(r'^#include "(\w+)/([\w/]+)\.h"', text, re.MULTILINE):
            if other in USES and other not in allowed(folder):
                yield f"src/{path}: {folder} must not include {other}/{rest}.h"
            if other in USES and f"{other}/{rest}" != module:
                modules.setdefault(module, set()).add(f"{other}/{rest}")
    try:
        graphlib.TopologicalSorter(modules).prepare()
    except graphlib.CycleError as error:
        yield "a circle of includes: " + " -> ".join(reversed(error.args[1]))


if __name__ == "__main__":
    sys.exit("\n".join(faults({path.removeprefix("src/"): Path(path).read_text()
                               for path in sys.argv[1:] if path.startswith("src/")})) or None)
