"""Draws the benchmark's main results: plot.py RESULTS.json PICTURE.svg (or .png)."""

import json
import math
import sys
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


def panels_of(record: Record) -> Record:
    """What each panel shows, for those whose sections were run."""
    def milliseconds(seconds: float) -> float:
        return float(f"{1000 * seconds:.3g}")

    record = json.loads(json.dumps(record))  # a running benchmark's keys are not all text yet
    panels: Record = {}
    if builds := rows(record, "building", "smcs_build"):
        panels["builds"] = {"graphs": [row["graph"] for row in builds],
                            "ours": [round(row["measured"], 3) for row in builds],
                            "theirs": [round(row["baseline"], 3) for row in builds]}
    if near := record["series"].get("near"):
        panels["near"] = {"ours": list(map(milliseconds, filter(math.isfinite, near["seconds"]))),
                          "asked": len(near["seconds"]), "scan": milliseconds(near["scan_seconds"])}
    if outcomes := record["series"].get("minimal"):
        if outcomes[0]["eri_seconds"] is not None:
            panels["times"] = {"ours": [milliseconds(each["seconds"]["1"]) for each in outcomes],
                               "theirs": [milliseconds(each["eri_seconds"]) for each in outcomes]}
        default, more = (rows(record, "minimal", f"total size, effort {n}") for n in (1, 5))
        panels["sizes"] = {"graphs": [row["graph"] for row in default],
                           "default": [round(row["figure"], 3) for row in default],
                           "more": [round(row["figure"], 3) for row in more]}
    return panels


def draw_builds(axes: Axes, builds: Record) -> None:
    bars(axes, builds["graphs"],
         [("smcs_build", OURS, builds["ours"]), ("CREATE INDEX", THEIRS, builds["theirs"])])
    axes.set(title="Building", xlabel="seconds")


def draw_near(axes: Axes, near: Record) -> None:
    shares = [100 * (rank + 1) / near["asked"] for rank in range(len(near["ours"]))]
    axes.step(near["ours"], shares, where="post", color=OURS, label="smcs_minimal")
    axes.axvline(near["scan"], color=THEIRS, linewidth=1, label="one table scan")
    axes.legend(frameon=False, loc="upper left")
    axes.set(title="Near queries on the power-law graph", xscale="log", xlabel="ms",
             ylabel="queries answered, %")


def draw_times(axes: Axes, times: Record) -> None:
    ours, theirs = times["ours"], times["theirs"]
    axes.scatter(theirs, ours, s=9, color=OURS, alpha=0.6, linewidths=0)
    span = [min(ours), max(theirs + ours)]
    axes.plot(span, span, color=THEIRS, linewidth=1, label="equal time")
    axes.legend(frameon=False, loc="upper left")
    axes.set(title="Time of each query", xscale="log", yscale="log",
             xlabel="stand-alone ER-I, ms", ylabel="smcs_minimal through SQL, ms")


def draw_sizes(axes: Axes, sizes: Record) -> None:
    bars(axes, sizes["graphs"],
         [("default", OURS, sizes["default"]), ("effort => 5", SECOND, sizes["more"])])
    axes.axvline(1, color=THEIRS, linewidth=1, zorder=0)
    axes.set(title="Size of minimal answers", xlabel="total size / ER-I's")


PAINTERS = {"builds": draw_builds, "near": draw_near, "times": draw_times, "sizes": draw_sizes}


def draw(panels: Record, picture: Path) -> None:
    picture.unlink(missing_ok=True)
    if not panels:
        return
    with matplotlib.rc_context({"font.size": 9, "svg.fonttype": "none", "svg.hashsalt": "smcs",
                                "axes.spines.top": False, "axes.spines.right": False}):
        height = math.ceil(len(panels) / 2)
        figure = Figure(figsize=(10, 3.5 * height), layout="constrained")
        for place, name in enumerate(filter(panels.__contains__, PAINTERS), 1):
            PAINTERS[name](figure.add_subplot(height, min(2, len(panels)), place), panels[name])
        figure.savefig(picture, dpi=110, metadata={"Date": None})


def redraw(panels: Record, picture: Path) -> None:
    """Replaces some panels of a picture.  A file beside it keeps what all of them show."""
    kept = picture.with_suffix(".json")
    panels = json.loads(kept.read_text()) | panels
    kept.write_text(json.dumps(panels) + "\n")
    draw(panels, picture)


if __name__ == "__main__":
    if len(sys.argv) != 3:
        sys.exit(__doc__)
    draw(panels_of(json.loads(Path(sys.argv[1]).read_text())), Path(sys.argv[2]))
