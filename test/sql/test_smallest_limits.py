"""A search that can't finish ends on a timeout or at smcs.max_memory, and harms nothing."""

import pytest
from psycopg.errors import OutOfMemory, QueryCanceled

from operations import rows

HARD = "SELECT count(*) FROM smcs_smallest('edges', ARRAY[1, 2, 3], {}, effort => 10)"
EASY = "SELECT DISTINCT size_bound FROM smcs_smallest('edges', ARRAY[1], k => 1)"


@pytest.fixture(autouse=True)
def random_graph(db):
    db.execute("""CREATE TABLE edges AS
                  SELECT i % 1500 AS source, abs(hashint4(i)) % 1500 AS target
                  FROM generate_series(1, 9000) i;
                  SELECT smcs_build('edges')""")


@pytest.mark.parametrize("max_size", ["NULL", 200])
@pytest.mark.parametrize("setting, error", [("statement_timeout = '300ms'", QueryCanceled),
                                            ("smcs.max_memory = '1MB'", OutOfMemory)])
def test_a_limit_ends_the_search(db, max_size, setting, error):
    db.execute("SET " + setting)
    with pytest.raises(error):
        db.execute(HARD.format(max_size))
    db.execute("RESET ALL")
    assert rows(db, EASY) == [(2,)]
