"""Runs commands on all cores, keeps their output under build/logs, and counts their checks.

A job fails unless its command exits with 0, whatever its output says, so that a crash or a
timeout can never be counted as a success.
"""

import os
import re
import signal
import subprocess
import sys
import time
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from pathlib import Path

ROOT = Path(__file__).resolve().parents[2]
LOGS = ROOT / "build" / "logs"
CORES = int(os.environ.get("JOBS") or os.cpu_count() or 1)
TIMEOUT_SECONDS = int(os.environ.get("TEST_TIMEOUT") or 480)
SHOWN_LINES = 120


@dataclass
class Count:
    passed: int = 0
    failed: int = 0
    skipped: int = 0


@dataclass
class Job:
    """A command.  Without `count`, which reads its output, the command is a single check."""

    name: str
    command: Sequence[str]
    count: Callable[[str], Count] | None = None
    environment: dict[str, str] = field(default_factory=dict)


def log_folder(name: str) -> Path:
    return LOGS / re.sub(r"[^\w.-]+", "_", name)[:100]


class Running:
    """A job under way, in a process group of its own so that all of it can be stopped."""

    def __init__(self, job: Job) -> None:
        self.job = job
        self.log = log_folder(job.name) / "output.log"
        self.log.parent.mkdir(parents=True, exist_ok=True)
        self.started = time.monotonic()
        with self.log.open("wb") as log:
            self.process = subprocess.Popen(
                job.command, cwd=ROOT, env=os.environ | job.environment, start_new_session=True,
                stdin=subprocess.DEVNULL, stdout=log, stderr=subprocess.STDOUT)

    def seconds(self) -> float:
        return time.monotonic() - self.started

    def stop(self) -> None:
        """Asks first, so that the job can stop its servers."""
        for request in (signal.SIGTERM, signal.SIGKILL):
            if self.process.poll() is None:
                os.killpg(self.process.pid, request)
                try:
                    self.process.wait(30)
                except subprocess.TimeoutExpired:
                    continue

    def report(self) -> Count:
        output = self.log.read_text(errors="replace")
        status = self.process.returncode
        count = self.job.count(output) if self.job.count else Count(passed=int(status == 0))
        if status != 0 or count == Count():
            count.failed = max(count.failed, 1)
        figures = ", ".join(f"{number} {word}" for word, number in vars(count).items() if number)
        print(f"{'FAIL' if count.failed else 'ok':4} {self.job.name} "
              f"({figures + '; ' if self.job.count else ''}{self.seconds():.1f} s)")
        if count.failed:
            lines = [line for line in output.splitlines()
                     if not re.match(r" *ok \d|\d+ warnings? generated", line)]
            if len(lines) > SHOWN_LINES:
                lines[SHOWN_LINES // 2:-SHOWN_LINES // 2] = ["[...]"]
            lines.append(f"Exit status {status}.  Logs: {self.log.parent.relative_to(ROOT)}/")
            print("\n".join("     " + line for line in lines))
        sys.stdout.flush()
        return count


def run_all(jobs: Sequence[Job]) -> int:
    """Runs the jobs, starting them in order; prints the totals and returns an exit status."""
    waiting = list(jobs)
    running: list[Running] = []
    counts: list[Count] = []
    endings = (signal.SIGINT, signal.SIGTERM, signal.SIGHUP)
    for ending in endings:
        signal.signal(ending, lambda number, _: sys.exit(128 + number))
    try:
        while waiting or running:
            while waiting and len(running) < CORES:
                running.append(Running(waiting.pop(0)))
            time.sleep(0.02)
            for entry in list(running):
                if entry.seconds() > TIMEOUT_SECONDS:
                    print(f"Stopping {entry.job.name} after {TIMEOUT_SECONDS} s.")
                    entry.stop()
                if entry.process.poll() is not None:
                    running.remove(entry)
                    counts.append(entry.report())
    finally:
        for ending in endings:
            signal.signal(ending, signal.SIG_IGN)
        for entry in running:
            entry.stop()
    failed = sum(count.failed for count in counts)
    if skipped := sum(count.skipped for count in counts):
        print(f"{skipped} skipped")
    print(f"{sum(count.passed for count in counts)} passed, {failed} failed")
    return int(failed > 0)


def find(*patterns: str) -> list[str]:
    """The checkout's files that match, relative to its top."""
    return sorted({str(path.relative_to(ROOT)) for pattern in patterns
                   for path in ROOT.glob(pattern)})
