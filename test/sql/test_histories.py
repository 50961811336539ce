"""After every step of a random history, a live index equals a fresh build of the same rows."""

import hashlib
import random
import uuid

import pytest

IDS = {
    "bigint": lambda n: (n - 7) * 1_000_003,
    "text": lambda n: "é" * (n % 3) + str(n),
    "uuid": lambda n: uuid.UUID(bytes=hashlib.md5(bytes([n])).digest()),
}


def everything(connection, table, id_type):
    return [
        connection.execute(
            f"SELECT * FROM smcs_{what}('{table}', NULL::{id_type}) r ORDER BY r"
        ).fetchall()
        for what in ("hierarchy", "nodes", "edges")
    ]


class History:
    def __init__(self, connection, id_type, seed):
        self.connection = connection
        self.id_type = id_type
        self.random = random.Random(seed)
        self.node_count = self.random.choice([8, 16, 40])

    def pair(self):
        """Mostly from one group of six, so that the graph has components within components."""
        u = self.random.randrange(self.node_count)
        near = u - u % 6 + self.random.randrange(6)
        v = near if self.random.random() < 0.8 else self.random.randrange(self.node_count)
        return IDS[self.id_type](u), IDS[self.id_type](v)

    def write(self):
        execute = self.connection.execute
        kind = self.random.random()
        if kind < 0.55:
            for _ in range(self.random.randint(1, 6)):
                execute("INSERT INTO edges VALUES (%s, %s)", self.pair())
        elif kind < 0.8:
            execute("DELETE FROM edges WHERE source = %s OR target = %s", self.pair())
        elif kind < 0.99:
            execute("UPDATE edges SET target = %s WHERE target = %s", self.pair())
        else:
            execute("TRUNCATE edges")

    def check(self, connection):
        """The view has no index, so a query on it builds one from the rows."""
        live = everything(connection, "edges", self.id_type)
        assert live == everything(connection, "unindexed", self.id_type)

    def step(self, depth=0):
        if depth < 2 and self.random.random() < 0.3:
            with self.connection.transaction(force_rollback=self.random.random() < 0.4):
                for _ in range(3):
                    self.step(depth + 1)
        else:
            self.write()
        self.check(self.connection)


@pytest.mark.parametrize("seed", range(9))
def test_history(db, connect, seed):
    id_type = list(IDS)[seed % 3]
    db.execute(f"CREATE TABLE edges (source {id_type}, target {id_type})")
    db.execute("CREATE VIEW unindexed AS SELECT * FROM edges")
    history = History(db, id_type, seed)
    for _ in range(history.node_count * 3):
        db.execute("INSERT INTO edges VALUES (%s, %s)", history.pair())
    db.execute("SELECT smcs_build('edges')")
    other = connect()
    warnings = []
    db.add_notice_handler(lambda n: n.severity == "WARNING" and warnings.append(n.message_primary))
    actions = set()

    for _ in range(80):
        history.step()
        if history.random.random() < 0.3:
            history.check(other)
        if history.random.random() < 0.2:
            actions.add(other.execute("SELECT action FROM smcs_refresh('edges')").fetchone()[0])
            history.check(db)
            assert db.execute("SELECT * FROM smcs_check('edges')").fetchall() == []

    assert "incremental" in actions
    assert warnings == []
