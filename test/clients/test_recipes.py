"""The drivers' recipes of doc/clients.md, and their entries in its table, with the real client."""

import re
import sys
import uuid

import psycopg
import pytest

from recipes import ROOT, recipe

# Member 8's only friends are 1 to 4, who all know one another, and no group has connectivity 5.
GROUP = [1, 2, 3, 4, 8]
# Debian's node-pg, installed or else unpacked by tools/packages.sh.
NODE_PATH = f"/usr/share/nodejs:{ROOT}/build/node/usr/share/nodejs"


def numbers(output):
    return [int(number) for number in re.findall(r"\d+", output)]


def nodes(cursor):
    return [row[0] for row in cursor]


def run_python(address, source, folder):
    return address.run(sys.executable, "-c", source, cwd=folder)


def run_node(address, source, folder):
    return address.run("node", "--eval", source, cwd=folder, NODE_PATH=NODE_PATH)


def run_java(address, source, folder):
    (folder / "Community.java").write_text(source)
    url = (f"jdbc:postgresql://{address.host}:{address.port}/{address.dbname}"
           f"?user={address.user}&password={address.password}&prepareThreshold=0")
    return address.run("java", "-XX:TieredStopAtLevel=1", "-cp", "/usr/share/java/postgresql.jar",
                       "Community.java", url, cwd=folder)


CLIENTS = {
    "psycopg 3": ("python", run_python),
    "asyncpg": ("python", run_python),
    "SQLAlchemy": ("python", run_python),
    "node-postgres": ("js", run_node),
    "JDBC": ("java", run_java),
}


@pytest.mark.parametrize("client", CLIENTS)
def test_recipe(client, address, tmp_path):
    language, run = CLIENTS[client]
    assert numbers(run(address, recipe(client, language), tmp_path)) == GROUP


def member_id(node_type, member):
    return f"m {member}" if node_type == "text" else str(uuid.UUID(int=member))


# What the page's table says to change in each recipe.  IDS stands for two quoted ids.
OTHER_TYPES = [
    ("psycopg 3", "text", {"%s": "%s::text[]", "1, 8": "IDS"}),
    ("psycopg 3", "uuid", {"import psycopg": "import psycopg, uuid",
                           "[1, 8]": "[uuid.UUID(text) for text in (IDS)]"}),
    *[("asyncpg", name, {"bigint": name, "1, 8": "IDS"}) for name in ("text", "uuid")],
    ("SQLAlchemy", "text", {"1, 8": "IDS"}),
    ("SQLAlchemy", "uuid", {
        "\n\nengine": ", cast, ARRAY\nfrom sqlalchemy.dialects.postgresql import UUID\nengine",
        "[1, 8]": "cast([IDS], ARRAY(UUID))"}),
    *[("node-postgres", name, {"$1": f"$1::{name}[]", "1, 8": "IDS", "Number(": "("})
      for name in ("text", "uuid")],
    *[("JDBC", name, {"bigint": name, "Long[] {1L, 8L}": "String[] {IDS}", "getLong": "getString"})
      for name in ("text", "uuid")],
]


@pytest.mark.parametrize("client, node_type, changes", OTHER_TYPES)
def test_other_id_types(client, node_type, changes, direct, tmp_path):
    with direct.connect() as connection:
        rows = connection.execute("TABLE edges").fetchall()
        connection.execute("DROP TABLE edges")
        connection.execute(f"CREATE TABLE edges (source {node_type}, target {node_type})")
        connection.cursor().executemany("INSERT INTO edges VALUES (%s, %s)", [
            [member_id(node_type, member) for member in row] for row in rows])
    language, run = CLIENTS[client]
    source = recipe(client, language)
    for old, new in changes.items():
        assert old in source
        source = source.replace(old, new)
    source = source.replace("IDS", ", ".join(f'"{member_id(node_type, n)}"' for n in (1, 8)))
    found = re.findall(r"m \d+|[-0-9a-f]{36}", run(direct, source, tmp_path))
    assert found == [member_id(node_type, member) for member in GROUP]


def test_asyncpg_needs_its_cast(direct):
    source = recipe("asyncpg", "python").replace("::bigint[]", "")
    assert "expected str, got list" in direct.attempt(sys.executable, "-c", source).stderr


def test_small_integers_in_large_ones_out(direct):
    """psycopg sends [1, 8] as smallint[], which must not become the type of the answer."""
    with direct.connect() as connection:
        connection.execute("""CREATE VIEW wide AS SELECT coalesce(nullif(source, 4), 5e12)::bigint
            AS source, coalesce(nullif(target, 4), 5e12)::bigint AS target FROM edges""")
        for binary in (False, True):
            rows = connection.execute("SELECT node FROM smcs_minimal('wide', %s)", [[1, 8]],
                                      prepare=True, binary=binary)
            assert nodes(rows) == [1, 2, 3, 8, 5 * 10**12]


