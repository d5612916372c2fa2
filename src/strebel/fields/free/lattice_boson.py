"""The free boson on the paper's lattice: det A′, T′ and the one-point functions (α′ = 1)."""

from collections.abc import Sequence
from itertools import pairwise
from pathlib import Path
from typing import NamedTuple

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view
from numpy.typing import ArrayLike
from scipy.linalg import cho_factor, cho_solve

from strebel.graphs.cycles import fundamental_cycles
from strebel.graphs.ribbon import TORUS, RibbonGraph
from strebel.support.arrays import IntArray, RealArray
from strebel.support.storage import read_groups, write_groups
from strebel.surfaces.disks import Disks, glue
from strebel.surfaces.lattice.sites import Sites, lattice_sites


class LatticeBoson(NamedTuple):
    r"""What `lattice_boson` returns, from one Cholesky factor.

    Attributes
    ----------
    sites : int
        L, the number of sites on the circle.
    log_det_a_prime : float
        log det A′, where :math:`Z = (\det A')^{-1/2}`.
    t_prime : ndarray
        T′, of shape (2g, 2g). The winding sector n has the action 4πR² nᵀT′n.

    Examples
    --------
    >>> boson = strebel.lattice_boson(strebel.RibbonGraph.from_word("1 2 3 1 2 3"), [10, 20, 30])
    >>> boson.sites, boson.t_prime.shape
    (120, (2, 2))
    """

    sites: int
    log_det_a_prime: float
    t_prime: RealArray
    x1_x1: complex
    x1_xminus1: float

    @property
    def log_z(self) -> float:
        return -self.log_det_a_prime / 2


def lattice_boson(graph: RibbonGraph, lengths: ArrayLike) -> LatticeBoson:
    r"""Return the paper's determinant and winding form of a boson on a lattice.

    .. math:: Z(R) \propto R \, (\det A')^{-1/2} \sum_n \exp(-4\pi R^2 n^T T' n)

    The integers n count the shifts along the cycles that the edges outside a spanning tree close.

    Parameters
    ----------
    graph : RibbonGraph
        With one face.
    lengths : sequence of int
        The number of sites on each edge. Twice their sum is at most 20,000.

    Returns
    -------
    LatticeBoson
        log det A′ and T′.

    Examples
    --------
    >>> boson = strebel.lattice_boson(strebel.RibbonGraph.from_word("1 2 3 1 2 3"), [100] * 3)
    >>> boson.sites, round(float(np.linalg.det(4 * boson.t_prime)), 2)  # it tends to 1
    (600, 1.0)
    """
    return integrate_sites(glue(graph, lengths))


def integrate_sites(disks: Disks) -> LatticeBoson:
    """Do the Gaussian integral over the glued sites (paper, section 3 and appendix B)."""
    sites = lattice_sites(disks)
    pairs = len(sites.first)
    kernel = _wavefunctional_kernel(sites.size)
    # Adding 1/n to each entry of A lifts its zero mode to 1. Then det A′ = n·det, and the
    # inverse is that of A′ on the sources below, which all sum to zero.
    lifted = _glued_matrix(kernel + 1 / (4 * pairs), sites, _sites_of_edges(sites))
    factor = cho_factor(lifted.T, overwrite_a=True, check_finite=False)
    log_det = np.log(pairs) + 2 * np.log(factor[0].diagonal()).sum()

    shifts = np.zeros((sites.size, 2 * disks.graph.genus))
    shifts[sites.second] = fundamental_cycles(disks.graph)[sites.edge]
    pushed = np.fft.irfft(np.fft.rfft(kernel)[:, None] * np.fft.rfft(shifts, axis=0), axis=0)
    mode = np.exp(-2j * np.pi * (np.arange(sites.size) + 0.5) / sites.size) / sites.size
    on_sites = np.column_stack([mode.real, mode.imag, pushed])
    sources = on_sites[sites.first] + on_sites[sites.second]
    gram = sources.T @ cho_solve(factor, sources, check_finite=False)
    t_prime = shifts.T @ pushed - gram[2:, 2:]
    (real, cross), (_, imaginary) = np.pi / 2 * gram[:2, :2]
    return LatticeBoson(
        sites.size,
        float(log_det),
        (t_prime + t_prime.T) / 2,
        complex(real - imaginary, 2 * cross),
        float(real + imaginary),
    )


def torus_log_det(lengths: ArrayLike) -> float:
    """Return log det A′ of a torus in a quarter of the work.

    Half a turn of its disk reverses every edge, so A splits into an even and an odd part.
    """
    sites = lattice_sites(glue(TORUS, lengths))
    pairs, edges = len(sites.first), _sites_of_edges(sites)
    kernel = _wavefunctional_kernel(sites.size) + 1 / (4 * pairs)
    middles = sum(len(edge) % 2 for edge in edges)
    log_det = np.log(pairs) - np.log(2) * middles  # a middle counts once
    for sign in 1, -1:
        halves = [edge[: (len(edge) + (sign > 0)) // 2] for edge in edges]
        matrix = _glued_matrix(kernel + sign * np.roll(kernel, pairs), sites, halves)
        factor = cho_factor(matrix.T, overwrite_a=True, check_finite=False)[0]
        log_det += 2 * np.log(factor.diagonal()).sum()
    return float(log_det)


def save_bosons(path: str | Path, groups: Sequence[Sequence[LatticeBoson]]) -> None:
    write_groups(path, "lattice bosons", [[boson._asdict() for boson in group] for group in groups])


def load_bosons(path: str | Path) -> list[list[LatticeBoson]]:
    return [
        [LatticeBoson(**{name: value[()] for name, value in record.items()}) for record in group]
        for group in read_groups(path, "lattice bosons")
    ]


def _wavefunctional_kernel(count: int) -> RealArray:
    """Return the paper's M as a function of k − ℓ, its difference of cosines as a product."""
    distance = np.minimum(np.arange(count), count - np.arange(count))
    unit = np.pi / count
    sines = np.sin(unit * (distance + 0.5)) * np.sin(unit * (distance - 0.5))
    return -np.sin(unit) / (4 * count * sines)


def _sites_of_edges(sites: Sites) -> list[IntArray]:
    return np.split(np.arange(len(sites.edge)), np.flatnonzero(np.diff(sites.edge)) + 1)


def _glued_matrix(kernel: RealArray, sites: Sites, runs: list[IntArray]) -> RealArray:
    """Return the lower blocks of A. Between two edges it is a Toeplitz plus a Hankel matrix."""
    blocks = [run for run in runs if len(run)]
    places = [slice(*ends) for ends in pairwise(np.cumsum([0, *map(len, blocks)]))]
    matrix = np.zeros((places[-1].stop,) * 2)
    for position, rows in enumerate(blocks):
        k, k_partner = sites.first[rows[0]], sites.second[rows[0]]
        for columns, place in zip(blocks[: position + 1], places, strict=False):
            m, m_partner = sites.first[columns[0]], sites.second[columns[0]]
            sums = np.arange(len(rows) + len(columns) - 1)
            differences = sums - len(columns) + 1
            toeplitz = kernel.take(k - m + differences, mode="wrap")
            toeplitz += kernel.take(k_partner - m_partner - differences, mode="wrap")
            hankel = kernel.take(k - m_partner + sums, mode="wrap")
            hankel += kernel.take(k_partner - m - sums, mode="wrap")
            np.add(
                sliding_window_view(toeplitz, len(columns))[:, ::-1],
                sliding_window_view(hankel, len(columns)),
                out=matrix[places[position], place],
            )
    return matrix
