"""tools/load.py, with real psql: an edge list as people save it gives the graph, or a message."""

import bz2
import gzip
import lzma
from decimal import Decimal

from loading import has_no_table, take_edges

CSV = 'source,target\nann,"b, c"\n"b, c",zoë\nzoë,ann\n'
NAMES = {("ann", "b, c"), ("b, c", "zoë"), ("ann", "zoë")}
SNAP = "# Undirected graph\n# FromNodeId\tToNodeId\n1\t2\n2\t30\n30\t1\n"
NUMBERS = {(1, 2), (2, 30), (1, 30)}

SAME_GRAPH = {
    "plain": (CSV, NAMES),
    "crlf": (CSV.replace("\n", "\r\n"), NAMES),
    "cr": (CSV.replace("\n", "\r"), NAMES),
    "mixed line ends": (CSV.replace("\n", "\r", 1).replace("\n", "\r\n", 1).rstrip(), NAMES),
    "bom": ("\ufeff" + CSV, NAMES),
    "utf-16": (CSV.encode("utf-16"), NAMES),
    "blanks, comments": ("# a, b\n\n" + CSV.replace("zoë\n", "zoë\n \n% x\n,\n") + "\n", NAMES),
    "spaces after commas": ('source , target\nann , "b, c" \n"b, c", zoë\n zoë,\u00a0ann\n', NAMES),
    "semicolons": ("sep=;\nsource;target;w\nann;b, c;1,5\nb, c;zoë;2,5\nzoë;ann;3\n", NAMES),
    "tabs": ("source\ttarget\nann\tb, c\nb, c\tzoë\nzoë\tann\n", NAMES),
    "spaces": ('source target\nann  "b, c"\n"b, c" zoë\nzoë\tann\n', NAMES),
    "extra columns": (
        ',note,"To",From,\n0,"x\n# y\n\n\\.",ann,"b, c"\n1,,"b, c",zoë,\n2,\\,zoë,ann\n', NAMES),
    "joined files": (CSV + "\ufeff" + CSV, NAMES),
    "empty ends": (CSV + '"ann",""\n"zoë",\n', NAMES),
    "pandas": ("source,target\n1,2.0\n2,30.0\n30,1.0\n30,\n", NUMBERS),
    "leading zeros": ("source,target\n007,7\n7,08\n", {("007", "7"), ("08", "7")}),
    "odd header": ('"a""); --",:b\n1,2\n2,30\n30,1\n', NUMBERS),
    "snap": (SNAP, NUMBERS),
    "snap, gzip": (gzip.compress(SNAP.encode()), NUMBERS),
    "snap, cr": (SNAP.replace("\n", "\r") + "\r", NUMBERS),
    "snap, spaces and weights": ("% sym\n 1  2 0.5\n2 30\n30\t1 1 99\n", NUMBERS),
    "no header": ("1, 2\n2, 30\n30, 1\n", NUMBERS),
    "networkx": ("1 2 {'a': 1, 'b': 2}\n2 30 {'a': 1, 'b': 2}\n30 1 {}\n", NUMBERS),
    "networkx, names": ("n1 n2 {'a': 1, 'b': 2}\nn2 n3 {'a': 1, 'b': 2}\n",
                        {("n1", "n2"), ("n2", "n3")}),
    "bzip2": (bz2.compress(SNAP.encode()), NUMBERS),
    "xz": (lzma.compress(SNAP.encode()), NUMBERS),
    "numpy": ("".join(f"{a:.18e} {b:.18e}\n" for a, b in NUMBERS), NUMBERS),
    "R's exponents": ('"from","to"\n7,1e+05\n100000,8\n', {(7, 100000), (8, 100000)}),
    "R's row names": ('"from" "to"\n"1" 1 2\n"2" 2 30\n"3" 30 1\n', NUMBERS),
    "R's row names in CSV": ('"","fan","idol"\n"1",1,2\n"2",2,30\n"3",30,1\n', NUMBERS),
    "pandas's own names": (",0,1\n0,1,2\n1,2,30\n2,30,1\n", NUMBERS),
    "marked header": ("#a comment here\n#Pair No\tGene A\tGene B\n7\t1\t2\n8\t2\t30\n9\t30\t1\n",
                      NUMBERS),
    "marked header, names": ("#" + CSV, NAMES),
    "names in a comment": ("# time i j\n5 1 2\n6 2 30\n9 30 1\n", NUMBERS),
    "repeated names": ("City.id|City.id|km|km\n1|2|5|5\n2|30|6|6\n30|1|7|7\n", NUMBERS),
    "long names": (f"source,target,xmin,{'é' * 40}a,{'é' * 40}b\n1,2\n2,30\n30,1\n", NUMBERS),
    "all of bigint": (f"src,dst\n{2**63 - 1},7\n7,{-2**63}\n", {(7, 2**63 - 1), (-2**63, 7)}),
    "one end is text": ("user,tag\n1,cats\n2,cats\n", {("1", "cats"), ("2", "cats")}),
    "decimal ids": ("citing,cited,year\n1.10,1.1,1999\n", {("1.1", "1.10")}),
    "codes, no header": ("K01\tK02\nK03\tK04\n", {("K01", "K02"), ("K03", "K04")}),
    "numbered names, no header": ("node1 node2\nnode3 node4\n",
                                  {("node1", "node2"), ("node3", "node4")}),
    "weights, no header": ("ann,bob,3\ncy,di,1\n", {("ann", "bob"), ("cy", "di")}),
    "ends found by their ids": ("id,giver,stars,taker\n7,1,5,2\n8,2,1,30\n9,30,4,1\n", NUMBERS),
    "times last": ("1 2 1700000000\n2 30 1700000005\n30 1 1700000009\n", NUMBERS),
    "one id space": (":START_ID(Shop),:END_ID(Shop)\n1,2\n2,30\n30,1\n", NUMBERS),
    "two id spaces": (":START_ID(Shop),:TYPE,:END_ID(Brand)\n1,SELLS,1\n2,SELLS,1\n",
                      {("Brand:1", "Shop:1"), ("Brand:1", "Shop:2")}),
}

