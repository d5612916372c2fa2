"""Free Majorana fermions."""

from copy import copy

import numpy as np
from numpy.typing import NDArray

from strebel.graphs.channels import Channel
from strebel.special.lattice_sums import Forms, Sums, log_lattice_sums
from strebel.support.arrays import ComplexArray, IntArray
from strebel.support.errors import require_integer
from strebel.support.limits import MAX_FACTORS, MAX_FERMION_GENUS
from strebel.surfaces.plumbing.plumb import plumb
from strebel.surfaces.plumbing.plumbed_surface import PlumbedSurface
from strebel.surfaces.plumbing.spin_structures import all_bits
from strebel.theories.batch import Batch
from strebel.theories.fermionic import FermionicTheory
from strebel.theories.theory import Accuracy, NeckRule, NeckTerms, Scaled

_CHIRAL = Forms(np.ones((1, 1)), np.ones((1, 1)))
_DEEPEST = 38.0  # below the largest term of θ, in the logarithm
_POWERS, _RADIUS, _POINTS = 24, 0.02, 64  # of a series in q, and of the circle it is read from


class Fermion(FermionicTheory):
    r"""A free Majorana fermion, with c = ½, and the identity at each puncture.

    .. math:: Z[\delta] = |\theta[\delta](0 \,|\, \Omega) \, Z_\text{osc}|

    `Fermion() ** n` is n fermions with one spin structure. See docs/fermions.md.

    Examples
    --------
    >>> torus = strebel.flat_surface(tau=1j)
    >>> print(f"{strebel.correlator(strebel.Fermion(), torus, bits=(0, 0)).value:.9f}")  # |θ₃/η|
    1.414213562
    >>> for theory in strebel.Fermion(), strebel.MinimalModel(3, 4):
    ...     print(f"{strebel.correlator(theory, torus).value:.9f}")
    1.896313896
    1.896313896
    """

    reads_labels = True

    def __init__(self) -> None:
        self.c, self._count = 0.5, 1

    def merged_with(self, other: FermionicTheory) -> "Fermion | None":
        if not isinstance(other, Fermion):
            return None
        both, count = copy(self), self._count + other._count
        both.c, both._count = (
            count / 2,
            require_integer("the power of a theory", count, 0, MAX_FACTORS),
        )
        return both

    def spin_correlators(
        self, plumbed: PlumbedSurface, accuracy: Accuracy, bits: IntArray
    ) -> Scaled:
        """The terms of θ may cancel, so its error goes with the sum of their moduli."""
        self.require_space(plumbed.genus, 0)
        logs, log_sizes = _log_thetas(plumbed.period_matrix, bits, _DEEPEST)
        odd = np.isneginf(log_sizes)
        share = np.exp(logs.real - np.where(odd, 0, log_sizes))
        error = (4 + plumbed.genus) * plumbed.error_estimate + 1e-15 * (
            1 - np.minimum(log_sizes, 0)
        )
        bound = share + np.where(odd, 1, error)
        value = (share / bound) ** self._count
        logs = log_sizes + np.log(bound * np.abs(plumbed.oscillator_partition_function))
        return Scaled(value, np.where(odd, 0, 1 - value), self._count * logs)

    def log_spin_values(self, batch: Batch) -> NDArray:
        bits, depth = all_bits(batch.genus), min(-np.log(batch.tolerance / 100), _DEEPEST)

        def chiral(side: PlumbedSurface) -> ComplexArray:
            thetas = _log_thetas(side.period_matrix, bits, depth).logs
            return thetas + np.log(side.oscillator_partition_function + 0j)

        left = chiral(batch.left)
        if not batch.on_contour:
            return self._count * left.real
        if self._count % 2 and batch.genus > 1:
            raise ValueError(
                "past one loop, Witten's contour needs an even number of fermions, since one has "
                "the root of θ; for the summed fermion, use MinimalModel(3, 4)"
            )
        both = left + chiral(batch.right).conj()
        return self.c * both.real + 1j * self.c * both.imag

    def neck_terms(self, channel: Channel, rule: NeckRule) -> NeckTerms:
        """On a torus the states of NS with either parity, and those of R, make three terms."""
        if not channel.genus:
            one = np.eye(_POWERS, 1)
            return NeckTerms.of_scalar(0, 0, one, one)
        circle = np.log(_RADIUS) + 2j * np.pi * (np.arange(_POINTS) + 0.5) / _POINTS
        plumbed = plumb(channel, np.exp(circle)[:, None])
        k, n = np.exp(2j * np.pi * plumbed.period_matrix[:, 0]), np.arange(1, 60)
        ratio = k[:, 0] / (-4 * plumbed.q[:, 0])
        root = np.sqrt(-4 * plumbed.q) * np.sqrt(ratio)[:, None]
        plus, minus = (np.prod(1 + sign * root * k ** (n - 1), axis=1) for sign in (1, -1))
        plus, minus, ramond = (
            side**self._count for side in (plus, minus, np.prod(1 + k**n, axis=1))
        )
        characters = [
            (plus + minus) / 2,
            (plus - minus) / 2 / np.sqrt(-4 * plumbed.q[:, 0]),
            ramond * ratio ** (self._count / 16),
        ]
        series = np.exp(-np.outer(np.arange(_POWERS), circle)) @ np.transpose(characters) / _POINTS
        h, logs = np.array([0, 0.5, self._count / 16]), np.log(2) * np.r_[0, 0, self._count - 1]
        spin, continuous = np.zeros(3, dtype=int), np.zeros(3, dtype=bool)
        return NeckTerms(h + 0j, spin, 0j * h, continuous, logs + 0j, series.real, series.real)

    def require_space(self, genus: int, punctures: int) -> None:
        if genus > MAX_FERMION_GENUS:
            raise ValueError(
                f"genus {genus} is past the limit of {MAX_FERMION_GENUS} for a fermion"
            )

    def __repr__(self) -> str:
        return "Fermion()" + f" ** {self._count}" * (self._count > 1)


def _log_thetas(omega: ComplexArray, bits: IntArray, depth: float) -> Sums:
    """Return log θ[δ](0|Ω) by (δ, surface). Its phase follows that of the leading term."""
    found = Sums(*np.full((2, len(bits), len(omega)), -np.inf))
    found = found._replace(logs=found.logs + 0j)
    for row, (a, b) in enumerate(bits / 2):
        if not len(a):
            found.logs[row] = found.log_sizes[row] = 0
        elif not 4 * a @ b % 2:
            linear, constant = 2j * np.pi * (omega @ a + b), 1j * np.pi * (omega @ a + 2 * b) @ a
            sums = log_lattice_sums(_CHIRAL, omega.real, omega.imag, depth, linear)
            phases = np.angle(np.exp(1j * sums.logs.imag))
            found.logs[row] = constant + sums.logs.real + 1j * phases
            found.log_sizes[row] = constant.real + sums.log_sizes
    return found
