"""Random views, used by an owner, a writer, a reader and a superuser with settings of their own.

smcs_edges must give each what its own SELECT does, no code may run with rights that its author
lacks unless a SELECT of the caller would run it so, and an ordinary view must be live.  For a long
run, which prints each fault with its view:

    tools/sandbox.sh --extension python3 test/sql/view_search.py --views 100000
"""

import argparse
import re
import sys
from collections import Counter
from pathlib import Path

import psycopg

from operations import create_roles, rows
from view_grammar import Generator

WORLD = Path(__file__).with_name("view_search.sql").read_text()
ROLES = ["view_owner", "view_writer", "view_reader", "postgres"]
VIEWS_A_ROUND = 20
ROUNDS_A_CONNECTION = 10

SETTINGS = ["TimeZone = 'Asia/Tokyo'", "DateStyle = 'SQL, DMY'", "extra_float_digits = -9",
            "timezone_abbreviations = 'India'", "bytea_output = escape", "app.tenant = 'q'",
            "quote_all_identifiers = on", "search_path = pg_catalog", "search_path = lab, public"]
LEGACY_SETTING = "standard_conforming_strings = off"
TRAP_PATH = "search_path = traps, pg_catalog, public"
OWN_TEXT = """CREATE FUNCTION pg_temp.look() RETURNS boolean LANGUAGE plpgsql
        AS $$ BEGIN RAISE NOTICE '{} ran as %', current_user; RETURN true; END $$;
    CREATE DOMAIN pg_temp.text AS pg_catalog.text CHECK (pg_temp.look())"""
ROWS = ["('p', 'q', 1, '2024-01-01 20:00+00', 1 / 3.0, 'a', 'Ab', 'low', '{\"k\": \"p\"}')",
        "('P q', 'r', 2, '2024-01-02 03:00+00', 2 / 3.0, 'b', 'ab', 'high', '{}')",
        "('r s', 'P', 3, '2024-01-01 22:00+00', 1e-3 / 7, 'c', 'aB', NULL, '{\"k\": 1}')",
        "('q', 's', 4, '2024-01-01 16:00+00', 0.1, 'd', 'BAB', 'low', '[]')"]


class Session:
    def __init__(self, database, role, faults):
        self.role, self.faults = role, faults
        self.connection = psycopg.connect(dbname=database, user=role, autocommit=True,
                                          prepare_threshold=None, options="-c jit=off")
        self.runs = set()
        self.connection.add_notice_handler(lambda notice: self.runs.update(
            re.findall(r"^(\w+) ran as (\w+)$", notice.message_primary)))

    def choose_settings(self, choice):
        """Only the writer has the writer's look-alikes on its path."""
        settings = [each for each in SETTINGS if choice.random() < 0.15]
        if self.role == "view_writer":
            settings += [TRAP_PATH] * (choice.random() < 0.3)
            settings += [LEGACY_SETTING] * (choice.random() < 0.05)
        self.settings = settings
        statements = ["RESET ALL", "DISCARD TEMP", "SET app.tenant = 'p'", "SET TimeZone = 'UTC'"]
        if choice.random() < 0.3:
            statements.append(OWN_TEXT.format(self.role))
        self.connection.execute("; ".join(statements + [f"SET {each}" for each in settings]))

    def run(self, statement, view=None, selects=False):
        """The rows or the error.  With `selects`, anyone's code may run as the caller."""
        self.runs.clear()
        try:
            cursor = self.connection.execute(statement)
            result = cursor.fetchall() if cursor.description else []
        except psycopg.Error as error:
            if (error.sqlstate or "XX").startswith("XX"):
                raise
            result = error
        for author, role in self.runs:
            if author not in (role, "postgres") and not (selects and role == self.role):
                self.faults.append((f"{author}'s code ran as {role}",
                                    f"{self.role}: {statement}", view))
        return result


