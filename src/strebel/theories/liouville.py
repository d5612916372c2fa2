"""Liouville theory, at any c off the half-line c ≤ 1."""

from functools import cached_property

import numpy as np
from numpy.typing import ArrayLike, NDArray

from strebel.fields.virasoro.blocks import checked_charge, checked_weights
from strebel.fields.virasoro.truncation import Series
from strebel.graphs.channels import Channel
from strebel.montecarlo.replicates import Seed
from strebel.special.double_gamma import coupling
from strebel.support.errors import PoleError
from strebel.support.limits import MAX_LIOUVILLE_C, MIN_LIOUVILLE_C
from strebel.surfaces.plumbing.plumbed_surface import PlumbedSurface, checked_surface
from strebel.surfaces.surface import Surface
from strebel.theories.continuous import ContinuousTheory
from strebel.theories.correlators import correlator
from strebel.theories.dozz import (
    checked_liouville_charge,
    first_pole,
    log_continued_legs,
    log_couplings,
    log_legs,
    log_rootless_legs,
    log_rootless_vertex,
    log_structure_constants,
    require_on_axes,
)
from strebel.theories.four_points import four_point_integral
from strebel.theories.neck_integral import Integrand, Sum
from strebel.theories.paths import Path, RealAxis
from strebel.theories.poles import RemovablePinchError, neck_poles, require_short_of_poles
from strebel.theories.theory import Accuracy, NeckRule, NeckTerms, Scaled

_NUDGE = 2e-5


