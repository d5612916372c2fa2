"""The Virasoro minimal string (Collier, Eberhardt, Mühlmann and Rodriguez, arXiv:2309.10846)."""

import numpy as np
from numpy.typing import ArrayLike

from strebel.amplitudes.backgrounds import Background, estimated, over_arrays
from strebel.moduli.charts.plumbing.training import checked_space
from strebel.montecarlo.effort import Effort
from strebel.montecarlo.estimate import Estimate
from strebel.montecarlo.replicates import Seed
from strebel.support.arrays import real_number
from strebel.theories.liouville import Liouville
from strebel.theories.timelike import TimelikeLiouville


def minimal_string_volume(
    genus: int,
    momenta: ArrayLike = (),
    c: ArrayLike = 25,
    *,
    method: str | None = None,
    samples: int = 2**17,
    target_error: float | None = None,
    seed: Seed = 0,
    workers: int = 1,
    progress: bool | None = None,
) -> Estimate:
    r"""Return a quantum volume of the Virasoro minimal string, from the worldsheet.

    .. math:: V_{g,n}(P) = (8/\pi)^{3g-3+n} \, I

    I is the `string_amplitude` of Liouville theory at c, in the normalisation with no roots, times
    the timelike theory at 26 − c. See docs/minimal_strings.md.

    Parameters
    ----------
    genus : int
        The number of loops. Genus 0 to 4 take at most 9, 6, 4, 1 and 0 punctures.
    momenta : array_like
        The last axis counts the punctures. The others broadcast with c.
    c : array_like
        At least 25.
    method : {"quadrature", "sampler"}, optional
        By default, quadrature for one modulus and the sampler for more.
    samples, target_error, seed, workers, progress
        As in `integrate`.

    Returns
    -------
    Estimate
        The volumes, which share one pass.

    Notes
    -----
    From c of about 100, or P of about 2, the samples cancel, and the estimate is not trusted.

    References
    ----------
    S. Collier, L. Eberhardt, B. Mühlmann and V. Rodriguez, arXiv:2309.10846.

    Examples
    --------
    >>> found = strebel.minimal_string_volume(1, [0.3], c=30)
    >>> print(f"{found.value:.7f} {((30 - 13) / 24 + 0.3**2) / 24:.7f}")
    0.0332639 0.0332639
    """
    effort = Effort.checked(samples, target_error, seed, workers, progress)
    return estimated(*over_arrays(background, genus, momenta, "c", c), effort, method)


def background(genus: int, momenta: ArrayLike = (), c: float = 25) -> Background:
    if not (charge := real_number("c", c)) >= 25:
        raise ValueError(f"the Virasoro minimal string needs c ≥ 25, not {c!r}")
    spacelike = Liouville(charge, momenta, roots=False)
    genus, punctures = checked_space(genus, len(spacelike.momenta))
    matter = spacelike * TimelikeLiouville(26 - charge, 1j * spacelike.momenta)
    name = "minimal string(c, momenta={})", [charge, *spacelike.momenta.tolist()]
    constant = (8 / np.pi) ** (3 * genus - 3 + punctures)
    return Background(matter, genus, punctures, *name, constant=constant, contour=False)
