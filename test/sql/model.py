"""Random histories of four connections, in which smcs_edges must equal the caller's own SELECT.

An episode takes a few relations of model.sql and some of the actions of model_actions.py, and deals
out steps.  After each, the model waits until every connection is idle or blocked by a lock, so a
seed gives the same history unless a deadlock or a timeout picks another victim.  For a long run:

    tools/sandbox.sh --extension python3 test/sql/model.py --steps 1000000

It prints each fault with a short history that still shows one.  model_deadlocks.py says which
deadlocks are faults.  In most episodes a few changes count as a large backlog, so that connections
share files and, in some, a worker refreshes beside them; its timing is not the model's.
"""

import argparse
import contextlib
import inspect
import random
import select
import sys
import time
from collections import Counter
from dataclasses import dataclass
from pathlib import Path

import psycopg
from psycopg.pq import ExecStatus, TransactionStatus

from model_actions import ACTIONS, LEAVES, LIVE_VIEWS, Choice, Fault
from model_deadlocks import DEADLOCK, STAND_INS, Deadlock, Journal
from operations import create_roles, rows, value

WORLD = Path(__file__).with_name("model.sql").read_text()
OPTIONS = ("-c search_path=world,public -c deadlock_timeout=20 -c client_min_messages=debug1 "
           "-c jit=off")
SESSIONS = 4
EPISODE_STEPS = 300


@dataclass
class Outcome:
    rows: list
    error: str | None = None
    message: str = ""
    waited: bool = False
    undisturbed: bool = True  # no other connection can have committed as it went on


class Session:
    def __init__(self, number, database, tally, history, journal):
        self.number, self.tally, self.history, self.journal = number, tally, history, journal
        self.connection = psycopg.connect(dbname=database, autocommit=True, options=OPTIONS)
        self.pq = self.connection.pgconn
        self.connection.add_notice_handler(self.note)
        journal.pids[self.pq.backend_pid] = number
        self.action = self.outcome = None
        self.level, self.has_savepoint = "READ COMMITTED", False

    def note(self, notice):
        if notice.message_primary.startswith("smcs starts from a shared file"):
            self.tally["shared files"] += 1
            self.tally["shared files undone"] += "undoes 0 " not in notice.message_primary

    def is_idle(self):
        return self.pq.transaction_status == TransactionStatus.IDLE

    def advance(self, outcome):
        """Sends the action's next statement, if it has one."""
        try:
            statement = self.action.send(outcome)
        except StopIteration:
            self.action = None
            return
        self.history.append(f"{self.number}: {' '.join(statement.split())}")
        self.has_savepoint |= statement == "SAVEPOINT s"
        self.outcome = Outcome([])
        self.journal.start(self.number, statement, self.is_idle())
        self.pq.send_query(statement.encode())

    def has_finished(self, timeout):
        while True:
            self.pq.consume_input()
            if self.pq.is_busy():
                if not select.select([self.pq.socket], [], [], timeout)[0]:
                    return False
            elif (result := self.pq.get_result()) is None:
                break
            else:
                self.take(result)
        self.journal.end(self.number, self.outcome.error)
        if self.is_idle():
            self.level, self.has_savepoint = "READ COMMITTED", False
        return True

    def take(self, result):
        if result.status == ExecStatus.FATAL_ERROR:
            error = psycopg.errors.error_from_result(result)
            self.outcome.error = error.sqlstate or "XX000"
            self.outcome.message = error.diag.message_primary or str(error)
            self.history.append(f"{self.number}:     ERROR: {self.outcome.message}")
            if self.outcome.error == DEADLOCK:
                self.journal.deadlock(self.number, error.diag.message_detail, error.diag.context)

            # The first is how PostgreSQL turns away concurrent changes of one catalog row.
            if self.outcome.error.startswith("XX") and "tuple concurrently" not in str(error):
                raise Fault(self.outcome.message)
        elif result.status == ExecStatus.TUPLES_OK:
            self.outcome.rows = [
                [(result.get_value(row, column) or b"").decode()
                 for column in range(result.nfields)]
                for row in range(result.ntuples)]


def as_generator(function, choice):
    """A transaction that has failed is rolled back first, or to a savepoint."""
    if choice.session.pq.transaction_status == TransactionStatus.INERROR:
        if not choice.session.has_savepoint or (yield "ROLLBACK TO s").error:
            yield "ROLLBACK"
    if inspect.isgeneratorfunction(function):
        yield from function(choice)
    else:
        yield function(choice)


