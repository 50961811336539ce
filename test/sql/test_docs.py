"""The manual's examples give the output that it shows, and it covers every function."""

import csv
import re
import subprocess
from pathlib import Path
from xml.etree import ElementTree

import networkx
import pytest

ROOT = Path(__file__).resolve().parents[2]
PAGES = [ROOT / "README.md", *sorted((ROOT / "doc").glob("*.md"))]
EXAMPLE = re.compile(r"^```sql\n(.*?)^```\n(?:\s*^```text\n(.*?)^```)?", re.DOTALL | re.MULTILINE)
FUNCTIONS = (
    "SELECT p.oid::regprocedure::text, proname, obj_description(p.oid), provolatile, proparallel"
    " FROM pg_proc p WHERE pronamespace = 'public'::regnamespace"
)


def tidy(output):
    return "\n".join(line.rstrip() for line in output.strip("\n").splitlines())


def run_examples(page, database):
    """Each example with what psql prints for it, all in one connection."""
    examples = list(EXAMPLE.finditer(page.read_text()))
    start = "DROP EXTENSION smcs;" if page.name == "README.md" else r"\i demo/karate.sql"
    script = start + "".join("\n\\echo NEXT EXAMPLE\n" + example[1] for example in examples)
    run = subprocess.run(["psql", "-Xq", "-v", "ON_ERROR_STOP=1", database], input=script,
                         text=True, cwd=ROOT, stdout=subprocess.PIPE, stderr=subprocess.STDOUT)
    assert run.returncode == 0, run.stdout
    return list(zip(examples, map(tidy, run.stdout.split("NEXT EXAMPLE\n")[1:]), strict=True))


def assert_examples(page, database):
    for example, output in run_examples(page, database):
        if example[2] is not None:
            assert output == tidy(example[2]), example[1]


# test/clients runs the recipes of clients.md and tools.md, and three pages have their own below.
@pytest.mark.parametrize(
    "page",
    [page for page in PAGES if EXAMPLE.search(page.read_text())
     and page.stem not in ("clients", "tools", "getting-started", "example", "views")],
    ids=lambda page: page.name,
)
def test_examples(page, database):
    assert_examples(page, database)


def drawn(picture):
    """A picture's labels, colours and edges, whatever their places."""
    def facts(group):
        shape = group.find("{*}ellipse")
        return (group.findtext("{*}title"), group.findtext("{*}text", ""),
                "" if shape is None else shape.get("fill"))

    return sorted(map(facts, ElementTree.parse(picture).findall(".//{*}g/{*}g")))


@pytest.mark.parametrize("name, start, database_name, picture, label", [
    ("getting-started.md", "## A first graph", "travel", "routes.svg", "Zürich"),
    ("example.md", "## Load the file", "bank", "ring.svg", "Rosa"),
])
def test_from_a_file_to_a_picture(db, tmp_path, name, start, database_name, picture, label):
    """The page's blocks for the shell and for psql, as typed and in order."""
    text = (ROOT / "doc" / name).read_text().split(start)[1]
    script = ""
    for language, block in re.findall(r"^```(sh|sql)\n(.*?)^```", text, re.DOTALL | re.MULTILINE):
        script += f"{block}\n" if language == "sh" else (
            f"psql -Xq -v ON_ERROR_STOP=1 >>answers 2>&1 <<'END'\n\\echo NEXT\n{block}END\n")
    for folder in ("demo", "tools"):
        (tmp_path / folder).symlink_to(ROOT / folder)
    subprocess.run(["bash", "-eo", "pipefail", "-c", script], cwd=tmp_path, check=True)
    db.execute(f"DROP DATABASE {database_name}")

    answers = (tmp_path / "answers").read_text().split("NEXT\n")[1:]
    assert list(map(tidy, answers)) == [tidy(example[2]) for example in EXAMPLE.finditer(text)]
    assert drawn(tmp_path / picture) == drawn(ROOT / "doc/images" / picture)
    assert label in [shown for _, shown, _ in drawn(tmp_path / picture)]


