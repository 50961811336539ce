"""A load that is stopped leaves no table, and one that takes long shows how far it is."""

import os
import pty
import re
import signal
import subprocess
import time

import pytest

from loading import LOADER, has_no_table

# The table is made, and its rows are copied, only once the test lets go of a lock.
WAITING = """
    CREATE FUNCTION wait() RETURNS event_trigger LANGUAGE plpgsql
        AS 'BEGIN PERFORM pg_advisory_xact_lock(1); END';
    CREATE EVENT TRIGGER wait ON ddl_command_end EXECUTE FUNCTION wait();
    SELECT pg_advisory_lock(1)"""
CLIENTS = """SELECT count(*), count(*) FILTER (WHERE wait_event = 'advisory') FROM pg_stat_activity
    WHERE datname = current_database() AND application_name = 'psql'"""


def wait_for_clients(db, expected):
    deadline = time.monotonic() + 60
    while db.execute(CLIENTS).fetchone() != expected:
        assert time.monotonic() < deadline
        time.sleep(0.02)


@pytest.fixture
def start(db, database, tmp_path):
    def start_waiting(rows, **options):
        (tmp_path / "edges").write_text("".join(f"{n} {n + 1}\n" for n in range(rows)))
        db.execute(WAITING)
        loader = subprocess.Popen([*LOADER, tmp_path / "edges", "edges"], text=True,
                                  env=os.environ | {"PGDATABASE": database}, **options)
        wait_for_clients(db, (1, 1))
        return loader
    return start_waiting


# Three rows are all in psql's pipe by then, and 50,000 are not.
@pytest.mark.parametrize("rows", [3, 50000])
@pytest.mark.parametrize("number", [signal.SIGTERM, signal.SIGKILL, signal.SIGUSR1],
                         ids=lambda number: number.name)
def test_stopped(db, start, rows, number):
    loader = start(rows, stderr=subprocess.PIPE)
    loader.send_signal(number)
    assert loader.wait() != 0
    db.execute("SELECT pg_advisory_unlock(1)")
    wait_for_clients(db, (0, 0))
    assert has_no_table(db)
    assert ("nothing was loaded" in loader.communicate()[1]) == (number == signal.SIGTERM)


@pytest.mark.parametrize("is_terminal", [True, False])
def test_progress(db, start, is_terminal):
    screen, stderr = pty.openpty() if is_terminal else os.pipe()
    loader = start(100000, stdout=subprocess.PIPE, stderr=stderr)
    time.sleep(0.6)
    db.execute("SELECT pg_advisory_unlock(1)")
    assert "Loaded 100,000 rows into edges" in loader.communicate()[0]
    os.write(stderr, b"end")
    shown = b""
    while not shown.endswith(b"end"):
        shown += os.read(screen, 1000)
    assert re.search(rb"loading: \d+%.*\r +\rend", shown) if is_terminal else shown == b"end"
    os.close(screen)
    os.close(stderr)
