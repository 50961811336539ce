"""Graphviz and NetworkX read what smcs_dot and smcs_json write, and ids and labels stay text."""

import subprocess
from xml.etree import ElementTree

import networkx as nx
import psycopg
import pytest
from psycopg.types.json import Jsonb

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
NAMES = dict(zip(IDS, IDS[2::2] + IDS[1::2] + IDS[:1]))  # every id is also the label of one


@pytest.fixture(autouse=True)
def ring(db):
    db.execute("CREATE TABLE edges (source text, target text)")
    db.cursor().executemany("INSERT INTO edges VALUES (%s, %s)", RING)


def draw(db, function, ids, *labels):
    query = f"SELECT {function}('edges', %s::text[], %s::text[]{', %s' * len(labels)})"
    return db.execute(query, (ids, IDS[:2], *map(Jsonb, labels))).fetchone()[0]


def render(dot):
    run = subprocess.run(["neato", "-Tsvg"], input=dot.encode(), capture_output=True, check=True)
    return list(ElementTree.fromstring(run.stdout).iter(SVG + "g"))


@pytest.mark.parametrize("arguments", [[], [NAMES]], ids=["ids", "labels"])
def test_dot(db, arguments):
    shown = NAMES if arguments else dict(zip(IDS, IDS))
    labels, highlighted, edges = {}, set(), []
    for group in render(draw(db, "smcs_dot", IDS + ["alone"], *arguments)):
        name = group.findtext(SVG + "title")
        if group.get("class") == "node":
            labels[name] = "\n".join(line.text for line in group.iter(SVG + "text"))
            if group.find(SVG + "ellipse").get("fill") == "gold":
                highlighted.add(labels[name])
        elif group.get("class") == "edge":
            edges.append(name.split("--"))

    assert sorted(labels.values()) == sorted(IDS + ["alone"])
    assert highlighted == {shown[node] for node in IDS[:2]}
    drawn = [sorted(labels[end] for end in edge) for edge in edges]
    assert sorted(drawn) == sorted(sorted(shown[end] for end in edge) for edge in RING)


def test_dot_with_control_characters_renders(db):
    groups = render(draw(db, "smcs_dot", ["", "bell\a", "a\r\nb"]))
    groups += render(draw(db, "smcs_dot", ["a", "b"], {"a": "", "b": "bell\a\r\x1b"}))
    assert sum(group.get("class") == "node" for group in groups) == 5


def test_json(db):
    graph = nx.node_link_graph(draw(db, "smcs_json", IDS + ["bell\a"]))

    assert type(graph) is nx.Graph
    assert dict(graph.nodes(data="highlight")) == {n: n in IDS[:2] for n in IDS + ["bell\a"]}
    assert sorted(map(sorted, graph.edges)) == sorted(map(sorted, RING))


def test_json_with_labels(db):
    others = {"number": 1.50, "true": True, "list": ["a"], "null": None, "not drawn": "x"}
    ids = IDS + ["number", "true", "list", "null", "missing"]
    graph = nx.node_link_graph(draw(db, "smcs_json", ids, NAMES | others))

    assert dict(graph.nodes(data="label")) == NAMES | {
        "number": "1.5", "true": "true", "list": '["a"]', "null": "null", "missing": "missing"}
    assert sorted(map(sorted, graph.edges)) == sorted(map(sorted, RING))


@pytest.mark.parametrize("node_type, node", [
    ("bigint", "-7"), ("uuid", "a0eebc99-9c0b-4ef8-bb6d-6bb9bd380a11"), ("char(4)", "ab")])
def test_labels_as_jsonb_object_agg_makes_them(db, node_type, node):
    db.execute(f"CREATE TABLE loop AS SELECT '{node}'::{node_type} a, '{node}'::{node_type} b")
    drawn = db.execute("""SELECT smcs_json('loop', array_agg(a), NULL, jsonb_object_agg(a, 'name'))
                          FROM loop""").fetchone()[0]
    assert [node["label"] for node in drawn["nodes"]] == ["name"]


@pytest.mark.parametrize("function", ["smcs_dot", "smcs_json"])
def test_labels_are_an_object_or_null(db, function):
    assert (db.execute(f"SELECT {function}('edges', ARRAY['graph'], NULL, NULL)").fetchone()
            == db.execute(f"SELECT {function}('edges', ARRAY['graph'])").fetchone())
    for labels in (["graph"], "graph", None):
        with pytest.raises(psycopg.errors.InvalidParameterValue, match="JSON object"):
            draw(db, function, ["graph"], labels)
