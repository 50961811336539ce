"""Every recipe of doc/tools.md with the real tool, as a database's owner who is no superuser.

test/tap/publish_all_tables.pl has the one for subscriptions.
"""

import re
import sys
import textwrap
from dataclasses import replace
from functools import partial

import psycopg
import pytest

import recipes
from recipes import ROOT

recipe = partial(recipes.recipe, page="tools.md")

# No rule finds these columns, so a right answer shows that a definition was kept.
GRAPHS = """
    CREATE TABLE ties (fan integer, idol integer, since integer);
    CREATE VIEW fans AS SELECT fan, idol, since FROM ties WHERE fan <> 3;
    SELECT smcs_build('ties', 'fan', 'idol'), smcs_build('fans', 'fan', 'idol', track => true)"""
TRIANGLE = "INSERT INTO ties (fan, idol) VALUES (1, 2), (2, 3), (3, 1)"
LIVE = [("fans", "pending", 1), ("ties", "pending", 2)]


def execute(address, sql):
    with address.connect(autocommit=True) as connection:
        connection.execute(sql)


def answers(address):
    """Each index with its state and the connectivity of nodes 1 and 2.  None may warn."""
    options = "-c search_path=public,graph -c client_min_messages=warning"
    with address.connect(options=options) as connection:
        messages = []
        connection.add_notice_handler(lambda notice: messages.append(notice.message_primary))
        rows = connection.execute("""
            SELECT edges_table::text, state, smcs_connectivity(edges_table, '{1,2}')
            FROM smcs_indexes ORDER BY 1""").fetchall()
        assert messages == []
        return rows


def write_files(folder, files):
    for name, text in files.items():
        (folder / name).parent.mkdir(parents=True, exist_ok=True)
        (folder / name).write_text(text)


def test_drizzle_kit(owner, node, tmp_path):
    def push(configuration):
        write_files(tmp_path, {"drizzle.config.js": configuration,
                               "schema.js": recipe("drizzle-kit", "js", 1)})
        return node("node_modules/.bin/drizzle-kit", "push")

    execute(owner, """CREATE TABLE ties (fan integer, idol integer);
        CREATE VIEW fans AS SELECT * FROM ties WHERE fan <> 3;
        SELECT smcs_build('ties', 'fan', 'idol'),
            smcs_build('fans', 'fan', 'idol', track => true)""")
    configuration = recipe("drizzle-kit", "js", 0)
    assert "view smcs_" in push(re.sub(r"tablesFilter.*", "", configuration))
    assert "Changes applied" in push(configuration)
    execute(owner, TRIANGLE + "; SELECT note FROM ties")
    assert answers(owner) == LIVE


def test_typeorm(owner, db, node):
    script = recipe("TypeORM", "js")
    assert "view smcs_" in node("--eval", script)
    db.execute("DROP EXTENSION smcs")
    execute(owner, recipe("TypeORM", "sql") + "SET search_path = public, graph;" + GRAPHS)
    execute(owner, TRIANGLE)
    assert node("--eval", script) == ""
    assert answers(owner) == [("ties", "current", 0)]

    execute(owner, """ALTER TABLE ties ADD unknown text;
        CREATE VIEW fans AS SELECT fan, idol FROM ties WHERE fan <> 3;
        SELECT graph.smcs_build('fans', 'fan', 'idol', track => true);""" + TRIANGLE)
    synchronize = re.sub(r"dropSchema: true,|.*smcs_build.*", "", script)
    assert node("--eval", synchronize) == ""
    assert [column.name for column in db.execute("TABLE ties").description] == ["fan", "idol"]
    assert answers(owner) == LIVE


ALEMBIC_ENVIRONMENT = """
from alembic import context
from sqlalchemy import Column, Integer, MetaData, Table, create_engine

target_metadata = MetaData()
Table("ties", target_metadata, *[Column(name, Integer) for name in "fan idol since note".split()])
connection = create_engine("postgresql+psycopg2://").connect()
{}
with context.begin_transaction():
    context.run_migrations()
"""


