"""Four gravitons of the type II superstring, through two loops (docs/gravitons.md)."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from math import prod

import numpy as np
from numpy.typing import ArrayLike, NDArray

from strebel.amplitudes.backgrounds import Background, Route, without_sampling
from strebel.amplitudes.graviton_integrand import (
    TRUNCATION,
    GravitonIntegrand,
    LowEnergyIntegrand,
    low_energy_control,
)
from strebel.exact.gravitons import mandelstam_triples
from strebel.moduli.charts.plumbing.contour import Contour, turning_length
from strebel.moduli.charts.plumbing.training import NeckSampler
from strebel.montecarlo.effort import Effort
from strebel.montecarlo.estimate import Estimate, significant
from strebel.montecarlo.replicates import Seed
from strebel.montecarlo.terms import require_few_entries
from strebel.support.errors import require_integer
from strebel.support.limits import MAX_MANDELSTAM, MIN_MANDELSTAM
from strebel.theories.free_boson import FreeBoson

_TETRAHEDRON = np.array([[1, 1, 1], [1, -1, -1], [-1, 1, -1], [-1, -1, 1]])
_COLLINEAR = 1e-9
_LATEST_AT = 0.1  # the energy below which the turn comes no later


def graviton_amplitude(
    s: ArrayLike,
    t: ArrayLike,
    genus: int,
    *,
    samples: int = 2**17,
    target_error: float | None = None,
    seed: Seed = 0,
    workers: int = 1,
    progress: bool | None = None,
) -> Estimate:
    r"""Return a term of the amplitude of four gravitons of the type II superstring.

    .. math:: \mathcal A = \mathcal R^4 \, (A_0 + g_s^2 A_1 + g_s^4 A_2 + \ldots), \qquad
       A_0 = \prod_{x = s, t, u} \frac{\Gamma(1 - x)}{x \, \Gamma(1 + x)}

    Here s means α′s/4, so that the first massive level is at 1, and s + t + u = 0.
    See docs/gravitons.md.

    Parameters
    ----------
    s, t : array_like
        They broadcast, and all points share one pass. Each of s, t and u has a size of at most 4.
        With loops, all are real multiples of one complex number, with real parts below 1.
    genus : int
        0, 1 or 2.
    samples, target_error, seed, workers, progress
        As in `integrate`.

    Returns
    -------
    Estimate
        :math:`A_g`, with the covariance of the points.

    References
    ----------
    E. D'Hoker and D. H. Phong, arXiv:hep-th/0501197, for the integrand at two loops.

    Examples
    --------
    >>> print(f"{strebel.graviton_amplitude(0.3, -0.1, 0).value:.7g}")
    169.2464
    """
    effort = Effort.checked(samples, target_error, seed, workers, progress)
    stu = mandelstam_triples(s, t)
    require_few_entries((stu.size // 3 + 1,))  # the last is the control
    points = [background(triple[0], triple[1], genus) for triple in stu.reshape(-1, 3)]
    if not points:
        raise ValueError("there is no value of s and t")
    if not points[0].genus:
        return effort.judged(_tree_level(points, stu.shape[:-1], effort.seed))
    found = sampler_of(points).estimate(
        effort, low_energy_control(points[0].genus, stu.reshape(-1, 3))
    )
    return significant(found.reshaped(stu.shape[:-1]))


@dataclass(frozen=True, eq=False)
class Kinematics:
    genus: int
    stu: NDArray
    punctures = 4

    def require_sampling(self) -> None:
        if not self.genus:
            raise ValueError("gravitons at genus 0 are not sampled; say method: quadrature")
        _direction([self])


def background(s: complex, t: complex, genus: int) -> Kinematics:
    genus, stu = require_integer("the genus of gravitons", genus, 0, 2), mandelstam_triples(s, t)
    if stu.ndim > 1:
        raise ValueError("s and t must be numbers here; for several, scan them")
    for name, x in zip("stu", stu.tolist(), strict=True):
        if genus and x.real >= 1:
            raise ValueError(
                f"{name} = {x:g} is at or past the first massive level, at 1, where there are poles"
            )
        if abs(x) > MAX_MANDELSTAM:
            raise ValueError(f"{name} = {x:g} is past the limit of {MAX_MANDELSTAM}")
        if not genus and x == _nearest_pole(x):
            state = "a massive level" if x else "the graviton"
            raise ValueError(f"at genus 0, {name} = {x:g} is the pole of {state}")
    if not genus and np.abs(stu).prod() < MIN_MANDELSTAM**3:
        raise ValueError(f"stu is below the limit of {MIN_MANDELSTAM**3:g}, and A₀ overflows")
    if genus == 2 and 0 < np.abs(stu).max() < MIN_MANDELSTAM:
        raise ValueError(f"s and t are below the limit of {MIN_MANDELSTAM:g}, and A₂ underflows")
    return Kinematics(genus, stu)


def sampler_of(points: Sequence[Kinematics], _shape: tuple[int, ...] = ()) -> NeckSampler:
    genus, stu = points[0].genus, np.array([point.stu for point in points])
    contour = Contour(stretched=genus == 1)
    if (direction := _direction(points)) != 1:
        # At two loops less cancels after a later turn, until exp(sℓ) has grown.
        turn = turning_length(genus) + (genus - 1) / max(np.abs(stu).max(), _LATEST_AT)
        contour = Contour(turn, direction, True, turn - turning_length(0), contour.stretched)
    return NeckSampler(genus, 4, GravitonIntegrand(stu), contour, TRUNCATION)


def sampler(genus: int) -> NeckSampler:
    """The coefficients at low energy converge with no contour."""
    return NeckSampler(genus, 4, LowEnergyIntegrand(), Contour(stretched=genus == 1), TRUNCATION)


def _direction(points: Sequence[Kinematics]) -> complex:
    """Return the direction of ℓ along which exp(sℓ), exp(tℓ) and exp(uℓ) all only turn."""
    values = np.concatenate([point.stu for point in points])
    if not values.any():
        return 1
    phase = np.sign(values[np.abs(values).argmax()] + 0j)
    if (np.abs((values / phase).imag) > _COLLINEAR * np.abs(values)).any():
        raise ValueError(
            "s, t and u must be real multiples of one complex number, the same for all points of "
            "a pass; no contour serves elsewhere"
        )
    if not phase.imag:
        return 1j
    return complex(1j * np.sign(phase.imag) / phase)


def _tree_level(points: Sequence[Kinematics], shape: tuple[int, ...], seed: int) -> Estimate:
    tachyons = [_as_tachyons(point.stu) for point in points]
    return replace(without_sampling(tachyons, shape, seed), seed=seed)


def _as_tachyons(stu: NDArray, factor: complex = 1) -> Background:
    """A₀ is 2/u² times the integral for tachyons with the exponents −2s − 2, −2t − 2 and −2u."""
    s, t, u = sorted(stu.tolist(), key=abs)
    matter = FreeBoson(_TETRAHEDRON * np.sqrt(np.array([1 - s, 1 - t, 2 - u]) + 0j))
    poles = np.array([_nearest_pole(x) for x in stu.tolist()])

    def nearby(step: float) -> Background:
        """Beside a pole the weight on the neck has few digits, but the residue is smooth."""
        moved = stu + step * np.array([1, 2, -3]) * 1j
        return _as_tachyons(moved, prod(((moved - poles) / (stu - poles)).tolist()))

    name = "gravitons(s, t={})", stu[:2].tolist()
    with np.errstate(all="ignore"):
        constant = 2 * factor / np.square(u)
    return Background(matter * FreeBoson() ** 23, 0, 4, *name, constant=constant, nearby=nearby)


def _nearest_pole(x: complex) -> int:
    return max(round(x.real), 0)


ROUTE = Route(sampler_of, _tree_level)
