"""Runs the benchmark against the cluster of tools/sandbox.sh: make bench BENCH="OPTIONS".

Prints Markdown, and saves it with the figures as JSON and a plot.  A missed target is reported;
only a wrong answer or an error makes the exit status non-zero.  With --publish, each section that
ran well also replaces its part of doc/measurements.md, and its panels of the manual's plot.
"""

import argparse
import dataclasses
import importlib
import json
import os
import re
import signal
import sys
import time
import traceback
from pathlib import Path
from types import ModuleType
from typing import Any

import measurements
import plot
import report
from harness import ROOT, Bench, Result, Table, progress

PAGE = ROOT / "doc" / "measurements.md"
PICTURE = ROOT / "doc" / "images" / "performance.svg"


def find_sections() -> dict[str, ModuleType]:
    modules = [importlib.import_module(path.stem)
               for path in sorted(Path(__file__).parent.glob("*.py")) if path.stem != "run"]
    modules.sort(key=lambda module: int(getattr(module, "ORDER", 50)))
    return {module.__name__: module for module in modules if hasattr(module, "run")}


def existing_path(text: str) -> Path:
    if not Path(text).exists():
        raise argparse.ArgumentTypeError(f"there is no {text}")
    return Path(text).resolve()


def parse_options(sections: list[str]) -> argparse.Namespace:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("sections", nargs="*", help="default: all of " + ", ".join(sections))
    parser.add_argument("--graphs", type=existing_path, help="a folder of real graphs")
    parser.add_argument("--truth", type=existing_path, help="a folder of known communities")
    parser.add_argument("--yardstick", type=existing_path, help="the stand-alone ER-I program")
    parser.add_argument("--peer", type=existing_path, help="ECo-Decompose's program")
    parser.add_argument("--quick", action="store_true", help="small graphs and few queries")
    parser.add_argument("--huge", action="store_true", help="also build 100 million edges")
    parser.add_argument("--only", type=lambda text: text.split(","), default=[], metavar="NAMES",
                        help="where a section goes through graphs, only these; with commas")
    parser.add_argument("--repeats", type=int, default=3)
    parser.add_argument("--output", type=Path, default=ROOT / "build" / "bench-results")
    parser.add_argument("--publish", action="store_true", help="also rewrite doc/measurements.md")
    options = parser.parse_intermixed_args()
    if options.publish and options.quick:
        parser.error("figures at the quick scale are not for publishing")
    if unknown := set(options.sections) - set(sections):
        parser.error(f"no section is called {min(unknown)}; there are {', '.join(sections)}")
    return options


def describe_machine(bench: Bench) -> str:
    model = re.search(r"model name\s*: (.*)", Path("/proc/cpuinfo").read_text())
    memory = os.sysconf("SC_PAGE_SIZE") * os.sysconf("SC_PHYS_PAGES") / 2**30
    return (f"{os.cpu_count()} cores of {model[1] if model else os.uname().machine}, "
            f"{memory:.0f} GiB; PostgreSQL {bench.value('SHOW server_version')} with default "
            f"settings; medians of {bench.repeats}{'; quick scale' if bench.quick else ''}.")


def describe_run(bench: Bench, name: str, options: argparse.Namespace) -> str:
    """When, where and how a section ran.  Paths are left out, since they are this machine's."""
    words = [name]
    for option, value in vars(options).items():
        if value and option not in ("sections", "repeats", "output", "publish"):
            words.append("--" + option.replace("_", "-"))
            if isinstance(value, Path):
                words.append("FOLDER" if value.is_dir() else "PROGRAM")
            elif value is not True:
                words.append(",".join(value) if isinstance(value, list) else str(value))
    version = bench.value("SELECT extversion FROM pg_extension WHERE extname = 'smcs'")
    return (f"Measured on {time.strftime('%Y-%m-%d')} with smcs {version}, by "
            f"`make bench BENCH=\"{' '.join(words)}\"`:\n{describe_machine(bench)}")


def run_section(bench: Bench, module: ModuleType) -> tuple[list[Result | Table], dict[str, Any]]:
    """Its rows, and its record.  An error ends this section alone, which keeps the rows it had."""
    items: list[Result | Table] = []
    error = ""
    start = time.monotonic()
    progress(module.__name__)
    try:
        for item in module.run(bench):
            items.append(item)
    except Exception as exception:
        traceback.print_exc()
        error = f"Stopped by an error: {exception}"
        time.sleep(5)  # the server may be recovering from a crash
        bench.reconnect()
    return items, {
        "results": [dataclasses.asdict(row) | {"figure": row.figure, "verdict": row.verdict}
                    for row in items if isinstance(row, Result)],
        "tables": [dataclasses.asdict(item) for item in items if isinstance(item, Table)],
        "error": error,
        "seconds": time.monotonic() - start,
    }


def publish(name: str, text: str, order: list[str], panels: dict[str, Any]) -> None:
    page = PAGE.read_text()
    before = measurements.split(page)[1].get(name, "")
    if measurements.count_rows(text) < measurements.count_rows(before):
        progress(f"{name} now has fewer rows in {PAGE.name}: is an option missing?")
    PAGE.write_text(measurements.replace(page, name, text, order))
    if panels:
        plot.redraw(panels, PICTURE)


def main() -> int:
    signal.signal(signal.SIGINT, signal.SIG_DFL)  # also while libpq waits
    modules = find_sections()
    options = parse_options(list(modules))
    bench = Bench(options.graphs, options.yardstick, options.peer, options.quick, options.huge,
                  options.repeats, options.only, options.truth)
    sections: dict[str, dict[str, Any]] = {}
    record = {"machine": describe_machine(bench), "sections": sections, "series": bench.series}
    text = f"{record['machine']}\n\n"
    print(text, end="", flush=True)
    options.output.mkdir(parents=True, exist_ok=True)
    for name, module in modules.items():
        if options.sections and name not in options.sections:
            continue
        drawn = plot.panels_of(record)
        items, section = run_section(bench, module)
        sections[name] = section
        if items or section["error"]:
            shown = report.section(str(module.__doc__), items, section["error"], with_targets=True)
            print(shown, end="", flush=True)
            text += shown
        (options.output / "results.md").write_text(text)
        (options.output / "results.json").write_text(json.dumps(record, indent=1))
        if options.publish and items and not section["error"] and not any(
                row["verdict"] == "WRONG" for row in section["results"]):
            stamp = describe_run(bench, name, options)
            publish(name, report.section(str(module.__doc__), items, stamp, with_targets=False),
                    list(modules),
                    {key: panel for key, panel in plot.panels_of(record).items()
                     if key not in drawn})
    for picture in ("performance.svg", "performance.png"):
        plot.draw(plot.panels_of(record), options.output / picture)

    verdicts = [row["verdict"] for section in sections.values() for row in section["results"]]
    errors = sum(bool(section["error"]) for section in sections.values())
    print(f"{verdicts.count('met')} met, {verdicts.count('missed')} missed, "
          f"{verdicts.count('WRONG')} wrong, {errors} errors.  Saved in {options.output}.")
    return int(errors > 0 or "WRONG" in verdicts)


if __name__ == "__main__":
    sys.exit(main())
