"""Turns results into Markdown."""

import math
from collections.abc import Sequence

from harness import Result, Table


def number(value: str | int | float) -> str:
    """Three significant digits, and never an exponent."""
    if isinstance(value, str):
        return value
    if not math.isfinite(value):
        return "timeout" if math.isinf(value) else ""
    if value == int(value):
        return f"{int(value):,}"
    return f"{value:,.{max(0, 2 - math.floor(math.log10(abs(value))))}f}"


def quantity(value: float, unit: str) -> str:
    if unit == "s" and value < 1:
        value, unit = value * 1000, "ms"
    return f"{number(value)} {unit}".strip() if math.isfinite(value) else number(value)


def ratio(value: float) -> str:
    return f"1/{number(round(1 / value, 1))}" if 0 < value < 0.25 else number(value)


def results_table(results: Sequence[Result], with_targets: bool) -> Table:
    table = Table("", ["what", "graph", "measured", "against", "ratio", "target", "verdict"])
    for result in results:
        bounds = [sign + (quantity(bound, result.unit) if result.baseline is None else ratio(bound))
                  for sign, bound in (("≥ ", result.at_least), ("≤ ", result.at_most))
                  if bound is not None]
        comparison = [result.against, ""] if result.baseline is None else [
            f"{result.against}: {quantity(result.baseline, result.unit)}", ratio(result.figure)]
        table.rows.append([result.what, result.graph, quantity(result.measured, result.unit),
                           *comparison, ", ".join(bounds), result.verdict])
    return table if with_targets else Table("", table.columns[:-2], [r[:-2] for r in table.rows])


def markdown(table: Table) -> str:
    lines = [table.columns, ["---"] * len(table.columns), *table.rows]
    text = "".join("| " + " | ".join(map(number, line)) + " |\n" for line in lines)
    return f"{table.title}\n\n{text}" if table.title else text


def section(docstring: str, items: Sequence[Result | Table], ending: str,
            with_targets: bool) -> str:
    """The title and the method, the results as one table, the other tables, and the ending."""
    title, _, method = docstring.partition("\n")
    results = [item for item in items if isinstance(item, Result)]
    tables = [results_table(results, with_targets)] if results else []
    tables += [item for item in items if isinstance(item, Table)]
    paragraphs = [f"## {title.rstrip('.')}", method, *map(markdown, tables), ending]
    return "".join(text.strip() + "\n\n" for text in paragraphs if text.strip())