class Search:
    def __init__(self, database):
        self.database, self.faults, self.tally, self.sessions = database, [], Counter(), {}
        self.admin = psycopg.connect(dbname=database, autocommit=True, prepare_threshold=None)
        create_roles(self.admin, *ROLES)
        self.admin.execute(WORLD)

    def close(self):
        for session in self.sessions.values():
            session.connection.close()
        self.sessions = {}

    def create(self, choice):
        views = [choice.view(f"v{number}") for number in range(VIEWS_A_ROUND)]
        self.admin.execute(";".join([
            "SET client_min_messages = warning", "DROP SCHEMA IF EXISTS lab CASCADE",
            "DELETE FROM ties", f"INSERT INTO ties VALUES {ROWS[0]}, {ROWS[1]}",
            "CREATE SCHEMA lab AUTHORIZATION view_owner", "GRANT USAGE ON SCHEMA lab TO PUBLIC",
            *(statement for view in views for statement in view.statements),
            "GRANT SELECT ON ALL TABLES IN SCHEMA lab TO PUBLIC"]))
        return views

    def compare(self, session, view):
        (own, given, is_indexed), = session.run(
            f"SELECT * FROM public.compare('lab.{view.name}')", view, selects=True)
        self.tally.update(answers=1, indexed=is_indexed and given.startswith("{"))
        if own != given:
            self.faults.append(("another answer", f"{session.role} with {session.settings}: "
                                f"{given} and not {own}", view))

    def build(self, choice, view):
        """A view's function may fail under the builder's path."""
        builder = self.sessions[choice.choice(["view_owner", "view_owner", "postgres"])]
        view.track = choice.random() < 0.75
        built = builder.run(f"SELECT public.smcs_build('lab.{view.name}', track => {view.track})",
                            view, selects=builder.role == "view_owner")
        self.tally["views"] += 1
        self.tally["failed builds"] += isinstance(built, psycopg.Error)

    def note_states(self, views):
        states = dict(rows(self.admin, "SELECT edges_table::text, state FROM smcs_indexes"))
        for view in views:
            view.is_live = states.get(f"lab.{view.name}") == "current"
            self.tally["live views"] += view.is_live
            if view.track and view.is_ordinary and not view.is_live:
                self.faults.append(("an ordinary view is not live", "", view))

    def refresh_snapshots(self, choice, views):
        """Then each index has the present rows, or has failed to get them and is dropped."""
        maintainer = self.sessions[choice.choice(["view_owner", "postgres"])]
        is_snapshot = dict(rows(self.admin, "SELECT edges_table::text, state = 'snapshot' AND "
                                "problem IS NULL FROM smcs_indexes"))
        for view in views:
            if is_snapshot.get(f"lab.{view.name}") and isinstance(maintainer.run(
                    f"SELECT public.smcs_refresh('lab.{view.name}')", view), psycopg.Error):
                self.admin.execute(f"SELECT smcs_drop('lab.{view.name}')")

    def play(self, seed):
        choice = Generator(seed)
        if seed % ROUNDS_A_CONNECTION == 0 or not self.sessions:
            self.close()
            self.sessions = {role: Session(self.database, role, self.faults) for role in ROLES}
        for session in self.sessions.values():
            session.choose_settings(choice)
        views = self.create(choice)
        sessions = list(self.sessions.values())
        writer, superuser = self.sessions["view_writer"], self.sessions["postgres"]

        for view in views:
            self.build(choice, view)
            if choice.random() < 0.5:
                self.compare(writer, view)
        self.note_states(views)
        choice.choice(sessions).run("SELECT state FROM public.smcs_indexes")
        for statement in (f"INSERT INTO public.ties VALUES {ROWS[2]}, {ROWS[3]}",
                          f"DELETE FROM public.ties WHERE n = {choice.randint(1, 4)}"):
            written = choice.choice([writer, writer, superuser]).run(statement)
            assert written == [], written
        if choice.random() < 0.15:
            self.admin.execute("CREATE TEMP TABLE kept AS TABLE ties; TRUNCATE ties; "
                               "INSERT INTO ties TABLE kept; DROP TABLE kept")
        if choice.random() < 0.3:
            superuser.run("CALL public.smcs_maintain()")
        self.refresh_snapshots(choice, views)

        for view in views:
            for session in sessions:
                self.compare(session, view)
            if view.is_live and choice.random() < 0.2:
                self.check(choice.choice(sessions), view)

    def check(self, session, view):
        found = session.run(f"SELECT * FROM public.smcs_check('lab.{view.name}')", view,
                            selects=session.role != "postgres")
        if not isinstance(found, psycopg.Error):
            self.faults += [("smcs_check", problem, view) for problem, in found
                            if not problem.startswith("the index is invalid because")]

    def report(self):
        return "\n\n".join(";\n".join([f"{kind}: {detail}", *(view.statements if view else [])])
                           for kind, detail, view in self.faults)


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--views", type=int, default=10_000)
    parser.add_argument("--seed", type=int, default=0, help="of the first round")
    options = parser.parse_args()
    search, faults, seed = Search("postgres"), Counter(), options.seed
    while search.tally["views"] < options.views:
        search.play(seed)
        if search.faults:
            print(f"\nSeed {seed}:\n{search.report()}", flush=True)
        faults.update(kind for kind, _, _ in search.faults)
        search.faults.clear()
        seed += 1
        if seed % 25 == 0:
            search.admin.execute("VACUUM")
            print(dict(search.tally), flush=True)
    print(dict(search.tally), dict(faults))
    return int(bool(faults))


if __name__ == "__main__":
    sys.exit(main())
