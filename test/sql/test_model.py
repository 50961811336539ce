"""A short run of model.py."""

from model import Model

EPISODES = 60


def test_random_histories(database):
    model = Model(database)
    try:
        for seed in range(EPISODES):
            fault = model.play(*model.plan(seed))
            assert fault is None, "\n".join([f"seed {seed}", *model.history])
    finally:
        model.close()
    assert model.tally["answers from an index"] > model.tally["answers"] / 3 > 500
    assert model.tally["answers after a wait"] >= EPISODES / 2
    assert model.tally["shared files"] > 3 * model.tally["shared files undone"] > 0
    assert model.tally["deadlocks lost by maintenance"] > 0
