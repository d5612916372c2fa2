"""Correlators of the bc system, by the formula of Verlinde and Verlinde (paper, section 4)."""

from functools import partial

import numpy as np
from numpy.typing import ArrayLike

from strebel.fields.free.auxiliary import candidate_points, spread_points
from strebel.special.prime_form import PrimeForm
from strebel.special.theta import checked_characteristic
from strebel.support.arrays import ComplexArray, IntArray, RealArray, complex_array, real_number
from strebel.support.errors import warn_inaccurate
from strebel.surfaces.disks import DiskPoints, join
from strebel.surfaces.surface import Surface


class Ghosts:
    """The ingredients of the formula on a fixed set of points, with Z_chiral = 1.

    Methods take indices into those points and return logarithms, so that nothing overflows.
    """

    def __init__(
        self, surface: Surface, points: DiskPoints, draw: int = 0, *, continued: bool = False
    ) -> None:
        """`draw` picks the auxiliary points. Half-integer weights need √h `continued`."""
        self._surface, genus, disks = surface, surface.genus, surface.disks
        # σ is a ratio that is 0/0 on the g points defining it, so g + 1 others normalise it.
        every = join(
            [
                points,
                spread_points(disks, surface.forms_at, 4 * draw + 1),
                spread_points(disks, surface.forms_at, 4 * draw + 2),
                candidate_points(disks, 4 * draw + 3).select(
                    disks.segment_angles.argmax(axis=0, keepdims=True)
                ),
            ]
        )
        self._defining = len(points.corner) + np.arange(genus)
        self._abel, self._forms = surface.abel_at(every), surface.forms_at(every)
        if continued:
            assert every.given is not None  # join fills it
            z = np.where(np.isfinite(every.given), every.given, disks.coordinates(every))
            self._prime = surface.continued_prime_form(z)
        else:
            close = partial(disks.close_differences, every)
            self._prime = PrimeForm(surface.theta, self._abel, self._forms, draw % 2, close)
        self._theta_amplification = 1.0

    @property
    def amplification(self) -> float:
        """The largest factor by which any theta function so far has magnified errors."""
        return max(self._theta_amplification, self._prime.amplification)

    def _log_theta(self, z: ComplexArray, characteristic: RealArray | None = None) -> ComplexArray:
        logs, losses = self._surface.theta.log_and_amplification(z, characteristic)
        self._theta_amplification = losses.max(initial=self._theta_amplification)
        return logs

    def log_sigma(self, index: IntArray) -> ComplexArray:
        """Return log σ, up to a constant."""
        divisor = self._abel[self._defining].sum(axis=0) - self._surface.riemann_constant
        points, inverse = np.unique(index, return_inverse=True)
        logs = self._log_theta(divisor - self._abel[points])
        logs -= self._prime.log(self._defining, points[:, None]).sum(axis=1)
        return logs[inverse].reshape(index.shape)

    def log_sigma_scale(self) -> complex:
        """Return (g − 1) times the constant that `log_sigma` omits.

        It is fixed by the correlator of weight 1, which is det f_I(z_i) (paper, appendix C).
        """
        b = self._defining + self._surface.genus
        sign, size = np.linalg.slogdet(self._forms[b])
        return size + np.log(sign) - self._log_unscaled(b[None], b[None, -1:] + 1, 1, None)[0]

    def log_correlator(
        self, b: IntArray, c: IntArray, weight: float = 2, characteristic: RealArray | None = None
    ) -> ComplexArray:
        """Return log ⟨∏b ∏c⟩ for each row of the index arrays, without (2π)^(16(g−1))."""
        scale = (2 * weight - 1) ** 2 * self.log_sigma_scale()
        return scale + self._log_unscaled(b, c, weight, characteristic)

    def _log_unscaled(
        self, b: IntArray, c: IntArray, weight: float, characteristic: RealArray | None
    ) -> ComplexArray:
        background = 2 * weight - 1
        index = np.hstack([b, c])
        charges = np.repeat([1, -1], [b.shape[1], c.shape[1]])
        argument = charges @ self._abel[index] - background * self._surface.riemann_constant
        i, j = np.triu_indices(len(charges), 1)
        primes = self._prime.log(index[:, i], index[:, j])
        return (
            self._log_theta(argument, characteristic)
            + (primes * (charges[i] * charges[j])).sum(axis=1)
            + background * self.log_sigma(index) @ charges
        )


