"""Builds what the chosen tests need and runs them: all, or the suites, files and names given.

Every job that needs a server gets a throw-away one of its own from sandbox.sh.
"""

import re
import shutil
import subprocess
import sys
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path

from jobs import CORES, ROOT, Count, Job, find, log_folder, run_all


def count_tap(output: str) -> Count:
    count = Count()
    results = re.findall(r"^(not )?ok\b(.*)$", output, re.MULTILINE)
    for failed, description in results:
        if re.search(r"# (skip|todo)", description, re.IGNORECASE):
            count.skipped += 1
        elif failed:
            count.failed += 1
        else:
            count.passed += 1
    plan = re.search(r"^1\.\.(\d+)( # skip)?", output, re.MULTILINE | re.IGNORECASE)
    if plan is None or int(plan[1]) != len(results):
        count.failed = max(count.failed, 1)
    elif plan[2]:
        count.skipped += 1
    return count


def count_pytest(output: str) -> Count:
    summaries = re.findall(r"^\d+ \w+.* in [\d.]+s.*$", output, re.MULTILINE) or [""]

    def total(words: str) -> int:
        return sum(map(int, re.findall(rf"(\d+) (?:{words})", summaries[-1])))

    return Count(total("passed"), total("failed|error"), total("skipped|xfailed"))


def count_regress(output: str) -> Count:
    """pg_regress reports in TAP from PostgreSQL 16 on."""
    verdicts = re.findall(r"^test \S+ +\.\.\. (ok|FAILED)", output, re.MULTILINE)
    if not verdicts:
        return count_tap(output)
    return Count(verdicts.count("ok"), verdicts.count("FAILED"))


def sandbox(name: str, *arguments: str) -> list[str]:
    shutil.rmtree(log_folder(name), ignore_errors=True)
    return ["tools/sandbox.sh", "--logs", str(log_folder(name)), *arguments]


def pytest(path: str) -> list[str]:
    return [sys.executable, "-B", "-m", "pytest", path]


def program(source: str) -> str:
    return "build/" + source.removeprefix("test/").removesuffix(".c")


def unit_jobs(paths: list[str]) -> list[Job]:
    stack_traces = {"UBSAN_OPTIONS": "print_stacktrace=1"}
    return [Job(path, [program(path)], count_tap, stack_traces) for path in paths]


def serverless_jobs(paths: list[str]) -> list[Job]:
    return [Job(path, pytest(path), count_pytest) for path in paths]


def sql_jobs(paths: list[str]) -> list[Job]:
    return [Job(path, sandbox(path, *pytest(path)), count_pytest) for path in paths]


def client_jobs(paths: list[str]) -> list[Job]:
    return [Job(path, sandbox(path, "--loopback", *pytest(path)), count_pytest) for path in paths]


def tap_jobs(paths: list[str]) -> list[Job]:
    return [Job(path, sandbox(path, "--tap", "perl", path), count_tap) for path in paths]


def tap_targets(paths: list[str]) -> list[str]:
    needs_older = any("use SmcsOlder" in (ROOT / path).read_text() for path in paths)
    return ["all", "older-builds"] if needs_older else ["all"]


def regress_jobs(paths: list[str]) -> list[Job]:
    """One job, since the tests share a database as they do under make installcheck."""
    suite = "isolation" if paths[0].endswith(".spec") else "regress"
    names = [Path(path).stem for path in paths]
    return [Job(suite, sandbox(suite, "test/scripts/regress.sh", suite, *names), count_regress)]


@dataclass
class Suite:
    pattern: str
    jobs: Callable[[list[str]], list[Job]]
    make_targets: Callable[[list[str]], list[str]] = lambda paths: ["all"]


# The suites with the longest jobs come first, so that no core waits at the end.
SUITES = {
    "packaging": Suite("test/packaging/test_*.py", serverless_jobs),
    "tap": Suite("test/tap/*.pl", tap_jobs, tap_targets),
    "sql": Suite("test/sql/test_*.py", sql_jobs),
    "oracle": Suite("test/oracle/test_*.py", serverless_jobs, lambda paths: ["oracle-programs"]),
    "regress": Suite("sql/*.sql", regress_jobs),
    "isolation": Suite("test/isolation/specs/*.spec", regress_jobs),
    "clients": Suite("test/clients/test_*.py", client_jobs),
    "unit": Suite("test/unit/test_*.c", unit_jobs, lambda paths: list(map(program, paths))),
    "scripts": Suite("test/scripts/test_*.py", serverless_jobs),
}


def choose(request: str) -> list[tuple[str, str]]:
    """The suites and paths that a request means: a suite, a path, a file's stem, or PATH::TEST."""
    wanted, separator, test = request.partition("::")
    chosen = [(name, path + separator + test)
              for name, suite in SUITES.items() for path in find(suite.pattern)
              if wanted in (name, path, Path(path).stem)]
    if not chosen and request not in SUITES:
        sys.exit(f"No test is called {request}.  Name a file or one of: {', '.join(SUITES)}.")
    return chosen


def main(requests: list[str]) -> int:
    chosen: dict[str, list[str]] = {}
    for name, path in dict.fromkeys(pair for request in requests for pair in choose(request)):
        chosen.setdefault(name, []).append(path)
    if not chosen:
        sys.exit("There are no such tests.")
    targets = [target for name in chosen for target in SUITES[name].make_targets(chosen[name])]
    if subprocess.run(["make", "-s", f"-j{CORES}", *dict.fromkeys(targets)], cwd=ROOT).returncode:
        sys.exit("The build failed.")
    return run_all([job for name in chosen for job in SUITES[name].jobs(chosen[name])])


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:] or list(SUITES)))
