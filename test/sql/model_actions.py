"""What the connections of model.py do.

An action takes a Choice and returns SQL, or is a generator that yields statements and is sent each
one's Outcome.  Many fail, as when there is no such savepoint; the model goes on.
"""

import random

LEAVES = {"plain": ["plain"], "parted": ["low", "high"], "low": ["low"],
          "mother": ["mother", "child"], "child": ["child"], "filtered": ["plain"],
          "united": ["plain", "low", "high", "mother", "child"], "distinct_rows": ["plain"],
          "relatives": ["mother", "child"], "by_role": ["plain"]}
PARENTS = {"low": "parted", "high": "parted", "child": "mother"}
LIVE_VIEWS = ["filtered", "united"]
SNAPSHOTS = ["distinct_rows", "relatives", "by_role"]

# What a query may fail with: a conflict, no rights, an aborted transaction, no such cursor.
QUERY_ERRORS = {"40001", "40P01", "42501", "25P02", "34000"}

ACTIONS = {}


class Fault(Exception):
    pass


class Choice(random.Random):
    """A step's random choices, among the relations that its episode is about."""

    def __init__(self, seed, relations, session):
        super().__init__(seed)
        self.session = session
        self.relation = self.choice(relations)
        self.leaf = self.choice(LEAVES[self.relation])
        self.table = self.choice([self.leaf, PARENTS.get(self.leaf, self.leaf)])

    def row(self, other=None):
        source = self.randrange(*{"low": (0, 4), "high": (4, 8)}.get(self.leaf, (0, 8)))
        return (f"({source}, {self.randrange(8)}, {other or self.randrange(7)}, "
                f"{self.random() < 0.7})")

    def insert(self, table=None, other=None):
        rows = ", ".join(self.row(other) for _ in range(self.randint(1, 3)))
        return f"INSERT INTO {table or self.table} (source, target, other, kept) VALUES {rows}"

    def maybe_begin(self):
        """So that others come to wait for a lock."""
        return "BEGIN; " if self.session.is_idle() and self.random() < 0.7 else ""

    def query(self, hide_table=False):
        """The oracle reads the table only when it runs, so that smcs is the first to lock it."""
        table = f"(SELECT '{self.relation}'::regclass)" if hide_table else f"'{self.relation}'"
        return f"""SELECT scans() AS before,
            ARRAY(SELECT source * 1000 + target FROM smcs_edges({table}) ORDER BY 1) AS answer,
            scans() AS after, allowed('{self.relation}') AS allowed,
            outlived('{{{",".join(LEAVES[self.relation])}}}') AS outlived"""


def action(weight, essential=False):
    """Each episode has the essential actions and some of the others."""
    def register(function):
        ACTIONS[function.__name__] = (function, weight, essential)
        return function
    return register


def judge(session, outcome, allowed=None):
    if outcome.error and outcome.error not in QUERY_ERRORS:
        raise Fault(f"a query failed: {outcome.message}")
    if outcome.rows:
        before, answer, after, same_snapshot, _ = outcome.rows[0]
        allowed = allowed or same_snapshot
        session.tally["answers"] += 1
        session.tally["answers from an index"] += before == after
        if not {answer, "any"} & set(allowed.split()):
            raise Fault(f"{answer} is none of {allowed}")


def judge_beside_no_inherit(session, outcome):
    """A SELECT that waits behind NO INHERIT reads the former child; the oracle plans later."""
    try:
        judge(session, outcome)
    except Fault:
        left = yield """SELECT 1 FROM pg_inherits WHERE inhparent = 'mother'::regclass
            AND NOT xmax = '0'"""
        if not left.rows:
            raise


@action(24, essential=True)
def query(choice):
    """At READ COMMITTED, a SELECT that has waited sees what it waited for."""
    hidden = choice.random() < 0.25
    outcome = yield choice.query(hidden)
    if not (outcome.waited and outcome.rows):
        return judge(choice.session, outcome)
    if choice.session.level != "READ COMMITTED":
        return (yield from judge_beside_no_inherit(choice.session, outcome))
    later = yield f"SELECT allowed('{choice.relation}')"
    if later.rows and outcome.undisturbed and later.undisturbed:
        choice.session.tally["answers after a wait"] += 1
        *_, same_snapshot, outlived = outcome.rows[0]
        judge(choice.session, outcome, later.rows[0][0] + (" " + same_snapshot) * (outlived == "f"))


@action(3)
def declare(choice):
    return f"DECLARE asked CURSOR FOR {choice.query()}"


@action(6, essential=True)
def fetch(choice):
    if (yield "SELECT 1 FROM pg_cursors WHERE name = 'asked'").rows:
        outcome = yield "FETCH asked"
        if outcome.error != "55000":  # it has failed before
            judge(choice.session, outcome)
        yield "CLOSE asked"


