"""Runs every linter on every file of its kind, or on the files, folders and linters given.

The Makefile passes COMPILER, SERVER_CPPFLAGS, TEST_CPPFLAGS and PERL_MODULES.
"""

import os
import shlex
import sys
from pathlib import Path

from jobs import Job, find, run_all

FOLDERS = ("src", "sql", "test", "tools", "demo", "doc", ".ci")


def files(*names: str) -> list[str]:
    return find(*(f"{folder}/**/{name}" for folder in FOLDERS for name in names))


def words(variable: str) -> list[str]:
    return shlex.split(os.environ[variable])


def preprocessor_flags(path: str) -> list[str]:
    return words("SERVER_CPPFLAGS" if path.startswith("src/") else "TEST_CPPFLAGS")


def is_test(path: str) -> bool:
    """Tests and the modules beside them need no type annotations."""
    return Path(path).name.startswith(("test_", "conftest")) or path.startswith(
        ("test/oracle/", "test/sql/", "test/clients/", "test/packaging/"))


def file_command(linter: str, path: str) -> list[str]:
    if linter == "clang-tidy":
        # With assertions on, the analyzer knows what they state.
        return ["clang-tidy", "--quiet", path, "--", "-DUSE_ASSERT_CHECKING",
                *preprocessor_flags(path)]
    if linter == "compiler":
        return [*words("COMPILER"), "-Werror", "-g0", *preprocessor_flags(path),
                "-S", "-o", os.devnull, path]
    return ["perl", "-c", "-Itest/tap", "-I" + os.environ["PERL_MODULES"], path]


def main(requests: list[str]) -> int:
    def chosen(linter: str, paths: list[str]) -> list[str]:
        return [path for path in paths if not requests or linter in requests
                or any(Path(path).is_relative_to(request) for request in requests)]

    python = files("*.py")
    together = {
        "mypy": ([sys.executable, "-m", "mypy"], [path for path in python if not is_test(path)]),
        "flake8": ([sys.executable, "-m", "flake8"], python),
        "clang-format": (["clang-format", "--dry-run", "--Werror"], files("*.c", "*.h")),
        "includes": ([sys.executable, "-B", "test/scripts/includes.py"], files("*.c", "*.h")),
        "shellcheck": (["shellcheck"], files("*.sh") + [".ci/run"]),
    }
    one_by_one = {"clang-tidy": files("*.c"), "compiler": files("*.c"),
                  "perl": files("*.pl", "*.pm")}

    jobs = [Job(linter, command + chosen(linter, paths))
            for linter, (command, paths) in together.items() if chosen(linter, paths)]
    jobs += [Job(f"{linter} {path}", file_command(linter, path))
             for linter, paths in one_by_one.items() for path in chosen(linter, paths)]
    if not jobs:
        sys.exit("Nothing to check.  Name files or linters: " + ", ".join([*together, *one_by_one]))
    return run_all(jobs)


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
