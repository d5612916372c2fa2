"""The complex Liouville string (Collier, Eberhardt, Mühlmann and Rodriguez, arXiv:2409.17246)."""

import numpy as np
from numpy.typing import ArrayLike

from strebel.amplitudes.backgrounds import Background, estimated, over_arrays
from strebel.moduli.charts.plumbing.training import checked_space
from strebel.montecarlo.effort import Effort
from strebel.montecarlo.estimate import Estimate
from strebel.montecarlo.replicates import Seed
from strebel.support.arrays import diagonal_parts
from strebel.support.errors import warn_inaccurate
from strebel.support.limits import MAX_COMPLEX_B
from strebel.theories.liouville import Liouville
from strebel.theories.poles import require_short_of_poles


def complex_liouville_amplitude(
    genus: int,
    momenta: ArrayLike,
    b: ArrayLike,
    *,
    method: str | None = None,
    samples: int = 2**17,
    target_error: float | None = None,
    seed: Seed = 0,
    workers: int = 1,
    progress: bool | None = None,
) -> Estimate:
    r"""Return an amplitude of the complex Liouville string, from the worldsheet.

    .. math:: A_{g,n}(P) = C_{S^2}^{1-g} \, (2\pi)^{3g-3+n} \prod_j N(P_j) \times I

    I is the `string_amplitude` of Liouville theory at c ∈ 13 + iℝ times its complex conjugate.
    The constants are in docs/minimal_strings.md.

    Parameters
    ----------
    genus : int
        The number of loops. Genus 0 to 4 take at most 9, 6, 4, 1 and 0 punctures.
    momenta : array_like
        Real multiples of exp(iπ/4). The last axis counts the punctures, and the rest broadcast
        with b.
    b : array_like
        Positive multiples of exp(iπ/4), from 1/4 to 4 in size.
    method : {"quadrature", "sampler"}, optional
        By default, quadrature for one modulus and the sampler for more.
    samples, target_error, seed, workers, progress
        As in `integrate`.

    Returns
    -------
    Estimate
        The amplitudes, which share one pass.

    References
    ----------
    S. Collier, L. Eberhardt, B. Mühlmann and V. Rodriguez, arXiv:2409.17246.

    Examples
    --------
    >>> turn = np.exp(0.25j * np.pi)
    >>> print(f"{strebel.complex_liouville_amplitude(1, [0.25 * turn], 1.1 * turn).value:.8f}")
    0.00040818+0.00040818j
    """
    effort = Effort.checked(samples, target_error, seed, workers, progress)
    return estimated(*over_arrays(background, genus, momenta, "b", b), effort, method)


def background(genus: int, momenta: ArrayLike, b: complex) -> Background:
    size = diagonal_parts("b", b).item()
    parts = np.atleast_1d(diagonal_parts("a momentum", momenta))
    if not 1 / MAX_COMPLEX_B <= size <= MAX_COMPLEX_B:
        raise ValueError(
            f"b/exp(iπ/4) is {size:g}, and must be within a factor {MAX_COMPLEX_B} of 1, the limit"
        )
    genus, punctures = checked_space(genus, len(parts))
    turn, c = np.sqrt(1j), 13 + 6j * (size**2 - size**-2)
    b, p = size * turn, parts * turn
    together = np.sort(np.abs(p.imag))[-3 if (genus, punctures) == (0, 3) else -2 :].sum()
    require_short_of_poles(together, c, "the operators that may meet")
    matter = Liouville(c, p, roots=False) * Liouville(c.conjugate(), p.conj(), roots=False)
    # s = sin(πb²) sin(π/b²)/(b² − b⁻²)
    s = np.sinh(np.pi * size**2) * np.sinh(np.pi / size**2) / (1j * (size**2 + size**-2))
    # N = ρ(P)/(8√2 πi s P), where ρ = 4√2 sinh(2πbP) sinh(2πP/b)
    legs = b * np.sinc(2j * b * p) * np.sinh(2 * np.pi * p / b) / (1j * s)
    sphere, necks = 32 * np.pi**4 * s**2, 3 * genus - 3 + punctures
    constant = sphere ** (1 - genus) * (2 * np.pi) ** necks * legs.prod()
    if parts.all() and min(abs(legs.prod()), abs(constant)) < 1e-290:
        warn_inaccurate("the factors of the legs are below the range of double precision")
    name = "complex string(b, momenta={})", [size, *parts.tolist()]
    return Background(matter, genus, punctures, *name, constant=constant, contour=False)
