"""Each format gives its graph, whatever the file is called, or is refused by name."""

import gzip
import io
import tarfile
import zipfile

import networkx
import numpy
import pytest
import scipy.io
import scipy.sparse

from loading import has_no_table, take_edges

# A triangle with a tail.
KITE = {(1, 2), (1, 3), (2, 3), (3, 4)}
LETTERS = {("a", "b"), ("a", "c"), ("b", "c"), ("c", "d")}
CELLS = {("column:1", "row:1"), ("column:3", "row:1"), ("column:1", "row:2")}
MATRIX = "0 1 1 0\n1 0 1 0\n1 1 0 1\n0 0 1 0\n"
MARKET = "%%MatrixMarket matrix coordinate pattern symmetric\n% a kite\n4 4 4\n2 1\n3 1\n3 2\n4 3\n"
METIS = "% made up\n5 4\n2 3\n1 3\n1 2 4\n3\n\n"
GRAPHML = """<?xml version="1.0" encoding="ISO-8859-1"?>
<graphml xmlns="http://graphml.graphdrawing.org/xmlns"><graph edgedefault="undirected">
<node id="a"/><node id="zoë">{}</node><edge source="zoë" target="a"/></graph></graphml>"""

READ = {
    "Matrix Market": (MARKET, KITE),
    "Matrix Market, one %": (MARKET[1:], KITE),
    "Matrix Market, sizes in a comment": (MARKET.replace("4 4 4", "%4 4 4"), KITE),
    "Matrix Market, oblong": (
        "%%MatrixMarket matrix coordinate real general\n2 3 3\n1 1 .5\n1 3 2\n2 1 1e-3\n", CELLS),
    "METIS": (METIS, KITE),
    "METIS, a ring": ("3 3\n2 3\n1 3\n1 2\n", KITE - {(3, 4)}),
    "METIS, weights": ("4 4 011 2\n9 9 2 5 3 5\n9 9 1 5 3 5\n9 9 1 5 2 5 4 1\n9 9 3 1\n", KITE),
    "KONECT": ("% sym positive\n% 4 4 4\n1 2 2\n1 3 3\n2 3 4\n3 4 2\n", KITE),
    "KONECT, bipartite": ("% bip unweighted\n1 1 \n2 1 \n",
                          {("left:1", "right:1"), ("left:2", "right:1")}),
    "DIMACS": ("c made up\np edge 4 4\ne 1 2\ne 1 3\nc more\ne 2 3\ne 3 4\n", KITE),
    "DIMACS, flow": ("p max 4 4\nn 1 s\nn 4 t\na 1 2 9\na 1 3 9\na 2 3 9\na 3 4 9\n", KITE),
    "PACE": ("p tw 4 4\n1 2\n1 3\n2 3\n3 4\n", KITE),
    "SIF": ("a pp b c\nb pp c\nc pd d\nlonely\n", LETTERS),
    "labelled matrix": (",a,b,c,d\na,0,1,1,0\nb,,0,2.5,0\nc,0,0,0,1\nd,0,0,0,0\n", LETTERS),
    "R's matrix": ('"a" "b" "c" "d"\n' + "".join(
        f'"{label}" {row}\n' for label, row in zip("abcd", MATRIX.splitlines())), LETTERS),
    "Pajek": ('A title\n*Network n\n*Vertices 4\n1 "same" 0.1 0.2 club x\n2 "same"\n'
              '*Arcs :1 "likes"\n1 2 1 c Blue\n\n*Edgeslist\n3 1 2 4\n'
              "*Partition p\n*Vertices 4\n1\n1\n2\n2\n", KITE),
    "GML, repeated edge": ('Creator "x"\ngraph\n[ node [ id 5 ] node [ id 9 ]\n'
                           "edge [ source 5 target 9 ] edge [ source 9 target 5 ] ]", {(5, 9)}),
    "GraphML, Latin-1": (GRAPHML.format("").encode("latin-1"), {("a", "zoë")}),
}

# A file, the format that the message names and the option then gives, and the graph.
ASKED = {
    "matrix": (MATRIX, "matrix", KITE),
    "weighted matrix": ("0,.5,7\n.5,0,2\n7,2,0\n", "matrix", KITE - {(3, 4)}),
    "matrix with a header": ("a b c d\n" + MATRIX, "matrix", LETTERS),
    "matrix with numbers on top": ("1 2 3 4\n" + MATRIX, "matrix", KITE),
    "oblong matrix": ("1 0 1\n1 0 0\n", "matrix", CELLS),
    "labels in another order": ("who,c,b,a,\na,7,5,0,\nb,9,0,5,\nc,0,9,7,\n", "matrix",
                                LETTERS - {("c", "d")}),
    "incidence": (",1,2,3\n1,1,0,1\n2,1,0,0\n", "matrix", CELLS),
    "lists": ("a;b;c\nb;c\nc;d\n", "adjacency", LETTERS),
    "padded lists": ("1,2,3,\n2,1,3,\n3,1,2,4\n4,3,,\n", "adjacency", KITE),
    "lists of one length": ("1 2 3\n2 1 3\n3 1 2\n", "adjacency", KITE - {(3, 4)}),
    "lists with colons": ("1: 2 3\n2: 3\n3: 4\n", "adjacency", KITE),
    "lists in a cell": ('node,friends\n1,"[2, 3]"\n3,"[2, 4]"\n', "adjacency", KITE),
}


