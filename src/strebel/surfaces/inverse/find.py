"""The Strebel graph of a curve of genus 1 to 3, or of a sphere with punctures."""

from itertools import combinations

import numpy as np
from numpy.typing import ArrayLike

from strebel.special.hyperelliptic import hyperelliptic_periods
from strebel.special.siegel import checked_period_matrix
from strebel.support.arrays import ComplexArray, RealArray, as_vectors, complex_array, real_array
from strebel.support.errors import warn_inaccurate
from strebel.support.limits import MAX_FOUND_PUNCTURES, MAX_PERIMETER_RATIO
from strebel.surfaces.inverse.jacobian import find_curve
from strebel.surfaces.inverse.sphere import find_sphere
from strebel.surfaces.inverse.torus import find_torus
from strebel.surfaces.spectral.charged_surface import SpectralSurface
from strebel.surfaces.surface import Surface

_PROMISED = 1e-9


def find_surface(
    *,
    punctures: ArrayLike | None = None,
    tau: complex | None = None,
    perimeters: ArrayLike | None = None,
    period_matrix: ArrayLike | None = None,
    branch_points: ArrayLike | None = None,
) -> Surface:
    r"""Return the ribbon graph's surface that has these moduli. Give one kind of moduli.

    Parameters
    ----------
    punctures : array_like, optional
        At most 12 points of a sphere, of which one may be infinite. `Surface.punctures` gives them
        after the Möbius map that takes the first three to 0, 1 and ∞.
    tau : complex, optional
        The modulus of a torus with one puncture. Its reduced Im τ is at most 100.
    perimeters : array_like, optional
        Of the faces, within a factor 10⁶ of each other. By default all are 1.
    period_matrix : array_like, optional
        Ω through genus 3, in any basis. The surface then has one face, round any point.
    branch_points : array_like, optional
        The :math:`e_i` of :math:`y^2 = \prod (x - e_i)`, through genus 3.

    Returns
    -------
    Surface
        On a wall between cells, its graph is not trivalent.

    Examples
    --------
    >>> square = strebel.find_surface(tau=1j, perimeters=[4])
    >>> str(square.graph), square.lengths.round(9).tolist()
    ('2 3 2 3', [1.0, 1.0])
    """
    if sum(given is not None for given in (punctures, tau, period_matrix, branch_points)) != 1:
        raise ValueError(
            "give either the punctures of a sphere, or tau, or period_matrix, or branch_points"
        )
    if branch_points is not None:
        period_matrix = hyperelliptic_periods(_checked_branch_points(branch_points))
    if period_matrix is not None:
        surface, miss = _find_curve(period_matrix, _checked_perimeters(perimeters, 1)[0])
    elif punctures is None:
        surface, miss = find_torus(_checked_tau(tau), _checked_perimeters(perimeters, 1)[0])
    else:
        places = _checked_punctures(punctures)
        surface, miss = find_sphere(places, _checked_perimeters(perimeters, len(places)))
    if not miss <= _PROMISED:
        warn_inaccurate(f"the surface that was found misses its target by {miss:.1e}")
    return surface


def _find_curve(period_matrix: ArrayLike, perimeter: float) -> tuple[SpectralSurface, float]:
    try:
        omega = checked_period_matrix(period_matrix)
    except ValueError as error:
        raise ValueError(f"this is not a period matrix: {error}") from None
    if len(omega) > 3:
        raise ValueError(
            f"genus {len(omega)} is past the limit of 3; there few matrices belong to a curve"
        )
    return find_curve(omega, perimeter) if len(omega) > 1 else find_torus(omega.item(), perimeter)


def _checked_branch_points(branch_points: ArrayLike) -> ComplexArray:
    """Return the finite ones. With an odd number, ∞ is one more."""
    places = as_vectors(complex_array("the branch points", branch_points), branch_points)
    if places.ndim != 1 or not 3 <= len(places) <= 8:
        raise ValueError(
            "a curve of genus 1 to the limit of 3 needs a list of 3 to 8 branch points"
        )
    _require_distinct("branch point", places)
    if len(places) % 2 and np.isinf(places).any():
        raise ValueError("with ∞ listed, the number of branch points must be even")
    return places[np.isfinite(places)]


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
    _require_distinct("puncture", places)
    return places


def _require_distinct(name: str, places: ComplexArray) -> None:
    places[np.isinf(places)] = np.inf
    for i in np.flatnonzero(np.isnan(places)).tolist():
        raise ValueError(f"{name} {i} is NaN")
    for i, j in combinations(range(len(places)), 2):
        if places[i] == places[j]:
            raise ValueError(f"{name}s {i} and {j} coincide")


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
