"""The S-matrix of the c = 1 string, from plumbed surfaces (docs/strings.md)."""

import numpy as np
from numpy.typing import ArrayLike

from strebel.amplitudes.backgrounds import Background, estimated
from strebel.fields.virasoro.truncation import Series, times_exponential
from strebel.moduli.charts.plumbing.training import checked_space
from strebel.montecarlo.effort import Effort
from strebel.montecarlo.estimate import Estimate, make_estimate
from strebel.montecarlo.replicates import Seed
from strebel.support.arrays import ComplexArray, as_vectors, complex_array, on_axes
from strebel.support.errors import warn_inaccurate
from strebel.support.limits import MAX_REAL_ENERGY
from strebel.theories.circle import Circle
from strebel.theories.free_boson import FreeBoson
from strebel.theories.liouville import Liouville


def c1_amplitude(
    incoming: ArrayLike,
    outgoing: ArrayLike,
    genus: int = 0,
    *,
    radius: float | None = None,
    method: str | None = None,
    samples: int = 2**17,
    target_error: float | None = None,
    seed: Seed = 0,
    workers: int = 1,
    progress: bool | None = None,
) -> Estimate:
    r"""Return an S-matrix element of the c = 1 string, from the worldsheet.

    .. math:: \mu^{2g-2+n} A = i \prod_j \omega_j \times W(\omega)

    The delta function is left out. Here α′ = 1 and :math:`g_s = 1/2\pi\mu`. See docs/strings.md.

    Parameters
    ----------
    incoming, outgoing : array_like
        The energies, with the same sum. All are positive, or all are positive imaginary.
    genus : int
        The number of loops. Genus 0 to 3 take at most 9, 6, 4 and 1 particles.
    radius : float, optional
        Of a circle of Euclidean time. Each energy is then i times a multiple of 1/R.
    method : {"quadrature", "sampler"}, optional
        By default, quadrature for one modulus and the sampler for more.
    samples, target_error, seed, workers, progress
        As in `integrate`.

    Returns
    -------
    Estimate
        The amplitude, which is complex.

    Notes
    -----
    In the sampler a real total energy is at most 1.5, and any two imaginary energies add up to less
    than 2i.

    Examples
    --------
    >>> print(f"{strebel.c1_amplitude([0.5], [0.2, 0.3]).value.imag:.6f}")  # the product of all
    0.030000
    """
    effort = Effort.checked(samples, target_error, seed, workers, progress)
    energies = signed_energies(incoming, outgoing)
    if checked_space(genus, len(energies)) != (0, 3):
        return estimated([background(incoming, outgoing, genus, radius)], (), effort, method)
    if radius is not None:
        _circle(energies, radius)
    # Where one P is the sum of the others, the Υ's cancel and C = 8P₁P₂P₃, at any energy.
    logs = np.log(2 * _momenta(energies)).sum()
    value, error = times_exponential("the amplitude", Series(np.array(1j), 0.0), logs)
    value = on_axes(value)
    return make_estimate(value, value[None], bias=error)


def background(
    incoming: ArrayLike, outgoing: ArrayLike, genus: int = 0, radius: float | None = None
) -> Background:
    """A timelike boson or a circle, and Liouville theory with P = ω/2 at each puncture."""
    energies = signed_energies(incoming, outgoing)
    space, real = checked_space(genus, len(energies)), not energies.imag.any()
    if 3 * space[0] - 3 + space[1] > 1:
        _require_convergence(energies)
    if np.log10(np.abs(energies)).sum() < -290:
        warn_inaccurate("the amplitude is below the range of double precision")
    if radius is not None:  # energies that were typed with nine digits go on shell
        circle = _circle(energies, radius)
        energies = 1j * circle.momenta / circle.radius
    liouville, parameter = Liouville(25, _momenta(energies)), np.round(energies, 12).tolist()
    if radius is None:
        matter, constant = FreeBoson(1j * energies) * liouville, 1j
        name: tuple[str, list] = "c1(energies={})", parameter
    else:  # the circle's volume stands for the delta function
        matter, constant = circle * liouville, 1j / circle.radius
        name = "c1(radius, energies={})", [circle.radius, *parameter]

    def rescaled(step: float) -> Background:
        """Only a tree has one modulus, and no circle changes a tree."""
        flows = energies * (1 + step)
        entering = flows.real + flows.imag > 0
        return background(flows[entering], -flows[~entering])

    # The amplitude is linear in the energy on a neck, but a weight holds only its square.
    flows = np.abs(np.add.outer(energies, energies))
    blur = 2 * flows[flows < 1e-7].max(initial=0)
    return Background(matter, *space, *name, constant, contour=real, nearby=rescaled, blur=blur)


def _circle(energies: ComplexArray, radius: float) -> Circle:
    size = Circle(radius).radius
    steps = energies.imag * size
    if energies.real.any() or not np.allclose(steps, np.rint(steps), rtol=1e-8, atol=0):
        raise ValueError(
            f"on a circle each energy must be i times a multiple of 1/R = {1 / size:.9g}"
        )
    return Circle(size, np.rint(steps))


def signed_energies(incoming: ArrayLike, outgoing: ArrayLike) -> ComplexArray:
    """Return the energies that flow in, or say why they have no amplitude here."""
    sides = [_side("incoming", incoming), _side("outgoing", outgoing)]
    every, (total, other) = np.concatenate(sides), (side.sum() for side in sides)
    real = not every.imag.any()
    if not real and every.real.any():
        raise ValueError("the energies must be all real or all imaginary")
    if not (np.isfinite(every) & (every.real + every.imag > 0)).all():
        raise ValueError("each energy must be finite and positive, or i times such a number")
    if abs(total - other) > 1e-9 * abs(total):
        given = (
            f"{energy.real:.12g}" if real else f"{energy.imag:.12g}i" for energy in (total, other)
        )
        raise ValueError("the energies do not add up: {} come in, and {} go out".format(*given))
    return np.append(sides[0], -sides[1] * abs(total / other))


def _require_convergence(energies: ComplexArray) -> None:
    sizes = np.sort(np.abs(energies))
    if energies.imag.any() and sizes[-2:].sum() >= 2:
        raise ValueError(
            f"the energies {sizes[-1]:g}i and {sizes[-2]:g}i put a pole of Liouville theory on the "
            "contour; each two must add up to less than 2i, unless there is only one modulus"
        )
    if (total := np.abs(energies.real).sum() / 2) > MAX_REAL_ENERGY * (1 + 1e-12):
        raise ValueError(
            f"the total energy {total:g} is past the limit of {MAX_REAL_ENERGY}, "
            "which is what the contour covers"
        )


def _side(name: str, given: ArrayLike) -> ComplexArray:
    energies = np.atleast_1d(as_vectors(complex_array(f"the {name} energies", given), given))
    if energies.ndim != 1 or not len(energies):
        raise ValueError(f"the {name} energies must be a list of at least one number")
    return energies


def _momenta(energies: ComplexArray) -> ComplexArray:
    return np.abs(energies) * (0.5j if energies.imag.any() else 0.5 + 0j)