class Model:
    def __init__(self, database):
        self.monitor = psycopg.connect(dbname=database, autocommit=True, options=OPTIONS)
        create_roles(self.monitor, "model_reader")
        self.tally, self.history = Counter(), []
        self.journal = Journal(self.tally)
        self.sessions = [Session(number, database, self.tally, self.history, self.journal)
                         for number in range(SESSIONS)]
        version = value(self.monitor, "SELECT extversion FROM pg_extension WHERE extname = 'smcs'")
        self.relations = [name for name in LEAVES if version != "0.1.0" or name not in LIVE_VIEWS]

    def close(self):
        self.clear()
        for connection in [self.monitor] + [session.connection for session in self.sessions]:
            connection.close()

    def plan(self, seed):
        """An episode's relations, and for each step its session, action and seed."""
        choice = random.Random(seed)
        first = choice.choice(self.relations)
        near = [name for name in self.relations if set(LEAVES[name]) & set(LEAVES[first])]
        relations = sorted({first, choice.choice(near)})
        names = [name for name, (_, _, essential) in ACTIONS.items()
                 if essential or choice.random() < 0.45]
        steps, session = [], 0
        for name in choice.choices(names, [ACTIONS[name][1] for name in names], k=EPISODE_STEPS):
            session = session if choice.random() < 0.6 else choice.randrange(SESSIONS)
            steps.append((session, name, choice.getrandbits(32)))

        # These make an old snapshot likely to meet a file that a newer one has left.
        for _ in range(4):
            old, new, writer = choice.sample(range(SESSIONS), 3)
            place, about = choice.randrange(len(steps)), choice.choice(relations)
            writes = [(writer, choice.choice(["insert", "delete", "update"]),
                       choice.getrandbits(32)) for _ in range(6)]
            steps[place:place] = [
                (writer, "commit", 0), *writes[1:], (old, "commit", 0), (old, "begin_snapshot", 0),
                writes[0], (new, "query", about), (old, "query", about)]

        # While all are idle, this query is sure to wait and then to be judged.
        if seed % 2 == 0:
            steps[:0] = [(0, "truncate_and_stay", seed), (1, "query", seed), (0, "commit", seed)]
        backlog = [(number, "set_backlog", seed) for number in range(SESSIONS)]
        return relations, backlog + [(0, "build", name) for name in relations] + steps

    def is_blocked(self, session):
        return value(self.monitor, "SELECT pg_blocking_pids(%s) <> '{}'", [session.pq.backend_pid])

    def run_until_blocked(self, session):
        """True if any statement has finished."""
        moved = False
        while session.action:
            if session.has_finished(0 if session.outcome.waited else 0.002):
                session.outcome.undisturbed &= not any(
                    other.action for other in self.sessions if other is not session)
                moved = True
                session.advance(session.outcome)
            elif self.is_blocked(session):
                self.tally["waits"] += not session.outcome.waited
                session.outcome.waited = True
                break
        return moved

    def settle(self, sessions):
        waiting = [session for session in sessions if session.action and session.outcome.waited]
        for session in waiting:
            session.outcome.undisturbed = len(waiting) == 1
        while any([self.run_until_blocked(session) for session in sessions]):
            pass

    def step(self, session, name, choice):
        waiting = [other for other in self.sessions if other.action]
        self.tally["steps"] += 1
        self.journal.next_step()
        session.action = as_generator(ACTIONS[name][0], choice)
        session.advance(None)
        self.settle([session] + waiting)

    def run_aside(self, statement):
        self.journal.start(None, statement)
        self.monitor.execute(statement)
        self.journal.end(None)

    def free_session(self, number):
        """That one or the next.  Only a deadlock or a prepared transaction blocks them all."""
        while all(session.action for session in self.sessions):
            for name, in rows(self.monitor, "SELECT gid FROM pg_prepared_xacts ORDER BY 1 LIMIT 1"):
                self.history.append(f"COMMIT PREPARED '{name}'")
                self.run_aside(self.history[-1])
            time.sleep(0.005)
            self.settle(self.sessions)
        return next(session for session in self.sessions[number:] + self.sessions[:number]
                    if not session.action)

    def clear(self):
        for session in self.sessions:
            session.action, session.outcome = None, Outcome([])
            while session.pq.transaction_status == TransactionStatus.ACTIVE:
                session.connection.cancel()
                try:
                    session.has_finished(0.01)
                except Fault:
                    continue
            session.pq.exec_(b"ROLLBACK")
            session.level, session.has_savepoint = "READ COMMITTED", False
        for name, in rows(self.monitor, "SELECT gid FROM pg_prepared_xacts"):
            self.monitor.execute(f"ROLLBACK PREPARED '{name}'")
        for session in self.sessions:
            session.pq.exec_(b"RESET ROLE; RESET lock_timeout; DISCARD TEMP")

    def start_over(self):
        self.clear()
        self.monitor.execute(WORLD)
        self.history.clear()
        self.journal.clear()

    def replay(self, statement):
        """False if it has to wait its turn."""
        if statement.session is None:
            with contextlib.suppress(psycopg.errors.UndefinedObject):
                self.run_aside(statement.text)
        elif (session := self.sessions[statement.session]).action:
            return False
        else:
            session.action = (text for text in [statement.without_index()])
            session.advance(None)
            self.settle([session] + [other for other in self.sessions if other.action])
        return True

    def deadlocks_without_index(self, statements):
        self.start_over()
        self.monitor.execute(STAND_INS)
        deadline = time.monotonic() + 1
        while not any(each.error == DEADLOCK for each in self.journal.statements):
            if done := next(filter(self.replay, statements), None):
                statements.remove(done)
                deadline = time.monotonic() + 1
            elif time.monotonic() > deadline:
                return False
            else:
                self.settle(self.sessions)
        return True

    def explain_deadlocks(self):
        history, tally = list(self.history), Counter(self.tally)
        suspects = self.journal.suspects
        unexplained = [detail for detail, orders in suspects
                       if not any(map(self.deadlocks_without_index, orders))]
        self.history[:] = history
        self.tally.clear()
        self.tally.update(tally + Counter({"deadlocks with no index too": len(suspects)}))
        if unexplained:
            raise Deadlock(f"a deadlock that needs the index: {unexplained[0]}")

    def play(self, relations, steps):
        """The fault that these steps show, or None.

        A busy machine can hold up a maintainer for all of the short deadlock_timeout here, so a
        deadlock must show twice more.
        """
        fault = self.play_once(relations, steps)
        for _ in range(2):
            if isinstance(fault, Deadlock):
                fault = self.play_once(relations, steps)
                self.tally["deadlocks that did not come again"] += fault is None
        return fault

    def play_once(self, relations, steps):
        self.start_over()
        try:
            for number, name, seed in steps:
                session = self.free_session(number)
                about = [seed] if seed in relations else relations
                self.step(session, name, Choice(seed, about, session))
            self.explain_deadlocks()
        except Fault as fault:
            return fault
        return None

    def shrink(self, relations, steps):
        """The statements of a shorter history that shows a fault, and that fault."""
        fault = self.play(relations, steps)
        history = list(self.history)
        for size in (64, 16, 4, 1, 1):
            for start in reversed(range(0, len(steps), size)):
                shorter = steps[:start] + steps[start + size:]
                if found := self.play(relations, shorter):
                    steps, fault, history = shorter, found, list(self.history)
        return "\n".join(history + [f"FAULT: {fault}"])


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--steps", type=int, default=100_000)
    parser.add_argument("--seed", type=int, default=0, help="of the first episode")
    parser.add_argument("--whole", action="store_true", help="don't shorten histories")
    parser.add_argument("--without", nargs="+", default=[], choices=ACTIONS, metavar="ACTION")
    options = parser.parse_args()
    for name in options.without:
        del ACTIONS[name]
    model, total, seed = Model("postgres"), Counter(), options.seed
    while total["steps"] < options.steps:
        model.tally.clear()
        fault = model.play(*model.plan(seed))
        total.update(model.tally, episodes=1, faults=int(fault is not None))
        if fault:
            print(f"\nSeed {seed}: {fault}", flush=True)
            print("\n".join(model.history) if options.whole else model.shrink(*model.plan(seed)),
                  flush=True)
        seed += 1
        if seed % 50 == 0:
            model.clear()
            model.monitor.execute("VACUUM")
            print(dict(total), flush=True)
    model.close()
    print(dict(total))
    return int(total["faults"] > 0)


if __name__ == "__main__":
    sys.exit(main())
