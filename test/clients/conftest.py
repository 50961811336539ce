"""A database that an ordinary role owns, reached directly or through PgBouncer; the loader."""

import os
import secrets
import shutil
import socket
import subprocess
import time
from dataclasses import dataclass, replace

import psycopg
import pytest

from loading import LOADER
from recipes import ROOT, recipe


@dataclass
class Address:
    """Always on the loopback interface, which JDBC needs, and so always with a password."""

    port: int
    dbname: str
    user: str
    password: str
    host: str = "127.0.0.1"

    def connect(self, **options):
        return psycopg.connect(**vars(self), **options)

    def attempt(self, *command, cwd=None, **variables):
        """Runs a program that is given this address in libpq's variables."""
        environment = os.environ | variables | {
            "PGHOST": self.host, "PGPORT": str(self.port), "PGDATABASE": self.dbname,
            "PGUSER": self.user, "PGPASSWORD": self.password}
        return subprocess.run(command, cwd=cwd, env=environment, text=True, capture_output=True,
                              stdin=subprocess.DEVNULL)

    def run(self, *command, **options):
        """The output of such a program, which must succeed."""
        result = self.attempt(*command, **options)
        assert result.returncode == 0, result.stdout + result.stderr
        return result.stdout


@pytest.fixture
def owner(db, database):
    address = Address(db.info.port, database, f"{database}_owner", secrets.token_hex())
    db.execute(f"CREATE ROLE {address.user} LOGIN PASSWORD '{address.password}'")
    db.execute(f"ALTER DATABASE {database} OWNER TO {address.user}")
    return address


@pytest.fixture
def direct(owner):
    """The karate club, indexed."""
    with owner.connect() as connection:
        connection.execute((ROOT / "demo/karate.sql").read_text())
        connection.execute("SELECT smcs_build('edges')")
    return owner


@pytest.fixture
def pooled(direct, tmp_path):
    """The same database through the page's PgBouncer, with one server connection for all."""
    with socket.create_server((direct.host, 0)) as probe:
        address = replace(direct, port=probe.getsockname()[1])
    folder = tmp_path / "pgbouncer"
    folder.mkdir()
    (folder / "users").write_text(f'"{direct.user}" "{direct.password}"\n')
    (folder / "pgbouncer.ini").write_text(recipe("PgBouncer", "ini") + f"""
listen_addr = {address.host}
listen_port = {address.port}
unix_socket_dir =
auth_type = scram-sha-256
auth_file = users
default_pool_size = 1
[databases]
* = host={direct.host} port={direct.port}
""")
    program = shutil.which("pgbouncer") or "/usr/sbin/pgbouncer"
    user = ["--user=nobody"] if os.geteuid() == 0 else []
    with subprocess.Popen([program, *user, "pgbouncer.ini"], cwd=folder) as process:
        try:
            wait_until_listening(address, process)
            yield address
        finally:
            process.kill()


def wait_until_listening(address, process):
    for _ in range(1000):
        assert process.poll() is None, "PgBouncer has stopped"
        with socket.socket() as probe:
            if probe.connect_ex((address.host, address.port)) == 0:
                return
        time.sleep(0.01)
    pytest.fail("PgBouncer is not listening")


@pytest.fixture(params=["direct", "pooled"])
def address(request):
    return request.getfixturevalue(request.param)


@pytest.fixture
def load(database, tmp_path):
    """Saves a file, and runs the loader on it to make the table `edges`."""
    def run(content, *options, name="edges.txt", **variables):
        file = tmp_path / name
        file.write_bytes(content if isinstance(content, bytes) else content.encode())
        return subprocess.run([*LOADER, file, "edges", *options], text=True, capture_output=True,
                              env=os.environ | {"PGDATABASE": database} | variables)
    return run


@pytest.fixture
def node(owner, tmp_path):
    """Runs Node.js in a project that has the npm packages, and returns all that it prints."""
    subprocess.run([ROOT / "tools/packages.sh", "npm"], check=True)
    (tmp_path / "node_modules").symlink_to(ROOT / "build/npm/node_modules")
    url = "postgresql://{user}:{password}@{host}:{port}/{dbname}".format(**vars(owner))

    def run(*arguments, **variables):
        result = owner.attempt("node", *arguments, cwd=tmp_path, DATABASE_URL=url, **variables)
        return result.stdout + result.stderr

    return run
