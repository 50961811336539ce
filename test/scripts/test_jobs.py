"""The totals that the runner prints are real, and no kind of failure passes for a success."""

import subprocess
import sys
from pathlib import Path

import pytest

from jobs import Count
from run_tests import count_pytest, count_regress, count_tap


@pytest.mark.parametrize("output, expected", [
    ("ok 1 - a\nnot ok 2 - b\nok 3 # skip c\n1..3\n", Count(1, 1, 1)),
    ("ok 1 - died before its plan\n", Count(1, 1)),
    ("1..2\nok 1\n", Count(1, 1)),
    ("1..0 # SKIP no reason to run\n", Count(skipped=1)),
])
def test_tap(output, expected):
    assert count_tap(output) == expected


def test_pytest():
    output = "..F\n1 failed, 12 passed, 3 skipped, 2 errors in 0.52s\n"
    assert count_pytest(output) == Count(12, 3, 3)
    assert count_pytest("no tests ran in 0.01s\n") == Count()


def test_regress():
    output = "test build     ... ok      9 ms\ntest errors    ... FAILED   3 ms\n"
    assert count_regress(output) == Count(1, 1)
    output = "ok 1         - build    9 ms\nnot ok 2     - errors   3 ms\n1..2\n"
    assert count_regress(output) == Count(1, 1)


@pytest.mark.parametrize("script, totals, status", [
    ("echo ok 1; echo 1..1", "1 passed, 0 failed", 0),
    ("echo ok 1; echo 1..1; exit 3", "1 passed, 1 failed", 1),
    ("echo not ok 1; echo 1..1", "0 passed, 1 failed", 1),
    ("echo 1..0", "0 passed, 1 failed", 1),
    ("echo ok 1; echo 1..1; exec sleep 60", "1 passed, 1 failed", 1),
])
def test_totals(script, totals, status):
    runner = ("import sys, jobs, run_tests; jobs.TIMEOUT_SECONDS = 2; sys.exit(jobs.run_all("
              "[jobs.Job('trial', ['sh', '-c', sys.argv[1]], run_tests.count_tap)]))")
    result = subprocess.run([sys.executable, "-B", "-c", runner, script], text=True,
                            cwd=Path(__file__).parent, capture_output=True)
    assert (result.stdout.splitlines()[-1], result.returncode) == (totals, status)
