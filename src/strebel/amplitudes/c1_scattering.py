"""The S-matrix of the c = 1 string, from plumbed surfaces (docs/strings.md)."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from strebel.fields.free.plumbed_boson import gaussian_parts
from strebel.fields.theories.dozz import liouville_structure_constant
from strebel.fields.theories.sampled_liouville import sampled_liouville
from strebel.moduli.charts.plumbing.neck_chart import InTile
from strebel.moduli.charts.plumbing.training import NeckSampler, checked_space
from strebel.montecarlo.estimate import Estimate, make_estimate
from strebel.montecarlo.replicates import Seed
from strebel.special.upsilon import log_upsilon
from strebel.support.arrays import ComplexArray, as_vectors, complex_array
from strebel.support.limits import MAX_REAL_ENERGY

# t = −2 log|4q| at which the contour turns, for each genus. It must be past every wall of the tile,
# such as that of a loop at t = 4π. Later turns cost variance, as exp(tω²/2).
_TURNS = 7.0, 14.0, 15.0


def c1_amplitude(
    incoming: ArrayLike,
    outgoing: ArrayLike,
    genus: int = 0,
    *,
    samples: int = 2**17,
    seed: Seed = 0,
    workers: int = 1,
    progress: bool | None = None,
) -> Estimate:
    """Return μ^(2g−2+n) A for these energies, with the factor i ∏ω and without the delta function.

    The energies are all positive, or all positive imaginary, and the two sides have the same sum.
    The other arguments are those of `integrate`.

    >>> print(f"{c1_amplitude([0.5], [0.2, 0.3]).value.imag:.6f}")
    0.030000
    """
    energies = signed_energies(incoming, outgoing)
    if checked_space(genus, len(energies)) == (0, 3):
        value = 1j * liouville_structure_constant(*_momenta(energies))
        return make_estimate(value, np.array([value]), bias=1e-12 * abs(value))
    own = NeckSampler(genus, len(energies), Scattering(energies, genus))
    return own.sample(samples, seed, workers, progress).integral()


def sampler(
    genus: int, incoming: list[float], outgoing: list[float], energies: list[float], *, real: bool
) -> NeckSampler:
    """The two sides share each of the total `energies` in these proportions."""
    every = np.array(
        [signed_energies(*own) for own in shared(incoming, outgoing, energies, real=real)]
    )
    return NeckSampler(*checked_space(genus, every.shape[1]), Scattering(every, genus))


def shared(
    incoming: list[float], outgoing: list[float], energies: list[float], *, real: bool
) -> list[list[ComplexArray]]:
    sides = [np.divide(side, sum(side)) * (1 + 0j if real else 1j) for side in (incoming, outgoing)]
    return [[energy * side for side in sides] for energy in energies]


def signed_energies(incoming: ArrayLike, outgoing: ArrayLike) -> ComplexArray:
    """Return the energies that flow in, or say why they have no amplitude here."""
    sides = [_side("incoming", incoming), _side("outgoing", outgoing)]
    every, (total, other) = np.concatenate(sides), (side.sum() for side in sides)
    real, sizes = not every.imag.any(), np.sort(np.abs(every))
    if not real and every.real.any():
        raise ValueError("the energies must be all real or all imaginary")
    if not (np.isfinite(every) & (every.real + every.imag > 0)).all():
        raise ValueError("each energy must be finite and positive, or i times such a number")
    if abs(total - other) > 1e-9 * abs(total):
        given = (f"{own.real:.12g}" if real else f"{own.imag:.12g}i" for own in (total, other))
        raise ValueError("the energies do not add up: {} come in, and {} go out".format(*given))
    if not real and sizes[-2:].sum() >= 2:
        raise ValueError(
            f"the energies {sizes[-1]:g}i and {sizes[-2]:g}i put a pole of Liouville theory on the "
            "contour; each two must add up to less than 2i"
        )
    if real and total.real > MAX_REAL_ENERGY * (1 + 1e-12):
        raise ValueError(
            f"the total energy {total.real:g} is past the limit of {MAX_REAL_ENERGY}, "
            "which is what the contour covers"
        )
    return np.append(sides[0], -sides[1] * abs(total / other))


def _side(name: str, given: ArrayLike) -> ComplexArray:
    energies = np.atleast_1d(as_vectors(complex_array(f"the {name} energies", given), given))
    if energies.ndim != 1 or not len(energies):
        raise ValueError(f"the {name} energies must be a list of at least one number")
    return energies


def _momenta(energies: ComplexArray) -> ComplexArray:
    return np.abs(energies) * (0.5j if energies.imag.any() else 0.5)


@dataclass(frozen=True, eq=False)
class Scattering:
    """A timelike boson and Liouville theory, with P = ω/2 at each puncture."""

    energies: ComplexArray  # (..., punctures), with the outgoing ones negative
    genus: int

    @property
    def key(self) -> str:
        return f"c1(energies={np.round(self.energies, 12).tolist()})"

    @property
    def uniforms(self) -> int:
        return 3 * self.genus - 2 + self.energies.shape[-1]

    @property
    def turn(self) -> float:
        return np.inf if self.energies.imag.any() else _TURNS[self.genus] / 2 + np.log(4 / 3)

    def values(self, surfaces: InTile) -> ComplexArray:
        left, right, labels, uniforms, truncation = surfaces
        y = -(left.pairings + right.pairings.conj()) / (4 * np.pi)
        log_det, rest = gaussian_parts(y.real if left is right else y, self.genus)
        oscillators = (
            left.oscillator_partition_function * right.oscillator_partition_function.conj()
        )
        oscillators = oscillators.real if left is right else oscillators
        values = np.empty((len(labels), *self.energies.shape[:-1]), dtype=complex)
        for which in np.ndindex(self.energies.shape[:-1]):
            omega, momenta = self.energies[which][labels], _momenta(self.energies[which])
            logs = np.pi * np.einsum("ni,nij,nj->n", omega, rest, omega) - log_det / 2
            liouville = sampled_liouville(
                left.graph, left.log_q, right.log_q, momenta[labels], uniforms, truncation.levels
            )
            legs = np.prod(2 * momenta * np.exp(log_upsilon(25, 2 * momenta)).real)
            values[:, *which] = 1j * legs * liouville * oscillators * np.exp(logs)
        return values