class Liouville(ContinuousTheory):
    r"""Liouville theory, with the weights h = (c − 1)/24 + P².

    .. math:: Z = \int_0^\infty \prod_\text{necks} \frac{dP}{\pi} |4q|^{2h}
       \prod_\text{spheres} C \; F(q) F(\bar q)

    C is `liouville_structure_constant`, continued in c. See docs/liouville.md.

    Parameters
    ----------
    c : float or complex
        From 1.001 to 1e6, or complex.
    momenta : array_like
        P at each puncture: real or imaginary at real c, and any numbers at complex c.
    roots : bool
        If false, ρ(P) dP and :math:`C_b` take the place of dP/π and C. That normalisation has no
        square roots, and so is analytic in c and the momenta.

    Notes
    -----
    On a surface with one neck, a pole that has crossed the real axis adds its residue. With more
    necks that is refused.

    References
    ----------
    H. Dorn and H.-J. Otto, arXiv:hep-th/9403141. A. and Al. Zamolodchikov, arXiv:hep-th/9506136.

    Examples
    --------
    >>> theory = strebel.Liouville(25, [0.2, 0.3, 0.5])
    >>> print(f"{strebel.correlator(theory, strebel.flat_surface([0, 1, np.inf])).value:.9g}")
    0.24
    """

    kind_of_path = RealAxis

    def __init__(self, c: complex, momenta: ArrayLike = (), *, roots: bool = True) -> None:
        self.has_roots = bool(roots)
        charge = checked_charge(c)
        near_line = first_pole(charge) < first_pole(MIN_LIOUVILLE_C)
        if charge.imag and (near_line or abs(charge) > MAX_LIOUVILLE_C):
            raise ValueError(f"c = {charge:g} is too large, or too near the half-line c ≤ 1")
        super().__init__(charge if charge.imag else checked_liouville_charge(charge.real), momenta)
        self.b = coupling(self.c)
        self._highest_pair = np.sort(np.abs(self.momenta.imag))[-2:].sum()
        if self.has_roots and not charge.imag:
            require_on_axes(self.momenta)

    def log_density(self, channel: Channel, momenta: NDArray) -> NDArray:
        necks = len(channel.necks)
        on_necks = 4 * momenta[:necks] ** 2 * (1 / np.pi if self.has_roots else np.sqrt(2))
        crossed = necks == 1 and self._highest_pair >= first_pole(self.c)
        with np.errstate(divide="ignore"):
            logs = np.log(on_necks.prod(axis=0)) + log_couplings(
                self.c, channel, momenta, exact=crossed
            )
        return logs if self.has_roots else logs + channel.spheres * log_rootless_vertex(self.b)

    @cached_property
    def log_legs(self) -> complex:
        if not self.has_roots:
            return log_rootless_legs(self.b, self.momenta)
        return (log_continued_legs if self.c.imag else log_legs)(self.c, self.momenta + 0j).sum()

    def sharpness(self, t: NDArray) -> NDArray:
        """The couplings narrow the Gaussian of a wide neck, and pull that of a long one outward."""
        pull = 10 * min(first_pole(self.c), 1) ** 4
        return t + 1.2 - pull * t / (t + 16)

    def path(self, channel: Channel, neck: int, shortest: float, longest: float) -> RealAxis:
        near, far, circles = neck_poles(self.b, channel, neck, self.momenta)
        return RealAxis.between(near, far, shortest, longest)._replace(circles=circles)

    def correlator(self, plumbed: PlumbedSurface, accuracy: Accuracy) -> Scaled:
        try:
            return super().correlator(plumbed, accuracy)
        except RemovablePinchError:
            one, other = (theory.correlator(plumbed, accuracy) for theory in self._nearby(_NUDGE))
        ratio = np.exp(other.logs - one.logs)
        value = (one.value + ratio * other.value) / 2
        change = np.abs(one.value - ratio * other.value)
        error = one.error + np.abs(ratio) * other.error + change**2 / np.abs(value)
        return Scaled(value, error + 100 * _NUDGE**2 * np.abs(value), one.logs)

    def neck_terms(self, channel: Channel, rule: NeckRule) -> NeckTerms:
        try:
            return super().neck_terms(channel, rule)
        except RemovablePinchError:
            if np.isneginf(self.log_legs.real):  # the limit would depend on the other factors
                raise PoleError("a leg of Liouville theory vanishes, and meets a pole") from None
        # The nudge follows the resolution, so that the error sees it.
        nearby = self._nearby(30 * _NUDGE * rule.spacing**2)
        terms = NeckTerms.joined(theory.neck_terms(channel, rule) for theory in nearby)
        return terms._replace(logs=terms.logs - np.log(2))

    def _nearby(self, nudge: float) -> list["Liouville"]:
        return [
            Liouville(self.c, self.momenta * (1 + sign * nudge), roots=self.has_roots)
            for sign in (1, -1)
        ]

    def bent(self, path: Path) -> Path:
        assert isinstance(path, RealAxis)
        return path.bent()

    def require_space(self, genus: int, punctures: int) -> None:
        super().require_space(genus, punctures)
        if 3 * genus - 3 + punctures > 1:
            self.require_sampling(contour=False)

    def require_sampling(self, *, contour: bool) -> None:
        require_short_of_poles(self._highest_pair, self.c, "the operators that may meet")

    def three_points(self) -> tuple[complex, float]:
        if self.has_roots and not self.c.imag:
            logs, error = log_structure_constants(self.c, self.momenta[:, None] + 0j)
            return logs.item(), error.item()
        require_short_of_poles(np.abs(self.momenta.imag).sum(), self.c, "the three operators")
        return super().three_points()

    def integral(self, integrand: Integrand, accuracy: Accuracy) -> Sum:
        on_sphere = (integrand.channel.genus, len(self.momenta)) == (0, 4)
        if on_sphere and self.is_real and not (accuracy.level or integrand.paths[0].circles):
            return four_point_integral(integrand, self.c, self.weights, accuracy)
        return super().integral(integrand, accuracy)

    def __repr__(self) -> str:
        return super().__repr__()[:-1] + (")" if self.has_roots else ", roots=False)")


def liouville_correlator(
    plumbed: PlumbedSurface | Surface,
    momenta: ArrayLike = (),
    c: float = 25,
    *,
    roots: bool = True,
    level: int | None = None,
    tolerance: float | None = None,
    seed: Seed = 0,
) -> Series:
    """Return `correlator(Liouville(c, momenta), plumbed)`, as a value and an error.

    Parameters
    ----------
    plumbed : PlumbedSurface or Surface
        One surface, or a batch of plumbed ones.
    momenta, c, roots
        As in `Liouville`, which has the formula.
    level, tolerance, seed
        As in `correlator`.

    Returns
    -------
    Series
        The correlator in the frame of the surface, and its error.

    Examples
    --------
    >>> print(f"{strebel.liouville_correlator(strebel.flat_surface(tau=1j), [0.5]).value:.6g}")
    2.41781
    """
    if isinstance(plumbed, Surface):
        punctures = len(plumbed.graph.faces) * bool(np.size(momenta))
    else:
        punctures = len(checked_surface(plumbed).graph.legs)
    outer = checked_weights("momenta", momenta, punctures, "puncture")
    return correlator(
        Liouville(c, outer, roots=roots), plumbed, level=level, tolerance=tolerance, seed=seed
    ).series
