"""What is always true of smcs_community and smcs_fringe, with connectivity from igraph."""

import itertools
import random
import uuid
from collections import Counter

import igraph
import pytest
from psycopg.errors import InvalidParameterValue

from operations import messages_of, rows, value

CALL = "SELECT * FROM smcs_community(%s, %s::{0}[], %s, %s, %s, %s::{0}[])"


def load(db, edges, table="edges", kind="bigint"):
    db.execute(f"CREATE TABLE {table} (source {kind}, target {kind})")
    insert(db, table, edges)
    db.execute(f"SELECT smcs_build('{table}')")


def insert(db, table, edges):
    with db.cursor().copy(f"COPY {table} FROM STDIN") as copy:
        for edge in edges:
            copy.write_row(edge)


def ask(db, query, min_size=None, max_size=None, k=None, avoid=None, table="edges", kind="bigint"):
    return rows(db, CALL.format(kind), [table, query, min_size, max_size, k, avoid])


def connectivity(graph):
    """By Stoer and Wagner's method, unless the least degree or a bridge tells at once."""
    if not graph.is_connected():
        return 0
    if graph.bridges():
        return 1
    return 2 if min(graph.degree()) == 2 else int(graph.mincut_value())


def largest_group(graph, query, k, avoid):
    """The size of the query's k-edge-connected component, found by cutting; or 0."""
    graph = graph.copy()
    graph.vs["name"] = range(graph.vcount())
    graph.delete_vertices(avoid)
    while graph.vcount() > 1:
        cut = graph.mincut()
        if cut.value >= k:
            return graph.vcount()
        sides = [side for side in cut.partition if set(query) <= set(graph.vs[side]["name"])]
        if not sides:
            break
        graph = graph.induced_subgraph(sides[0])
    return 0


def check(graph, answer, query, min_size=None, max_size=None, k=None, avoid=None):
    nodes, connectivities, degrees, flags, ranks = map(list, zip(*answer))
    inside = graph.induced_subgraph(nodes)
    assert nodes == sorted(set(nodes))
    assert {node for node, flag in zip(nodes, flags) if flag} == set(query)
    assert set(connectivities) == {connectivity(inside)} and connectivities[0] >= (k or 1)
    assert degrees == inside.degree()
    assert sorted(ranks) == list(range(1, len(nodes) + 1))
    assert [rank <= len(set(query)) for rank in ranks] == flags
    assert (min_size or 2) <= len(nodes) <= (max_size or len(nodes))
    assert not set(nodes) & set(avoid or ())


def small_graph(rng):
    """Shapes full of ties and of small cuts, a few of them loosely joined."""
    random.seed(rng.random())  # igraph draws from it
    size = rng.randint(4, 14)
    shapes = [lambda: igraph.Graph.Erdos_Renyi(size, rng.uniform(0.3, 1)),
              lambda: igraph.Graph.Full_Bipartite(rng.randint(1, 5), size),
              lambda: igraph.Graph.Lattice([rng.randint(3, 5), 4], circular=rng.random() < 0.5),
              lambda: igraph.Graph.Lattice([2 * size], nei=rng.randint(1, 3)),
              lambda: igraph.Graph.Barabasi(2 * size, rng.randint(1, 4))]
    graph = igraph.disjoint_union([rng.choice(shapes)() for _ in range(rng.randint(1, 4))])
    graph.add_edges([rng.sample(range(graph.vcount()), 2) for _ in range(rng.randint(0, 12))])
    return graph.simplify().permute_vertices(rng.sample(range(graph.vcount()), graph.vcount()))


def draw_options(rng, graph):
    nodes = rng.sample(range(graph.vcount()), 4)
    count = rng.randint(1, 3)
    low, high = sorted(rng.choices(range(1, graph.vcount() + 2), k=2))
    options = {"min_size": low, "max_size": high, "k": rng.randint(1, 4), "avoid": nodes[count:]}
    return nodes[:count], {name: option for name, option in options.items() if rng.random() < 0.35}


def test_every_promise_on_small_graphs(db):
    rng = random.Random(1)
    messages = messages_of(db)
    seen = Counter()
    for number in range(120):
        graph = small_graph(rng)
        load(db, graph.get_edgelist(), table := f"edges_{number}")
        for _ in range(25):
            query, options = draw_options(rng, graph)
            messages.clear()
            answer = ask(db, query, **options, table=table)
            k, low, high = options.get("k", 1), options.get("min_size", 2), options.get("max_size")
            if answer:
                check(graph, answer, query, **options)
                seen["found", *sorted(options)] += 1
                continue
            assert [text for text in messages if " in avoid is in no edge" not in text
                    and " in avoid are in no edge" not in text], (query, options)
            largest = largest_group(graph, query, k, options.get("avoid", []))
            if largest >= low:
                assert high and high < largest, (query, options)
                assert k > 1 or len(query) > 1 or high == 1, (query, options)
            seen["none", largest >= low] += 1
    assert len(seen) == 2**4 + 2 and min(seen.values()) >= 3, seen


