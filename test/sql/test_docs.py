"""The manual's examples give the output that it shows, and it covers every function."""

import gzip
import os
import re
import subprocess
from pathlib import Path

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


# test/clients runs the recipes of clients.md.
@pytest.mark.parametrize(
    "page",
    [page for page in PAGES if EXAMPLE.search(page.read_text()) and page.name != "clients.md"],
    ids=lambda page: page.name,
)
def test_examples(page, database):
    for example, output in run_examples(page, database):
        if example[2] is not None:
            assert output == tidy(example[2]), example[1]


def test_loading_files(db, database, tmp_path):
    (tmp_path / "friends.csv").write_bytes(b'from,to\r\nann,"b, c"\r\n"b, c",d\r\nd,ann\r\n')
    (tmp_path / "graph.txt.gz").write_bytes(gzip.compress(b"# From\tTo\r\n1\t2\r\n2\t1\r\n2\t3\n"))
    section = (ROOT / "doc/getting-started.md").read_text().split("## Loading a file")[1]
    for commands in re.findall(r"^```sh\n(.*?)^```", section, re.DOTALL | re.MULTILINE):
        subprocess.run(["bash", "-eo", "pipefail", "-c", commands], cwd=tmp_path, check=True,
                       env={**os.environ, "PGDATABASE": database})
    assert db.execute("SELECT smcs_connectivity('friends', ARRAY['b, c'])").fetchone() == (2,)
    assert db.execute("SELECT edges FROM smcs_build('papers')").fetchone() == (2,)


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
