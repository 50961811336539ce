"""The manual's examples give the output that it shows, and it covers every function."""

import re
import subprocess
from pathlib import Path
from xml.etree import ElementTree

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


# test/clients runs the recipes of clients.md and tools.md, and two pages have their own below.
@pytest.mark.parametrize(
    "page",
    [page for page in PAGES if EXAMPLE.search(page.read_text())
     and page.name not in ("clients.md", "tools.md", "getting-started.md", "recipes.md")],
    ids=lambda page: page.name,
)
def test_examples(page, database):
    assert_examples(page, database)


def test_getting_started_as_typed(db, tmp_path):
    page = ROOT / "doc/getting-started.md"
    section = page.read_text().split("## A first graph")[1]
    load, draw = re.findall(r"^```sh\n(.*?)^```", section, re.DOTALL | re.MULTILINE)
    for folder in ("demo", "tools"):
        (tmp_path / folder).symlink_to(ROOT / folder)
    subprocess.run(["bash", "-eo", "pipefail", "-c", load + draw], cwd=tmp_path, check=True)
    assert_examples(page, "travel")
    db.execute("DROP DATABASE travel")

    def names(picture):
        return sorted(text.text for text in ElementTree.parse(picture).findall(".//{*}text"))

    assert "Zürich" in names(tmp_path / "routes.svg") == names(ROOT / "doc/images/routes.svg")


def test_recipes_are_live(db, database):
    assert_examples(ROOT / "doc/recipes.md", database)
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
def test_recipes_for_other_ids(db, start, type_name, ends, nodes):
    row = re.search(rf"^\| {start}.* \| `(.*)` \|$", (ROOT / "doc/recipes.md").read_text(), re.M)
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
