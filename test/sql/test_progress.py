"""A build or refresh shows its phase and progress to another connection."""

from concurrent.futures import ThreadPoolExecutor

import pytest
from psycopg.errors import DivisionByZero

from operations import SAMPLE, create_roles, held, rows, value

PROGRESS = "SELECT pid, edges_table::text, phase, done, total FROM smcs_progress"
BUILD = "SELECT smcs_build('edges')"
PHASES = ["waiting for locks", "reading table", "sorting edges", "decomposing", "writing pages"]


@pytest.fixture
def worker(db, connect):
    db.execute(SAMPLE + "CALL sample.pending('edges')")
    return connect()


def test_waiting_and_writing(db, worker, connect):
    pid = worker.info.backend_pid
    with held(worker, BUILD, connect(), "LOCK edges"):
        assert rows(db, PROGRESS) == [(pid, "edges", "waiting for locks", 0, None)]
    pages = value(db, "SELECT count(*) FROM smcs_internal.pages")
    with held(worker, BUILD, connect(), "LOCK smcs_internal.indexes IN SHARE MODE"):
        assert rows(db, PROGRESS) == [(pid, "edges", "writing pages", pages, pages)]
    assert rows(db, PROGRESS) == []


def test_rows_read(db, worker, connect):
    db.execute("""CREATE VIEW slow AS SELECT i AS source, i + 1 AS target
                  FROM generate_series(1, 20000) i
                  WHERE CASE WHEN i = 10000 THEN pg_advisory_xact_lock(1) IS NULL ELSE true END""")
    with held(worker, "SELECT smcs_build('slow')", connect(), "SELECT pg_advisory_xact_lock(1)"):
        (_, table, phase, done, _), = rows(db, PROGRESS)
        assert (table, phase) == ("slow", "reading table")
        assert 9000 < done < 10000


def test_a_refresh(db, worker, connect):
    with held(worker, "CALL smcs_maintain()", connect(), "LOCK smcs_internal.pages"):
        assert rows(db, PROGRESS) == [(worker.info.backend_pid, "edges", "applying changes", 0, 3)]


def test_phases_come_in_order(db, worker):
    db.execute("INSERT INTO edges SELECT * FROM sample.crowd(100000); ANALYZE edges")
    estimate = value(db, "SELECT reltuples FROM pg_class WHERE relname = 'edges'")
    seen = set()
    with ThreadPoolExecutor(1) as pool:
        for _ in range(50):  # on a busy machine a short phase can pass unseen
            running = pool.submit(worker.execute, BUILD)
            reports = []
            while not running.done():
                reports += rows(db, PROGRESS)
            running.result()
            steps = [(PHASES.index(phase), done) for _, _, phase, done, _ in reports]
            assert steps == sorted(steps)
            assert all(total == estimate for *_, phase, _, total in reports if phase == PHASES[1])
            seen |= {phase for _, _, phase, _, _ in reports}
            if seen >= set(PHASES[1:]):
                break
    assert seen >= set(PHASES[1:])


def test_other_roles_databases_and_commands_are_left_out(db, worker, connect):
    create_roles(db, "stranger")
    with held(worker, BUILD, connect(), "LOCK edges"):
        assert rows(connect(user="stranger"), PROGRESS) == []
        elsewhere = connect(dbname="postgres")
        with elsewhere.transaction(force_rollback=True):
            elsewhere.execute("CREATE EXTENSION smcs")
            assert rows(elsewhere, PROGRESS) == []
    with held(worker, "CREATE INDEX CONCURRENTLY ON edges (source)", connect(),
              "INSERT INTO edges VALUES (1, 2)"):
        assert rows(db, "SELECT pid FROM pg_stat_progress_create_index")
        assert rows(db, PROGRESS) == []


def test_a_failure_ends_the_report(db, worker):
    db.execute("CREATE VIEW failing AS SELECT source / 0 AS source, target FROM edges")
    with worker.transaction():
        with pytest.raises(DivisionByZero), worker.transaction():
            worker.execute("SELECT smcs_build('failing')")
        assert rows(db, PROGRESS) == []
