"""Three-point functions of descendants on the sphere of the plumbing frame."""

from collections.abc import Iterator
from functools import cache
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from strebel.fields.virasoro.verma import acted, states
from strebel.support.arrays import RealArray

Levels = tuple[int, ...]


class Term(NamedTuple):
    """coefficient × L_n, on the state of one leg."""

    coefficient: float
    leg: int
    n: int


class WardIdentity(NamedTuple):
    """The states that start with L_−m on `leg` give the sum of these terms on the `rest`."""

    leg: int
    rest: Levels
    size: int  # what follows L_−m in those states is one of the first so many
    terms: list[Term]


def ward_identities(levels: Levels) -> Iterator[WardIdentity]:
    """Yield what is needed for these levels, in the order of the states on the lowest leg.

    The vector field w^(1−m)(1 − w²)∂_w acts as L_−m − L_{2−m} on its own leg, and is regular on the
    other two. Its Ward identity therefore trades an L_−m for states of a lower total level.
    """
    leg = min(range(3), key=lambda leg: levels[leg] or np.inf)
    for m in range(1, levels[leg] + 1):
        rest = moved(levels, leg, -m)
        terms = [Term(1.0, leg, 2 - m)] if 2 - m <= rest[leg] else []
        for turn in 1, 2:
            other = (leg + turn) % 3
            field = _field_on_neighbour(m, turn, rest[other]).tolist()
            terms += [Term(-size, other, n) for n, size in enumerate(field) if size]
        yield WardIdentity(leg, rest, len(states(rest[leg], m)), terms)


class Vertex:
    """For many triples of weights at once, and in units of the value on the primaries."""

    def __init__(self, c: Any, weights: NDArray) -> None:
        """`weights` has the shape (3, triples). They and c may be FLINT's numbers."""
        self._c, self._weights = c, weights
        self._known: dict[Levels, NDArray] = {(0, 0, 0): 1 + 0 * c * weights[None, None, :1]}

    def at(self, levels: Levels) -> NDArray:
        """Return an array with an axis for the states of each leg, and a last for the triples."""
        if levels not in self._known:
            identities = list(ward_identities(levels))
            parts = [self._solved(identity) for identity in identities]
            self._known[levels] = np.concatenate(parts, axis=identities[0].leg)
        return self._known[levels]

    def _solved(self, identity: WardIdentity) -> NDArray:
        rest, kept = identity.rest, (slice(None),) * identity.leg + (slice(identity.size),)
        total = 0 * self.at(rest)[kept]
        for coefficient, leg, n in identity.terms:
            values = self.at(moved(rest, leg, -n))
            values = values if leg == identity.leg else values[kept]
            total += (
                coefficient * acted(n, rest[leg], self._c, self._weights[leg], values, leg)[kept]
            )
        return total


def moved(levels: Levels, leg: int, change: int) -> Levels:
    return tuple(level + change * (i == leg) for i, level in enumerate(levels))


@cache
def _field_on_neighbour(m: int, turn: int, highest: int) -> RealArray:
    """Return the coefficients of L_0, L_1, … of the field on the leg that is `turn` further on.

    On the next leg it is −2u(1 − u)((1 − 3u)/(1 + u))^(m−1) ∂_u; the other follows from u → −u.
    """
    n = np.arange(highest + 1)
    series, factor = np.array([-2.0, 2.0]), np.where(n, 4 * (-1.0) ** n, 1)
    for _ in range(m - 1):
        series = np.convolve(series, factor)
    series = np.pad(series, (0, highest))[: highest + 1]
    return series if turn == 1 else series * (-1.0) ** (n + m)
