"""Fixtures for tests that talk to the throw-away cluster of tools/sandbox.sh."""

import os
import uuid

import psycopg
import pytest


@pytest.fixture
def database():
    """The name of a new database that has the extension, and in which a backlog stays pending."""
    if "SMCS_SANDBOX" not in os.environ:
        pytest.exit("These tests need a throw-away cluster: make test ONLY=FILE", returncode=2)
    name = "test_" + uuid.uuid4().hex[:12]
    with psycopg.connect(autocommit=True) as server:
        server.execute(f"CREATE DATABASE {name}")
        server.execute(f"ALTER DATABASE {name} SET smcs.auto_refresh = off")
        with psycopg.connect(dbname=name) as connection:
            connection.execute("CREATE EXTENSION smcs")
        yield name
        server.execute(f"DROP DATABASE {name} WITH (FORCE)")


@pytest.fixture
def connect(database):
    """Opens connections to that database, in autocommit unless told otherwise, and closes them."""
    opened = []

    def open_connection(**options):
        opened.append(psycopg.connect(**{"dbname": database, "autocommit": True, **options}))
        return opened[-1]

    yield open_connection
    for connection in opened:
        connection.close()


@pytest.fixture
def db(connect):
    """A superuser's connection to that database, in autocommit."""
    return connect()