def hubs():
    """Three hubs share 20,000 leaves, a few of which form cliques."""
    edges = [(hub, leaf) for leaf in range(3, 20003) for hub in range(3) if leaf % 7 != hub]
    for first in range(100, 20000, 1000):
        edges += itertools.combinations(range(first, first + 6), 2)
    return igraph.Graph(edges)


def seeded(make, *arguments):
    random.seed(1)
    return make(*arguments).simplify()


LARGE = {
    "hubs": (hubs, 2),
    "star": (lambda: igraph.Graph.Star(50000), 1),
    "ring": (lambda: igraph.Graph.Ring(5000), 2),
    "mesh": (lambda: igraph.Graph.Lattice([45, 45], circular=False), 2),
    "torus": (lambda: igraph.Graph.Lattice([20, 25]), 4),
    "bipartite": (lambda: seeded(igraph.Graph.Random_Bipartite, 1200, 150, 0.1), 3),
    "power law": (lambda: seeded(igraph.Graph.Barabasi, 20000, 3), 3),
}


def large_questions(graph, k):
    """Nodes 0 and 1 are the hubs, where there are any, and nodes drawn at random are far apart."""
    rng = random.Random(2)
    nodes = rng.sample(range(2, graph.vcount()), min(1000, graph.vcount() // 2))
    yield from (([0], {}), ([0, 1], {}), (nodes[:1], {}), (nodes[:3], {}), ([0, nodes[0]], {}))
    yield from ((nodes[:1], {"k": k}), (nodes[:4], {"k": k}), (nodes, {}))
    yield nodes[:1], {"min_size": 333, "max_size": 333}
    yield nodes[:1], {"min_size": 300, "k": k}
    yield nodes[:2], {"avoid": nodes[2:3]}


@pytest.mark.parametrize("shape", LARGE)
def test_large_shapes(db, shape):
    make, k = LARGE[shape]
    graph = make()
    load(db, graph.get_edgelist())
    for query, options in large_questions(graph, k):
        answer = ask(db, query, **options)
        assert answer, (query[:4], options)
        check(graph, answer, query, **options)


def load_with_pending_changes(db, graph, rng):
    """The index is built on other edges and nodes, so its numbers and hierarchy are others too."""
    edges = [edge[::rng.choice((1, -1))] for edge in graph.get_edgelist()]
    rng.shuffle(edges)
    late = set(rng.sample(range(3, graph.vcount()), 6))
    added = {edge for edge in edges if late & set(edge)} | set(edges[:20])
    clique = rng.sample(sorted(set(range(graph.vcount())) - late), 8) + [-1]
    extra = [edge for edge in itertools.combinations(clique, 2)
             if -1 in edge or not graph.are_connected(*edge)]
    load(db, [edge for edge in edges if edge not in added] + extra, "changed")
    insert(db, "changed", added)
    for edge in extra:
        db.execute("DELETE FROM changed WHERE (source, target) = (%s, %s)", edge)
    assert value(db, "SELECT state FROM smcs_indexes WHERE edges_table = 'changed'::regclass") \
        == "pending"
    return sorted(late)


@pytest.mark.parametrize("shape", LARGE)
def test_the_same_rows_whatever_the_history(db, shape):
    make, k = LARGE[shape]
    graph = make()
    load(db, graph.get_edgelist())
    late = load_with_pending_changes(db, graph, random.Random(3))
    near = [graph.neighbors(node)[-1] for node in late]
    for query, options in [*large_questions(graph, k), (late, {}), (near, {"k": k}),
                           *(([node], {}) for node in late + near)]:
        assert ask(db, query, **options, table="changed") == ask(db, query, **options)
    for nodes in (late, near):
        assert rows(db, "SELECT * FROM smcs_fringe('changed', %s)", [nodes]) \
            == rows(db, "SELECT * FROM smcs_fringe('edges', %s)", [nodes])


def test_avoiding_nodes_is_removing_them(db):
    rng = random.Random(4)
    graph = igraph.disjoint_union([small_graph(rng) for _ in range(10)])
    load(db, graph.get_edgelist())
    differing = 0
    for node in range(graph.vcount()):
        avoid = graph.neighbors(node)[:2]
        answer = ask(db, [node], avoid=avoid)
        remaining = f"SELECT * FROM edges WHERE NOT ARRAY[source, target] && '{set(avoid) or {}}'"
        assert answer == rows(db, "SELECT * FROM smcs_community_sql(%s, %s)", [remaining, [node]])
        differing += answer != ask(db, [node])
    assert differing > 100


@pytest.mark.parametrize("kind, name", [
    ("text", lambda node: f"né \"{node:05}\""), ("uuid", lambda node: uuid.UUID(int=node << 70))])
def test_other_ids_in_the_same_order_give_the_same_group(db, kind, name):
    graph = igraph.Graph.Lattice([30, 30])
    load(db, graph.get_edgelist())
    load(db, [map(name, edge) for edge in graph.get_edgelist()], "named", kind)
    for query, options in large_questions(graph, 3):
        expected = [(name(node), *rest) for node, *rest in ask(db, query, **options)]
        named = options | {"avoid": list(map(name, options.get("avoid", ())))}
        assert ask(db, list(map(name, query)), **named, table="named", kind=kind) == expected


def test_rank_follows_closeness(db):
    load(db, [(node, node + 1) for node in range(100)])
    by_rank = sorted(ask(db, [50], min_size=21, max_size=21), key=lambda row: row[4])
    assert [abs(row[0] - 50) for row in by_rank] == [(rank + 1) // 2 for rank in range(21)]


def test_a_tight_max_size_with_a_high_k(db):
    """A clique of five is the only answer, and its other members are hubs."""
    leaves = [(hub, 1000 * hub + leaf) for hub in range(1, 5) for leaf in range(500)]
    friends = [(0, node) for node in range(10, 310)]
    mesh = igraph.Graph.Lattice([15, 20]).get_edgelist()
    load(db, [*itertools.combinations(range(5), 2), *leaves, *friends,
              *((u + 10, v + 10) for u, v in mesh)])
    assert [row[0] for row in ask(db, [0, 1], max_size=5, k=4)] == [0, 1, 2, 3, 4]


@pytest.mark.parametrize("query, options, message", [
    ([99], {}, 'query node 99 is in no edge of "edges"'),
    ([1, 20], {}, "no path joins all the query nodes"),
    ([1, 7], {"avoid": [5]}, "no path joins all the query nodes without the nodes in avoid"),
    ([7], {"avoid": [6]}, "no path joins all the query nodes without the nodes in avoid"),
    ([1], {"k": 4}, "the query nodes have connectivity 3, which is less than k (4)"),
    ([1], {"k": 3, "avoid": [2]},
     "the query nodes have connectivity 2 without the nodes in avoid, which is less than k (3)"),
    ([1], {"k": 3, "max_size": 3},
     "a group needs at least 4 nodes, which is more than max_size (3)"),
    ([1], {"min_size": 2**31 - 1},
     "a group around the query nodes has at most 7 nodes, which is less than min_size "
     "(2147483647)"),
    ([1], {"min_size": 6, "avoid": [6]},
     "a group around the query nodes has at most 5 nodes, which is less than min_size (6)"),
    ([1, 7], {"max_size": 4}, "no group within max_size (4) was found; there is one of 5 nodes"),
    ([20], {"k": 2, "min_size": 3, "max_size": 4},
     "no group of connectivity 2 with 3 to 4 nodes was found; there is one of 5"),
])
def test_a_notice_says_why_there_are_no_rows(db, query, options, message):
    load(db, [*itertools.combinations(range(1, 5), 2), (4, 5), (5, 6), (6, 7),
              *((20 + step, 20 + (step + 1) % 5) for step in range(5))])
    messages = messages_of(db)
    assert ask(db, query, **options) == []
    assert messages == [message]


def test_arguments(db):
    load(db, [(1, 2), (2, 3)])
    for query, options in (([], {}), ([1, None], {}), ([1], {"k": 0}), ([1], {"min_size": 0}),
                           ([1], {"max_size": -1}), ([1], {"min_size": 3, "max_size": 2}),
                           ([1], {"avoid": [1]})):
        with pytest.raises(InvalidParameterValue):
            ask(db, query, **options)
    with pytest.raises(InvalidParameterValue):
        db.execute("SELECT smcs_fringe('edges', '{}')")
    assert ask(db, None) == ask(db, [1], table=None) == []
    assert rows(db, "SELECT * FROM smcs_fringe('edges', NULL)") == []
    assert ask(db, [1, 3, 1], max_size=2**31 - 1) == rows(
        db, "SELECT * FROM smcs_community('edges', '1,3')") == [
            (1, 1, 1, True, 1), (2, 1, 2, False, 3), (3, 1, 1, True, 2)]


def test_fringe(db):
    rng = random.Random(5)
    graph = igraph.disjoint_union([small_graph(rng) for _ in range(10)] + [hubs()])
    load(db, graph.get_edgelist())
    joined = 0
    for node in [*range(0, graph.vcount() - 20000, 3), graph.vcount() - 20003]:
        answer = ask(db, [node])
        group = [row[0] for row in answer] or [node]
        links = Counter(other for member in group for other in graph.neighbors(member)
                        if other not in group)
        fringe = rows(db, "SELECT * FROM smcs_fringe('edges', %s)", [group])
        assert fringe == sorted(((other, count, graph.degree(other))
                                 for other, count in links.items()),
                                key=lambda row: (-row[1], row[2], row[0]))
        if fringe and fringe[0][1] >= answer[0][1]:
            assert connectivity(graph.induced_subgraph(group + [fringe[0][0]])) >= answer[0][1]
            joined += 1
    assert joined > 10