# A file, what the warning says, and the graph.
WARNED = {
    "two separators": ("1,2,a;b\n2,30,c;d\n30,1,e;f\n", "split at commas", NUMBERS),
    "decimal commas": ("1;2;0,5\n2;30;0,5\n30;1;0,5\n", "split at semicolons", NUMBERS),
    "unusual header": ("giver,taker\nAnn,Bob\n", "taken for the header", {("Ann", "Bob")}),
    "bare row names": ("from to\n1 1 2\n2 2 30\n3 30 1\n", "row number", NUMBERS),
    "any two columns": ("1 2 30\n30 1 2\n2 30 1\n7 1 30\n", "--ends", NUMBERS | {(1, 7)}),
    "NA": (SNAP + "NA\t2\n", "(line 6 has 'NA'), and is NULL", NUMBERS),
    "NA among quoted ids": ('"from","to"\n"a","NA"\n"b",NA\n', "NULL", {("NA", "a")}),
    "NA among bare ids": ("from,to\nZA,NA\n", "loaded as an id", {("NA", "ZA")}),
    "quoted NA": ('from,to\n1,2\n1,3\n1,"NA"\n', "line 4 has 'NA'",
                  {("1", "2"), ("1", "3"), ("1", "NA")}),
    "past bigint": (f"1 2\n3 2\n{2**63} 2\n", "line 3 has",
                    {("1", "2"), ("2", "3"), ("2", str(2**63))}),
    "shortened": ("from,to\n7,1.23457E+14\n", "rounded", {(7, 123457 * 10**9)}),
    "shortened, comma": ("from;to\nx;1,23457E+14\n", "rounded", {("1,23457E+14", "x")}),
    "fifteen digits": ("from,to\n7,123456789012345000\n", "rounded", {(7, 123456789012345000)}),
    "through a float": (f"7 {2.0**60:.18e}\n", "rounded", {(7, 2**60)}),
    "two spellings": ("from,to\nzoë,a\nzoe\u0308,a\n", "'zo\\xeb' and 'zoe\\u0308'",
                      {("a", "zoë"), ("a", "zoe\u0308")}),
    "two cases": ("from,to\nAMS,CDG\nCDG,ams\n", "by case", {("AMS", "CDG"), ("CDG", "ams")}),
    "thousands": ('from,to,paid\n1,2,"1,250.5"\n', "paid is loaded as text", {(1, 2)}),
    "genes as dates": ("gene1,gene2\nTP53,2-Sep\n", "dates", {("2-Sep", "TP53")}),
}

# A file, what the message says, and options that then give NUMBERS.
QUESTIONED = {
    "time first": ("500 1 2\n520 2 30\n540 30 1\n", "--ends 2 3", ["--ends", "2", "3"]),
    "date first": ("2020-01-05,1,2\n2020-01-06,2,30\n2020-01-06,30,1\n", "holds times",
                   ["--ends", "2", "3"]),
    "row numbers": ("1,1,2\n2,2,30\n3,30,1\n", "counts the rows", ["--ends", "2", "3"]),
    "relation": ("1 knows 2\n2 likes 30\n30 knows 1\n", "--ends 1 3", ["--ends", "1", "3"]),
    "weight between": ("1 .5 2\n2 .25 30\n30 .1 1\n", "--ends 1 3", ["--ends", "1", "3"]),
    "sizes first": ("30 3\n1 2\n2 30\n30 1\n", "--skip 1", ["--skip", "1"]),
    "title": ("Friends, March\nfrom,to\n1,2\n2,30\n30,1\n", "--skip 1", ["--skip", "1"]),
    "two separators": ("x,y;1;2\nx,y;2;30\nx,y;30;1\n", "--separator",
                       ["--separator", ";", "--ends", "2", "3"]),
}