@action(4)
def query_in_trigger(choice):
    """The table is locked first, since a SELECT in a trigger has its own rules for waiting."""
    text = (choice.choice(["", "cursor "]) + choice.query()).replace("'", "''")
    outcome = yield (f"SELECT allowed('{choice.relation}'); SET LOCAL model.query = '{text}'; "
                     f"{choice.insert(other=7)}; SET LOCAL model.query = ''")
    if outcome.error == "P0004":
        raise Fault(outcome.message)


@action(3)
def check(choice):
    if choice.relation not in SNAPSHOTS:
        for problem, in (yield f"SELECT smcs_check('{choice.relation}')").rows:
            if not problem.startswith("the index is invalid because"):
                raise Fault(f"smcs_check: {problem}")


@action(12, essential=True)
def insert(choice):
    return choice.insert()


@action(5, essential=True)
def delete(choice):
    return f"DELETE FROM {choice.table} WHERE target = {choice.randrange(8)}"


@action(5)
def update(choice):
    change = choice.choice(["kept = NOT kept", "source = (source + 3) % 8", "other = target",
                            "target = (target + 1) % 8"])
    return f"UPDATE {choice.table} SET {change} WHERE source % 4 = {choice.randrange(4)}"


@action(3)
def write_through_second_parent(choice):
    return choice.choice(["DELETE FROM aunt WHERE kept", "UPDATE aunt SET kept = NOT kept"])


@action(1)
def overflow_log(choice):
    """So many changes that a query reads the table, and keeps that graph."""
    return f"""INSERT INTO {choice.leaf} (source, target, other, kept)
        SELECT v.* FROM (VALUES {choice.row(9)}) v, generate_series(1, 600);
        DELETE FROM {choice.leaf} WHERE other = 9"""


@action(0, essential=True)
def set_backlog(choice):
    """The same for all connections of an episode, and for its workers."""
    size, refreshes = choice.choice([0, 1, 1, 3, 8]), choice.random() < 0.3
    yield f"SET smcs.debug_backlog = {size}; SET smcs.auto_refresh = {refreshes}"
    if choice.session.number == 0:
        alter = f"ALTER DATABASE {choice.session.connection.info.dbname} SET"
        yield (f"{alter} smcs.debug_backlog = {size}; {alter} smcs.auto_refresh = on; "
               f"{alter} deadlock_timeout = 20")


@action(9, essential=True)
def begin(choice):
    if choice.session.is_idle():
        level = choice.choice(["READ COMMITTED", "READ COMMITTED", "REPEATABLE READ",
                               "REPEATABLE READ", "SERIALIZABLE"])
        yield f"BEGIN ISOLATION LEVEL {level}; SELECT 1"
        choice.session.level = level


@action(0, essential=True)
def begin_snapshot(choice):
    if choice.session.is_idle():
        yield "BEGIN ISOLATION LEVEL REPEATABLE READ; SELECT 1"
        choice.session.level = "REPEATABLE READ"


@action(9, essential=True)
def end(choice):
    return "COMMIT" if choice.random() < 0.85 else "ROLLBACK"


@action(4)
def savepoint(choice):
    if not choice.session.is_idle():
        yield choice.choice(["SAVEPOINT s", "SAVEPOINT s", "SAVEPOINT s; RELEASE s"])


@action(3)
def end_savepoint(choice):
    if choice.session.has_savepoint:
        yield choice.choice(["ROLLBACK TO s", "ROLLBACK TO s", "RELEASE s"])


@action(1)
def prepare(choice):
    return f"PREPARE TRANSACTION 'model {choice.session.number}'"


@action(3, essential=True)
def end_prepared(choice):
    if choice.session.is_idle():
        for name, in (yield "SELECT gid FROM pg_prepared_xacts ORDER BY 1 LIMIT 1").rows:
            yield f"{choice.choice(['COMMIT', 'COMMIT', 'ROLLBACK'])} PREPARED '{name}'"


@action(2)
def truncate(choice):
    return f"{choice.maybe_begin()}TRUNCATE {choice.table}; {choice.insert()}"


@action(0, essential=True)
def truncate_and_stay(choice):
    return f"BEGIN; TRUNCATE {choice.table}; {choice.insert()}"


@action(0, essential=True)
def commit(choice):
    return "COMMIT"


@action(2)
def rewrite(choice):
    table = PARENTS.get(choice.leaf, choice.leaf)
    return choice.maybe_begin() + choice.choice([
        f"ALTER TABLE {table} ADD noise float8 DEFAULT random(); ALTER TABLE {table} DROP noise",
        f"ALTER TABLE {table} ADD noise int; ALTER TABLE {table} ALTER noise TYPE bigint; "
        f"ALTER TABLE {table} DROP noise",
        f"ALTER TABLE {choice.leaf} SET UNLOGGED; ALTER TABLE {choice.leaf} SET LOGGED"])


