"""The data of a CFT as a user gives them: primaries, couplings, and the operators inserted."""

from collections.abc import Callable, Sized
from itertools import permutations, product
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from strebel.fields.virasoro.blocks import checked_charge, require_moderate
from strebel.fields.virasoro.kac import ROUNDED, degenerate, fusion_miss, null_states, unrounded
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
    on_necks: int  # the primaries past these stand only at punctures


def checked_data(c: Any, spectrum: ArrayLike, coefficients: Coefficients) -> Cft:
    if (charge := checked_charge(c)).imag:
        raise ValueError(f"c must be real, not {c!r}")
    weights = _checked_spectrum(spectrum)
    couplings = _checked_couplings(coefficients, len(weights))
    _require_symmetry(couplings, np.rint(weights[:, 0] - weights[:, 1]).astype(int))
    return Cft(*unrounded(charge.real, weights, 3 * MAX_BLOCK_LEVEL), couplings, len(weights))


def checked_operators(operators: ArrayLike, primaries: int) -> IntArray:
    places = np.atleast_1d(as_vectors(real_array("the external operators", operators), operators))
    if places.ndim != 1:
        raise ValueError(
            f"the external operators must be a list, but have the shape {places.shape}"
        )
    for place in places[~np.isin(places, range(primaries))]:
        raise ValueError(
            f"an external operator is a position in the spectrum, 0 to {primaries - 1}, "
            f"and not {place:g}"
        )
    return places.astype(np.int64)


def identity_of(cft: Cft) -> int | None:
    """Among several primaries of weight zero, it is the one that is its own square."""
    vacua = np.flatnonzero((np.abs(cft.weights[: cft.on_necks]) < ROUNDED).all(axis=1)).tolist()
    for one in vacua:
        square = cft.couplings[one, one]
        if len(vacua) == 1 and square[one]:
            return one
        if np.allclose(square, np.eye(len(square))[one]) and cft.couplings[one].any(axis=0).all():
            return one
    return None


def with_unit_necks(cft: Cft, operators: IntArray) -> tuple[Cft, IntArray]:
    """Go to a basis with unit two-point functions, and list the operators as given after it."""
    if (one := identity_of(cft)) is None:
        return cft, operators
    couplings = cft.couplings.copy()
    unlisted = np.flatnonzero(~couplings[one].any(axis=0))
    for triple in permutations([np.full(len(unlisted), one), unlisted, unlisted]):
        couplings[triple] = couplings[one, one, one]
    metric = couplings[one] / couplings[one, one, one]
    if np.allclose(metric, np.eye(len(metric)), rtol=0, atol=1e-14):
        return cft._replace(couplings=couplings), operators
    used, places = np.unique(operators, return_inverse=True)
    change = np.vstack([_inverse_root(metric, cft.weights), np.eye(len(metric))[used]])
    changed, sizes = (
        np.einsum("ai,bj,ck,ijk->abc", matrix, matrix, matrix, tensor, optimize=True)
        for matrix, tensor in ((change, couplings), (np.abs(change), np.abs(couplings)))
    )
    changed[np.abs(changed) < 1e-13 * sizes] = 0
    weights = np.vstack([cft.weights, cft.weights[used]])
    return Cft(cft.c, weights, changed, len(metric)), len(metric) + places


def _inverse_root(metric: ComplexArray, weights: RealArray) -> ComplexArray:
    """Return B with B g Bᵀ = 1, which mixes only primaries that have a two-point function."""
    from scipy.linalg import sqrtm  # slow to import, and seldom needed
    from scipy.sparse.csgraph import connected_components

    linked = np.abs(metric) > 1e-13 * np.sqrt(np.outer(*[np.abs(metric).max(axis=0)] * 2))
    for i, j in np.argwhere(linked & (np.abs(weights[:, None] - weights).max(axis=2) > 1e-8)):
        raise ValueError(
            f"primaries {i} and {j} couple to the identity, but their weights differ, "
            "so they can have no two-point function"
        )
    root, (count, parts) = np.zeros_like(metric), connected_components(linked)
    for part in range(count):
        block = np.ix_(*[np.flatnonzero(parts == part)] * 2)
        if np.linalg.cond(metric[block]) > 1e6:
            raise ValueError(
                f"the two-point functions of the primaries {block[1].ravel().tolist()}, which are "
                "their couplings to the identity, are singular"
            )
        # The turn keeps negative eigenvalues off the cut of the root.
        root[block] = np.linalg.inv(sqrtm(np.exp(0.25j) * metric[block])) * np.exp(0.125j)
    return root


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
    if isinstance(spectrum, list | tuple) and any(isinstance(entry, Sized) for entry in spectrum):
        spectrum = [
            entry if np.size(entry) != 1 else [np.ravel(entry)[0]] * 2 for entry in spectrum
        ]
    weights = real_array("the spectrum", spectrum)
    if weights.shape[1:] != (2,):
        weights = as_vectors(weights, spectrum)
    if weights.ndim == 1:
        weights = np.column_stack([weights, weights])
    if weights.shape[1:] != (2,) or not len(weights) or not np.isfinite(weights).all():
        raise ValueError("the spectrum must list finite weights h, or pairs (h, h̄)")
    require_moderate("a weight", weights)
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
            first, second = (
                np.real_if_close(couplings[*triple]).item() for triple in (place, other)
            )
            rule = "opposite, since the total spin is odd" if signs[*place] < 0 else "equal"
            raise ValueError(
                f"the coefficients lack the symmetry of C_ijk: C{place} = {first:.9g} and "
                f"C{other} = {second:.9g} must be {rule}"
            )
