"""What the names of columns say.  smcs_build knows many more pairs than the loader needs to."""

from __future__ import annotations

import itertools
import re

from .table import Pair

# The words by which the names of two ends differ: any on the left, with any on the right.
MARKERS = [(sources.split(), targets.split()) for sources, targets in [
    ("source src from origin orig start", "target tgt dst dest destination to end sink"),
    ("sender caller payer", "receiver recipient callee payee"),
    ("follower", "followee followed following"), ("user", "friend"), ("parent", "child"),
    ("citing", "cited"), ("head", "tail"), ("subject", "object"), ("ego", "alter"),
    ("bait", "prey"), ("u", "v"), ("i", "j"), ("1", "2"), ("a", "b"), ("l left", "r right")]]
NODE_WORDS = set("""id ids node nodeid vertex user userid person people member account name label
    gene protein symbol interactor participant author actor character hero player item product
    entity word page paper airport station city country code key ip address email""".split())
OTHER_WORDS = set("""weight value score count amount cost distance length rating type kind relation
    relationship interaction predicate time timestamp date year since created edge link index
    customer device movie title group tag category status employee manager neighbor neighbors
    neighbour neighbours friends note comment description""".split())
HEADER_WORDS = NODE_WORDS | OTHER_WORDS | {
    word for sources, targets in MARKERS for word in sources + targets if len(word) > 1}
ID_SPACE = re.compile(r".*:(START|END)_ID(?:\((.*)\))?", re.IGNORECASE)
SYSTEM_COLUMNS = {"tableoid", "xmin", "xmax", "cmin", "cmax", "ctid"}
MAX_NAME_BYTES = 63
MAX_COMPARED = 100


def words_of(name: str) -> list[str]:
    return [word.lower() for word in re.findall(r"[A-Z]+(?![a-z])|[A-Z]?[a-z]+|[0-9]+", name)]


def are_ends(source: list[str], target: list[str]) -> bool:
    differences = [(a, b) for a, b in zip(source, target) if a != b]
    stem = [a for a, b in zip(source, target) if a == b]
    if len(source) != len(target) or len(differences) > 1:
        return False
    if not differences:
        return "id" in stem
    a, b = differences[0]
    return (any(a in sources and b in targets for sources, targets in MARKERS)
            and (stem[-1] in NODE_WORDS if stem else a not in ("1", "start")))


def has_third(first: list[str], second: list[str], names: list[list[str]]) -> bool:
    """Then they begin a series, as the labels of a matrix may."""
    third = [a if a == b else {"2": "3", "b": "c"}.get(b) for a, b in zip(first, second)]
    return third != first and third in names


def named_pairs(names: list[str]) -> list[Pair]:
    """The pairs of columns whose names suit two ends, with the plainest first."""
    spaces = {match[1].upper(): place for place, name in enumerate(names)
              if (match := ID_SPACE.fullmatch(name))}
    if len(spaces) == 2:
        return [(spaces["START"], spaces["END"])]
    if "_start" in names and "_end" in names:
        return [(names.index("_start"), names.index("_end"))]
    words = [words_of(name) for name in names[:MAX_COMPARED]]
    pairs = [(a, b) for a, b in itertools.permutations(range(len(words)), 2)
             if are_ends(words[a], words[b]) and (a < b or words[a] != words[b])]
    pairs = [(a, b) for a, b in pairs if not has_third(words[a], words[b], words)]
    return sorted(pairs, key=lambda pair: sum(word != "id" for word in words[pair[0]]))


def id_spaces(source: str, target: str) -> tuple[str, str]:
    """Prefixes for the ends, if Neo4j's header says that each counts by itself."""
    matches = [ID_SPACE.fullmatch(name) for name in (source, target)]
    first, second = (f"{match[2]}:" if match and match[2] else "" for match in matches)
    return (first, second) if first != second else ("", "")


def column_names(names: list[str]) -> list[str]:
    """As PostgreSQL can take them: short enough, none empty, and no two equal."""
    def cut(name: str, suffix: str = "") -> str:
        return name.encode()[:MAX_NAME_BYTES - len(suffix)].decode(errors="ignore") + suffix

    wanted = [cut(name or f"column_{place}") for place, name in enumerate(names, 1)]
    chosen: list[str] = []
    for name in wanted:
        if name in chosen or name in SYSTEM_COLUMNS:
            name = next(other for number in itertools.count(2)
                        if (other := cut(name, f"_{number}")) not in wanted + chosen)
        chosen.append(name)
    return chosen
