"""The method of Gauss and Newton in log q, with slopes from Rauch's formula."""

from contextlib import suppress
from typing import NamedTuple

import numpy as np

from strebel.support.arrays import ComplexArray, RealArray
from strebel.surfaces.plumbing.modes import Modes, period_matrices, solve_modes
from strebel.surfaces.plumbing.overlaps import disc_radii
from strebel.surfaces.plumbing.search.marked import Marked

_STEPS = 60
_LONGEST_STEP = 0.7
_TOO_WIDE = 0.2  # the |q| from which a flip is tried
_LINEAR, _PROBE = 1e-7, 1e-3  # in log q
_MOST_MODES = 48
_MANY_MODES = 40  # from here the solve loses digits, unless the radii keep its discs apart
_SMALL_FORM = 1e-3  # below this size of the one-forms on a disk, their ratios count for less


class Target(NamedTuple):
    """Ω, and a row for each puncture: its Abel map, and the one-forms in its own coordinate."""

    omega: ComplexArray
    abel: ComplexArray
    forms: ComplexArray
    error: float  # absolute, of each entry

    def first(self, count: int) -> "Target":
        return self._replace(abel=self.abel[:count], forms=self.forms[:count])

    def periods_in(self, differences: ComplexArray) -> RealArray:
        """Return the β periods that are nearest to some differences of the Abel map."""
        return np.rint(differences.imag @ np.linalg.inv(self.omega.imag))

    def projection(self, puncture: int) -> tuple[ComplexArray, ComplexArray]:
        """Return a column along the puncture's one-forms, and weighted ones across them."""
        form = self.forms[puncture]
        columns = np.linalg.svd(form[None])[2].conj().T
        return columns[:, 0], columns[:, 1:] * min(1, np.linalg.norm(form) / _SMALL_FORM)


class Fit(NamedTuple):
    marked: Marked
    miss: float
    slopes: ComplexArray  # of the misses, by each log q

    def uncertainty(self, target: Target) -> float:
        """Return how far a log q may be off, for the error of the target and for the miss."""
        sizes, noise = np.linalg.norm(self.slopes, axis=0) + 1e-300, target.error + self.miss
        _, values, directions = np.linalg.svd(self.slopes / sizes, full_matrices=False)
        moves = directions.conj() / sizes * (noise / np.maximum(values, 1e-17))[:, None]
        # On a hyperelliptic curve the misses are even along some directions, and fix their squares.
        for move in moves if sizes.min() > 1e-3 else ():
            if (size := np.abs(move).max()) < _LINEAR:
                continue
            moved = self.marked._replace(log_q=self.marked.log_q + move * _PROBE / size)
            if (
                miss := np.abs(_misses(moved, target, modes_of(moved, 1e-16))[0]).max()
            ) > 100 * noise:
                move *= min(1, 2 * _PROBE * np.sqrt(noise / miss) / size)
        return float(np.linalg.norm(moves, axis=0).max())


def fitted(marked: Marked, target: Target, *, flipping: bool = True, finer: float = 1) -> Fit:
    """Return the best plumbing on the way. `finer` multiplies the numbers of modes."""
    best, miss, stalled = Fit(marked, np.inf, np.zeros((0, 0), complex)), 1.0, 0
    for _ in range(_STEPS):
        while flipping and (other := _narrower(marked)) is not None:
            marked = other
        tolerance = np.clip(miss**2 / 1e4, 1e-16, 1e-5)
        with np.errstate(all="ignore"):
            misses, slopes = _misses(marked, target, modes_of(marked, tolerance, finer))
        if not (np.isfinite(misses).all() and np.isfinite(slopes).all()):
            break
        miss = max(np.abs(misses).max(), tolerance / 100)
        stalled = 0 if miss < 0.8 * best.miss else stalled + 1
        best = min(best, Fit(marked, miss, slopes), key=lambda fit: fit.miss)
        step = _step(marked, misses, slopes)
        if stalled > (2 if best.miss < 1e-11 else 8) or np.abs(step).max() < 1e-13:
            break
        marked = marked._replace(log_q=marked.log_q + step)
        if marked.log_q.real.max() > -0.1:
            break
    return best


def modes_of(marked: Marked, tolerance: float, finer: float = 1) -> Modes:
    rates = np.minimum(marked.log_q.real + np.log(2.2), -0.3)
    counts = np.minimum(1 + np.log(tolerance) / rates, _MOST_MODES) * finer
    channel, log_q, radii = marked.channel, marked.log_q[None], None
    if counts.max(initial=0) >= _MANY_MODES:
        with suppress(ValueError):  # on the way to a fit, discs may overlap
            radii = disc_radii(channel, log_q.real)
    return solve_modes(channel, log_q, tuple(counts.astype(int).tolist()), radii)


def _narrower(marked: Marked) -> Marked | None:
    best = min(marked.flips(_TOO_WIDE), key=lambda rival: rival.width, default=marked)
    return best if best.width < 0.95 * marked.width else None


def _misses(marked: Marked, target: Target, modes: Modes) -> tuple[ComplexArray, ComplexArray]:
    """Return the plumbing's values less the target's, and their slopes as columns."""
    genus, basis = len(target.omega), marked.basis
    # The first entry is the value, and the others are its slopes.
    pairings = np.concatenate([modes.pairings, modes.slopes[0]])
    omega = basis.T @ period_matrices(pairings, genus) @ basis
    abel = pairings[:, genus:, :genus] @ basis / (2j * np.pi)
    abel[0] -= target.abel
    abel -= target.periods_in(abel[0]) @ omega
    omega[0] -= target.omega
    parts = np.hstack([omega[:, *np.triu_indices(genus)], abel.reshape(len(abel), -1)])
    parts[0] -= np.rint(parts[0].real)
    forms = np.concatenate([modes.forms, modes.form_slopes[0]]) @ basis
    for puncture in range(len(target.forms)):
        along, across = (
            forms[:, puncture] @ direction for direction in target.projection(puncture)
        )
        ratios = across / along[0]
        ratios[1:] -= np.outer(along[1:] / along[0], ratios[0])
        parts = np.hstack([parts, ratios])
    return parts[0], parts[1:].T


def _step(marked: Marked, misses: ComplexArray, slopes: ComplexArray) -> ComplexArray:
    """What the misses hardly depend on waits for the rest. A long neck may move far at once."""
    left, values, right = np.linalg.svd(slopes, full_matrices=False)
    damping = 0.01 * min(np.abs(misses).max(), 1) + 1e-15
    step = -right.conj().T @ (values / (values**2 + damping**2) * (left.conj().T @ misses))
    linear = np.linalg.norm(slopes, axis=0) > 0.1
    room = _LONGEST_STEP + linear * np.maximum(-marked.log_q.real - 4, 0) / 2
    return step / max(1, (np.abs(step) / room).max())
