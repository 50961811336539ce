"""Reads headers.tsv, and asks a server which columns it takes from a header."""

import re
from dataclasses import dataclass
from pathlib import Path

import psycopg
from psycopg import sql

COLUMN = re.compile(r"(\**)(.+?)(?::([a-z]\w+))?(?:>(\w+))?")


@dataclass
class Header:
    text: str
    definitions: list[str]
    ends: tuple[str, str] | None  # source and target; None if the table must be refused


def parse(text: str) -> Header:
    definitions, marked = [], []
    for column in text.replace(r"\ufeff", "\ufeff").split(", "):
        match = COLUMN.fullmatch(column)
        assert match, column
        stars, name, type_name, referent = match.groups()
        definitions.append(f'"{name}" {type_name or "integer"}'
                           + (f" REFERENCES {referent}" if referent else ""))
        if stars:
            marked.append((len(stars), name))
    marked.sort(key=lambda mark: mark[0])
    return Header(text, definitions, (marked[0][1], marked[1][1]) if marked else None)


def read_list() -> list[tuple[Header, str]]:
    """Each header, and what 0.1.0 made of it."""
    lines = Path(__file__).with_suffix(".tsv").read_text().splitlines()
    rows = [line.split("\t") for line in lines if line and not line.startswith("#")]
    return [(parse(text), old) for old, text in rows]


def columns_taken(db: psycopg.Connection, header: Header) -> tuple[str, ...] | None:
    db.execute("CREATE TABLE IF NOT EXISTS users (id integer PRIMARY KEY)")
    db.execute("CREATE TABLE IF NOT EXISTS groups (id integer PRIMARY KEY)")
    try:
        with db.transaction(force_rollback=True):
            db.execute(sql.SQL(f"CREATE TABLE t ({', '.join(header.definitions)})"))
            db.execute("SELECT smcs_build('t', track => false)")
            return db.execute("SELECT source, target FROM smcs_indexes").fetchone()
    except psycopg.errors.AmbiguousColumn:
        return None
