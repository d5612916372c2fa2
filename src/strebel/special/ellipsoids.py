"""Short bases of lattices, and their points inside ellipsoids."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
from flint import fmpz_mat
from scipy.special import gammaln, lambertw

from strebel.support.arrays import IntArray, RealArray
from strebel.support.limits import MAX_LATTICE_POINTS

_BLOCK = 100_000


class Points(NamedTuple):
    """Lattice points, each with the number of its ellipsoid and its squared distance."""

    owner: IntArray
    norm: RealArray
    vectors: RealArray


def short_basis(gram: RealArray) -> IntArray:
    """Return a unimodular U such that U·gram·Uᵀ is LLL-reduced."""
    if len(gram) == 1:
        return np.ones((1, 1), dtype=np.int64)
    rows = np.linalg.cholesky(gram)
    if np.ptp(np.log10(rows.diagonal())) > 280:
        raise ValueError("the lengths of this lattice span more than double precision can hold")
    scaled = np.rint(rows / rows.diagonal().min() * 2.0**30)
    basis = fmpz_mat([[int(entry) for entry in row] for row in scaled])
    _, transform = basis.lll(transform=True)
    return np.array([[int(entry) for entry in row] for row in transform.tolist()], dtype=np.int64)


def gaussian_cutoff(dimension: int, tolerance: float) -> float:
    """Return B such that terms exp(−|x|²) with |x|² > B are under `tolerance` of a lattice's sum.

    Banaszczyk (1993) bounds their share by (2eB/d)^(d/2) exp(−B), for any lattice.
    """
    if not 0 < tolerance < 1:
        raise ValueError(f"the tolerance must lie between 0 and 1, not {tolerance}")
    root = max(tolerance, 1e-30) ** (2 / dimension)
    return float(-dimension / 2 * lambertw(-root / np.e, -1).real)


def nearest_plane(factor: RealArray, centres: RealArray) -> RealArray:
    """Return for each centre c an integer vector n with |factor·(n − c)| small (Babai)."""
    nearest = centres.copy()
    for k in reversed(range(len(factor))):
        drift = (nearest - centres)[:, k + 1 :] @ factor[k, k + 1 :] / factor[k, k]
        nearest[:, k] = np.rint(centres[:, k] - drift)
    return nearest


def ellipsoid_points(
    factors: RealArray, centres: RealArray, bounds: RealArray, *, with_vectors: bool = True
) -> Iterator[Points]:
    """Yield, in blocks, the integer vectors n with |factors[i]·(n − centres[i])|² ≤ bounds[i].

    The factors are upper triangular, and one may stand for all. Coordinates are fixed from the
    last to the first (Fincke and Pohst), for every ellipsoid at once.
    """
    count, dimension = centres.shape
    factors = np.broadcast_to(factors, (count, dimension, dimension))
    _refuse_too_many(factors, bounds)

    def descend(points: Points, offsets: RealArray) -> Iterator[Points]:
        k = offsets.shape[1] - 1
        if k < 0:
            yield points
            return
        pivot = factors[points.owner, k, k]
        reach = np.sqrt(np.maximum(bounds[points.owner] - points.norm, 0))
        lowest = np.ceil((-offsets[:, k] - reach) / pivot)
        widths = (np.floor((-offsets[:, k] + reach) / pivot) - lowest + 1).astype(np.int64)
        before = np.cumsum(widths) - widths
        for block in np.split(
            np.arange(len(widths)), np.flatnonzero(np.diff(before // _BLOCK)) + 1
        ):
            parent = np.repeat(block, widths[block])
            if not len(parent):
                continue
            value = (lowest - before)[parent] + np.arange(len(parent)) + before[block[0]]
            owner = points.owner[parent]
            moved = offsets[parent] + value[:, None] * factors[owner, : k + 1, k]
            vectors = points.vectors[parent]
            if with_vectors:
                vectors = np.column_stack([value, vectors])
            norm = points.norm[parent] + moved[:, k] ** 2
            yield from descend(Points(owner, norm, vectors), moved[:, :k])

    roots = Points(np.arange(count), np.zeros(count), np.empty((count, 0)))
    return descend(roots, -np.einsum("nij,nj->ni", factors, centres))


def _refuse_too_many(factors: RealArray, bounds: RealArray) -> None:
    half = factors.shape[1] / 2
    log_cell = np.log(np.einsum("nii->ni", factors)).sum(axis=1)
    log_counts = half * np.log(np.pi * bounds) - gammaln(half + 1) - log_cell
    if (log_counts > np.log(MAX_LATTICE_POINTS)).any():
        raise ValueError(
            f"this sum needs about 1e{log_counts.max() / np.log(10):.0f} lattice points, "
            f"past the limit of {MAX_LATTICE_POINTS:.0e}"
        )
