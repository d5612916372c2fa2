"""The free energy of the c = 1 string on a circle, from plumbed surfaces (docs/strings.md)."""

from numpy.typing import ArrayLike

from strebel.amplitudes.backgrounds import Background, estimated
from strebel.montecarlo.effort import Effort
from strebel.montecarlo.estimate import Estimate
from strebel.montecarlo.replicates import Seed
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
    """Return μ^(2g−2) log Z from genus 2 on, on a circle of this radius, with α′ = 1.

    Many radii share one pass, and then the estimate is an array, with its covariance. The other
    arguments are those of `integrate`.

    >>> print(f"{240 * c1_free_energy(2, samples=2**14).value:.1f}")
    1.0
    """
    effort, radii = (
        Effort.checked(samples, target_error, seed, workers, progress),
        checked_radii(radius),
    )
    return estimated([background(genus, own) for own in radii.ravel()], radii.shape, effort)


def background(genus: int, radius: float = 1.0) -> Background:
    genus, circle = require_integer("the genus of a free energy", genus, 2), Circle(radius)
    return Background(circle * _LIOUVILLE, genus, 0, "c1(radii={})", circle.radius, contour=False)
