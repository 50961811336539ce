"""Text ids are compared byte by byte, whatever their collation.  Not every server has ICU."""

import pytest
from psycopg import errors

from operations import rows


@pytest.fixture(autouse=True)
def needs_icu(db):
    if not rows(db, "SELECT 1 FROM pg_collation WHERE collname = 'und-x-icu'"):
        pytest.skip("this server has no ICU")


def test_query_nodes_may_have_any_collation(db):
    db.execute("""CREATE TABLE words (source text, target text);
        INSERT INTO words VALUES ('a', 'A'), ('A', 'é'), ('é', 'a'), ('é', 'e');
        SELECT smcs_build('words')""")
    found = rows(db, """SELECT node FROM smcs_minimal('words',
        ARRAY['A', 'é'] COLLATE "und-x-icu")""")
    assert sorted(found) == [("A",), ("a",), ("é",)]


def test_a_nondeterministic_collation_is_refused(db):
    db.execute("""CREATE COLLATION loose
            (provider = icu, locale = 'und-u-ks-level2', deterministic = false);
        CREATE TABLE collated (source text COLLATE loose, target text)""")
    message = ('"source" of "collated" has the nondeterministic collation "loose"\n'
               "HINT:  Node ids are compared byte by byte")
    with pytest.raises(errors.Error, match=message):
        db.execute("SELECT smcs_connectivity('collated', ARRAY['a'])")
