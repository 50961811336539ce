"""The columns of realistic tables are found, and those that 0.1.0 read rightly are kept."""

import itertools
import re

from headers import columns_taken, parse, read_list

STYLES = [
    "_".join,
    "".join,
    lambda words: "_".join(words).upper(),
    lambda words: " ".join(words).title(),
    lambda words: "-".join(words),
    lambda words: words[0] + "".join(word.title() for word in words[1:]),
    lambda words: "".join(word.title() for word in words),
]


def misread(db, headers):
    return {header.text: taken for header in headers
            if (taken := columns_taken(db, header)) != header.ends}


def test_list(db):
    rows = read_list()
    assert all(header.ends for header, old in rows if old == "right")
    assert misread(db, [header for header, _ in rows]) == {}


def test_case_styles(db):
    tables = ["*user id, *friend id, created by>users, updated by>users",
              "*from account, *to account, from year, to year",
              "*sender id, *receiver id, old status id>groups, new status id>groups",
              "row id, *person 1 id, *person 2 id", "*src ip, src port, *dst ip, dst port"]
    assert misread(db, [
        parse(re.sub(r"(?<![>\w])\w+( \w+)+", lambda name, style=style: style(name[0].split()),
                     text))
        for text, style in itertools.product(tables, STYLES)]) == {}


def test_bookkeeping_beside_a_pair_changes_nothing(db):
    extra = ", made_up, inserted_by>users, changed_by>users, from_month, to_month"
    assert misread(db, [parse(header.text + extra) for header, _ in read_list()[::3]
                        if header.ends and len(header.definitions) > 2]) == {}


def test_widest_table(db):
    names = [f"from_user_{number}_id, to_user_{number}_id" for number in range(799)]
    header = parse(", ".join(["*source, *target", *names]))
    assert columns_taken(db, header) == ("source", "target")
    keys = [f"x{number}_>users" for number in range(60)]
    assert columns_taken(db, parse(", ".join([*keys, "*src, *dst"]))) == ("src", "dst")
