"""The Fuchsian group of some lengths and twists, in matrices of SL(2, R).

Each pair of pants has loops with X₂X₁X₀ = ±1. A geodesic leg has a frame F, in which its loop is
T(ℓ) = diag(e^(ℓ/2), e^(−ℓ/2)), and the perpendicular to the next leg starts at i. The neck (a, b)
carries the pants of b to their place beside those of a, by G = F_a T(−τ) J F_b⁻¹.
"""

from functools import cached_property
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from strebel.graphs.channels import Channel
from strebel.support.arrays import RealArray

J = np.array([[0, 1], [-1, 0]])


class Coordinates(NamedTuple):
    channel: Channel
    lengths: RealArray
    twists: RealArray
    boundaries: NDArray


def translation(x: NDArray | float) -> NDArray:
    half = np.exp(np.asarray(x) / 2)
    return np.stack([half, 0 * half, 0 * half, 1 / half], axis=-1).reshape(*half.shape, 2, 2)


def inverse(m: NDArray) -> NDArray:
    """For the determinant −1 this is minus the inverse, which is the same map."""
    return m[..., ::-1, ::-1].mT * np.array([[1, -1], [-1, 1]])


def moved(by: NDArray, m: NDArray) -> NDArray:
    return by @ m @ inverse(by)


def trace(m: NDArray) -> NDArray:
    return m[..., 0, 0] + m[..., 1, 1]


def determinant(m: NDArray) -> NDArray:
    return m[..., 0, 0] * m[..., 1, 1] - m[..., 0, 1] * m[..., 1, 0]


def traceless(m: NDArray) -> NDArray:
    return m - trace(m)[..., None, None] / 2 * np.eye(2)


def length_of(m: NDArray) -> NDArray:
    return 2 * np.arcsinh(np.sqrt(np.maximum(-determinant(traceless(m)), 0)))


def frames(loops: NDArray, following: NDArray) -> NDArray:
    """Return F for loops that are hyperbolic, given the loop of the next leg of each."""
    axes = traceless(loops * np.sign(trace(loops))[..., None, None])
    axes = axes / np.sqrt(-determinant(axes))[..., None, None]
    columns = []
    for projector in np.eye(2) + axes, np.eye(2) - axes:
        longer = np.abs(projector).sum(axis=-2).argmax(axis=-1)[..., None, None]
        columns.append(np.take_along_axis(projector, longer, axis=-1))
    size = determinant(np.concatenate(columns, axis=-1))[..., None, None]
    basis = np.concatenate([columns[0], columns[1] * np.sign(size)], axis=-1) / np.sqrt(
        np.abs(size)
    )
    beside = moved(inverse(basis), following)
    return basis @ translation(np.log(-beside[..., 0, 1] / beside[..., 1, 0]) / 2)


def following(legs: NDArray) -> NDArray:
    return legs - legs % 3 + (legs + 1) % 3


class Group:
    """Its matrices are long doubles, since those of a short neck are large and cancel."""

    def __init__(self, coordinates: Coordinates) -> None:
        self.channel, lengths, self.twists, boundaries = self.coordinates = coordinates
        self.pairs = np.array(self.channel.necks, dtype=int).reshape(-1, 2)
        on_legs = np.append(lengths, boundaries).astype(np.clongdouble)[self.channel.lines]
        (a, b, c), (s, t, _) = (f(on_legs.reshape(-1, 3).T / 2) for f in (np.cosh, np.sinh))
        a, b, c, s, t = a.real, b.real, c.real, (s * s).real, (t * t).real
        w = -(c + a * b) - np.sqrt((c + a * b) ** 2 - s * t)  # this gives X₁X₀ the trace −2c
        first, second = (
            np.stack(m, axis=-1).reshape(-1, 2, 2) for m in ([a, 1 + 0 * a, s, a], [b, t / w, w, b])
        )
        self.loops = np.stack([first, second, -inverse(second @ first)], axis=1).reshape(-1, 2, 2)

    @cached_property
    def frames(self) -> NDArray:
        """Those of the open legs are not used, and are zero."""
        found, legs = np.zeros_like(self.loops), self.pairs.ravel()
        found[legs] = frames(self.loops[legs], self.loops[following(legs)])
        return found

    @cached_property
    def gluings(self) -> NDArray:
        """G of each leg that is glued, towards the leg across its neck."""
        found, (a, b) = np.zeros_like(self.loops), self.pairs.T
        turns = translation(-self.twists.astype(np.longdouble)) @ J
        found[a] = self.frames[a] @ turns @ inverse(self.frames[b])
        found[b] = inverse(found[a])
        return found

    @cached_property
    def seams(self) -> NDArray:
        """The reflection in the perpendicular between the two other legs, for each leg."""
        first = following(np.arange(len(self.loops)))
        x, y = traceless(self.loops[first]), traceless(self.loops[following(first)])
        lines = x @ y - y @ x
        return lines / np.sqrt(-determinant(lines))[:, None, None]

    def generators(self) -> RealArray:
        """Return the loops round the handles' necks, those through them, and the boundaries'."""
        places = {0: np.eye(2)}
        for known, new in self.channel.tree:
            places[new // 3] = places[known // 3] @ self.gluings[known]
        handles, legs = self.channel.handles, self.channel.legs
        around = [moved(places[a // 3], self.loops[a]) for a in (*(a for a, _ in handles), *legs)]
        through = [places[a // 3] @ self.gluings[a] @ inverse(places[b // 3]) for a, b in handles]
        return np.array([*around[: len(handles)], *through, *around[len(handles) :]], dtype=float)
