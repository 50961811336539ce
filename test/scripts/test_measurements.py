"""A run of some sections of the benchmark replaces those, and no others, in the manual's page."""

import sys

from jobs import ROOT

sys.path.append(str(ROOT / "test/bench"))
from measurements import replace, split  # noqa: E402

PAGE = """# Figures

<!-- section: first -->
## One

| 1 |

<!-- section: gone -->
## Old

<!-- section: third -->
## Three
"""


def test_only_the_section_changes():
    assert replace(PAGE, "first", "## One\n\n| \\1 |\n\n", ["first", "gone", "third"]) == (
        PAGE.replace("| 1 |", "| \\1 |"))


def test_a_new_section_takes_its_place_and_an_unknown_one_stays():
    opening, sections = split(replace(PAGE, "second", "## Two", ["first", "second", "third"]))
    assert opening == "# Figures\n\n"
    assert [(name, text.split()[1]) for name, text in sections.items()] == [
        ("first", "One"), ("second", "Two"), ("third", "Three"), ("gone", "Old")]


def test_each_published_section_is_the_benchmarks_and_says_when_and_where_it_ran():
    page = (ROOT / "doc/measurements.md").read_text()
    _, sections = split(page)
    assert sections
    for name, text in sections.items():
        assert (ROOT / f"test/bench/{name}.py").exists()
        assert "\nMeasured on 20" in text and " cores of " in text, name
        assert replace(page, name, text, list(sections)) == page


def test_a_record_is_drawn_before_it_is_saved():
    import plot

    record = {"sections": {"minimal": {"results": []}},
              "series": {"minimal": [{"seconds": {1: 0.002}, "eri_seconds": 0.5}]}}
    assert plot.panels_of(record)["times"] == {"ours": [2], "theirs": [500]}
