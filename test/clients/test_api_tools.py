"""The recipes of doc/clients.md for Prisma, and for tools that make an API of a schema."""

import json
import shutil
from dataclasses import replace

import psycopg
import pytest

from recipes import recipe

WRAPPER = "PostgREST, Supabase and PostGraphile"
GROUP = [1, 2, 3, 4, 8]

PRISMA_SCHEMA = """
generator client {
  provider = "prisma-client-js"
  engineType = "client"
  output = "client"
}
datasource db {
  provider = "postgresql"
  url = env("DATABASE_URL")
}
"""


def test_prisma(direct, db, node, tmp_path):
    # Generating needs no native engine.  Naming some keeps Prisma from downloading them.
    (tmp_path / "schema.prisma").write_text(PRISMA_SCHEMA)
    unused = shutil.which("false")
    assert "Generated Prisma Client" in node(
        "node_modules/.bin/prisma", "generate", CHECKPOINT_DISABLE="1",
        PRISMA_SCHEMA_ENGINE_BINARY=unused, PRISMA_QUERY_ENGINE_LIBRARY=unused)
    script = recipe("Prisma", "js").replace("@prisma/client", "./client")

    db.execute(f"CREATE TABLE plain (); ALTER TABLE plain OWNER TO {direct.user}")
    for old, new, type_name in [("edges_table::text", "edges_table", "regclass"),
                                ("source::text", "source", "name"),
                                ("node_type::text", "node_type", "regtype"),
                                ("$executeRaw`SELECT smcs_drop('edges')",
                                 "$queryRaw`SELECT smcs_drop('plain', true)", "void")]:
        assert f"column of type '{type_name}'" in node("--eval", script.replace(old, new))

    output = node("--eval", script)
    assert output.startswith("1,2,3,4,8\n") and "node_type: 'bigint'" in output
    assert db.execute("TABLE smcs_indexes").fetchall() == []

    for type_name, make_id in [("text", "m{}".format), ("uuid", f"{'0' * 31}{{}}".format)]:
        db.execute(f"""DROP TABLE edges; CREATE TABLE edges AS
            SELECT '{make_id(1)}'::{type_name} AS source, '{make_id(8)}'::{type_name} AS target;
            ALTER TABLE edges OWNER TO {direct.user}; SELECT smcs_build('edges')""")
        output = node("--eval", script.replace("::bigint[]", f"::{type_name}[]")
                      .replace("[1, 8]", json.dumps([make_id(1), make_id(8)])))
        assert output.replace("-", "").startswith(f"{make_id(1)},{make_id(8)}\n")


@pytest.fixture
def web(direct, db):
    """The role of requests, once the database's owner has made the wrapper."""
    address = replace(direct, user=f"{direct.dbname}_web")
    db.execute(f"CREATE ROLE {address.user} LOGIN PASSWORD '{address.password}'")
    with direct.connect() as connection:
        connection.execute(recipe(WRAPPER, "sql", 0).replace("web_user", address.user))
    return address


POSTGRAPHILE = """
const { Pool } = require("pg");
const { graphql } = require("graphql");
const { createPostGraphileSchema, withPostGraphileContext } = require("postgraphile");

async function main(query) {
  const pgPool = new Pool({ connectionString: process.env.WEB_URL });
  const schema = await createPostGraphileSchema(pgPool, ["api", "public"],
    { ignoreRBAC: false, includeExtensionResources: true });
  const { data, errors } = await withPostGraphileContext({ pgPool },
    (context) => graphql(schema, query, null, context));
  const fields = Object.keys(schema.getQueryType().getFields());
  console.log(JSON.stringify({ data, errors, fields }));
  await pgPool.end();
}
main(process.argv[1]);
"""


def test_postgraphile(web, node):
    url = "postgresql://{user}:{password}@{host}:{port}/{dbname}".format(**vars(web))
    result = json.loads(node("--eval", POSTGRAPHILE, recipe(WRAPPER, "graphql"), WEB_URL=url))
    assert result["data"]["groupAround"]["nodes"] == [
        {"node": str(member), "connectivity": 4} for member in GROUP]
    assert "smcsCheck" in result["fields"] and "smcsMinimal" not in result["fields"]


def request(address):
    """As PostgREST calls a function: by its arguments' names, from the JSON on the page."""
    with address.connect(options="-c search_path=api -c default_transaction_read_only=on") as web:
        return [node for node, in web.execute("""
            SELECT node FROM json_to_record(%s) AS body(ids bigint[]),
                LATERAL api.group_around(ids := body.ids)""", ['{"ids": [1, 8]}'])]


def test_what_postgrest_needs(web, db):
    assert db.execute("""SELECT provolatile, proargnames[1:pronargs], proretset FROM pg_proc
                         WHERE pronamespace = 'api'::regnamespace""").fetchall() == [
        ("s", ["ids"], True)]
    assert request(web) == GROUP


def test_the_wrappers_privileges(web, direct, db):
    db.execute(f"""ALTER TABLE edges ENABLE ROW LEVEL SECURITY;
                   CREATE POLICY few ON edges TO {web.user} USING (target = 8)""")
    assert request(web) == [1, 8]
    db.execute(f"REVOKE SELECT ON edges FROM {web.user}")
    with pytest.raises(psycopg.errors.InsufficientPrivilege, match="table edges"):
        request(web)
    with direct.connect() as connection:
        connection.execute(recipe(WRAPPER, "sql", 1))
    assert request(web) == GROUP
    db.execute(f"REVOKE EXECUTE ON FUNCTION api.group_around FROM {web.user}")
    with pytest.raises(psycopg.errors.InsufficientPrivilege, match="function group_around"):
        request(web)
