"""What fits in smcs.max_memory and work_mem."""


def test_a_far_reaching_change_is_rebuilt_within_the_limit(db):
    db.execute(
        "CREATE TABLE ring AS SELECT n AS source, (n + 1) % 200000 AS target"
        " FROM generate_series(0, 199999) n"
    )
    db.execute("SET smcs.max_memory = '32MB'")
    db.execute("SELECT smcs_build('ring')")
    db.execute("DELETE FROM ring WHERE source = 0")

    assert db.execute("SELECT smcs_connectivity('ring', '{0,1}')").fetchone() == (1,)
    assert db.execute("SELECT action FROM smcs_refresh('ring')").fetchone() == ("rebuild",)


def test_listings_spill_instead_of_growing(db):
    """Half a million edges take 4 MB as pages and over 20 MB as rows."""
    db.execute(
        "CREATE TABLE edges AS SELECT a AS source, b AS target"
        " FROM generate_series(1, 1000) a, generate_series(a + 1, 1000) b"
    )
    db.execute("SELECT smcs_build('edges')")
    db.execute("SET smcs.max_memory = '2MB'")
    db.execute("SET work_mem = '64kB'")

    for function, rows in [("smcs_edges", 499500), ("smcs_mst", 999), ("smcs_nodes", 1000)]:
        query = f"EXPLAIN (ANALYZE, BUFFERS, FORMAT JSON) SELECT * FROM {function}('edges')"
        plan = db.execute(query).fetchone()[0][0]["Plan"]
        assert plan["Actual Rows"] == rows
        assert plan["Temp Written Blocks"] > 0 or rows < 10000
