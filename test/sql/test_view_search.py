"""A short run of view_search.py."""

from view_search import Search

ROUNDS = 30


def test_random_views(database):
    search = Search(database)
    try:
        for seed in range(ROUNDS):
            search.play(seed)
            assert not search.faults, f"seed {seed}\n{search.report()}"
    finally:
        search.close()
        search.admin.close()
    tally = search.tally
    assert tally["views"] * 0.7 > tally["live views"] > tally["views"] * 0.3
    assert tally["indexed"] > tally["answers"] / 4
    assert tally["failed builds"] < tally["views"] / 20