# A file, what the message says, and the options that then load it.
REFUSED = {
    "code page": (CSV.encode("cp1252"), "line 3 is not utf-8", ["--encoding", "cp1252"]),
    "text without header": (CSV.partition("\n")[2], "--no-header", ["--no-header"]),
    "comment or row": (CSV + "#cats,#dogs\n", "line 5 may be a comment", ["--comments", "#"]),
    "title": ("Friends\n" + CSV, "line 1 has only one value", ["--skip", "1"]),
    "header or edge": ("ann,bob\ncy,di\ndi,ed\n", "line 1 may be a header or an edge", None),
    "one end": (SNAP + "7\n", "line 6 lacks a second end", None),
    "empty end between tabs": ("1\t2\t5\n\t3\t6\n2\t3\t7\n", "line 2 lacks a second end", None),
    "names that have usual words": ("Jo Page,Di Key\nAl Roy,Cy Li\n", "header or an edge", None),
    "unquoted comma": (CSV + "ann,b, c\n", "line 5 has more values", None),
    "open quote": (CSV + '"ann,zoë\nann,x\n', "line 5 has a quotation mark", None),
    "empty": ("# nothing\n", "no rows", None),
    "cut short": (gzip.compress(SNAP.encode())[:-9], "ended before", None),
}


def test_same_graph(db, load):
    for name, (content, edges) in SAME_GRAPH.items():
        run = load(content)
        assert (run.returncode, run.stderr) == (0, ""), name
        assert take_edges(db, run) == edges, name


def test_refused(db, load):
    for name, (content, message, options) in REFUSED.items():
        run = load(content)
        assert run.returncode == 1 and message in run.stderr, name
        assert has_no_table(db), name
        if options:
            assert take_edges(db, load(content, *options)) == NAMES, name


def test_warned(db, load):
    for name, (content, message, edges) in WARNED.items():
        run = load(content)
        assert "warning" in run.stderr and message in run.stderr, name
        assert take_edges(db, run) == edges, name


def test_questioned(db, load):
    for name, (content, message, options) in QUESTIONED.items():
        run = load(content)
        assert run.returncode == 1 and message in run.stderr and has_no_table(db), name
        assert take_edges(db, load(content, *options)) == NUMBERS, name


def test_usual_layouts_need_no_names_in_the_build(db, load):
    for name in ("extra columns", "odd header", "marked header", "repeated names", "two id spaces",
                 "R's row names", "names in a comment"):
        content, edges = SAME_GRAPH[name]
        assert load(content).returncode == 0, name
        assert take_edges(db) == edges, name


def test_ends_by_name(db, load):
    content = "source,target,it's,Via\n5,6,1,x\n6,7,2,x\n"
    assert take_edges(db, load(content, "--ends", "it's", "via")) == {("1", "x"), ("2", "x")}
    assert "the columns are source, target, it's" in load(content, "--ends", "1", "5").stderr
    assert "two different" in load(content, "--ends", "1", "source").stderr


def test_types(db, load):
    content = ("from;to;w;p;comma;unsure;zip;note\n1;2;10.5;3e-400;1,5;1,250;01234;NA\n"
               "2;3;4;NaN;2;7;10115;x\n")
    assert "unsure is loaded as text" in load(content).stderr
    assert db.execute("TABLE edges").fetchall() == [
        (1, 2, Decimal("10.5"), Decimal("3e-400"), Decimal("1.5"), "1,250", "01234", "NA"),
        (2, 3, 4, None, 2, "7", "10115", "x")]
    db.execute("DROP TABLE edges")
    load(content, "--text")
    assert db.execute("TABLE edges").fetchone()[:4] == ("1", "2", "10.5", "3e-400")


def test_a_file_of_nodes_keeps_its_integers(db, load):
    assert "If it holds edges" in load("id,name\n1,Ann\n2,Bob\n").stdout
    assert db.execute("TABLE edges").fetchall() == [(1, "Ann"), (2, "Bob")]


def test_late_rows_decide_too(db, load):
    load("".join(f"{n} {n + 1}\n" for n in range(150000)) + "x 5 0.5\n")
    assert db.execute("SELECT count(*), max(source), sum(column_3) FROM edges").fetchone() == (
        150001, "x", Decimal("0.5"))


def test_hashtags_can_be_ids(db, load):
    assert load("source,target\n#cats,#dogs\n", "--comments", "").returncode == 0
    assert take_edges(db) == {("#cats", "#dogs")}


def test_stray_text_among_integers_is_named(db, load):
    assert "line 6 has 'n.n.'" in load(SNAP + "n.n.\t2\n").stderr
    assert ("2", "n.n.") in take_edges(db)


def test_existing_table_is_left_alone(db, load):
    assert load(SNAP).returncode == 0
    run = load(SNAP + "1\t5\n" * 50000)
    assert run.returncode != 0 and run.stderr == 'ERROR:  relation "edges" already exists\n'
    assert take_edges(db) == NUMBERS
