"""The hint for two kinds of id works as typed, and gives a live index that keeps them apart."""

import pytest

TABLES = {
    "two tables": '''"Of" integer REFERENCES a, "it's" integer REFERENCES b, t integer''',
    "composite keys": """source integer, target integer, t integer,
        FOREIGN KEY (t, source) REFERENCES c, FOREIGN KEY (t, target) REFERENCES c""",
    "type columns": "from_id integer, to_id integer, t integer, from_kind text, to_kind text",
}


@pytest.mark.parametrize("case", TABLES)
def test_hint(db, case):
    db.execute(f"""
        CREATE TABLE a (id integer PRIMARY KEY); INSERT INTO a VALUES (1), (2);
        CREATE TABLE b (id integer PRIMARY KEY); INSERT INTO b VALUES (1), (2);
        CREATE TABLE c (t integer, id integer, PRIMARY KEY (t, id));
        INSERT INTO c SELECT * FROM a, b;
        CREATE TABLE "Odd 'name" ({TABLES[case]})""")
    hints = []
    db.add_notice_handler(lambda n: n.severity == "WARNING" and hints.append(n.message_hint))
    table = db.execute('''SELECT * FROM "Odd 'name"''')
    db.execute("SELECT smcs_build(%s, %s, %s)",
               ['''"Odd 'name"''', table.description[0].name, table.description[1].name])
    db.execute(hints.pop().removeprefix("Keep them apart with "))
    assert not hints

    kinds = ", 'x', 'y'" if case == "type columns" else ""
    db.execute(f'''INSERT INTO "Odd 'name" VALUES (1, 2, 1{kinds}), (2, 1, 2{kinds})''')
    count = "SELECT count(*) FROM smcs_nodes(%s, NULL::{})"
    assert db.execute(count.format("bigint"), ['''"Odd 'name"''']).fetchone() == (2,)
    assert db.execute(count.format("text"), ['''"Odd 'name_graph"''']).fetchone() == (4,)