def test_what_the_worked_example_says_of_its_data():
    with (ROOT / "demo/transfers.csv").open() as file:
        graph = networkx.Graph((row["payer"], row["payee"]) for row in csv.DictReader(file))
    ring = graph.subgraph(["Ivo", "Jana", "Kai", "Lena", "Milo", "Nora"])
    suspects = graph.subgraph([*ring, "Otto", "Pia", "Quin", "Rosa"])
    assert (networkx.edge_connectivity(ring), networkx.edge_connectivity(suspects)) == (4, 2)
    assert len(networkx.ego_graph(graph, "Ivo", radius=2)) > 0.8 * len(graph)


def test_common_views_are_live(db, database):
    assert_examples(ROOT / "doc/views.md", database)
    writes = {
        "INSERT INTO friendships VALUES (1, 8, 9, 'accepted', 10, '2023-05-05')":
            {"friends": [8, 9], "close_friends": [8, 9], "friends_2023": [8, 9],
             "tenant_friends": ["1:8", "1:9"]},
        "INSERT INTO bought VALUES (8, 9)": {"purchases": ["c8", "p9"]},
        "INSERT INTO flows VALUES ('192.0.2.8', '::9')": {"hosts": ["192.0.2.8", "::9"]},
    }
    for write, views in writes.items():
        db.execute(write)
        for view, ends in views.items():
            assert db.execute(f"""SELECT state, smcs_connectivity(edges_table, ARRAY{ends})
                                  FROM smcs_indexes WHERE edges_table = '{view}'::regclass"""
                              ).fetchone() == ("pending", 1), view


@pytest.mark.parametrize("start, type_name, ends, nodes", [
    ("`citext`", "citext", ("Ab", "cD"), {"ab", "cd"}),
    ("`float8`", "float8", ("1.0", "2e3"), {"1", "2000"}),
    ("text with", "text", (" a", "b "), {"a", "b"}),
])
def test_views_for_other_ids(db, start, type_name, ends, nodes):
    row = re.search(rf"^\| {start}.* \| `(.*)` \|$", (ROOT / "doc/views.md").read_text(), re.M)
    source, target = (row[1].replace("id", column) for column in "ab")
    db.execute(f"""CREATE EXTENSION citext; CREATE TABLE t (a {type_name}, b {type_name});
                   CREATE VIEW v AS SELECT {source} AS source, {target} AS target FROM t;
                   SELECT smcs_build('v', track => true); INSERT INTO t VALUES {ends}""")
    state, node_type = db.execute("SELECT state, node_type::text FROM smcs_indexes").fetchone()
    assert state == "pending"
    listed = db.execute(f"SELECT node::text FROM smcs_nodes('v', NULL::{node_type})")
    assert {node for node, in listed} == nodes


def test_links():
    for page in PAGES:
        for path, anchor in re.findall(r"\]\(([^):#]*)(?:#([^)]*))?\)", page.read_text()):
            target = page.parent / path if path else page
            assert target.exists(), f"{page.name}: {path}"
            if anchor:
                headings = re.findall(r"^#+ (.*)", target.read_text().lower(), re.MULTILINE)
                slugs = [re.sub(r"[^\w -]", "", h).replace(" ", "-") for h in headings]
                assert anchor in slugs, f"{page.name}: {path}#{anchor}"


def test_every_function_has_a_comment_an_example_and_its_marking(db):
    examples = "".join(e[1] for page in PAGES for e in EXAMPLE.finditer(page.read_text()))
    writers = {"smcs_build", "smcs_refresh", "smcs_drop", "smcs_maintain", "smcs_discover_via"}
    functions = db.execute(FUNCTIONS).fetchall()
    assert functions
    for signature, name, comment, volatility, parallel in functions:
        assert comment, signature
        assert name + "(" in examples, signature
        assert volatility == ("v" if name in writers else "s"), signature
        unsafe = name in writers | {"smcs_check", "smcs_discover"} or name.endswith("_sql")
        assert parallel == ("u" if unsafe else "s"), signature
