"""smcs_community against known communities

Mean F1 of each answer against the community that the query nodes were drawn from, from one member /
from three. No rows score 0. The peers are igraph's: Leiden with modularity, and with CPM at 0.1;
Infomap; and personalized PageRank over degree, swept to the first clear minimum of conductance.
"Told the size" cuts that order at the true size, and so is no peer. With a hint, both smcs and the
sweep keep between half and twice the true size.
"""

import statistics
from collections.abc import Iterator, Sequence

import numpy

from harness import Bench, Graph, Result, Table, table_name
from peers import Peers
from planted import Planted, f1, lfr, read_planted
from workloads import answer

ORDER = 48
MEMBERS = (1, 3)
TARGETS = (0.61, 0.71)
OURS = "smcs_community"

# The constants of smcs_community were fitted without these.
HELD_OUT = ("dblp", "facebook", "gavin")

Scores = dict[str, list[float]]  # by method, the mean for each of MEMBERS


def load(bench: Bench, name: str, planted: Planted) -> Graph:
    path = bench.scratch / (table_name(name) + ".tsv")
    path.write_text("".join(f"{u}\t{v}\n" for u, v in planted.edges))
    bench.load(name, path)
    return bench.index(bench.loaded[name])


def score(bench: Bench, name: str, planted: Planted, hinted: bool) -> Scores:
    graph = load(bench, "known " + name, planted)
    peers = Peers(numpy.array(planted.edges))
    partitions = {} if hinted else peers.partitions()
    figures: dict[str, dict[int, list[float]]] = {}
    for position, query in planted.queries[::10 if bench.quick else 1]:
        truth = planted.communities[position]
        order = peers.by_pagerank(query)
        if hinted:
            low, high = max(len(truth) // 2, len(query)), 2 * len(truth)
            found = {OURS: answer(bench, graph, query, f"{low}, {high}", OURS)[1],
                     "sweep": peers.sweep(order, low, high)}
        else:
            found = {OURS: answer(bench, graph, query, "", OURS)[1],
                     "smcs_minimal": answer(bench, graph, query)[1],
                     "smcs_smallest, 30": answer(bench, graph, query, "30", "smcs_smallest")[1],
                     **{method: find(query) for method, find in partitions.items()},
                     "sweep": peers.sweep(order, len(query))}
        found["told the size"] = order[:len(truth)].tolist()
        for method, nodes in found.items():
            figures.setdefault(method, {}).setdefault(len(query), []).append(f1(nodes, truth))
    bench.unload(graph)
    return {method: [statistics.mean(by_members[count]) for count in MEMBERS]
            for method, by_members in figures.items()}


def mean_scores(several: Sequence[Scores]) -> Scores:
    return {method: list(map(statistics.mean, zip(*(scores[method] for scores in several))))
            for method in several[0]}


def tabulate(title: str, rows: dict[str, Scores]) -> Table:
    return Table(title, ["graph", *next(iter(rows.values()))],
                 [[name, *(" / ".join(f"{figure:.3f}" for figure in pair)
                           for pair in scores.values())] for name, scores in rows.items()])


def known_graphs(bench: Bench) -> dict[str, Planted]:
    if not bench.truth:
        return {}
    names = sorted(path.name.removesuffix(".communities.tsv")
                   for path in bench.truth.glob("*.communities.tsv"))
    return {name: read_planted(bench.truth, name) for name in names
            if not bench.only or name in bench.only}


def without_options(bench: Bench, known: dict[str, Planted]) -> Iterator[Result | Table]:
    real = {name: score(bench, name, planted, False) for name, planted in known.items()}
    rows = dict(real)
    for label, names in (("mean, tuned on", set(real) - set(HELD_OUT)),
                         ("mean, held out", set(real) & set(HELD_OUT)), ("mean", set(real))):
        if names:
            rows[label] = mean_scores([real[name] for name in sorted(names)])
    for figure, count, target in zip(rows["mean"][OURS] if real else (), MEMBERS, TARGETS):
        yield Result(f"F1 from {count}", f"{len(real)} graphs", figure, "", at_least=target)
    for mixing in (0.1, 0.3, 0.5):
        name = f"LFR, 20 to 100, mixing {mixing}"
        rows[name] = score(bench, name, lfr(5000, (20, 100), mixing, seed=2), False)
    yield tabulate("With no options", rows)


def by_connectivity(bench: Bench, known: dict[str, Planted]) -> Table:
    """The last row stands for all higher connectivities too."""
    figures: dict[int, list[tuple[float, float]]] = {}
    for name, planted in known.items():
        graph = load(bench, "known " + name, planted)
        for position, query in planted.queries:
            truth = set(planted.communities[position])
            for connectivity, nodes in bench.rows(
                    f"SELECT connectivity, array_agg(node) FROM {OURS}(%s, %s) GROUP BY 1",
                    [graph.table, query]):
                figures.setdefault(min(connectivity, 5), []).append(
                    (f1(nodes, truth), len(truth.intersection(nodes)) / len(nodes)))
        bench.unload(graph)
    return Table("By the answer's connectivity", ["connectivity", "answers", "F1", "precision"],
                 [[connectivity, len(pairs), *numpy.mean(pairs, axis=0).tolist()]
                  for connectivity, pairs in sorted(figures.items())])


def with_hints(bench: Bench, known: dict[str, Planted]) -> Iterator[Result | Table]:
    large = {name: planted for name, planted in known.items()
             if statistics.median(map(len, planted.communities)) >= 200}
    for mixing in (0.1, 0.3, 0.5):
        large[f"LFR, 200 to 2,000, mixing {mixing}"] = lfr(20000, (200, 2000), mixing, queries=50,
                                                           seed=2)
    rows = {name: score(bench, name, planted, True) for name, planted in large.items()}
    for name, scores in rows.items():
        for count, ours, theirs in zip(MEMBERS, scores[OURS], scores["sweep"]):
            yield Result(f"F1 from {count}, with a hint", name, ours, "", "the sweep", theirs,
                         at_least=1)
    yield tabulate("With a hint", rows)


def run(bench: Bench) -> Iterator[Result | Table]:
    known = known_graphs(bench)
    with bench.settings(client_min_messages="warning"):
        yield from without_options(bench, known)
        if known:
            yield by_connectivity(bench, known)
        yield from with_hints(bench, known)
