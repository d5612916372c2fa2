"""The stable graphs, which label the ways in which a surface can degenerate."""

from collections import Counter
from collections.abc import Iterator
from functools import cache
from itertools import combinations_with_replacement, product
from math import factorial, prod
from typing import NamedTuple

from strebel.exact.c1_string import UnknownValueError

_MOST_VERTICES = 4


class StableGraph(NamedTuple):
    genera: tuple[int, ...]
    legs: tuple[int, ...]  # the vertex of each
    edges: tuple[tuple[int, int], ...]
    share: float  # those of the graphs of one class add up to 1/|Aut|

    @property
    def ends(self) -> list[int]:
        """The vertex of each half of an edge."""
        return [vertex for edge in self.edges for vertex in edge]


@cache
def stable_graphs(genus: int, punctures: int) -> list[StableGraph]:
    """The vertices with legs go in the order of their first, and the others in any order."""
    if 2 * genus - 2 + punctures > _MOST_VERTICES:
        raise UnknownValueError(f"the graphs are listed up to 2g − 2 + n = {_MOST_VERTICES}")
    graphs = []
    for count in range(1, 2 * genus - 1 + punctures):
        pairs = list(combinations_with_replacement(range(count), 2))
        for legs, genera in product(
            _set_partitions(punctures, count), product(range(genus + 1), repeat=count)
        ):
            loops = genus - sum(genera)
            for edges in (
                combinations_with_replacement(pairs, count - 1 + loops) if loops >= 0 else ()
            ):
                ends = [*legs, *(vertex for edge in edges for vertex in edge)]
                stable = all(2 * g - 2 + ends.count(vertex) > 0 for vertex, g in enumerate(genera))
                if stable and _is_connected(count, edges):
                    symmetries = prod(map(factorial, Counter(edges).values()))
                    symmetries *= 2 ** sum(a == b for a, b in edges) * factorial(
                        count - len({*legs})
                    )
                    graphs.append(StableGraph(genera, legs, edges, 1 / symmetries))
    return graphs


def _set_partitions(items: int, parts: int) -> Iterator[tuple[int, ...]]:
    for places in product(range(parts), repeat=items):
        if all(place <= max(places[:i], default=-1) + 1 for i, place in enumerate(places)):
            yield places


def _is_connected(count: int, edges: tuple[tuple[int, int], ...]) -> bool:
    reached = {0}
    for _ in range(count):
        reached |= {vertex for edge in edges if reached & {*edge} for vertex in edge}
    return len(reached) == count