def test_alembic(owner, tmp_path):
    alembic = partial(owner.run, sys.executable, "-m", "alembic", cwd=tmp_path)

    def autogenerate(configuration):
        write_files(tmp_path, {"migrations/env.py": ALEMBIC_ENVIRONMENT.format(configuration)})
        alembic("revision", "--autogenerate")
        revision, = tmp_path.glob("migrations/versions/*.py")
        return revision

    execute(owner, GRAPHS)
    alembic("init", "migrations")
    configuration = recipe("Alembic", "python")
    revision = autogenerate(configuration.replace(", include_name=include_name", ""))
    assert "drop_table('pages', schema='smcs_internal')" in revision.read_text()
    revision.unlink()
    assert "smcs" not in autogenerate(configuration).read_text()
    alembic("upgrade", "head")
    execute(owner, TRIANGLE + "; SELECT note FROM ties")
    assert answers(owner) == LIVE


def test_emptying_every_table(owner, db):
    execute(owner, recipe("Emptying every table", "sql") + GRAPHS + """;
        CREATE SCHEMA "Other"; CREATE TABLE "Other".rows AS SELECT 1 AS one""")
    for empty in (partial(execute, owner), db.execute):
        execute(owner, TRIANGLE + "; SELECT smcs_refresh()")
        empty("CALL empty_all_tables()")
        assert answers(owner) == [("fans", "pending", 0), ("ties", "pending", 0)]
    assert db.execute('TABLE "Other".rows').fetchall() == []


def test_emptying_the_tables_of_smcs_too(owner, db):
    everything = """DO $$ BEGIN EXECUTE (
        SELECT 'TRUNCATE ' || string_agg(format('%I.%I', schemaname, tablename), ', ')
        FROM pg_tables WHERE schemaname NOT IN ('pg_catalog', 'information_schema')); END $$"""
    execute(owner, GRAPHS + "; INSERT INTO ties VALUES (1, 4), (4, 2); SELECT smcs_refresh()")
    with pytest.raises(psycopg.errors.InsufficientPrivilege):
        execute(owner, everything)
    db.execute(everything)
    execute(owner, TRIANGLE)
    assert [(name, found) for name, _, found in answers(owner)] == [("fans", 1), ("ties", 2)]
    execute(owner, "CALL smcs_maintain()")
    assert answers(owner) == [("fans", "current", 1), ("ties", "current", 2)]


RAILS_APPLICATION = """
require "logger"
require "active_record/railtie"
class Shop < Rails::Application
  config.root = File.dirname(__dir__)
  config.eager_load = false
  config.secret_key_base = "test"
{}
end
"""

RAILS_FILES = {
    "Rakefile": 'require_relative "config/application"\nRails.application.load_tasks',
    "config/environment.rb": 'require_relative "application"\nRails.application.initialize!',
    "config/database.yml": """
        development: {adapter: postgresql, database: <%= ENV["PGDATABASE"] %>}
        test: {adapter: postgresql, database: <%= ENV["PGDATABASE"] %>_test}""",
    "db/migrate/1_create_ties.rb": """
        class CreateTies < ActiveRecord::Migration[6.1]
          def change
            create_table(:ties) { |t| t.bigint :member_id, :peer_id, :group_id }
          end
        end""",
    "test/fixtures/ties.yml": """
        one: {member_id: 1, peer_id: 2}
        two: {member_id: 2, peer_id: 3}
        three: {member_id: 3, peer_id: 1}""",
    "test/ties_test.rb": """
        require_relative "test_helper"
        class TiesTest < ActiveSupport::TestCase
          fixtures :ties
          def show(db)
            p db.select_rows("SELECT smcs_connectivity(edges_table, '{1,2}'), state
                              FROM smcs_indexes ORDER BY edges_table::text DESC")
          end
          test "the graph" do
            db = ActiveRecord::Base.connection
            show db
            db.execute "DELETE FROM ties WHERE member_id = 3"
            show db
            db.truncate_tables "ties"
            show db
          end
        end""",
}

