"""A one-face graph of a curve of genus 2 or 3, from its period matrix.

Ω fixes the curve and leaves the puncture free, so each step of Gauss and Newton is the shortest
that will do. At a hyperelliptic curve of genus 3 the root is double, and a step quarters the miss.
"""

from dataclasses import replace
from itertools import product

import numpy as np

from strebel.graphs.random_graphs import random_graph
from strebel.special.siegel import reducing_basis
from strebel.special.theta import Theta, half_characteristics
from strebel.support.arrays import ComplexArray, RealArray
from strebel.support.errors import verdict, warn_inaccurate
from strebel.support.limits import MAX_FOUND_IM_OMEGA
from strebel.surfaces.disks import Disks, glue
from strebel.surfaces.inverse.walls import natural_scales, stepped
from strebel.surfaces.spectral.charged_surface import SpectralSurface, solve_spectral
from strebel.surfaces.spectral.nodes import Resolution, place_nodes
from strebel.surfaces.spectral.periods import changed_basis, solve_periods
from strebel.surfaces.spectral.variation import log_length_derivatives

_GOAL = 3e-13
_STRIDE = 0.45  # in units of each edge's scale
_STARTS = 12
_VANISHING = {2: 1, 3: 6}  # even theta constants, on a product of lower genera


def find_curve(omega: ComplexArray, perimeter: float) -> tuple[SpectralSurface, float]:
    """Return the surface in the basis of Ω, and the relative miss of the reduced Ω."""
    change = reducing_basis(omega)
    target, best = changed_basis(omega, change)[0], None
    _require_curve(
        target, np.finfo(float).eps * np.abs(omega).max() / np.linalg.eigvalsh(omega.imag)[0]
    )
    for seed in range(_STARTS):
        found = _descend(_start(target, seed), target)
        if (best := min(best or found, found, key=lambda attempt: attempt[1]))[1] < 100 * _GOAL:
            break
    if best is None or best[1] > 1e-5:
        raise ValueError("no graph was found for this period matrix")
    disks, miss = best
    disks = replace(disks, lengths=disks.lengths * (perimeter / 2 / disks.lengths.sum()))
    back = np.rint(np.linalg.inv(change)).astype(np.int64)
    return solve_spectral(disks, 1e-13).in_basis(back), miss


def moved_puncture(disks: Disks) -> SpectralSurface:
    """Return the same curve on another graph, at any genus from 2 on."""
    target, start = solve_spectral(disks, 1e-13).period_matrix, disks.graph.canonical()
    for _ in range(60):
        scales, slopes = _linearised(disks, 1e-6)[1:]
        # Two directions leave Ω alone. Among them, shorten the edge that is nearest to a wall.
        free = np.linalg.svd(np.vstack([slopes, scales]))[2][-2:]
        step = -free.T @ free[:, (disks.lengths / scales).argmin()]
        disks, miss = _descend(
            stepped(disks, 0.15 * scales * step / np.abs(step).max()), target, 1e-5
        )
        if disks.graph.canonical() != start:
            break
    disks, miss = _descend(disks, target)
    if miss > 100 * _GOAL or disks.graph.canonical() == start:
        raise ValueError("no other graph was found for this curve")
    return solve_spectral(disks, 1e-13)


def _require_curve(reduced: ComplexArray, blur: float) -> None:
    """`blur` is how far the rounding of Ω, in the basis it came in, moves the curve."""
    genus = len(reduced)
    if blur > 0.01:
        raise ValueError("in this basis the rounding of Ω decides the surface; give a reduced Ω")
    if (longest := np.trace(reduced.imag)) > MAX_FOUND_IM_OMEGA:
        raise ValueError(
            f"the trace of the reduced Im Ω is {longest:.4g}, "
            f"past the limit of {MAX_FOUND_IM_OMEGA:g}"
        )
    even = half_characteristics(genus, odd=False)
    sizes = np.abs(Theta(reduced).scaled(np.zeros((len(even), genus), complex), even).value)
    if np.count_nonzero(sizes < 1e-10 + 100 * blur) >= _VANISHING[genus]:
        raise ValueError(
            "Ω is that of a product of lower genera, such as two separate tori, or too near one "
            "to tell it from a curve"
        )
    if blur > 1e-9:
        warn_inaccurate(f"the curve {verdict(blur)}: reducing this Ω magnifies its rounding")


def _start(target: ComplexArray, seed: int) -> Disks:
    """Return a random surface, in the reduced basis whose signs bring it nearest to the target."""
    graph = random_graph(len(target), seed)
    disks = glue(graph, np.random.default_rng(seed).uniform(0.3, 1, graph.edge_count))
    omega = solve_periods(place_nodes(disks, Resolution.for_periods(1e-3))).omega
    changes = [
        np.tile(signs, 2)[:, None] * reducing_basis(omega)
        for signs in product((1, -1), repeat=len(omega))
    ]
    change = min(
        changes, key=lambda candidate: np.linalg.norm(changed_basis(omega, candidate)[0] - target)
    )
    return replace(disks, cycles=change @ disks.cycles)


def _descend(disks: Disks, target: ComplexArray, goal: float = _GOAL) -> tuple[Disks, float]:
    upper, best, miss, idle = np.triu_indices(len(target)), (disks, np.inf), 1.0, 0
    while idle < 25 and disks.lengths.min() > 1e-95:
        tolerance = float(np.clip(1e-3 * miss**1.5, goal / 10, 1e-4))
        omega, scales, slopes = _linearised(disks, tolerance)
        residuals = (target - omega)[upper]
        miss = max(np.abs(residuals).max() / np.abs(target).max(), tolerance)
        if miss < 0.999 * best[1]:
            best, idle = (disks, miss), 0
        if miss < goal or (idle > 2 and best[1] < 100 * goal):
            break
        # From genus 4 on, Ω has more entries than the curve has moduli.
        left, sizes, right = np.linalg.svd(slopes, full_matrices=False)
        rank = min(len(scales) - 3, np.count_nonzero(sizes > 1e-15 * sizes[0]))
        step = residuals.view(float) @ left[:, :rank] / sizes[:rank] @ right[:rank]
        disks = stepped(disks, scales * step / max(1, np.abs(step).max() / _STRIDE))
        idle += 1
    return best


def _linearised(disks: Disks, tolerance: float) -> tuple[ComplexArray, RealArray, RealArray]:
    """Return Ω, the scales of the edges, and the slopes of Ω's real parts in those units."""
    nodes, scales = place_nodes(disks, Resolution.for_periods(tolerance)), natural_scales(disks)
    periods = solve_periods(nodes)
    slopes = log_length_derivatives(nodes, periods.charges)[:, *np.triu_indices(len(periods.omega))]
    return (
        periods.omega,
        scales,
        np.ascontiguousarray(slopes).view(float).T * scales / disks.lengths,
    )
