"""Three-point functions of descendants on the sphere of the plumbing frame."""

from functools import cache

import numpy as np
from numpy.typing import NDArray

from strebel.fields.virasoro.verma import generator, states
from strebel.support.arrays import RealArray

Levels = tuple[int, ...]


class Vertex:
    """For many triples of weights at once, relative to the three-point function of the primaries.

    The vector field w^(1−m)(1 − w²)∂_w acts as L_−m − L_{2−m} on its own leg, and is regular on the
    other two. Its Ward identity therefore trades an L_−m for states of a lower total level.
    """

    def __init__(self, c: complex, weights: NDArray) -> None:
        """`weights` has the shape (3, triples)."""
        self._c, self._weights = c, weights
        ones = np.ones((1, 1, 1, weights.shape[1]), dtype=np.result_type(c, weights))
        self._known: dict[Levels, NDArray] = {(0, 0, 0): ones}

    def at(self, levels: Levels) -> NDArray:
        """Return an array with an axis for the states of each leg, and a last for the triples."""
        if levels not in self._known:
            leg = min(range(3), key=lambda leg: levels[leg] or np.inf)
            parts = [self._without(leg, m, levels) for m in range(1, levels[leg] + 1)]
            self._known[levels] = np.concatenate(parts, axis=leg)
        return self._known[levels]

    def _without(self, leg: int, m: int, levels: Levels) -> NDArray:
        """Return the values on the states that start with L_−m on this leg."""
        rest = _moved(levels, leg, -m)
        kept = (slice(None),) * leg + (slice(len(states(rest[leg], m))),)
        total = self._acted(leg, 2 - m, rest)[kept] if 2 - m <= rest[leg] else 0
        for turn in 1, 2:
            other = (leg + turn) % 3
            for n, coefficient in enumerate(_field_on_neighbour(m, turn, rest[other])):
                if coefficient:
                    total = total - coefficient * self._acted(other, n, rest, kept)
        return np.asarray(total)

    def _acted(self, leg: int, n: int, levels: Levels, kept: tuple[slice, ...] = ()) -> NDArray:
        values = self.at(_moved(levels, leg, -n))[kept]
        if n == 0:
            return values * (self._weights[leg] + levels[leg])
        plain, by_h, by_c = generator(n, levels[leg])
        flat = values.reshape(np.prod(values.shape[:leg], dtype=int), values.shape[leg], -1)
        shape = *values.shape[:leg], len(plain), *values.shape[leg + 1 :]
        result = ((plain + self._c * by_c) @ flat).reshape(shape)
        return result + self._weights[leg] * (by_h @ flat).reshape(shape) if n > 0 else result


def _moved(levels: Levels, leg: int, change: int) -> Levels:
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
