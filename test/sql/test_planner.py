"""Row estimates, and parallel workers where they give the same answer and only there."""

import pytest

BATCH = "SELECT count(*), sum(node) FROM queries, smcs_minimal('{}', ARRAY[n, n + 1])"


@pytest.fixture(autouse=True)
def graph(db):
    db.execute(
        "CREATE TABLE edges AS SELECT n AS source, n + step AS target"
        " FROM generate_series(1, 3000) n, generate_series(1, 2) step"
    )
    db.execute("CREATE TABLE queries AS SELECT generate_series(1, 3000) AS n")
    db.execute("ANALYZE")
    db.execute("SET min_parallel_table_scan_size = 0")


def workers(db, table):
    plan = db.execute("EXPLAIN (ANALYZE) " + BATCH.format(table)).fetchall()
    return sum(int(line.split(":")[1]) for line, in plan if "Workers Launched" in line)


def test_workers_answer_from_the_index_and_its_log(db):
    db.execute("SELECT smcs_build('edges')")
    db.execute("DELETE FROM edges WHERE source % 100 = 0 AND target = source + 2")
    assert workers(db, "edges") > 0
    db.execute("SET parallel_leader_participation = off")
    in_parallel = db.execute(BATCH.format("edges")).fetchone()
    db.execute("SET max_parallel_workers_per_gather = 0")
    assert db.execute(BATCH.format("edges")).fetchone() == in_parallel


def test_no_workers_without_an_index(db):
    assert workers(db, "edges") == 0


def test_no_workers_for_a_temporary_table(db):
    db.execute("CREATE TEMP TABLE own AS SELECT * FROM edges")
    db.execute("SELECT smcs_build('own')")
    assert workers(db, "own") == 0
    nested = "SELECT sum((SELECT count(*) FROM smcs_minimal('own', ARRAY[n]))) FROM queries"
    db.execute("SET parallel_leader_participation = off")
    assert db.execute(nested).fetchone()[0] > 0


def test_row_estimates_come_from_the_index(db):
    db.execute("SELECT smcs_build('edges')")
    for function, rows in [("smcs_edges", 6000), ("smcs_nodes", 3002)]:
        (plan,) = db.execute(f"EXPLAIN (FORMAT JSON) SELECT * FROM {function}('edges')").fetchone()
        assert plan[0]["Plan"]["Plan Rows"] == rows
