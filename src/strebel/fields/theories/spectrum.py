"""The genus-2 partition function of a CFT that is given by its spectrum and its couplings."""

from collections.abc import Callable
from itertools import product

import numpy as np
from numpy.typing import ArrayLike

from strebel.fields.virasoro.blocks import LOOSEST, Series, block_coefficients, monomials, powers
from strebel.support.arrays import ComplexArray, RealArray, complex_array, real_array, real_number
from strebel.support.errors import verdict, warn_inaccurate
from strebel.support.limits import MAX_PRIMARIES
from strebel.surfaces.plumbing.plumb import Plumbed


def cft_partition_function(
    plumbed: Plumbed,
    c: float,
    spectrum: ArrayLike,
    coefficients: ArrayLike | Callable[[int, int, int], complex],
    level: int = 8,
) -> Series:
    """Return Z = Σ C C ∏ (4q)^h (4q̄)^h̄ (−1)^(h−h̄) F F̄ in the plumbing frame, with its error.

    `spectrum` lists the Virasoro primaries, each as (h, h̄), or as h if all are scalars.
    `coefficients` is C_ijk, as an array or a function of three positions in that list, for
    operators with unit two-point functions. Z (det Y)^(c/2)/|Z_osc|^2c is modular invariant. The
    error is that of the last two levels of the blocks; it knows nothing of primaries left out.
    """
    if not isinstance(plumbed, Plumbed) or not isinstance(plumbed.channel, str):
        raise ValueError(
            "the first argument must be strebel.plumb of the theta or dumbbell channel"
        )
    weights, c = _checked_spectrum(spectrum), real_number("c", c)
    couplings = _checked_couplings(coefficients, len(weights))
    if plumbed.channel == "theta":
        products = couplings**2
    else:
        products = np.einsum("kii,kjj->ijk", couplings, couplings)
    triples = np.array(np.nonzero(products))
    if not triples.size:
        return Series(0.0, 0.0)
    left, right = weights.T[:, triples]
    log_q = np.log(-4 * plumbed.q)[:, None]
    factors = products[tuple(triples)] * np.exp((left * log_q + right * log_q.conj()).sum(axis=0))
    chiral, which = np.unique(np.hstack([left, right]), axis=1, return_inverse=True)
    terms = block_coefficients(plumbed.channel, c, chiral, level, drop_null_states=True)
    terms = terms * monomials(plumbed.q, level)[:, None]
    first, second = which.reshape(2, -1)
    blocks = [terms[: len(powers(max(n, 0)))].sum(axis=0) for n in (level - 2, level - 1, level)]
    sums = [factors @ (block[first] * block[second].conj()) for block in blocks]
    error, value = float(np.abs(np.diff(sums)).sum()), complex(sums[-1])
    if error > LOOSEST * abs(value):
        warn_inaccurate(f"the partition function {verdict(error / abs(value))} at level {level}")
    return Series(value.real if abs(value.imag) <= 1e-10 * abs(value) else value, error)


def _checked_spectrum(spectrum: ArrayLike) -> RealArray:
    weights = real_array("the spectrum", spectrum)
    if weights.ndim == 1:
        weights = np.column_stack([weights, weights])
    if weights.shape[1:] != (2,) or not len(weights) or not np.isfinite(weights).all():
        raise ValueError("the spectrum must list finite weights h, or pairs (h, h̄)")
    if len(weights) > MAX_PRIMARIES:
        raise ValueError(f"{len(weights)} primaries are past the limit of {MAX_PRIMARIES}")
    spins = weights[:, 0] - weights[:, 1]
    for i in np.flatnonzero(np.abs(spins - np.rint(spins)) > 1e-9):
        raise ValueError(f"primary {i} has the spin {spins[i]:g}, which must be an integer")
    return weights


def _checked_couplings(
    coefficients: ArrayLike | Callable[[int, int, int], complex], count: int
) -> ComplexArray:
    if callable(coefficients):
        values = [coefficients(*triple) for triple in product(range(count), repeat=3)]
        coefficients = complex_array("a coefficient", values).reshape(count, count, -1)
    couplings = complex_array("the coefficients", coefficients)
    if couplings.shape != (count,) * 3 or not np.isfinite(couplings).all():
        raise ValueError(f"{count} primaries need finite coefficients of the shape {(count,) * 3}")
    return couplings
