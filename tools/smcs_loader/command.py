"""The command line, and the steps of a load."""

from __future__ import annotations

import argparse
import gc
import signal
import sys

from .columns import Column, find_columns
from .database import create_table, definition, quoted
from .delimited import SEPARATORS
from .formats import READERS, read_table
from .messages import Fault, Messages, counted
from .table import Options, Table
from .text import TextFile

STOPPING_SIGNALS = [getattr(signal, name) for name in ("SIGINT", "SIGTERM", "SIGHUP", "SIGQUIT")
                    if hasattr(signal, name)]


class Stopped(BaseException):
    pass


def separator(text: str) -> str:
    text = "\t" if text in (r"\t", "tab") else text
    if text not in SEPARATORS:
        raise argparse.ArgumentTypeError(r"choose from ',' ';' '|' ':' ' ' and '\t'")
    return text


def line_count(text: str) -> int:
    if not text.isdecimal():
        raise argparse.ArgumentTypeError("give a number of lines")
    return int(text)


def parse_arguments() -> argparse.Namespace:
    parser = argparse.ArgumentParser(
        description="Loads a graph's file into a new table, in the database that psql would "
        "connect to.  Options are needed only where a message asks for them.")
    parser.add_argument("file")
    parser.add_argument("table", help="as it is written in SQL")
    parser.add_argument("--format", choices=READERS, metavar="NAME", help=", ".join(READERS))
    parser.add_argument("--ends", nargs=2, metavar=("SOURCE", "TARGET"),
                        help="an edge list's two columns of ids, by name or counting from 1")
    parser.add_argument("--header", action=argparse.BooleanOptionalAction,
                        help="whether the first line names the columns")
    parser.add_argument("--separator", type=separator, metavar="CHARACTER",
                        help=r"',' ';' '|' ':' ' ' or '\t'")
    parser.add_argument("--comments", metavar="CHARACTERS", help="those that begin a comment line")
    parser.add_argument("--skip", type=line_count, default=0, metavar="LINES",
                        help="leave out the first lines, such as a title")
    parser.add_argument("--encoding", help="if it is not UTF-8 and the file doesn't say")
    parser.add_argument("--text", action="store_true", help="make every column text")
    return parser.parse_args()


def summary(name: str, table: Table, columns: list[Column], count: int) -> str:
    lines = [f"Loaded {counted(count, 'row')} into {name}, from {table.description}."]
    arguments = [name]
    if any(table.sides):
        lines.append("To keep its two sides apart, their ids are written as {}1 and {}1.".format(
            *table.sides))
    if table.ends:
        ends = [columns[end].name for end in table.ends]
        arguments += ends if ends != ["source", "target"] else []
        lines.append("Index it with:" if table.ends_are_sure else
                     f"Its ends seem to be {' and '.join(ends)}.  If so, index it with:")
    else:
        lines.append("If it holds edges, this looks for their columns, which --ends can name:")
    listed = ", ".join(quoted(argument, "'") for argument in arguments)
    return "\n".join([*lines, f"SELECT * FROM smcs_build({listed});"])


def on_signals(handler: object) -> None:
    for number in STOPPING_SIGNALS:
        if signal.getsignal(number) != signal.SIG_IGN:  # as under nohup
            signal.signal(number, handler)  # type: ignore[arg-type]


def stop(number: int, frame: object) -> None:
    raise Stopped(number)


def load(arguments: argparse.Namespace, messages: Messages) -> int:
    file = TextFile(arguments.file, arguments.encoding, arguments.skip, messages)
    table = read_table(file, Options(arguments.format, arguments.header, arguments.separator,
                                     arguments.comments, arguments.ends))
    columns, count = find_columns(table, arguments.text, messages)
    if count == 0:
        messages.warn(f"this is {table.description}, but it has no edges")
    messages.clear()
    print(definition(arguments.table, columns), flush=True)
    messages.stage = "loading"
    status = create_table(arguments.table, table, columns, count,
                          before_commit=lambda: on_signals(signal.SIG_IGN))
    messages.clear()
    if status == 0:
        print(summary(arguments.table, table, columns, count))
    return status


def run() -> int:
    arguments = parse_arguments()
    messages = Messages(arguments.file)
    on_signals(stop)
    gc.set_threshold(100_000)  # rows are many small lists, and form no cycles
    try:
        return load(arguments, messages)
    except Stopped as stopped:
        reason, status = "stopped, and nothing was loaded", 128 + stopped.args[0]
    except (Fault, OSError, ImportError, LookupError, UnicodeError) as fault:
        reason, status = str(fault), 1
    messages.clear()
    print(f"{arguments.file}: {reason}", file=sys.stderr)
    return status
