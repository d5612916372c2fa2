"""The integral of a user's function over moduli space."""

from collections.abc import Callable
from dataclasses import replace
from typing import Any

from strebel.moduli.charts.cells.pilot import estimate_on_cells
from strebel.moduli.charts.torus.quadrature import torus_integral
from strebel.moduli.measures import measure_named
from strebel.moduli.problem import Problem
from strebel.montecarlo.effort import Effort, function_name
from strebel.montecarlo.estimate import Estimate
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
    """Return ∫ function(surface) × measure over moduli space, as an estimate with its error.

    `measure` is "siegel" (dX dY/(det Y)^(g+1), genus 1 to 3; the default for one face), "hodge"
    (λ₁^(3g−3)), "kontsevich" (ψ^(3g−2)), "string" (the vacuum amplitude) or "polyakov" (μ on
    M_{g,n}; the default for several faces). The function returns a number or an array, real or
    complex. It must not depend on the homology basis, and must cut off the cusps in which the last
    two measures diverge.

    A torus with one face uses adaptive quadrature, over Im τ ≤ `max_im_tau` if that is given. All
    else uses `samples` random points, after a pilot that learns where to put them; with a
    relative `target_error`, it stops as soon as that is reached. `tolerance` is
    that of each solve. `workers` is a number of processes, or −1 for all cores, and changes no
    digit. `progress` shows a bar; by default only on a terminal or in a notebook.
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
    with working(workers, progress, None) as pool:
        return effort.judged(torus_integral(problem, max_im_tau, pool, effort.target_error))
