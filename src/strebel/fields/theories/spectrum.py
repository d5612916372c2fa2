"""The data of a CFT as a user gives them: primaries, couplings, and the operators inserted."""

from collections.abc import Callable
from itertools import product
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from strebel.fields.virasoro.blocks import checked_charge, degenerate
from strebel.fields.virasoro.kac import fusion_miss, null_states, unrounded
from strebel.support.arrays import (
    ComplexArray,
    IntArray,
    RealArray,
    as_vectors,
    complex_array,
    real_array,
)
from strebel.support.limits import MAX_BLOCK_LEVEL, MAX_PRIMARIES

Coefficients = ArrayLike | Callable[[int, int, int], complex]
_ASYMMETRY = 1e-8
_FUSED = 1e-6  # weights with ten digits may miss a fusion rule by this much


class Cft(NamedTuple):
    c: float
    weights: RealArray  # (primaries, 2)
    couplings: ComplexArray


def checked_cft(c: Any, spectrum: ArrayLike, coefficients: Coefficients) -> Cft:
    if (charge := checked_charge(c)).imag:
        raise ValueError(f"c must be real, not {c!r}")
    weights = _checked_spectrum(spectrum)
    couplings = _checked_couplings(coefficients, len(weights))
    _require_symmetry(couplings, np.rint(weights[:, 0] - weights[:, 1]).astype(int))
    return Cft(*unrounded(charge.real, weights, 3 * MAX_BLOCK_LEVEL), couplings)


def checked_operators(external: ArrayLike, count: int, primaries: int) -> IntArray:
    places = np.atleast_1d(as_vectors(real_array("the external operators", external), external))
    if places.shape != (count,):
        raise ValueError(
            f"{count} punctures need as many external operators, but got the shape {places.shape}"
        )
    for place in places[~np.isin(places, range(primaries))]:
        raise ValueError(
            f"an external operator is a position in the spectrum, 0 to {primaries - 1}, "
            f"and not {place:g}"
        )
    return places.astype(np.int64)


def require_decoupling(cft: Cft, primaries: IntArray, others: IntArray, level: int) -> None:
    """Each of the primaries is on a neck, and couples to a column of the two others."""
    for weights in cft.weights.T:
        for primary in np.unique(primaries):
            first, second = weights[others[:, primaries == primary]]
            for r, s in null_states(cft.c, weights[primary], level):
                for bad in np.flatnonzero(fusion_miss(cft.c, r, s, first, second) > _FUSED):
                    raise ValueError(
                        f"{degenerate(cft.c, weights[primary], r * s)}, and its null state does "
                        f"not decouple between the weights {first[bad]:.12g} and "
                        f"{second[bad]:.12g}; if those are rounded, give more digits"
                    )


def _checked_spectrum(spectrum: ArrayLike) -> RealArray:
    weights = real_array("the spectrum", spectrum)
    if weights.shape[1:] != (2,):
        weights = as_vectors(weights, spectrum)
    if weights.ndim == 1:
        weights = np.column_stack([weights, weights])
    if weights.shape[1:] != (2,) or not len(weights) or not np.isfinite(weights).all():
        raise ValueError("the spectrum must list finite weights h, or pairs (h, h̄)")
    if len(weights) > MAX_PRIMARIES:
        raise ValueError(f"{len(weights)} primaries are past the limit of {MAX_PRIMARIES}")
    spins = weights[:, 0] - weights[:, 1]
    for i in np.flatnonzero(np.abs(spins - np.rint(spins)) > 4e-9):
        raise ValueError(f"primary {i} has the spin {spins[i]:.12g}, which must be an integer")
    return weights


def _checked_couplings(coefficients: Coefficients, count: int) -> ComplexArray:
    if callable(coefficients):
        values = [coefficients(*triple) for triple in product(range(count), repeat=3)]
        coefficients = complex_array("a coefficient", values).reshape(count, count, -1)
    couplings = complex_array("the coefficients", coefficients)
    if couplings.shape != (count,) * 3 or not np.isfinite(couplings).all():
        raise ValueError(f"{count} primaries need finite coefficients of the shape {(count,) * 3}")
    return couplings


def _require_symmetry(couplings: ComplexArray, spins: IntArray) -> None:
    """Exchanging two operators gives the sign of the total spin, and so C is cyclic."""
    signs = 1 - 2 * (spins % 2)
    signs = signs[:, None, None] * signs[:, None] * signs
    noise = 1e-13 * np.abs(couplings).max()
    for axes in (1, 0, 2), (0, 2, 1):
        misses = np.abs(couplings - signs * couplings.transpose(axes))
        for place in np.argwhere(misses > _ASYMMETRY * np.abs(couplings) + noise).tolist():
            other = [place[axis] for axis in axes]
            first, second = (np.real_if_close(couplings[*own]).item() for own in (place, other))
            rule = "opposite, since the total spin is odd" if signs[*place] < 0 else "equal"
            raise ValueError(
                f"the coefficients lack the symmetry of C_ijk: C{place} = {first:.9g} and "
                f"C{other} = {second:.9g} must be {rule}"
            )
