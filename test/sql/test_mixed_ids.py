"""Two kinds of id get a warning, whose hint gives a live index that keeps them apart."""

import pytest

TABLES = {
    "two tables": '''"Of" integer REFERENCES a, "it's" integer REFERENCES b, t integer''',
    "composite keys": """source integer, target integer, t integer,
        FOREIGN KEY (t, source) REFERENCES c, FOREIGN KEY (t, target) REFERENCES c""",
    "type columns": "from_id integer, to_id integer, t integer, from_kind text, to_kind text",
    "data sets": """unique_id_l integer, unique_id_r integer, t integer,
        source_dataset_l text, source_dataset_r text""",
    "names": "customer_id integer, device_id integer, t integer",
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

    kinds = ", 'x', 'y'" if case in ("type columns", "data sets") else ""
    db.execute(f'''INSERT INTO "Odd 'name" VALUES (1, 2, 1{kinds}), (2, 1, 2{kinds})''')
    count = "SELECT count(*) FROM smcs_nodes(%s, NULL::{})"
    assert db.execute(count.format("bigint"), ['''"Odd 'name"''']).fetchone() == (2,)
    assert db.execute(count.format("text"), ['''"Odd 'name_graph"''']).fetchone() == (4,)


# Model-labelled.  The first two columns are the ends.
TWO_KINDS = """
    customer_id device_id; userId movieId; userid itemid; user product; author_id paper_id;
    actor_id film_id; order_id product_id; card_id merchant_id; account_id ip_id;
    patient_id doctor_id; student_id course_id; buyer_id product_id; widget_id gadget_id;
    id_user id_group; user_id account_id; source_user_id target_post_id;
    :START_ID(Shop) :END_ID(Brand); customer_no order_no; users_id tags_id;
    id_a id_b dataset_a dataset_b; left_id right_id left_source right_source;
    source_id target_id source_system target_system;
    record_id_1 record_id_2 data_set_1 data_set_2;
    unique_id_l unique_id_r table_name_l table_name_r"""
ONE_KIND = """
    x y; source target; user_id friend_id; employee_id manager_id; employee_id boss_id;
    id parent_id; follower_id followee_id; buyer_id seller_id; owner_id guest_id;
    member_id peer_id; user_id reporter_id; package_id dependency_id; task_id depends_on_id;
    post_id reply_to_id; issue_id duplicate_id; product_id related_product_id;
    company_id supplier_id; giver_id taker_id; account_id beneficiary_id;
    cust_id other_customer_id; user_id created_by; node_id next_id; home_team_id away_team_id;
    user_id invitee_id; :START_ID(Shop) :END_ID(Shop); fan idol; id_l id_r city_l city_r;
    source target source_name target_name; id_a id_b dataset"""


def warns(db, call):
    warnings = []

    def note(notice):
        if notice.severity == "WARNING":
            warnings.append(notice.message_primary)

    db.add_notice_handler(note)
    db.execute("SELECT " + call)
    db.remove_notice_handler(note)
    assert all("are taken for one node" in warning for warning in warnings)
    return len(warnings) == 1


@pytest.mark.parametrize("headers, expected", [(TWO_KINDS, True), (ONE_KIND, False)],
                         ids=["two kinds", "one kind"])
def test_names(db, headers, expected):
    wrong = []
    for names in map(str.split, headers.split(";")):
        db.execute("CREATE TABLE t ({})".format(", ".join(f'"{name}" integer' for name in names)))
        if warns(db, f"smcs_build('t', '{names[0]}', '{names[1]}')") != expected:
            wrong.append(names)
        db.execute("DROP TABLE t")
    assert wrong == []


def test_names_in_views_and_queries(db):
    db.execute("""
        CREATE TABLE logins (customer_id integer, device_id integer);
        CREATE TABLE coded (customer_id text, device_id text);
        CREATE TABLE nested (widget_id integer PRIMARY KEY, gadget_id integer REFERENCES nested);
        CREATE VIEW renamed AS SELECT customer_id AS source, device_id AS target FROM logins;
        CREATE VIEW moved AS SELECT customer_id, -device_id AS device_id FROM logins""")
    assert [table for table in ("logins", "coded", "nested", "renamed", "moved")
            if warns(db, f"smcs_build('{table}', track => true)")] == ["logins", "renamed"]
    assert [warns(db, f"smcs_connectivity_sql('SELECT {columns} FROM logins', '1')") for columns in
            ("*", "customer_id, -device_id AS device_id", "customer_id source, device_id target")
            ] == [True, False, False]
