"""Writers, readers and maintainers at once, under pgbench."""

import re
import subprocess

# One statement has one snapshot, so the index and the table must agree; if not, it divides by zero.
AGREE = """
SELECT 1 / (count(*) = 0)::int FROM smcs_edges('edges') a FULL JOIN smcs_edges('unindexed') b
USING (source, target, connectivity) WHERE a.source IS NULL OR b.source IS NULL;
"""
PAIR = "\\set u random(1, 120)\n\\set v random(1, 120)\n"
SCRIPTS = [
    (20, PAIR + "INSERT INTO edges VALUES (:u, :v);"),
    (
        20,
        PAIR + "DELETE FROM edges WHERE ctid = "
        "(SELECT ctid FROM edges WHERE source = :u LIMIT 1 FOR UPDATE SKIP LOCKED);",
    ),
    (
        8,
        PAIR + "BEGIN;\nINSERT INTO edges VALUES (:u, :v);\nSAVEPOINT s;\n"
        "INSERT INTO edges VALUES (:v, :u + 1);" + AGREE + "ROLLBACK TO s;\n"
        "\\sleep 2 ms" + AGREE + "COMMIT;",
    ),
    (10, AGREE),
    (4, "BEGIN ISOLATION LEVEL REPEATABLE READ;" + AGREE + "\\sleep 5 ms" + AGREE + "COMMIT;"),
    (10, PAIR + "SELECT count(*) FROM smcs_minimal('edges', ARRAY[:u, :v]);"),
    (3, "SELECT smcs_refresh('edges');"),
    (1, "CALL smcs_maintain();"),
    (1, "SELECT smcs_build('edges');"),
    (1, "VACUUM (TRUNCATE false) smcs_internal.changes, smcs_internal.pages;"),
]


def test_no_error_and_no_wrong_answer(db, database, tmp_path):
    db.execute("SELECT setseed(0.5)")
    db.execute(
        "CREATE TABLE edges AS SELECT (1 + random() * 119)::int AS source,"
        " (1 + random() * 119)::int AS target FROM generate_series(1, 500)"
    )
    db.execute("CREATE VIEW unindexed AS SELECT * FROM edges")
    db.execute("SELECT smcs_build('edges')")
    command = ["pgbench", "--no-vacuum", "--client=6", "--transactions=800", "--random-seed=1"]
    for number, (weight, script) in enumerate(SCRIPTS):
        (tmp_path / str(number)).write_text(script + "\n")
        command.append(f"--file={tmp_path / str(number)}@{weight}")

    run = subprocess.run([*command, database], capture_output=True, text=True)

    assert run.returncode == 0, run.stderr[-2000:]
    assert "WARNING" not in run.stderr
    assert re.search(r"actually processed: 4800/4800", run.stdout), run.stdout
    assert db.execute("SELECT * FROM smcs_check('edges')").fetchall() == []
    db.execute("SELECT smcs_refresh('edges')")
    assert db.execute("SELECT * FROM smcs_check('edges')").fetchall() == []
