"""Tools that copy, rewrite or empty the tables of smcs never cause a wrong answer."""

import itertools
import shutil
import subprocess
import threading

import pytest
from psycopg import errors

from edge_oracle import TRIANGLE, edges, from_index, indexed_path, selected, state
from operations import rows, value

PARTS = ["indexes", "pages", "changes"]


def is_right_or_refused(connection):
    try:
        return edges(connection) == selected(connection)
    except errors.IndexCorrupted as error:
        return "smcs_build" in error.diag.message_hint


@pytest.mark.parametrize("version", ["0.3.0", "0.1.0"], ids=["updated", "only the new library"])
def test_pg_repack_beside_a_writer_and_refreshes(db, connect, version):
    if not rows(db, "SELECT 1 FROM pg_available_extensions WHERE name = 'pg_repack'"):
        pytest.skip("this server has no pg_repack")
    db.execute(f"DROP EXTENSION smcs; CREATE EXTENSION smcs VERSION '{version}'"
               if version == "0.1.0" else "SELECT")
    db.execute("""CREATE EXTENSION pg_repack;
        CREATE TABLE e (source integer, target integer, PRIMARY KEY (source, target));
        INSERT INTO e SELECT n, n + 1 FROM generate_series(1, 20000) n; SELECT smcs_build('e')""")
    done = threading.Event()

    def write(writer):
        for number in itertools.takewhile(lambda _: not done.wait(0.002), itertools.count(1)):
            writer.execute("INSERT INTO e VALUES (%s, %s)", [number, -number])
            if number % 100 == 0 and version != "0.1.0":
                writer.execute("SELECT smcs_refresh('e')")

    thread = threading.Thread(target=write, args=[connect()])
    thread.start()
    try:
        repack = subprocess.run([shutil.which("pg_repack"), "-d", db.info.dbname], text=True,
                                capture_output=True, check=True)
    finally:
        done.set()
        thread.join()
    assert "public.e" in repack.stderr
    if version == "0.1.0":
        assert state(db)[0] == "invalid" and edges(db) == selected(db)
        db.execute("CALL smcs_maintain()")
    else:
        assert "smcs_internal" not in repack.stderr
    assert from_index(connect()) == selected(db) != []
    assert rows(db, "SELECT smcs_check('e')") == []


@pytest.mark.parametrize("refreshed", [False, True], ids=["written", "refreshed"])
@pytest.mark.parametrize("parts", [parts for count in (1, 2, 3)
                                   for parts in itertools.combinations(PARTS, count)], ids="+".join)
def test_an_earlier_copy_is_put_back(db, connect, parts, refreshed):
    indexed_path(db)
    db.execute("INSERT INTO e VALUES (3, 4)")
    assert from_index(db) == selected(db)
    for part in parts:
        db.execute(f"CREATE TABLE copy_of_{part} AS TABLE smcs_internal.{part}")
    db.execute("INSERT INTO e VALUES (3, 1); DELETE FROM e WHERE target = 2")
    if refreshed:
        db.execute("SELECT smcs_refresh('e')")
    for part in parts:
        db.execute(f"""TRUNCATE smcs_internal.{part};
                       INSERT INTO smcs_internal.{part} TABLE copy_of_{part}""")
    assert is_right_or_refused(db) and is_right_or_refused(connect())
    db.execute("SELECT smcs_build('e'); INSERT INTO e VALUES (4, 1)")
    assert from_index(db) == selected(db)


@pytest.mark.parametrize("verb", ["TRUNCATE", "DELETE FROM"])
@pytest.mark.parametrize("part", PARTS + ["definitions", "unlogged_marks"])
def test_one_is_emptied(db, connect, verb, part):
    indexed_path(db)
    assert from_index(db) == selected(db)
    db.execute(f"INSERT INTO e VALUES (3, 1); {verb} smcs_internal.{part}")
    db.execute("INSERT INTO e VALUES (3, 4)")
    assert is_right_or_refused(db) and is_right_or_refused(connect())


def test_a_lost_log_is_mended_by_a_refresh(db):
    indexed_path(db)
    db.execute("INSERT INTO e VALUES (3, 1); TRUNCATE smcs_internal.changes")
    assert state(db) == ("invalid", "its change log was emptied or copied")
    assert value(db, "SELECT action FROM smcs_refresh('e')") == "rebuild"
    assert from_index(db) == TRIANGLE


@pytest.mark.parametrize("size", [3000, 60000], ids=["listed in the head", "in a directory"])
def test_each_page_of_an_earlier_version_is_an_error(db, connect, size):
    db.execute(f"""CREATE TABLE e AS SELECT n AS source, n + 1 AS target
        FROM generate_series(1, {size}) n; SELECT smcs_build('e');
        CREATE TABLE earlier AS TABLE smcs_internal.pages;
        INSERT INTO e VALUES (1, 3); DELETE FROM e WHERE source = {size}""")
    assert value(db, "SELECT action FROM smcs_refresh('e')") == "incremental"
    assert from_index(connect()) == selected(db)
    changed = [page for page, in rows(db, """SELECT page FROM earlier e
        JOIN smcs_internal.pages p USING (page) WHERE e.data <> p.data""")]
    assert len(changed) > 3 and (max(changed) >> 32 == 255) == (size > 3000)
    for page in changed:
        with db.transaction(force_rollback=True):
            db.execute("""UPDATE smcs_internal.pages p SET (data, checksum) = (e.data, e.checksum)
                          FROM earlier e WHERE e.page = p.page AND e.page = %s""", [page])
            assert "another version" in value(db, "SELECT smcs_check('e')")
    db.execute("""UPDATE smcs_internal.pages p SET (data, checksum) = (e.data, e.checksum)
                  FROM earlier e WHERE e.page = p.page AND e.page >> 32 = 0""")
    with pytest.raises(errors.IndexCorrupted, match="another version"):
        edges(connect())


@pytest.mark.parametrize("command", ["VACUUM FULL", "VACUUM FREEZE", "REINDEX SCHEMA smcs_internal",
                                     "CLUSTER smcs_internal.changes USING changes_key"])
def test_postgresqls_own_rewrites_keep_the_index(db, connect, command):
    indexed_path(db)
    db.execute("INSERT INTO e VALUES (3, 1)")
    db.execute(command)
    assert from_index(connect()) == TRIANGLE
    assert state(db) == ("pending", None)
