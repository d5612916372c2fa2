"""The genus-1 string measure: ghosts on the disk against η(τ) (paper, section 5.2)."""

from collections.abc import Iterable, Iterator
from functools import lru_cache
from itertools import chain, combinations, islice, product
from pathlib import Path

import numpy as np
from numpy.typing import ArrayLike

from strebel.checks.rows import sides
from strebel.fields.free.continuum import GAMMA, alpha
from strebel.fields.free.flat_torus import log_flat_partition_function, weyl_action
from strebel.fields.free.integrand import log_integrand
from strebel.fields.free.lattice_boson import torus_log_det
from strebel.fields.free.mumford import period_matrix_integrand
from strebel.graphs.ribbon import TORUS
from strebel.special.siegel import reduced_tau
from strebel.support.arrays import ComplexArray
from strebel.support.storage import read_rows
from strebel.support.tables import Row
from strebel.surfaces.disks import glue
from strebel.surfaces.lattice.polynomials import solve_lattice
from strebel.surfaces.solve import solve


def grid_chunk(
    chunk: int, sites: int, shortest_edge: int, step: int, chunk_points: int, summary_edge: int
) -> list[Row]:
    """Return the lattice's rows for one stretch of the triangular grid of lengths."""
    half = sites // 2
    centre = _lattice_point((half // 3, half // 3, half - 2 * (half // 3)))
    rows = []
    for lengths in _grid(chunk, sites, shortest_edge, step, chunk_points):
        omega, numerical, with_matter, analytic = _lattice_point(lengths)
        ratio = sides(with_matter / centre[2], analytic / centre[3])
        rows.append(
            _place("paper", lengths, omega)
            | sides(numerical, analytic, in_summary=min(lengths) >= summary_edge)
            | {"numerical_ratio": ratio["numerical"], "analytic_ratio": ratio["analytic"]}
            | {"ratio_difference": ratio["relative_difference"]}
        )
    return rows


def spectral_chunk(
    chunk: int, sites: int, shortest_edge: int, step: int, chunk_points: int
) -> list[Row]:
    return list(map(_spectral_row, _grid(chunk, sites, shortest_edge, step, chunk_points)))


def past_the_lattice(sites: int, smallest_ratio: float) -> list[Row]:
    """Return spectral rows for tori with edges far shorter than one site."""
    ratios = product(np.geomspace(smallest_ratio, 1, 7), repeat=2)
    return [_spectral_row(np.array([a, b, 1]) * sites / (2 * (a + b + 1))) for a, b in ratios]


def _grid(
    chunk: int, sites: int, shortest_edge: int, step: int, chunk_points: int
) -> Iterator[tuple[int, ...]]:
    """Each torus is followed by its mirror image."""
    half = sites // 2
    grid = (
        (*pair, half - first - second)
        for first in range(shortest_edge, half, step)
        for second in range(first, half - first - shortest_edge + 1, step)
        for pair in sorted({(first, second), (second, first)})
    )
    return islice(grid, chunk * chunk_points, (chunk + 1) * chunk_points)


def _spectral_row(lengths: ArrayLike) -> Row:
    torus = solve(TORUS, lengths)
    comparison = sides(np.exp(log_integrand(torus)), period_matrix_integrand(torus))
    return _place("spectral", torus.lengths, torus.period_matrix) | comparison


@lru_cache(maxsize=1)
def _without_order(lengths: tuple[int, ...]) -> tuple[float, float, ComplexArray]:
    """Return the lattice's log Z and the true integrand, which mirror images share, and Ω."""
    sites = 2 * sum(lengths)
    log_z = -torus_log_det(lengths) / 2 - GAMMA * sites - alpha(1) * np.log(sites)
    torus = solve(TORUS, lengths)
    return log_z, period_matrix_integrand(torus), torus.period_matrix


def _lattice_point(lengths: tuple[int, ...]) -> tuple[ComplexArray, float, float, float]:
    """Return the true Ω, the lattice's integrand without and with det A′, and the truth.

    With det A′, the matter factor Z_flat²⁶ gives way to (det A′)^−13 exp(−26 S_Weyl), which
    equals it up to a constant.
    """
    lattice = solve_lattice(glue(TORUS, lengths))
    logarithm = log_integrand(lattice)
    flat = log_flat_partition_function(lattice.period_matrix[0, 0])
    log_z, truth, omega = _without_order(tuple(sorted(lengths)))
    if sum(first > second for first, second in combinations(lengths, 2)) % 2:
        omega = -omega.conj()  # exchanging two edges mirrors the torus
    exchange = 26 * (log_z - weyl_action(lattice) - flat)
    return omega, np.exp(logarithm), np.exp(logarithm + exchange), truth


def _place(method: str, lengths: Iterable[float], omega: ComplexArray) -> Row:
    tau = reduced_tau(omega)
    edges = dict(zip(("l1", "l2", "l3"), map(float, lengths), strict=True))
    return {"method": method, **edges, "tau_re": tau.real, "tau_im": tau.imag}


def with_determinant(chunks: Iterable[str | Path]) -> Iterator[Row]:
    """Yield the lattice's ratios with det A′, which are the paper's own comparison."""
    for row in chain.from_iterable(map(read_rows, chunks)):
        place = {name: row[name] for name in ("method", "l1", "l2", "l3", "tau_re", "tau_im")}
        ratios = row["numerical_ratio"], row["analytic_ratio"]
        yield place | sides(*ratios, in_summary=row["in_summary"])
