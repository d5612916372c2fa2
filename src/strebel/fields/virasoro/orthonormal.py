"""Orthonormal bases of Verma modules: matrices B with B Bᵀ = G⁻¹, and no conjugation.

Where the Gram matrices G are safely positive, B comes from Cholesky's factor in doubles. Anywhere
else it is found in FLINT's precision, so that a nearly null state costs no digits here. An exactly
null state is left out.
"""

from contextlib import suppress
from functools import lru_cache

import numpy as np
from flint import acb, acb_mat
from numpy.typing import NDArray
from scipy.linalg.lapack import dtrtri

from strebel.fields.virasoro.algebras import VIRASORO, Algebra
from strebel.fields.virasoro.kac import exact_values, null_states
from strebel.fields.virasoro.verma import gram_matrices
from strebel.support.precision import working_bits

BITS = 448
_NULL = 1e-80  # the norm of a state, in units of those of a regular module
_MARGIN = 5e-4  # by which c − 1 and 24h must be positive for doubles to do
_LARGE = 20  # states, from which a call for each triangle beats one general inverse for all
_midpoints = np.frompyfunc(acb.mid, 1, 1)


def safely_positive(c: complex, modules: NDArray, algebra: Algebra = VIRASORO) -> bool:
    if np.imag(c) or modules.imag.any():
        return False
    if algebra.is_ramond:  # h ≥ c/24 for any real β
        return c.real > 1.5 + _MARGIN
    return c.real > (1 if algebra == VIRASORO else 1.5) + _MARGIN and bool(
        (24 * modules.real > _MARGIN).all()
    )


def orthonormal_bases(
    c: complex,
    modules: NDArray,
    level: float,
    algebra: Algebra = VIRASORO,
    *,
    regular: bool = False,
) -> list[NDArray]:
    """Return B on each level, of the shape (modules, states, orthonormal states)."""
    if safely_positive(c, modules, algebra):
        with suppress(np.linalg.LinAlgError):
            return list(map(_from_cholesky, gram_matrices(c.real, modules.real, level, algebra)))
    if regular:
        return list(map(_from_elimination, gram_matrices(c, modules + 0j, level, algebra)))
    bases = [basis.astype(complex) for basis in extended_bases(c, modules, level, algebra)]
    real = not any(basis.imag.any() for basis in bases)
    return [basis.real.copy() for basis in bases] if real else bases


def extended_bases(
    c: complex, modules: NDArray, level: float, algebra: Algebra = VIRASORO
) -> list[NDArray]:
    """The same as FLINT's numbers. A module that has lost states gets columns of zeros."""
    bases = []
    for n in algebra.levels(level):
        each = [_extended_basis(complex(c), complex(module), n, algebra) for module in modules]
        rank = max(1, *(basis.shape[1] for basis in each))
        bases.append(np.full((len(each), len(each[0]), rank), acb(0)))
        for padded, basis in zip(bases[-1], each, strict=True):
            padded[:, : basis.shape[1]] = basis
    return bases


def _from_cholesky(gram: NDArray) -> NDArray:
    scales = np.einsum("nii->ni", gram) ** -0.5
    factor = np.linalg.cholesky(scales[:, :, None] * gram * scales[:, None])
    if gram.shape[1] < _LARGE:
        return scales[:, :, None] * np.linalg.inv(factor).mT
    return scales[:, :, None] * np.array([dtrtri(triangle.T)[0] for triangle in factor])


def _from_elimination(gram: NDArray) -> NDArray:
    """Cholesky's method with no conjugation, which LAPACK lacks."""
    size = gram.shape[1]
    factor, inverse = np.zeros_like(gram), np.zeros_like(gram)
    for j in range(size):
        column = gram[:, j:, j] - np.matvec(factor[:, j:, :j], factor[:, j, :j])
        factor[:, j:, j] = column / np.sqrt(column[:, :1])
        row = np.eye(size)[j] - (factor[:, j, None, :j] @ inverse[:, :j])[:, 0]
        inverse[:, j] = row / factor[:, j, j, None]
    return inverse.mT


@lru_cache(maxsize=4096)
def _extended_basis(c: complex, module: complex, level: float, algebra: Algebra) -> NDArray:
    # A null state can have a zero on the diagonal, so a regular module gives the scales.
    regular = gram_matrices(abs(c) + 1.5, np.array([abs(module) + 0.1]), level, algebra)[-1][0]
    on_table = algebra.as_virasoro(c, algebra.weight(c, module), level)
    least = _NULL if len(null_states(*on_table)) else 0.0
    with working_bits(BITS):
        charge, exact = algebra.from_virasoro(*exact_values(*on_table))
        if algebra.is_ramond:
            beta = acb(module)
            exact = beta * ((exact - charge / 24) / beta**2).sqrt() if least and module else beta
        gram = gram_matrices(charge, np.array([exact]), level, algebra)[-1][0]
        return _gram_schmidt(gram, regular.diagonal() ** -0.5, least)


def _gram_schmidt(gram: NDArray, scales: NDArray, least: float) -> NDArray:
    """Take the longest remaining state each time, until only null states are left."""
    size = len(scales)
    # An indefinite form may have zeros all along its diagonal, but not in a generic basis.
    start = scales[:, None] * (np.eye(size) + np.cos(np.arange(size**2).reshape(size, size)) / 64)
    change = acb_mat(start.tolist())
    gram = np.array((change.transpose() * acb_mat(gram.tolist()) * change).mid().tolist())
    factor, norms = np.empty((size, 0), dtype=object), gram.diagonal().copy()
    chosen: list[int] = []
    while len(chosen) < size:
        sizes = np.abs(norms.astype(complex))
        sizes[chosen] = -1
        if sizes.max() <= least:
            break
        chosen.append(pivot := int(sizes.argmax()))
        column = _midpoints((gram[pivot] - factor @ factor[pivot]) / norms[pivot].sqrt())
        factor, norms = np.column_stack([factor, column]), _midpoints(norms - column * column)
    if not chosen:
        return factor
    triangle, states = acb_mat(factor[chosen].tolist()), acb_mat(start[:, chosen].T.tolist())
    return np.array(triangle.solve(states, algorithm="approx").transpose().tolist())
