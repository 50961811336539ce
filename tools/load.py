#!/usr/bin/env python3
"""Loads a graph's file into a new table, through psql.  Installed as smcs_load."""

import os
import sys

# "make install" writes here where it puts this program, and the folder that has smcs_loader.
PROGRAMS = ""
MODULES = ""


def main() -> int:
    # An installation may be moved as a whole, so the way from one folder to the other comes first.
    here = os.path.dirname(os.path.realpath(__file__))
    sys.path[:0] = [os.path.normpath(os.path.join(here, os.path.relpath(MODULES, PROGRAMS))),
                    MODULES] if MODULES else [here]
    sys.dont_write_bytecode = True
    try:
        from smcs_loader.command import run
    except ModuleNotFoundError as error:
        sys.exit(f"{error}: it belongs in {sys.path[0]}")
    return run()


if __name__ == "__main__":
    sys.exit(main())