def bc_correlator(
    surface: Surface,
    b: ArrayLike,
    c: ArrayLike = (),
    weight: float = 2,
    characteristic: ArrayLike | None = None,
    *,
    bits: ArrayLike | None = None,
) -> complex:
    r"""Return the correlator of ghosts with the weights λ and 1 − λ, in the disk coordinate.

    .. math:: \Bigl\langle \prod b(z_i) \prod c(w_j) \Bigr\rangle
       = \theta[\delta]\Bigl(\sum \zeta(z_i) - \sum \zeta(w_j) - (2\lambda - 1) \Delta\Bigr)
       \frac{\prod E(z_i, z_{i'}) \prod E(w_j, w_{j'})}{\prod E(z_i, w_j)}
       \Bigl[\frac{\prod \sigma(z_i)}{\prod \sigma(w_j)}\Bigr]^{2\lambda - 1}

    This is the paper's formula with :math:`Z_\text{chiral} = 1` and without its factor
    :math:`(2\pi)^{16g-16}`. Its overall phase is a convention. See docs/measure.md.

    Parameters
    ----------
    surface : Surface
        With one face, and of genus 8 at most.
    b, c : sequence of complex
        Points of the disk. There are (2λ − 1)(g − 1) more b than c.
    weight : float
        λ, an integer or a half-integer.
    characteristic, bits : pair of array_like, optional
        The spin structure for half-integer λ: in halves, or as bits, which are twice those.

    Returns
    -------
    complex
        The correlator.

    Examples
    --------
    >>> torus = strebel.solve(strebel.RibbonGraph.from_word("1 2 3 1 2 3"), [1, 3, 6])
    >>> zero_mode = strebel.bc_correlator(torus, [0.3j], [0.1], weight=1)
    >>> bool(abs(zero_mode - torus.one_forms(0.3j)[0]) < 1e-10)
    True
    """
    surface.require_one_face("the bc correlator")
    b_points, c_points = complex_array("b", b).ravel(), complex_array("c", c).ravel()
    weight = real_number("the weight", weight)
    if not float(2 * weight).is_integer():
        raise ValueError(f"the weight must be an integer or a half-integer, not {weight}")
    n, m, anomaly = len(b_points), len(c_points), round((2 * weight - 1) * (surface.genus - 1))
    if n - m != anomaly:
        raise ValueError(f"the ghost number anomaly needs n − m = {anomaly}, but n = {n}, m = {m}")
    if np.intersect1d(b_points, c_points).size:
        raise ValueError("the correlator has a pole where a b and a c coincide")
    if len(set(b_points)) < n or len(set(c_points)) < m:
        return 0j
    points = surface.disks.locate(np.concatenate([b_points, c_points]))
    index, shifts = (
        np.arange(n + m)[None],
        checked_characteristic(characteristic, surface.genus, bits),
    )

    def evaluate(solved: Surface, draw: int) -> tuple[ComplexArray, float]:
        ghosts = Ghosts(solved, points, draw, continued=not float(weight).is_integer())
        logs = ghosts.log_correlator(index[:, :n], index[:, n:], weight, shifts)
        # Some (n + m)² factors each lose that much, some to the power (2λ − 1)².
        return logs, ghosts.amplification * ((n + m) ** 2 + (2 * weight - 1) ** 2)

    logarithm = surface.checked_quotient("the bc correlator", evaluate)[0]
    if abs(logarithm.real) > 700 and np.isfinite(logarithm):
        warn_inaccurate("the bc correlator leaves the range of double precision")
    with np.errstate(over="ignore", invalid="ignore"):
        return complex(np.exp(logarithm))
