"""Graphviz and NetworkX read what smcs_dot and smcs_json write, and ids stay text."""

import subprocess
from xml.etree import ElementTree

import networkx as nx
import pytest

SVG = "{http://www.w3.org/2000/svg}"
IDS = [
    'say "hi"',
    "back\\slash\\",
    '\\"',
    "\\N \\G \\l",
    "<b>bold</b>",
    "&lt; & &#65;",
    "two\nlines",
    '"]; evil -- n1; //',
    "graph",
    "Ἀθῆναι 北京 עברית 😀",
    "é" * 9000,
]
RING = list(zip(IDS, IDS[1:] + IDS[:1]))


@pytest.fixture(autouse=True)
def ring(db):
    db.execute("CREATE TABLE edges (source text, target text)")
    db.cursor().executemany("INSERT INTO edges VALUES (%s, %s)", RING)


def draw(db, function, ids):
    query = f"SELECT {function}('edges', %s::text[], %s::text[])"
    return db.execute(query, (ids, IDS[:2])).fetchone()[0]


def render(dot):
    run = subprocess.run(["neato", "-Tsvg"], input=dot.encode(), capture_output=True, check=True)
    return list(ElementTree.fromstring(run.stdout).iter(SVG + "g"))


def test_dot(db):
    labels, highlighted, edges = {}, set(), []
    for group in render(draw(db, "smcs_dot", IDS + ["alone"])):
        name = group.findtext(SVG + "title")
        if group.get("class") == "node":
            labels[name] = "\n".join(line.text for line in group.iter(SVG + "text"))
            if group.find(SVG + "ellipse").get("fill") == "gold":
                highlighted.add(labels[name])
        elif group.get("class") == "edge":
            edges.append(name.split("--"))

    assert sorted(labels.values()) == sorted(IDS + ["alone"])
    assert highlighted == set(IDS[:2])
    drawn = [sorted(labels[end] for end in edge) for edge in edges]
    assert sorted(drawn) == sorted(map(sorted, RING))


def test_dot_with_control_characters_renders(db):
    groups = render(draw(db, "smcs_dot", ["", "bell\a", "a\r\nb"]))
    assert sum(group.get("class") == "node" for group in groups) == 3


def test_json(db):
    graph = nx.node_link_graph(draw(db, "smcs_json", IDS + ["bell\a"]))

    assert type(graph) is nx.Graph
    assert dict(graph.nodes(data="highlight")) == {n: n in IDS[:2] for n in IDS + ["bell\a"]}
    assert sorted(map(sorted, graph.edges)) == sorted(map(sorted, RING))
