"""Where on a plumbed surface the next puncture lies, from its one-forms and its Abel map."""

from collections.abc import Iterator
from functools import cached_property

import numpy as np

from strebel.support.arrays import ComplexArray, IntArray
from strebel.surfaces.plumbing.modes import Modes
from strebel.surfaces.plumbing.search.fitting import Target, modes_of
from strebel.surfaces.plumbing.search.marked import Marked

_ANGLES = 6
_OUTERMOST = np.log(0.62)  # the three legs' discs of the radius 1/√3 cover their sphere
_INNERMOST = -30.0  # log|w| on an open leg
_STEPS, _NUDGE = 8, 1e-5
_CIRCLE = 0.05 * np.exp(2j * np.pi * np.arange(16) / 16).astype(complex)


class Integrals:
    """The Abelian integrals of a plumbing, anywhere on it, in the coordinate w of a leg."""

    def __init__(self, marked: Marked, tolerance: float) -> None:
        modes: Modes = modes_of(marked, tolerance)
        self.flows, self.channel = marked.flows, marked.channel
        self.poles = modes.poles_by_leg(0, len(marked.flows))[..., : len(marked.basis)]
        self.poles = self.poles @ marked.basis

    def local(self, legs: IntArray, w: ComplexArray) -> tuple[ComplexArray, ComplexArray]:
        """Return ζ, up to a constant on each sphere, and dζ/dw."""
        values, slopes = np.zeros((2, len(w), self.flows.shape[1]), dtype=complex)
        m = np.arange(1, self.poles.shape[1] + 1)
        # The three coordinates of the sphere are (w − zero)/(1 + lean w).
        for turn, (zero, lean) in enumerate([(0, 0), (1, 3), (-1, -3)]):
            turned, gap = legs - legs % 3 + (legs + turn) % 3, w - zero
            powers = (
                np.where(self.glued[turned, None], ((1 + lean * w) / (3 * gap))[:, None], 0) ** m
            )
            values += self.flows[turned] * np.log(gap)[:, None] + np.vecmat(
                powers.conj(), self.poles[turned]
            )
            stretch = (1 / gap - lean / (1 + lean * w))[:, None]
            slopes += self.flows[turned] / gap[:, None]
            slopes -= stretch * np.vecmat((m * powers).conj(), self.poles[turned])
        return values / (2j * np.pi), slopes / (2j * np.pi)

    @cached_property
    def glued(self) -> np.ndarray:
        return self.channel.partners >= 0

    def constants(self, log_q: ComplexArray) -> ComplexArray:
        """Return what each leg adds to `local`, so that ζ is continuous and 0 at puncture 0."""
        found = np.zeros(self.flows.shape, dtype=complex)

        def value(leg: int, w: complex) -> ComplexArray:
            return self.local(np.array([leg]), np.array([w + 0j]))[0][0] + found[leg]

        def spread(leg: int) -> None:
            for turn, w in (1, 0.5j), (2, 0.5j):
                other = leg - leg % 3 + (leg + turn) % 3
                seen = (w - 1) / (3 * w + 1) if turn == 1 else (w + 1) / (1 - 3 * w)
                found[other] += value(leg, w) - value(other, seen)

        spread(0)
        for known, new in self.channel.tree:
            middle = np.exp(log_q[self.channel.lines[known]] / 2)
            found[new] += value(known, middle) - value(new, middle)
            spread(new)
        return found - value(self.channel.legs[0], 1e-100)

    def wronskian(self, leg: int) -> ComplexArray:
        """Return f ∧ f′ at the puncture of an open leg, in its coordinate 2w."""
        forms = self.local(np.full(len(_CIRCLE), leg), _CIRCLE)[1] / 2
        return wedge(forms.mean(axis=0), (forms / (2 * _CIRCLE[:, None])).mean(axis=0))


def wedge(a: ComplexArray, b: ComplexArray) -> ComplexArray:
    return (np.outer(a, b) - np.outer(b, a)).ravel()


def placements(marked: Marked, target: Target) -> Iterator[Marked]:
    """Yield the plumbings with one more puncture, the likeliest first.

    Neither Ω nor the ratios of the forms see the sign of the cycles. A second puncture does.
    """
    count, integrals = len(marked.channel.legs), Integrals(marked, 1e-11)
    constants = integrals.constants(marked.log_q) if count else None
    (legs, starts, inner), (along, across) = _grid(marked), target.projection(count)
    signs = np.repeat([1, -1] if count == 1 else [1], len(legs))
    legs, log_w, inner = (np.resize(array, len(signs)) for array in (legs, starts, inner))

    def misses(log_w: ComplexArray) -> ComplexArray:
        values, forms = integrals.local(legs, np.exp(log_w))
        ratios = forms @ across / (forms @ along)[:, None]
        if constants is None:
            return ratios
        abel = signs[:, None] * (values + constants[legs]) - target.abel[count]
        abel -= target.periods_in(abel) @ target.omega
        return np.hstack([ratios, abel - np.rint(abel.real)])

    with np.errstate(all="ignore"):
        for _ in range(_STEPS):
            now = misses(log_w)
            slopes = (misses(log_w + complex(_NUDGE)) - now) / _NUDGE
            step = np.nan_to_num(-np.vecdot(slopes, now) / np.vecdot(slopes, slopes))
            log_w = log_w + step / np.maximum(np.abs(step) / 0.7, 1)
            log_w = np.clip(log_w.real, inner, _OUTERMOST) + 1j * log_w.imag
        sizes = np.nan_to_num(np.linalg.norm(misses(log_w), axis=1), nan=np.inf)
    tried: list[int] = []
    # Among equally good points, one that is well inside a leg's disc starts best.
    for k in np.argsort(np.maximum(sizes, 1e-9) * (1 + np.exp(log_w.real))).tolist():
        same = (legs[tried] == legs[k]) & (signs[tried] == signs[k])
        if not (same & (np.abs(np.exp(log_w[tried] - log_w[k]) - 1) < 0.1)).any():
            tried.append(k)
            signed = marked._replace(flows=signs[k] * marked.flows)
            yield from signed.with_puncture(int(legs[k]), complex(log_w[k]))


def _grid(marked: Marked) -> tuple[IntArray, ComplexArray, np.ndarray]:
    """Return the leg and log w of points all over the surface, and the least log|w| of each."""
    halves = np.append(marked.log_q.real / 2 - 0.2, np.full(len(marked.channel.legs), _INNERMOST))
    rows = [
        (leg, radius + 2j * np.pi * (turn + 0.5) / _ANGLES, inner)
        for leg, inner in enumerate(np.minimum(halves[marked.channel.lines], -1.1).tolist())
        for radius in np.arange(-1, inner, -1.0 if marked.channel.partners[leg] >= 0 else -3.0)
        for turn in range(_ANGLES)
    ]
    legs, log_w, inner = map(np.array, zip(*rows, strict=True))
    return legs, log_w, inner
