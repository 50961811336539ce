"""GML, GraphML and Pajek, which igraph reads.

It runs in a process of its own, igraph_reader.py.  So a damaged file that crashes it gets a
message, and the system's Python can do the work where this one lacks igraph.
"""

from __future__ import annotations

import json
import os
import re
import subprocess
import sys
import tempfile
from collections.abc import Iterator
from typing import IO

from .igraph_reader import NO_LIBRARY
from .messages import Fault
from .table import Options, Row, Table
from .text import TextFile

PROGRAM = os.path.join(os.path.dirname(__file__), "igraph_reader.py")
SYSTEM_PYTHON = "/usr/bin/python3"
PAJEK_NETWORK = re.compile(r"\s*\*(vertices|edges|arcs|matrix)", re.IGNORECASE)
PAJEK_EDGE = re.compile(r"\s*[0-9]+\s+[0-9]+(\s+[-+.0-9][-+.0-9eE]*)?(?=\s|$)")
PAJEK_FIELDS = {"*vertices": re.compile(r'\s*[0-9]+\s+("[^"]*"|\S+)'), "*edges": PAJEK_EDGE,
                "*arcs": PAJEK_EDGE}


def run_igraph(kind: str, text: IO[bytes], output: IO[bytes]) -> None:
    for python in filter(os.path.exists, dict.fromkeys([sys.executable, SYSTEM_PYTHON])):
        os.lseek(text.fileno(), 0, os.SEEK_SET)
        result = subprocess.run([python, "-B", PROGRAM, kind], stdin=text, stdout=output,
                                stderr=subprocess.PIPE, text=True, errors="replace")
        if result.returncode == 0:
            return
        if result.returncode != NO_LIBRARY:
            reason = (result.stderr.strip().splitlines() or ["it crashed"])[-1]
            raise Fault(f"igraph can't read this {kind} file: {reason}")
    raise Fault(f"this is a {kind} file, and reading one needs igraph: apt-get install "
                "python3-igraph, or pip install igraph")


def read_with_igraph(file: TextFile, kind: str, lines: Iterator[str]) -> Table:
    output = tempfile.TemporaryFile()
    with tempfile.TemporaryFile() as text:
        text.writelines(line.encode() for line in lines)
        text.flush()
        run_igraph(kind, text, output)
    size = output.seek(0, os.SEEK_END)
    output.seek(0)
    names = json.loads(output.readline())
    start = output.tell()

    def rows() -> Iterator[Row]:
        output.seek(start)
        for number, line in enumerate(output, 1):
            if number % 4096 == 0:
                file.messages.progress(output.tell() / size)
            yield 0, json.loads(line)

    return Table(f"a {kind} file", names, rows)


def read_gml(file: TextFile, options: Options) -> Table:
    return read_with_igraph(file, "GML", (line for _, line in file.lines()))


def read_graphml(file: TextFile, options: Options) -> Table:
    """The text is UTF-8 by now, whatever it declares."""
    lines = (re.sub(r"^\s*<\?xml [^>]*>", "", line) for _, line in file.lines())
    return read_with_igraph(file, "GraphML", lines)


def pajek_lines(file: TextFile) -> Iterator[str]:
    """The network alone, without the titles, partitions, names of relations and drawing
    instructions at which igraph may stop.  Lines keep their numbers."""
    networks = 0
    section = ""
    is_inside = is_attribute = False
    for number, line in file.lines():
        if line.lstrip().startswith("*"):
            section = line.split()[0].lower()
            is_attribute = section in ("*partition", "*vector", "*permutation", "*cluster") or (
                is_attribute and section != "*network")
            is_inside = not is_attribute and PAJEK_NETWORK.match(line) is not None
            networks += is_inside and section == "*vertices"
            if networks > 1:
                raise Fault(f"line {number} of this Pajek file begins a second network: save each "
                            "as a file of its own")
            if not (is_inside or is_attribute or section == "*network"):
                raise Fault(f"line {number} of this Pajek file begins an unknown section")
            line = line if section == "*vertices" else section
        elif section in PAJEK_FIELDS and (fields := PAJEK_FIELDS[section].match(line)):
            line = fields[0]
        yield line.strip() + "\n" if is_inside and line.strip()[:1] not in "%" else "%\n"


def read_pajek(file: TextFile, options: Options) -> Table:
    return read_with_igraph(file, "Pajek", pajek_lines(file))