DJANGO_SETTINGS = """
import os
SECRET_KEY = "test"
INSTALLED_APPS = ["people"]
DEFAULT_AUTO_FIELD = "django.db.models.BigAutoField"
DATABASES = {"default": {"ENGINE": "django.db.backends.postgresql",
                         "NAME": os.environ["PGDATABASE"]}}
"""

DJANGO_SESSION = """
import pathlib, django
from django.core.management import call_command
from django.db import connection
django.setup()
from people.models import Person

call_command("makemigrations", "people", verbosity=0)
pathlib.Path("0002_smcs.py").rename("people/migrations/0002_smcs.py")
call_command("migrate", verbosity=0)
people = [Person.objects.create(pk=number) for number in range(35)]
cursor = connection.cursor()
cursor.execute("TABLE edges")
for source, target in cursor.fetchall():
    people[source].friends.add(people[target])

def show():
    print(sorted(person.pk for person in people[1].community(people[8])))

show()
people[8].friends.remove(2, 3, 4)
show()
cursor.execute("SELECT source, target FROM smcs_indexes")
print(cursor.fetchall())
call_command("migrate", "people", "zero", verbosity=0)
"""


def test_django(address, db, tmp_path):
    db.execute("DROP EXTENSION smcs CASCADE")  # the migration creates it, as an ordinary role
    (tmp_path / "people").mkdir()
    for name, text in {"settings.py": DJANGO_SETTINGS, "people/__init__.py": "",
                       "people/models.py": recipe("Django", "python", 0),
                       "0002_smcs.py": recipe("Django", "python", 1)}.items():
        (tmp_path / name).write_text(text)
    output = address.run(sys.executable, "-c", DJANGO_SESSION, cwd=tmp_path,
                         DJANGO_SETTINGS_MODULE="settings")
    assert output.splitlines() == [str(GROUP), "[1, 8]", "[('from_person_id', 'to_person_id')]"]


def test_pooled_clients_share_a_backend_but_not_their_transactions(pooled):
    query = "SELECT pg_backend_pid(), smcs_connectivity('edges', ARRAY[1, 8])"
    with (pooled.connect(prepare_threshold=None) as writer,
          pooled.connect(prepare_threshold=None, autocommit=True) as reader):
        backend, connectivity = reader.execute(query).fetchone()
        assert connectivity == 4
        for end_transaction, afterwards in ((writer.rollback, 4), (writer.commit, 3)):
            writer.execute("DELETE FROM edges WHERE (source, target) = (4, 8)")
            assert writer.execute(query).fetchone() == (backend, 3)
            end_transaction()
            assert reader.execute(query).fetchone() == (backend, afterwards)
        writer.execute("SET LOCAL smcs.freshness = stored")
        assert writer.execute(query).fetchone() == (backend, 4)
        writer.commit()
        assert reader.execute(query).fetchone() == (backend, 3)


@pytest.mark.usefixtures("direct")
def test_bi_tool(db, connect):
    db.execute(recipe("BI tools", "sql", 0))
    tool = connect(user="reporting")
    teams = dict(tool.execute("""SELECT team, array_agg(node ORDER BY node)
                                 FROM team_members GROUP BY team""").fetchall())
    assert teams == {"instructor": GROUP, "corner": [6, 7, 17]}
    with pytest.raises(psycopg.errors.ReadOnlySqlTransaction):
        tool.execute("CREATE TEMPORARY TABLE scribble ()")

    tool.execute("PREPARE filtered AS " + recipe("BI tools", "sql", 1))
    for text in ("1,8", "{1,8}", "8, 1"):
        assert nodes(tool.execute(f"EXECUTE filtered('{text}')")) == GROUP
    with pytest.raises(psycopg.DataError):
        tool.execute("EXECUTE filtered('1,eight')")

    split = re.search(r"split it first: `(.*?)`", (ROOT / "doc/clients.md").read_text())[1]
    tool.execute(f"PREPARE split AS SELECT {split}")
    assert nodes(tool.execute("EXECUTE split(' ann , b c,d')")) == [["ann", "b c", "d"]]

    db.execute("REVOKE SELECT ON edges FROM reporting")
    with pytest.raises(psycopg.errors.InsufficientPrivilege):
        tool.execute("TABLE team_members")
