"""The include check passes what goes one way and names what doesn't."""

from includes import faults


def test_downward_includes_pass():
    assert list(faults({"api/a.c": '#include "api/a.h"\n#include "graph/b.h"\n',
                        "store/c.c": '#include "utils/rel.h"\n'})) == []


def test_upward_and_sideways_includes_fail():
    assert list(faults({"graph/a.c": '#include "index/b.h"\n',
                        "friendly/c.h": '#include "minimal/paper/d.h"\n'})) == [
        "src/graph/a.c: graph must not include index/b.h",
        "src/friendly/c.h: friendly must not include minimal/paper/d.h"]


def test_a_circle_through_headers_fails():
    fault, = faults({"api/a.c": '#include "api/b.h"\n', "api/b.h": '#include "api/a.h"\n'})
    assert "circle" in fault and "api/a" in fault and "api/b" in fault


def test_a_new_folder_must_be_listed():
    assert "not listed" in next(faults({"misc/a.c": ""}))
