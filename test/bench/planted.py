"""Graphs with known communities, queries on them, and F1.  The tests use this module too."""

import gzip
import random
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from pathlib import Path

DEGREE_EXPONENT = 2
SIZE_EXPONENT = 1


@dataclass
class Planted:
    edges: list[tuple[int, int]]
    communities: list[list[int]]
    queries: list[tuple[int, list[int]]]  # a community's position, and some of its members


def f1(found: Iterable[int], truth: Iterable[int]) -> float:
    ours, theirs = set(found), set(truth)
    return 2 * len(ours & theirs) / (len(ours) + len(theirs))


def read_planted(folder: Path, name: str) -> Planted:
    """NAME.tsv.gz, NAME.communities.tsv and NAME.queries.tsv, as doc/community.md has them."""
    def rows(suffix: str) -> list[list[str]]:
        return [line.split() for line in (folder / (name + suffix)).read_text().splitlines()]

    with gzip.open(folder / f"{name}.tsv.gz", "rt") as file:
        edges = [(int(row[0]), int(row[1])) for row in map(str.split, file)]
    return Planted(edges, [list(map(int, row)) for row in rows(".communities.tsv")],
                   [(int(position), list(map(int, members.split(","))))
                    for position, members in rows(".queries.tsv")])


def power_law(chance: random.Random, exponent: float, bounds: tuple[int, int],
              count: int) -> list[int]:
    values = range(bounds[0], bounds[1] + 1)
    return chance.choices(values, [value ** -exponent for value in values], k=count)


def pair_up(chance: random.Random, ends: list[int],
            side: Sequence[int]) -> Iterator[tuple[int, int]]:
    """Joins ends at random, with no repeat and none within a side.  A few may be left over."""
    joined: set[tuple[int, int]] = set()
    for _ in range(10):
        chance.shuffle(ends)
        left: list[int] = []
        for u, v in zip(ends[::2], ends[1::2]):
            edge = min(u, v), max(u, v)
            if side[u] == side[v] or edge in joined:
                left += edge
            else:
                joined.add(edge)
                yield edge
        ends = left


def lfr(nodes: int, sizes: tuple[int, int], mixing: float, degrees: tuple[int, int] = (10, 50),
        queries: int = 100, seed: int = 1) -> Planted:
    """Lancichinetti, Fortunato and Radicchi's model (2008), with at least this many nodes.

    Degrees and the communities' sizes follow power laws, and the share `mixing` of each node's
    edges leaves its community.  There are `queries` of one member, and as many of three.
    """
    chance = random.Random(seed)
    home: list[int] = []
    while len(home) < nodes:
        home += [len(home)] * power_law(chance, SIZE_EXPONENT, sizes, 1)[0]
    chance.shuffle(home)
    members: dict[int, list[int]] = {}
    for node, community in enumerate(home):
        members.setdefault(community, []).append(node)

    edges: list[tuple[int, int]] = []
    outward: list[int] = []
    for group in members.values():
        most = max(degrees[0], min(degrees[1], int((len(group) - 1) / (1 - mixing))))
        inward: list[int] = []
        for node, degree in zip(group, power_law(chance, DEGREE_EXPONENT, (degrees[0], most),
                                                 len(group))):
            leaving = int(mixing * degree + chance.random())
            outward += [node] * leaving
            inward += [node] * (degree - leaving)
        edges += pair_up(chance, inward, range(len(home)))
    edges += pair_up(chance, outward, home)

    communities = list(members.values())
    drawn = ((chance.randrange(len(communities)), count)
             for count in (1, 3) for _ in range(queries))
    return Planted(edges, communities, [(position, chance.sample(communities[position], count))
                                        for position, count in drawn])
