"""The free energy of the c = 1 string on a circle, from plumbed surfaces (docs/strings.md)."""

from numpy.typing import ArrayLike

from strebel.amplitudes.backgrounds import Background, estimated
from strebel.montecarlo.effort import Effort
from strebel.montecarlo.estimate import Estimate
from strebel.montecarlo.replicates import Seed
from strebel.montecarlo.terms import require_few_entries
from strebel.support.errors import require_integer
from strebel.theories.circle import Circle, checked_radii
from strebel.theories.liouville import Liouville

_LIOUVILLE = Liouville(25)  # one object, so that all radii share its value


def c1_free_energy(
    genus: int,
    radius: ArrayLike = 1.0,
    *,
    samples: int = 2**17,
    target_error: float | None = None,
    seed: Seed = 0,
    workers: int = 1,
    progress: bool | None = None,
) -> Estimate:
    r"""Return the free energy of the c = 1 string on a circle, from the worldsheet.

    .. math:: \log Z = \ldots + \sum_{g \ge 2} \mu^{2-2g} f_g(R), \qquad
       f_2 = \frac{7R^2 + 10 + 7R^{-2}}{5760 \, R}

    Parameters
    ----------
    genus : int
        1 to 4. At genus 1 it is the coefficient of −log μ, which is (R + 1/R)/24.
    radius : array_like
        R, with α′ = 1, from 1/10 to 10. Many radii share one pass.
    samples, target_error, seed, workers, progress
        As in `integrate`.

    Returns
    -------
    Estimate
        :math:`f_g`, with the shape of `radius`.

    Examples
    --------
    >>> print(f"{240 * strebel.c1_free_energy(2, samples=2**14).value:.1f}")
    1.0
    """
    effort = Effort.checked(samples, target_error, seed, workers, progress)
    radii = checked_radii(radius)
    require_few_entries(radii.shape)
    return estimated([background(genus, r) for r in radii.ravel()], radii.shape, effort)


def background(genus: int, radius: float = 1.0) -> Background:
    genus, circle = require_integer("the genus of a free energy", genus, 1), Circle(radius)
    return Background(circle * _LIOUVILLE, genus, 0, "c1(radii={})", circle.radius, contour=False)
