"""From each kind of package, installed elsewhere, the README's example and the loader run."""

import json
import os
import re
import shutil
import subprocess
from pathlib import Path

import pytest

ROOT = Path(__file__).resolve().parents[2]
VERSION = re.search(r"default_version = '(.*)'", (ROOT / "smcs.control").read_text())[1]

needs_git = pytest.mark.skipif(not (ROOT / ".git").exists(), reason="not a git checkout")
needs_dpkg = pytest.mark.skipif(not shutil.which("dpkg-deb"), reason="not Debian")


def run(*command, cwd=ROOT, **options):
    result = subprocess.run(command, cwd=cwd, text=True, stdout=subprocess.PIPE,
                            stderr=subprocess.STDOUT, **options)
    assert result.returncode == 0, result.stdout
    return result.stdout


def check_example(tree, readme):
    example = re.search(r"^```sql\n(.*?)^```", readme.read_text(), re.DOTALL | re.MULTILINE)[1]
    assert "smcs_minimal" in example
    output = run("tools/sandbox.sh", "--from", tree, "--logs", tree.parent / "logs",
                 "env", "LC_ALL=C", "psql", "-X", "-v", "ON_ERROR_STOP=1", input=example)
    row_counts = re.findall(r"^\((\d+) rows?\)$", output, re.MULTILINE)
    assert row_counts and "0" not in row_counts, output


def check_loader(tree):
    """It finds its modules without the checkout, and leaves nothing beside them."""
    (tree.parent / "ring.gml").write_text(
        "graph [ node [ id 1 ] node [ id 2 ] edge [ source 1 target 2 ] ]")
    (tree.parent / "ring.csv").write_text("from,to\n1,2\n2,3\n3,1\n")
    script = """cd "$0" && smcs_load ring.csv a && smcs_load ring.gml b &&
        psql -XAtc "SELECT edges FROM smcs_build('a')" -c "SELECT edges FROM smcs_build('b')" &&
        find "$SMCS_SANDBOX/.." -name __pycache__ """
    output = run("tools/sandbox.sh", "--extension", "--from", tree, "--logs", tree.parent / "logs",
                 "sh", "-c", script, tree.parent)
    assert output.split()[-2:] == ["3", "1"], output


def check_source(source, tree):
    # Without optimization, which would take most of the time.
    run("make", "COPT=-O0 -g0", cwd=source)
    run("make", "install", f"DESTDIR={tree}", cwd=source)
    check_example(tree, source / "README.md")
    check_loader(tree)
    run("make", "uninstall", f"DESTDIR={tree}", cwd=source)
    assert list(tree.rglob("smcs*")) == []


def test_metadata_has_what_pgxn_requires():
    meta = json.loads((ROOT / "META.json").read_text())
    assert {"name", "abstract", "maintainer", "license"} <= {key for key in meta if meta[key]}
    assert meta["meta-spec"]["version"] == "1.0.0"
    extension = meta["provides"]["smcs"]
    assert re.fullmatch(r"\d+\.\d+\.\d+", VERSION)
    assert meta["version"] == extension["version"] == VERSION
    assert (ROOT / extension["file"]).is_file() and (ROOT / extension["docfile"]).is_file()


@needs_git
def test_pgxn_archive(tmp_path):
    run("make", "dist")
    shutil.unpack_archive(ROOT / "build" / f"smcs-{VERSION}.zip", tmp_path)
    source = tmp_path / f"smcs-{VERSION}"
    assert list(tmp_path.iterdir()) == [source]
    assert json.loads((source / "META.json").read_text())["version"] == VERSION
    check_source(source, tmp_path / "tree")


@needs_git
def test_clone(tmp_path):
    run("git", "clone", "--quiet", "--depth=1", ROOT.as_uri(), tmp_path / "smcs")
    check_source(tmp_path / "smcs", tmp_path / "tree")
    assert run("git", "status", "--porcelain", cwd=tmp_path / "smcs") == ""


@needs_dpkg
def test_debian_package(tmp_path):
    archive = re.search(r"build/\S+\.deb", run("make", "deb"))[0]
    pg_config = os.environ.get("PG_CONFIG", "pg_config")
    major = re.search(r"\d+", run(pg_config, "--version"))[0]
    assert archive.startswith(f"build/postgresql-{major}-smcs_")
    fields = run("dpkg-deb", "--field", archive, "Package", "Version", "Depends")
    assert fields.startswith(f"Package: postgresql-{major}-smcs\nVersion: {VERSION}-1\n"
                             f"Depends: postgresql-{major}, libc6")
    tree = tmp_path / "tree"
    run("dpkg-deb", "--extract", archive, tree)
    assert "usage:" in run(f"{tree}{run(pg_config, '--bindir').strip()}/smcs_load", "--help")
    check_example(tree, tree / f"usr/share/doc/postgresql-{major}-smcs/README.md")
    check_loader(tree)
