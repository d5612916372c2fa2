"""The integral of a user's function over moduli space."""

from collections.abc import Callable
from dataclasses import replace
from typing import Any

from strebel.moduli.charts.cells.pilot import estimate_on_cells
from strebel.moduli.charts.torus.quadrature import torus_integral
from strebel.moduli.measures import measure_named
from strebel.moduli.problem import Problem
from strebel.montecarlo.effort import Effort
from strebel.montecarlo.estimate import Estimate
from strebel.montecarlo.identity import function_name
from strebel.montecarlo.replicates import Seed
from strebel.montecarlo.workers import working
from strebel.surfaces.surface import Surface

_QUADRATURE_TOLERANCE = 1e-10


def integrate(
    function: Callable[[Surface], Any],
    genus: int,
    faces: int = 1,
    *,
    measure: str | None = None,
    samples: int = 20_000,
    seed: Seed = 0,
    tolerance: float | None = None,
    max_im_tau: float | None = None,
    workers: int = 1,
    progress: bool | None = None,
    target_error: float | None = None,
) -> Estimate:
    r"""Return the integral of a function over moduli space, with its error.

    .. math:: \int_{\mathcal M_{g,n}} f \, d\mu

    A torus with one face goes by adaptive quadrature. All else goes by random points, after a pilot
    that learns where to put them. See docs/integrals.md.

    Parameters
    ----------
    function : callable
        Takes a `Surface`, and returns a number or an array, real or complex. It must not depend on
        the homology basis, and must cut off the cusps in which the measure diverges.
    genus, faces : int
        g and n.
    measure : str, optional
        "siegel" is :math:`dX \, dY/(\det Y)^{g+1}`, for genus 1 to 3, and the default for one face.
        "hodge" is :math:`\lambda_1^{3g-3}`, and "kontsevich" is :math:`\psi^{3g-2}`. "string" is
        the vacuum amplitude. "polyakov" is the string's measure with n punctures, and the default
        for several faces. The last two diverge.
    samples : int
        The number of random points. Powers of two suit them best.
    seed : int or Generator
        The same seed gives the same digits.
    tolerance : float, optional
        Of each solve.
    max_im_tau : float, optional
        A cut on the reduced Im τ of a torus, from 1.05 to 12.
    workers : int
        A number of processes, or −1 for all cores. It changes no digit.
    progress : bool, optional
        Whether to show a bar; by default only on a terminal or in a notebook.
    target_error : float, optional
        A relative error at which sampling stops. A miss gets a warning.

    Returns
    -------
    Estimate
        With the shape of the function's value.

    Examples
    --------
    >>> print(f"{strebel.integrate(lambda surface: 1, genus=1).value:.6f} {np.pi / 6:.6f}")
    0.523599 0.523599
    """
    if not callable(function):
        raise ValueError(f"the first argument must be a function of a surface, not {function!r}")
    chosen = measure_named(("siegel" if faces == 1 else "polyakov") if measure is None else measure)
    by_quadrature = (genus, faces) == (1, 1)
    if tolerance is None:
        tolerance = _QUADRATURE_TOLERANCE if by_quadrature else chosen.sampling_tolerance
    problem = Problem(genus, faces, chosen, tolerance, function)
    effort = Effort.checked(samples, target_error, seed, workers, progress)
    if max_im_tau is not None and not by_quadrature:
        raise ValueError("max_im_tau applies to genus 1 only, with one face")
    if not by_quadrature:
        found = estimate_on_cells(problem, effort)
        return replace(found, integral=f"{function_name(function)} × {found.integral}")
    with working(effort.workers, progress, None) as pool:
        return effort.judged(torus_integral(problem, max_im_tau, pool, effort.target_error))