@action(1)
def vacuum(choice):
    if choice.session.is_idle():
        table = choice.choice([choice.leaf, "smcs_internal.changes", "smcs_internal.indexes"])
        yield f"VACUUM {choice.choice(['', 'FULL'])} {table}"


@action(2)
def attach_or_detach(choice):
    if (yield "SELECT 1 FROM pg_inherits WHERE inhrelid = 'high'::regclass").rows:
        yield "ALTER TABLE parted DETACH PARTITION high"
    else:
        yield "ALTER TABLE parted ATTACH PARTITION high FOR VALUES FROM (4) TO (8)"


@action(2)
def detach_concurrently(choice):
    """Gives up at its first wait, which leaves the detach pending."""
    if choice.session.is_idle():
        yield "SET lock_timeout = 1"
        yield ("ALTER TABLE parted DETACH PARTITION high "
               + choice.choice(["CONCURRENTLY", "CONCURRENTLY", "FINALIZE"]))
        yield "RESET lock_timeout"


@action(1)
def inherit_or_not(choice):
    return f"ALTER TABLE child {choice.choice(['NO', ''])} INHERIT mother"


@action(1)
def temporary_child(choice):
    return choice.choice([f"""CREATE TEMP TABLE own () INHERITS (mother);
        INSERT INTO own VALUES (1, {100 + choice.session.number}, 1, false)""", "DISCARD TEMP"])


@action(3)
def toggle_triggers(choice):
    alter = f"ALTER TABLE {choice.leaf} %s TRIGGER smcs_track_rows"
    off, on = alter % "DISABLE", alter % "ENABLE ALWAYS"
    unseen = f"{off}; {choice.insert(choice.leaf)}; {on}"
    return choice.choice([off, on, unseen, unseen, unseen])


@action(2)
def replace_function(choice):
    """After a wait it could commit between a query and its oracle, whatever their snapshot."""
    return ("SET lock_timeout = 1; CREATE OR REPLACE FUNCTION shifted(id integer) RETURNS integer "
            f"IMMUTABLE RETURN id + {choice.randrange(2)}; RESET lock_timeout")


@action(1)
def replace_view(choice):
    return ("CREATE OR REPLACE VIEW filtered AS SELECT source, target, other FROM plain "
            f"WHERE {choice.choice(['kept', 'NOT kept'])}")


@action(3)
def set_role(choice):
    return choice.choice(["SET ROLE model_reader", "RESET ROLE", "RESET ROLE"])


@action(1)
def change_rights(choice):
    switch = choice.choice(["ENABLE", "DISABLE"])
    return choice.choice([f"ALTER TABLE plain {switch} ROW LEVEL SECURITY",
                          f"REVOKE SELECT ON {choice.relation} FROM model_reader",
                          f"GRANT SELECT ON {choice.relation} TO model_reader"])


def store_snapshot(choice, call):
    """Notes in the same transaction what the build must have read."""
    began = choice.session.is_idle()
    if began:
        yield "BEGIN"
    outcome = yield call
    if not outcome.error:
        known = outcome.undisturbed and choice.session.level == "READ COMMITTED"
        edges = f"own_select('{choice.relation}', 'target')" if known else "'any'"
        yield f"""INSERT INTO builds (relation, shift, edges)
            SELECT '{choice.relation}', shifted(0),
            regexp_replace({edges}, ',?\\m11\\d\\d', '', 'g')"""
    if began:
        yield "COMMIT"


@action(4)
def build(choice):
    if choice.relation in SNAPSHOTS:
        yield from store_snapshot(choice, f"SELECT smcs_build('{choice.relation}')")
    else:
        target = choice.choice(["target", "target", "other"])
        yield f"SELECT smcs_build('{choice.relation}', 'source', '{target}', track => true)"


@action(6, essential=True)
def refresh(choice):
    call = f"SELECT smcs_refresh('{choice.relation}')"
    if choice.relation in SNAPSHOTS:
        yield from store_snapshot(choice, call)
    elif choice.random() < 0.5:
        yield call
    else:  # in a subtransaction of its own, as smcs_refresh() does it
        yield f"DO $$ BEGIN PERFORM {call[7:]}; EXCEPTION WHEN undefined_object THEN END $$"


@action(2)
def drop(choice):
    call = f"SELECT smcs_drop('{choice.relation}', if_exists => true)"
    return call if choice.session.is_idle() else choice.choice(
        [call, f"SAVEPOINT d; {call}; ROLLBACK TO d"])