def archive(kind):
    data = io.BytesIO()
    if kind == "zip":
        with zipfile.ZipFile(data, "w") as file:
            file.writestr("edges", "1 2")
    else:
        with tarfile.open(fileobj=data, mode="w:bz2") as file:
            file.addfile(tarfile.TarInfo("edges"))
    return data.getvalue()


REFUSED = [
    ("a.mtx", MARKET[:-4], "declares 4 entries, but has 3"),
    ("a.mtx", MARKET.replace("4 3", "5 3"), "line 7 is no entry of a Matrix Market"),
    ("a.graph", METIS.replace("3\n\n", ""), "METIS"),
    ("a.metis", "3 2\n2\n3\n1 2\n", "only one of their ends"),
    ("a.col", "p edge 4 9\ne 1 2\n", "declares 9"),
    ("a.cnf", "p cnf 3 1\n1 -2 0\n", "DIMACS"),
    ("a.gml", "graph [ node [ id 1 ", "GML"),
    ("a.net", "*Vertices 2\n*Edges\n1 2\n*Network b\n*Vertices 2\n", "second network"),
    ("a.xml", GRAPHML.format('<graph><node id="x"/><edge source="x" target="a"/></graph>')
     .encode("latin-1"), "graphs inside nodes"),
    ("a.xml", "<graphml><graph><hyperedge/></graph></graphml>", "hyperedges"),
    ("a.xml", "<graphml/>", "GraphML file: it has no graph"),
    ("a.txt", '<?xml version="1.0"?>\n<gexf version="1.3"></gexf>', "GEXF"),
    ("a.txt", '{"nodes": [], "links": []}', "JSON"),
    ("a.txt", "(1, 2)\n(2, 3)\n", "printed list"),
    ("a.txt", "digraph g {\n1 -> 2\n}\n", "Graphviz"),
    ("a.txt", "DL n=3\nformat = edgelist1\ndata:\n1 2\n", "UCINET"),
    ("a.lgl", "# a\nb 1\nc 2\n", "LGL"),
    ("a.xlsx", archive("zip"), "spreadsheet"),
    ("a.zip", archive("zip"), "unpacked"),
    ("a.tar.bz2", archive("tar"), "unpacked"),
]


def test_by_content(db, load):
    for name, (content, edges) in READ.items():
        run = load(content)
        assert run.stderr == "", name
        assert take_edges(db, run) == edges, name


def test_by_extension(db, load):
    for name, content, edges in [
            ("a.sif", "New York\tflies to\tRome\n", {("New York", "Rome")}),
            ("a.adjlist", "1 2 3\n2 3\n3 4\n4\n", KITE),
            ("A.MTX.GZ", gzip.compress(b"2 3 3\n1 1\n1 3\n2 1\n"), CELLS),
            *[(name, "1 2\n1 3\n2 3\n3 4\n", KITE) for name in ("a.graph", "a.net", "a.mtx")]]:
        assert take_edges(db, load(content, name=name)) == edges, name


def test_lookalikes(db, load):
    for name, (content, kind, edges) in ASKED.items():
        for options in ([], ["--no-header"]):
            run = load(content, *options)
            assert run.returncode == 1 and f"--format {kind}" in run.stderr, name
        assert take_edges(db, load(content, "--format", kind)) == edges, name
    assert take_edges(db, load("0 1 1\n1 0 1\n", "--format", "edges")) == {(0, 1)}


def test_refused(db, load):
    for name, content, message in REFUSED:
        run = load(content, name=name)
        assert run.returncode == 1 and message in run.stderr, (name, run.stderr)
        assert "Traceback" not in run.stderr and has_no_table(db), name


@pytest.mark.parametrize("write",
                         [networkx.write_gml, networkx.write_graphml, networkx.write_pajek])
def test_what_networkx_writes(db, load, write):
    graph = networkx.relabel_nodes(networkx.les_miserables_graph(), {"Myriel": "Évêque de Digne"})
    networkx.set_node_attributes(graph, {node: node for node in graph}, "name")
    data = io.BytesIO()
    write(graph, data)
    assert load(data.getvalue()).stderr == ""
    rows = db.execute("SELECT source_label, target_label, weight FROM edges").fetchall()
    assert sorted((*sorted(row[:2]), row[2]) for row in rows) == sorted(
        (*sorted(edge[:2]), edge[2]) for edge in graph.edges(data="weight"))
    assert db.execute("SELECT nodes, edges FROM smcs_build('edges')").fetchone() == (77, 254)


@pytest.mark.parametrize("form", [numpy.array, scipy.sparse.coo_matrix])
def test_what_scipy_writes(db, load, form):
    graph = networkx.karate_club_graph()
    data = io.BytesIO()
    scipy.io.mmwrite(data, form(networkx.to_numpy_array(graph) / 4))
    assert load(data.getvalue()).stderr == ""
    assert set(db.execute("SELECT target - 1, source - 1, weight * 4 FROM edges")) == set(
        graph.edges(data="weight"))


def test_without_igraph(db, load, tmp_path):
    (tmp_path / "igraph.py").write_text("raise ImportError")
    run = load(READ["Pajek"][0], PYTHONPATH=str(tmp_path))
    assert run.returncode == 1 and "Pajek" in run.stderr and "python3-igraph" in run.stderr
    assert take_edges(db, load(MARKET, PYTHONPATH=str(tmp_path))) == KITE
