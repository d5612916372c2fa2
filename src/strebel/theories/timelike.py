"""Timelike Liouville theory, at c ≤ 1."""

from functools import cached_property

import numpy as np
from numpy.typing import ArrayLike, NDArray

from strebel.graphs.channels import Channel
from strebel.special.double_gamma import coupling
from strebel.support.arrays import real_number
from strebel.support.limits import MAX_LIOUVILLE_C
from strebel.theories.continuous import ContinuousTheory
from strebel.theories.dozz import log_couplings, log_rootless_legs, log_rootless_vertex
from strebel.theories.paths import AbovePoles, gaussian_width


class TimelikeLiouville(ContinuousTheory):
    r"""Timelike Liouville theory, with the weights h = (c − 1)/24 + p².

    .. math:: Z = \int \prod_\text{necks} \frac{-p^2 \, dp}{2 \rho(ip)} |4q|^{2h}
       \prod_\text{spheres} \frac{1}{C_b(ip_1, ip_2, ip_3)} \; F(q) F(\bar q)

    Here b is that of Liouville theory at 26 − c, and ρ and :math:`C_b` are as in docs/liouville.md.
    Each p runs from −∞ to ∞, above the poles on the real axis.

    Parameters
    ----------
    c : float
        At most 1.
    momenta : array_like
        p at each puncture. They may be complex.

    References
    ----------
    S. Collier, L. Eberhardt, B. Mühlmann and V. Rodriguez, arXiv:2309.10846.

    Examples
    --------
    >>> (strebel.Liouville(27, [0.5]) * strebel.TimelikeLiouville(-1, [0.5j])).weights.round(9)
    array([1.])
    """

    kind_of_path = AbovePoles
    finer = 3  # the poles beside the path make the higher levels larger

    def __init__(self, c: float, momenta: ArrayLike = ()) -> None:
        if not 26 - MAX_LIOUVILLE_C <= (charge := real_number("c", c)) <= 1:
            raise ValueError(
                f"timelike Liouville theory needs c ≤ 1, down to the limit of "
                f"{26 - MAX_LIOUVILLE_C:.0e}, not {c!r}"
            )
        super().__init__(charge, momenta)
        self.b = coupling(26 - charge)
        if not np.isfinite(self.log_legs):
            raise ValueError(f"the momenta {self.momenta.tolist()} lie on a pole of the couplings")

    def log_density(self, channel: Channel, momenta: NDArray) -> NDArray:
        """With the factors of its two ends, −p²/2ρ is 1/8√2 over the factor of a spacelike neck."""
        constant = len(channel.necks) * np.log(8 * np.sqrt(2))
        constant += channel.spheres * log_rootless_vertex(self.b)
        return -log_couplings(26 - self.c, channel, 1j * momenta) - constant

    @cached_property
    def log_legs(self) -> complex:
        return -log_rootless_legs(self.b, 1j * self.momenta)

    def sharpness(self, t: NDArray) -> NDArray:
        return t + 1.5

    def path(self, channel: Channel, neck: int, shortest: float, longest: float) -> AbovePoles:
        return AbovePoles(gaussian_width(longest))

    def require_sampling(self, *, contour: bool) -> None:
        if contour:
            self.bent(AbovePoles(1))
