"""Draws the benchmark's main results: plot.py RESULTS.json PICTURE.svg (or .png)."""

import json
import math
import sys
from collections.abc import Callable
from pathlib import Path
from typing import Any

import matplotlib
from matplotlib.axes import Axes
from matplotlib.figure import Figure

Record = dict[str, Any]
OURS, THEIRS, SECOND = "#1b6ca8", "#9a9a9a", "#7fb9df"


def rows(record: Record, section: str, what: str) -> list[Record]:
    results = record["sections"].get(section, {}).get("results", [])
    return [row for row in results if row["what"] == what]


def bars(axes: Axes, labels: list[str], groups: list[tuple[str, str, list[float]]]) -> None:
    """A bar for each label from each group, which has a name, a colour and its values."""
    height = 0.8 / len(groups)
    for index, (name, colour, values) in enumerate(groups):
        places = [place - 0.4 + height * (index + 0.5) for place in range(len(labels))]
        axes.bar_label(axes.barh(places, values, height, label=name, color=colour), fmt="%.2f",
                       padding=2, fontsize=8)
    axes.set_yticks(range(len(labels)), labels)
    axes.set_ylim(len(labels) - 0.5, -1.2)
    axes.margins(x=0.15)
    axes.legend(frameon=False, ncol=len(groups), loc="upper left", borderaxespad=0)


def draw_builds(axes: Axes, record: Record) -> None:
    builds = rows(record, "building", "smcs_build")
    bars(axes, [row["graph"] for row in builds],
         [("smcs_build", OURS, [row["measured"] for row in builds]),
          ("CREATE INDEX", THEIRS, [row["baseline"] for row in builds])])
    axes.set(title="Building", xlabel="seconds")


def draw_sizes(axes: Axes, record: Record) -> None:
    default, more = (rows(record, "minimal", f"total size, effort {effort}") for effort in (1, 5))
    bars(axes, [row["graph"] for row in default],
         [("default", OURS, [row["figure"] for row in default]),
          ("effort => 5", SECOND, [row["figure"] for row in more])])
    axes.axvline(1, color=THEIRS, linewidth=1, zorder=0)
    axes.set(title="Size of minimal answers", xlabel="total size / ER-I's")


def draw_times(axes: Axes, record: Record) -> None:
    outcomes = record["series"]["minimal"]
    theirs = [1000 * outcome["eri_seconds"] for outcome in outcomes]
    ours = [1000 * outcome["seconds"]["1"] for outcome in outcomes]
    axes.scatter(theirs, ours, s=9, color=OURS, alpha=0.6, linewidths=0)
    span = [min(ours), max(theirs + ours)]
    axes.plot(span, span, color=THEIRS, linewidth=1, label="equal time")
    axes.legend(frameon=False, loc="upper left")
    axes.set(title="Time of each query", xscale="log", yscale="log",
             xlabel="stand-alone ER-I, ms", ylabel="smcs_minimal through SQL, ms")


def draw_near(axes: Axes, record: Record) -> None:
    near = record["series"]["near"]
    timings = [1000 * seconds for seconds in near["seconds"] if math.isfinite(seconds)]
    shares = [100 * (rank + 1) / len(near["seconds"]) for rank in range(len(timings))]
    axes.step(timings, shares, where="post", color=OURS, label="smcs_minimal")
    axes.axvline(1000 * near["scan_seconds"], color=THEIRS, linewidth=1, label="one table scan")
    axes.legend(frameon=False, loc="upper left")
    axes.set(title="Near queries on the power-law graph", xscale="log", xlabel="ms",
             ylabel="queries answered, %")


def draw(results: Path, picture: Path) -> None:
    """Draws the panels whose sections were run, if any were."""
    record = json.loads(results.read_text())
    outcomes = record["series"].get("minimal")
    candidates: list[tuple[Callable[[Axes, Record], None], object]] = [
        (draw_builds, rows(record, "building", "smcs_build")),
        (draw_near, record["series"].get("near")),
        (draw_times, outcomes and outcomes[0]["eri_seconds"] is not None),
        (draw_sizes, outcomes)]
    panels = [panel for panel, available in candidates if available]
    picture.unlink(missing_ok=True)
    if not panels:
        return
    with matplotlib.rc_context({"font.size": 9, "svg.fonttype": "none", "svg.hashsalt": "smcs",
                                "axes.spines.top": False, "axes.spines.right": False}):
        height = math.ceil(len(panels) / 2)
        figure = Figure(figsize=(10, 3.5 * height), layout="constrained")
        for place, panel in enumerate(panels, 1):
            panel(figure.add_subplot(height, min(2, len(panels)), place), record)
        figure.savefig(picture, dpi=110, metadata={"Date": None})


if __name__ == "__main__":
    if len(sys.argv) != 3:
        sys.exit(__doc__)
    draw(Path(sys.argv[1]), Path(sys.argv[2]))
