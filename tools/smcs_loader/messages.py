"""What the loader says while it works: faults, warnings, and progress on a terminal."""

import sys
import time

PROGRESS_INTERVAL = 0.5  # seconds


class Fault(Exception):
    """Nothing is loaded.  The text follows the file's name."""


class Messages:
    def __init__(self, path: str) -> None:
        self.path = path
        self.stage = "checking"
        self.said: set[str] = set()
        self.shown = ""
        self.due = time.monotonic() + PROGRESS_INTERVAL

    def warn(self, text: str) -> None:
        """Each text once, although a file is read several times."""
        if text not in self.said:
            self.said.add(text)
            self.clear()
            print(f"{self.path}: warning: {text}", file=sys.stderr)

    def progress(self, share: float) -> None:
        if time.monotonic() >= self.due and sys.stderr.isatty():
            self.due = time.monotonic() + PROGRESS_INTERVAL
            self.clear()
            self.shown = f"{self.stage}: {share:.0%}"
            print(self.shown, end="", file=sys.stderr, flush=True)

    def clear(self) -> None:
        if self.shown:
            print("\r" + " " * len(self.shown) + "\r", end="", file=sys.stderr, flush=True)
            self.shown = ""


def counted(count: int, noun: str) -> str:
    return f"{count:,} {noun}{'' if count == 1 else 's'}"


def excerpt(value: object) -> str:
    text = repr(value)
    return text if len(text) <= 80 else text[:77] + "..."
