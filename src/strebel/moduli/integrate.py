"""The integral of a user's function over moduli space."""

from collections.abc import Callable

from strebel.errors import require_integer
from strebel.moduli.estimate import Estimate
from strebel.moduli.problem import Problem
from strebel.moduli.quadrature import torus_quadrature
from strebel.moduli.sampling import learn_proposal, sample_chunk
from strebel.surfaces.surface import Surface

_QUADRATURE_TOLERANCE = 1e-10
_SAMPLING_TOLERANCE = 1e-4


def integrate(
    function: Callable[[Surface], float],
    genus: int,
    *,
    measure: str = "siegel",
    samples: int = 20_000,
    seed: int = 0,
    tolerance: float | None = None,
    max_im_tau: float | None = None,
) -> Estimate:
    """Return ∫ function(surface) × measure over moduli space, as an estimate with its error.

    `measure` is "siegel" (dX dY/(det Y)^(g+1), genus 1 to 3), "kontsevich" (ψ^(3g−2)) or "string"
    (the bosonic vacuum amplitude, whose cusps the function must cut off). The function must not
    depend on the homology basis.

    Genus 1 uses quadrature, over Im τ ≤ `max_im_tau` if that is given. A higher genus uses
    `samples` random points, after a pilot of a quarter as many. `tolerance` is that of each solve:
    1e-10 for quadrature and 1e-4 for sampling, by default. See docs/integrals.md.
    """
    if not callable(function):
        raise ValueError(f"the first argument must be a function of a surface, not {function!r}")
    if tolerance is None:
        tolerance = _QUADRATURE_TOLERANCE if genus == 1 else _SAMPLING_TOLERANCE
    problem = Problem(genus, measure, tolerance, function)
    samples, seed = require_integer("samples", samples, 2), require_integer("seed", seed, 0)
    if genus == 1:
        return torus_quadrature(problem, max_im_tau).integral()
    if max_im_tau is not None:
        raise ValueError("max_im_tau applies to genus 1 only")
    proposal = learn_proposal(problem, samples // 4, seed=[seed, 0])
    return sample_chunk(problem, proposal, samples, seed=[seed, 1]).integral()
