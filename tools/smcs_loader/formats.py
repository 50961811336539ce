"""Telling a file's format: by what it says of itself, then its extension, then its rows' shape."""

from __future__ import annotations

import re
from collections.abc import Callable

from . import lookalikes
from .delimited import Delimited, trimmed
from .dimacs import read_dimacs
from .edge_list import KONECT, read_edge_list, read_konect
from .header import Verdict, judge
from .library import read_gml, read_graphml, read_pajek
from .matrices import MARKET_BANNER, read_matrix, read_matrix_market
from .messages import Fault
from .node_lists import is_metis, read_adjacency_list, read_metis, read_sif
from .table import Options, Table
from .text import TextFile
from .values import are_counts

READERS: dict[str, Callable[[TextFile, Options], Table]] = {
    "edges": read_edge_list, "konect": read_konect, "mtx": read_matrix_market,
    "matrix": read_matrix, "adjacency": read_adjacency_list, "metis": read_metis, "sif": read_sif,
    "dimacs": read_dimacs, "pajek": read_pajek, "gml": read_gml, "graphml": read_graphml}

# Patterns for a file's first lines.
SIGNATURES = {
    "mtx": MARKET_BANNER.pattern,
    "konect": KONECT.pattern,
    "graphml": r"(?s)\s*<.*?\bgraphml\b",
    "pajek": r"(?s)(.*?\n)?[ \t]*\*vertices[ \t]+[0-9]",
    "gml": r"(?s)(\s*#[^\n]*\n|\s*(creator|version|comment)[ \t][^\n]*\n)*\s*graph\s*\[",
    "dimacs": r"(\s*(c\b|[%#]).*\n)*\s*p[ \t]+[a-z]\w*([ \t]+[a-z]+)*([ \t]+[0-9]+){2}[ \t]*\n",
}
EXTENSIONS = {".gml": "gml", ".graphml": "graphml", ".graphmlz": "graphml", ".metis": "metis",
              ".adjlist": "adjacency"}

# What is not read: a pattern for its first bytes or lines, and its extensions.
BINARY_FORMATS = {
    "a spreadsheet": (rb"\xd0\xcf\x11\xe0", ".xls .xlsx .ods"),
    "an archive that must be unpacked": (
        rb"PK\x03\x04|7z\xbc\xaf|Rar!\x1a|\x28\xb5\x2f\xfd|(?s:.{257})ustar[\0 ]", ".tar"),
    "a Parquet or Arrow file": (rb"PAR1\x15|ARROW1\0", ""),
    "an SQLite database": (rb"SQLite format 3\0", ""),
    "a NumPy, MATLAB or HDF5 file": (rb"\x93NUMPY|MATLAB [0-9]|\x89HDF", ""),
    "a pickle or R's saved data": (rb"\x80[\x02-\x05]|RD[AX][23]\n|X\n\0\0", ""),
    "a binary file of graph-tool or NetworKit": (rb"\xe2\x9b\xbe gt|nkbg00", ""),
}
TEXT_FORMATS = {
    "a GEXF file": (r"(?s)\s*<.*?<gexf\b", ".gexf"),
    "an XML or HTML file": (r"\s*<(\?xml|!|html|table|graph\b)", ""),
    "JSON, or a printed list": (r"""\s*(\{\s*["'}]|\[\s*[\[{(]|[\[(]\s*["'0-9][^\n]*,|\[\s*\n)""",
                                ".json .jsonl .cyjs"),
    "a Graphviz file": (r"(\s*(//|#).*\n)*\s*(strict\s+)?(di)?graph\b[^\n,;]*\s*\{", ".dot .gv"),
    "a UCINET DL file": (r"\s*dl[\s,]+(n[rcm]?\s*[= ]\s*[0-9]+\s|format\b)", ".dl"),
    "a GDF file": (r"\s*nodedef>", ""),
    "a VNA or NWB file": (r"\s*\*(node|tie)", ""),
    "a LEDA file": (r"(\s*#.*\n)*\s*LEDA\.GRAPH", ""),
    "a Tulip file": (r"\s*\(tlp\b", ""),
    "a DGS file": (r"DGS00[0-9]\n", ""),
    "Ligra's adjacency list": (r"(Weighted)?AdjacencyGraph\n", ""),
    "an STP file": (r"33D32945 STP", ""),
    "an RDF file": (r"\s*@(prefix|base)\s+\S*\s*<", ".ttl"),
    "an LGL file": (r"(?!)", ".lgl"),
    "a file in Trivial Graph Format": (r"(?!)", ".tgf"),
    "a graph6 file": (r">>(di)?(graph|sparse)6<<", ".g6 .s6 .d6"),
    "a Harwell-Boeing matrix": (r".*\n[ 0-9]+\n[rcpi][suhzr]a +[0-9]", ".rb .hb"),
}


def refuse_unread(file: TextFile) -> None:
    head = file.head()
    found = [name for name, (mark, _) in BINARY_FORMATS.items() if re.match(mark, file.start)]
    found += [name for name, (mark, _) in TEXT_FORMATS.items() if re.match(mark, head, re.I)]
    named = [name for name, (_, extensions) in [*BINARY_FORMATS.items(), *TEXT_FORMATS.items()]
             if file.extension in extensions.split() and (found or name not in BINARY_FORMATS)]
    if named or found:
        raise Fault(f"this is {(named + found)[0]}, which is not read: save it as an edge list or "
                    "as GraphML, or name its --format if it is something else")


def format_by_shape(file: TextFile, options: Options) -> str:
    if is_metis(file):
        return "metis"
    rows = [row for _, row in Delimited(file, options).sample()]
    if not rows:
        return "edges"
    if file.extension == ".mtx" and len(rows[0]) == 3 and are_counts(rows[0]):
        return "mtx"
    if file.extension == ".graph" and are_counts(rows[0]) and len({*map(len, rows)}) > 1:
        return "metis"
    if lookalikes.is_sif(rows) or (file.extension == ".sif" and not options.header
                                   and judge(rows[0], rows[1:]) != Verdict.HEADER):
        return "sif"
    if lookalikes.is_labelled_matrix(rows):
        return "matrix"
    if lookalikes.may_be_matrix(rows):
        raise Fault("this may be an adjacency matrix: add --format matrix, or --format edges if "
                    "each row is an edge")
    if max(len(trimmed(row)) for row in rows) > 1 and lookalikes.may_be_adjacency_list(rows):
        raise Fault("this may be an adjacency list: add --format adjacency if each row is a node "
                    "and its neighbours, or --format edges if it is an edge")
    return "edges"


def find_format(file: TextFile, options: Options) -> str:
    head = file.head()
    for name, signature in SIGNATURES.items():
        if re.match(signature, head, re.IGNORECASE):
            return name
    refuse_unread(file)
    if options.ends:
        return "edges"
    return EXTENSIONS.get(file.extension) or format_by_shape(file, options)


def read_table(file: TextFile, options: Options) -> Table:
    name = options.format or find_format(file, options)
    table = READERS[name](file, options)
    if options.ends and name != "edges":
        raise Fault(f"this is {table.description}, which says what the ends are: leave out --ends, "
                    "or add --format edges")
    return table
