"""Creating and filling the table through psql, so that it is there whole or not at all.

psql takes the end of its input for the end of the rows.  So it has no COMMIT of its own: that is
sent once the server has counted the rows, and however the loader dies before, the server rolls
back.
"""

from __future__ import annotations

import contextlib
import os
import re
import shutil
import subprocess
from collections.abc import Callable, Iterator, Sequence

from .columns import Column, batches
from .messages import Fault
from .table import Table

ESCAPES = str.maketrans({"\\": r"\\", "\t": r"\t", "\n": r"\n", "\r": r"\r"})
NEEDS_ESCAPE = re.compile(r"[\\\t\n\r]")


def quoted(text: str, mark: str) -> str:
    return mark + text.replace(mark, mark * 2) + mark


def definition(name: str, columns: list[Column]) -> str:
    listed = ", ".join(quoted(column.name, '"') + " " + column.type for column in columns)
    return f"CREATE TABLE {name} ({listed})"


def copy_values(column: Column, values: Sequence[str]) -> Sequence[str]:
    converted = column.converted(values)
    if NEEDS_ESCAPE.search("".join(converted)):
        converted = [value.translate(ESCAPES) for value in converted]
    return [value or r"\N" for value in converted]


def copy_text(table: Table, columns: list[Column]) -> Iterator[str]:
    for _, batch in batches(table, len(columns)):
        yield "\n".join(map("\t".join, zip(*map(copy_values, columns, batch)))) + "\n"


def create_table(name: str, table: Table, columns: list[Column], count: int,
                 before_commit: Callable[[], None]) -> int:
    """Returns psql's exit status.  If that isn't 0, it has said why."""
    if not shutil.which("psql"):
        raise Fault("loading it needs psql, which is not on the PATH")
    statements = ["BEGIN", definition(name, columns), f"COPY {name} FROM STDIN"]
    command = ["psql", "-X", "-v", "ON_ERROR_STOP=1",
               *(f"--command={statement}" for statement in statements), "--file=-"]
    psql = subprocess.Popen(command, stdin=subprocess.PIPE, stdout=subprocess.PIPE,
                            encoding="utf-8", env=os.environ | {"PGCLIENTENCODING": "UTF8"})
    assert psql.stdin and psql.stdout
    try:
        with contextlib.suppress(BrokenPipeError):
            psql.stdin.writelines(copy_text(table, columns))
            psql.stdin.write("\\.\n")
            psql.stdin.flush()
            status = next((line for line in psql.stdout if line.startswith("COPY ")), None)
            if status is not None:
                if status.split()[1] != str(count):
                    raise Fault("it changed while it was being read")
                before_commit()
                psql.stdin.write("COMMIT;\n")
        psql.communicate()
    except BaseException:
        psql.kill()
        with contextlib.suppress(OSError):
            psql.stdin.close()
        raise
    return psql.returncode
