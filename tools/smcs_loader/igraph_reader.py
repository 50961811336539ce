"""A program that reads a graph with igraph, and writes a line of JSON for each edge.

    igraph_reader.py GML|GraphML|Pajek < FILE

The first line has the columns' names.  The ends are the file's own ids, since labels may repeat.
"""

from __future__ import annotations

import json
import os
import re
import sys
import warnings
from typing import Any
from xml.parsers import expat

NO_LIBRARY = 3  # an exit status


def as_text(value: Any) -> str:
    if isinstance(value, float):
        return "" if value != value else repr(value).removesuffix(".0")
    return "" if value is None else str(value)


def decode_references(text: str) -> str:
    """NetworkX writes GML's letters outside ASCII as &#235;, which igraph leaves."""
    return re.sub(r"&#([1-9][0-9]{0,5});", lambda match: chr(int(match[1])), text)


def graphml_ends() -> list[tuple[str, str]]:
    """Those of every edge in the document.  igraph passes over nested and further graphs, and
    loses the nodes' ids if they also have an attribute of that name."""
    ends = []
    elements = set()

    def note(name: str, attributes: dict[str, str]) -> None:
        element = name.rpartition(":")[2]
        elements.add(element)
        if element == "edge" and {"source", "target"} <= attributes.keys():
            ends.append((attributes["source"], attributes["target"]))

    parser = expat.ParserCreate()
    parser.StartElementHandler = note
    parser.ParseFile(sys.stdin.buffer)
    if "hyperedge" in elements or "graph" not in elements:
        raise ValueError("it has hyperedges" if "hyperedge" in elements else "it has no graph")
    os.lseek(0, 0, os.SEEK_SET)
    return ends


def read_columns(igraph: Any, kind: str) -> list[tuple[str, list[Any]]]:
    ends: list[tuple[Any, Any]] = graphml_ends() if kind == "GraphML" else []
    graph = getattr(igraph.Graph, f"Read_{kind}")(open(0, "rb", buffering=0, closefd=False))
    edges = graph.get_edgelist()
    if kind != "GraphML":
        ids = graph.vs["id"] if kind == "GML" and edges else range(1, graph.vcount() + 1)
        ends = [(ids[a], ids[b]) for a, b in edges]
    elif len(ends) != len(edges):
        raise ValueError("it has several graphs, or graphs inside nodes: save one flat graph")
    columns = [("source", [a for a, _ in ends]), ("target", [b for _, b in ends])]

    labels = [name for name in graph.vs.attributes() if name.lower() in ("label", "name")
              or (kind, name) == ("Pajek", "id")]
    if labels:
        label = graph.vs[labels[0]]
        ids = graph.vs["id"] if kind == "GraphML" else []
        if ids:  # igraph may have turned an edge round
            edges = [(b, a) if ids[b] == source else (a, b)
                     for (a, b), (source, _) in zip(edges, ends)]
        columns += [("source_label", [label[a] for a, _ in edges]),
                    ("target_label", [label[b] for _, b in edges])]
    return columns + [(name, graph.es[name]) for name in graph.es.attributes()]


def main(kind: str) -> int:
    try:
        import igraph
    except ImportError:
        return NO_LIBRARY
    warnings.simplefilter("ignore")
    try:
        columns = read_columns(igraph, kind)
    except (igraph.InternalError, expat.ExpatError, NotImplementedError, ValueError) as error:
        sys.exit(re.sub(r"^Error at \S+ ", "", " ".join(str(error).split())))
    print(json.dumps([name for name, _ in columns]))
    for row in zip(*(values for _, values in columns)):
        texts = map(as_text, row)
        print(json.dumps(list(map(decode_references, texts) if kind == "GML" else texts)))
    return 0


if __name__ == "__main__":
    sys.exit(main(sys.argv[1]))