RAILS_LIVE_VIEW = """
class IndexPeers < ActiveRecord::Migration[6.1]
  def up
    execute "CREATE VIEW peers AS SELECT * FROM ties WHERE member_id <> 3"
    execute "SELECT smcs_build('peers', 'member_id', 'peer_id', track => true)"
  end
end
"""


@pytest.mark.parametrize("schema", ["structure.sql", "schema.rb"])
def test_rails(schema, owner, db, tmp_path):
    migration, setting, helper = (recipe("Rails", "ruby", index) for index in range(3))
    if schema == "schema.rb":
        setting = ""
        helper = helper.replace("smcs_refresh()", re.search(r"smcs_build\(.*\)", migration)[0])
    db.execute(f"DROP EXTENSION smcs; ALTER ROLE {owner.user} CREATEDB")
    write_files(tmp_path, {name: textwrap.dedent(text) for name, text in RAILS_FILES.items()} | {
        "config/application.rb": RAILS_APPLICATION.format(setting),
        "db/migrate/2_index_ties.rb": migration,
        "db/migrate/3_index_peers.rb": RAILS_LIVE_VIEW,
        "test/test_helper.rb":
            'require_relative "../config/environment"\nrequire "rails/test_help"\n' + helper})
    owner.run("rake", "db:migrate", "db:test:prepare", cwd=tmp_path, RAILS_ENV="development")
    assert (tmp_path / "db" / schema).exists()
    assert answers(owner) == [("peers", "current", 0), ("ties", "current", 0)]

    run = owner.attempt("ruby", "test/ties_test.rb", cwd=tmp_path, RAILS_ENV="test")
    assert run.returncode == 0 and "WARNING" not in run.stderr, run.stdout + run.stderr
    shown = [re.findall(r'\[(\w+), "(\w+)"\]', line) for line in run.stdout.splitlines()
             if line.startswith("[")]
    ties = [("2", "current"), ("1", "pending"), ("0", "current")]
    peers = [("1", "current"), ("1", "current"), ("0", "current")]
    assert shown == list(map(list, zip(ties) if schema == "schema.rb" else zip(ties, peers)))


@pytest.mark.parametrize("way", ["no owner", "skipped by pg_restore", "skipped by pg_dump"])
def test_restoring_as_the_owner(way, owner, db, tmp_path):
    def restore(command, *dump_options):
        db.execute("DROP DATABASE IF EXISTS copy")
        db.execute(f"CREATE DATABASE copy OWNER {owner.user}")
        owner.run("pg_dump", "-Fc", "--no-sync", "-f", tmp_path / "shop.dump", *dump_options)
        return owner.attempt(*command.split(), cwd=tmp_path).stderr

    db.execute("DROP EXTENSION smcs")
    execute(owner, f"""CREATE EXTENSION smcs; {GRAPHS}; {TRIANGLE};
        CREATE MATERIALIZED VIEW kept AS TABLE ties; SELECT smcs_build('kept', 'fan', 'idol')""")
    no_owner, skipping = (recipe("Restoring as the database's owner", "sh", n) for n in (0, 1))
    failing = no_owner.replace("--no-owner", "")
    expected = [("fans", "current", 1), ("ties", "current", 2)]
    if way == "no owner":
        assert "permission denied to set session authorization" in restore(failing)
        assert restore(no_owner) == ""
        expected.insert(1, ("kept", "snapshot", 2))
    elif way == "skipped by pg_restore":
        assert restore(skipping) == ""
    else:
        option = re.search(r"`pg_dump (.*?)`", (ROOT / "doc/tools.md").read_text())[1]
        assert restore(failing, option) == ""
    copy = replace(owner, dbname="copy")
    execute(copy, "CALL smcs_maintain()")
    assert answers(copy) == expected
