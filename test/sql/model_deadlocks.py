"""Whether a deadlock in a history of model.py is smcs's fault.

Maintenance may be a victim.  Any other victim is a fault, unless the same statements deadlock with
no index.  Two more kinds are those of a transaction that mixes maintenance with other work, and
CREATE INDEX in its place would have them too.  It goes on after the call, with the locks of the
manual's table.  Or the call needs a stronger lock on a table than an earlier statement took, and
so does another transaction, which PostgreSQL then aborts without a wait.

A cycle of waits for the tables' own rows is not replayed, since writers that wake together race,
and the rows would be others.
"""

import itertools
import math
import re
from dataclasses import dataclass, replace

from model_actions import Fault

DEADLOCK = "40P01"
MAINTENANCE = re.compile(r"smcs_(build|refresh|drop)\([^)]*\)")
TABLES = ("plain", "low", "high", "mother", "child")
STAND_INS = ";".join(f"CREATE TRIGGER smcs_track_rows AFTER INSERT ON {table} FOR EACH ROW "
                     "WHEN (false) EXECUTE FUNCTION ask()" for table in TABLES)
LOCK_FREE_TABLES = "BEGIN; DO $$ BEGIN " + "".join(
    f"BEGIN LOCK ONLY {table} NOWAIT; EXCEPTION WHEN lock_not_available THEN END; "
    for table in ("parted", *TABLES)) + "END $$"


class Deadlock(Fault):
    pass


@dataclass
class Statement:
    session: int | None  # None for the model's own
    text: str
    is_first: bool  # of its transaction
    start: int
    end: float = math.inf
    error: str | None = None

    def is_maintenance(self):
        return MAINTENANCE.search(self.text) is not None

    def without_index(self):
        """One that failed still ends its transaction.  A timeout may leave a detach half done."""
        if self.error and self.text.startswith(("COMMIT", "PREPARE")):
            return "ROLLBACK"
        if self.error not in (None, "55P03"):
            return "BEGIN; " * self.text.startswith("BEGIN") + "SELECT 1 / 0"
        return re.sub(r"smcs_check\('(\w+)'\)", r"count(*) FROM \1",
                      MAINTENANCE.sub("1", self.text))


class Journal:
    """An episode's statements, and its deadlocks that are yet to be explained."""

    def __init__(self, tally):
        self.tally, self.pids, self.clock = tally, {}, itertools.count()
        self.clear()

    def clear(self):
        self.statements, self.latest, self.suspects = [], {}, []
        self.next_step()

    def next_step(self):
        self.step_start = next(self.clock)

    def start(self, session, text, is_first=True):
        self.latest[session] = Statement(session, text, is_first, next(self.clock))
        self.statements.append(self.latest[session])

    def end(self, session, error=None):
        if session in self.latest and self.latest[session].end == math.inf:
            self.latest[session].end, self.latest[session].error = next(self.clock), error

    def transaction_of(self, statement):
        """Its statements up to this one."""
        own = [each for each in self.statements
               if each.session == statement.session and each.start <= statement.start]
        began = max(each.start for each in own if each.is_first)
        return [each for each in own if each.start >= began]

    def has_maintained(self, statement):
        return any(each.is_maintenance() and each.error is None
                   for each in self.transaction_of(statement)[:-1])

    def deadlock(self, victim, detail, context):
        """The others may have been seen to go on before the victim's error is seen."""
        if victim not in self.latest:
            return
        waits = re.findall(r"^Process (\d+) waits for \w+ on (.*);", detail, re.MULTILINE)
        cycle = {self.pids.get(int(pid), "a worker") for pid, _ in waits}
        recent = [each for each in self.statements
                  if each.end > self.step_start and each.session in cycle]
        calls = [each for each in recent if each.is_maintenance()]
        if self.latest[victim].is_maintenance():
            self.tally["deadlocks lost by maintenance"] += 1
        elif not calls and any(map(self.has_maintained, recent)):
            self.tally["deadlocks after maintenance"] += 1
        elif any(not each.is_first for each in calls) and len({on for _, on in waits}) == 1:
            self.tally["deadlocks of two upgrades"] += 1
        elif not calls and all(on.startswith("transaction") for _, on in waits) and re.match(
                rf'while .* in relation "({"|".join(TABLES)})"', context or ""):
            self.tally["deadlocks on the tables' rows"] += 1
        else:
            alone = [] if calls else self.head_on(cycle)
            self.suspects.append((detail, self.orders() + alone))

    def orders(self):
        """Without an index, what waited for maintenance runs earlier.  So there are two orders."""
        begun = [replace(each, end=math.inf if each.end > self.step_start else each.end)
                 for each in self.statements]
        return [begun, sorted(begun, key=lambda each: each.end)]

    def head_on(self, cycle):
        """The cycle's transactions alone.  Statements that have queued behind anything start
        together, so here their last ones queue behind the tables that are free."""
        others = set(self.pids.values()) - cycle
        if not others or not cycle <= self.latest.keys():
            return []
        transactions = [self.transaction_of(self.latest[session]) for session in sorted(cycle)]
        earlier = [each for transaction in transactions for each in transaction[:-1]]
        last = [replace(transaction[-1], error=None) for transaction in transactions]
        gate = Statement(min(others), LOCK_FREE_TABLES, True, 0)
        return [[*sorted(earlier, key=lambda each: each.start), gate, *order,
                 replace(gate, text="COMMIT")] for order in itertools.permutations(last)]
