"""The Strebel graph of a torus, or of a sphere with punctures (docs/punctures.md)."""

from itertools import combinations

import numpy as np
from numpy.typing import ArrayLike

from strebel.support.arrays import ComplexArray, RealArray, as_vectors, complex_array, real_array
from strebel.support.errors import warn_inaccurate
from strebel.support.limits import MAX_FOUND_PUNCTURES, MAX_PERIMETER_RATIO
from strebel.surfaces.inverse.sphere import find_sphere
from strebel.surfaces.inverse.torus import find_torus
from strebel.surfaces.surface import Surface

_PROMISED = 1e-9


def find_surface(
    *,
    punctures: ArrayLike | None = None,
    tau: complex | None = None,
    perimeters: ArrayLike | None = None,
) -> Surface:
    """Return the surface with these punctures on a sphere, or with the modulus τ and one puncture.

    Its faces have the `perimeters`, which are all 1 by default. One puncture may be infinite;
    `Surface.punctures` gives them after the Möbius map that takes the first three to 0, 1 and ∞.
    A torus has `period_matrix` τ. On a wall between cells the graph is not trivalent.

    >>> square = find_surface(tau=1j, perimeters=[4])
    >>> str(square.graph), square.lengths.round(9).tolist()
    ('2 3 2 3', [1.0, 1.0])
    """
    if (punctures is None) == (tau is None):
        raise ValueError("give either the punctures of a sphere, or tau")
    if punctures is None:
        surface, miss = find_torus(_checked_tau(tau), _checked_perimeters(perimeters, 1)[0])
    else:
        places = _checked_punctures(punctures)
        surface, miss = find_sphere(places, _checked_perimeters(perimeters, len(places)))
    if not miss <= _PROMISED:
        warn_inaccurate(f"the surface that was found misses its target by {miss:.1e}")
    return surface


def _checked_tau(tau: object) -> complex:
    values = complex_array("tau", tau)
    if values.size != 1 or not np.isfinite(values).all() or values.imag.item() <= 0:
        raise ValueError(f"tau must be one finite number with Im τ > 0, not {tau!r}")
    return values.item()


def _checked_punctures(punctures: ArrayLike) -> ComplexArray:
    places = as_vectors(complex_array("the punctures", punctures), punctures)
    if places.ndim != 1 or len(places) < 3:
        raise ValueError("a sphere needs a list of at least 3 punctures to be stable")
    if len(places) > MAX_FOUND_PUNCTURES:
        raise ValueError(f"{len(places)} punctures are past the limit of {MAX_FOUND_PUNCTURES}")
    places[np.isinf(places)] = np.inf
    for i in np.flatnonzero(np.isnan(places)).tolist():
        raise ValueError(f"puncture {i} is NaN")
    for i, j in combinations(range(len(places)), 2):
        if places[i] == places[j]:
            raise ValueError(f"punctures {i} and {j} coincide")
    return places


def _checked_perimeters(perimeters: ArrayLike | None, count: int) -> RealArray:
    if perimeters is None:
        return np.ones(count)
    values = np.atleast_1d(as_vectors(real_array("the perimeters", perimeters), perimeters))
    if values.shape != (count,):
        raise ValueError(f"{count} puncture(s) need as many perimeters, but got {values.size}")
    for i in np.flatnonzero(~(np.isfinite(values) & (values > 0))):
        raise ValueError(f"perimeter {i} is {values[i]:g}; it must be positive and finite")
    if values.max() / MAX_PERIMETER_RATIO > values.min():
        raise ValueError(
            f"the ratio of the perimeters is past the limit of {MAX_PERIMETER_RATIO:g}"
        )
    return values
