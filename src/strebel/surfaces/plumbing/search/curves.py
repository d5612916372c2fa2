"""The plumbing of a curve of genus 2 or more, with or without punctures."""

from collections.abc import Iterable, Iterator
from itertools import count, islice

import numpy as np
from flint import fmpz_mat

from strebel.graphs.channels import Channel
from strebel.special.inversions import helpful_inversion, unit_cycles
from strebel.special.siegel import reducing_basis
from strebel.support.arrays import ComplexArray, IntArray
from strebel.surfaces.plumbing.overlaps import has_room
from strebel.surfaces.plumbing.search.fitting import Fit, Target, fitted
from strebel.surfaces.plumbing.search.marked import Marked, rivals
from strebel.surfaces.plumbing.search.pinched import pinched_start
from strebel.surfaces.plumbing.search.placing import placements
from strebel.surfaces.spectral.periods import changed_basis

_STARTS, _PLACES = 24, 8
_WORTH_A_FLIP = 0.11
_RIVALS, _RIVALS_IF_FORCED = 12, 400
NO_FIT = 1e-5  # the miss from which a plumbing is not that of the target


def largest_det_y(omega: ComplexArray) -> IntArray:
    """Return the symplectic matrix to the cycles (α, β) that make det Y largest."""
    genus, change = len(omega), reducing_basis(omega)
    while found := helpful_inversion(changed_basis(omega, change)[0], -1e-9):
        (sublattice, shift), rank = found, len(found[0])
        _, transform = fmpz_mat(sublattice.T.tolist()).hnf(transform=True)
        dual = np.array(transform.tolist(), dtype=np.int64)
        alpha = dual @ change[:genus]
        beta = np.rint(np.linalg.inv(dual)).astype(np.int64).T @ change[genus:]
        beta[:rank] += shift @ alpha[:rank]
        alpha[:rank], beta[:rank] = beta[:rank].copy(), -alpha[:rank]
        change = np.vstack([alpha, beta])
        change = reducing_basis(changed_basis(omega, change)[0]) @ change
    return change


def fit_curve(target: Target) -> Fit:
    """Return the best plumbing that is found, in any channel. Its miss may be large."""
    closed = target.first(0)
    best = _first_good((fitted(start, closed) for start in _starts(target.omega)), target)
    for punctures in range(1, len(target.forms) + 1):
        if best.miss > max(NO_FIT, 100 * target.error):
            break
        wanted, places = target.first(punctures), islice(placements(best.marked, target), _PLACES)
        best = _first_good((fitted(place, wanted) for place in places), target)
    return best


def polished(fit: Fit, target: Target, channel: Channel | None) -> Fit:
    """Move to the narrowest plumbing whose discs stay apart, or to the channel that is given."""
    if channel is None:
        reach = 3 * fit.marked.width + 0.05
        choices = list(
            rivals(fit.marked, _WORTH_A_FLIP, _RIVALS, lambda rival: rival.width < reach)
        )
    else:
        nearby = islice(rivals(fit.marked, 1e-3, _RIVALS_IF_FORCED), _RIVALS_IF_FORCED)
        choices = list(
            islice((new for rival in nearby for new in rival.in_numbering_of(channel)), 1)
        )
    for choice in sorted(choices, key=lambda choice: choice.width):
        if has_room(choice.channel, choice.log_q.real):
            tries = (fitted(choice, target, flipping=False, finer=finer) for finer in (1, 2))
            return _first_good(tries, target) if choice is not fit.marked else fit
    wanted = "in that channel" if channel else "whose necks do not overlap"
    raise ValueError(f"no plumbing of this surface was found {wanted}")


def _first_good(fits: Iterable[Fit], target: Target) -> Fit:
    best = None
    for fit in fits:
        best = fit if best is None or fit.miss < best.miss else best
        if best.miss < 2e-12 + 10 * target.error:
            break
    if best is None:
        raise ValueError("this surface is too degenerate for a plumbing to be found")
    return best


def _starts(omega: ComplexArray) -> Iterator[Marked]:
    """Start from the pinched curve; then with noise, which breaks ties, and in other bases."""
    generator, genus = np.random.default_rng(0), len(omega)
    cycles = unit_cycles(genus)
    norms = np.einsum("ki,ij,kj->k", cycles, omega.imag, cycles)
    for attempt in range(_STARTS):
        basis = np.eye(genus, dtype=np.int64)
        if attempt > 1:
            basis = _short_basis(cycles, norms, generator)
        noise = generator.normal(size=(genus, genus, 2)) @ [1, 1j] * (attempt > 0)
        moved = basis @ omega @ basis.T
        sizes = np.abs(moved - np.rint(moved.real))
        noise = (noise + noise.T) * np.where(attempt % 2, 1e-3, 0.02 * np.minimum(sizes, 1))
        try:
            start = pinched_start(moved + noise)
        except ValueError:
            continue
        inverse = np.rint(np.linalg.inv(basis)).astype(np.int64)
        yield start._replace(flows=start.flows @ inverse.T)


def _short_basis(cycles: np.ndarray, norms: np.ndarray, generator: np.random.Generator) -> IntArray:
    """Take the shortest cycles that are independent, by norms that are shaken."""
    for tries in count():
        rows: list = []
        for k in np.argsort(norms * np.exp(generator.normal(0, 0.3 + tries / 10, len(norms)))):
            if np.linalg.matrix_rank([*rows, cycles[k]]) > len(rows):
                rows.append(cycles[k])
            if len(rows) == cycles.shape[1]:
                break
        if round(abs(np.linalg.det(rows))) == 1:
            break
    return np.array(rows, dtype=np.int64)
