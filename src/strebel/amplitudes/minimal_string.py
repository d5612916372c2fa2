"""The Virasoro minimal string (Collier, Eberhardt, Mühlmann and Rodriguez, arXiv:2309.10846)."""

import numpy as np
from numpy.typing import ArrayLike

from strebel.amplitudes.backgrounds import Background, estimated, over_arrays
from strebel.moduli.charts.plumbing.training import checked_space
from strebel.montecarlo.effort import Effort
from strebel.montecarlo.estimate import Estimate
from strebel.montecarlo.replicates import Seed
from strebel.support.arrays import real_number
from strebel.theories.liouville import RootlessLiouville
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
    """Return the quantum volume V_{g,n}(P), from Liouville theory at c ≥ 25 and its timelike twin.

    The last axis of `momenta` counts the punctures. The others broadcast with c, and share one
    pass. The other arguments are those of `string_amplitude`.

    >>> print(f"{minimal_string_volume(1, [0.3], c=30).value:.7f}")  # ((c − 13)/24 + P²)/24
    0.0332639
    """
    effort = Effort.checked(samples, target_error, seed, workers, progress)
    return estimated(*over_arrays(background, genus, momenta, "c", c), effort, method)


def background(genus: int, momenta: ArrayLike = (), c: float = 25) -> Background:
    if not (charge := real_number("c", c)) >= 25:
        raise ValueError(f"the Virasoro minimal string needs c ≥ 25, not {c!r}")
    spacelike = RootlessLiouville(charge, momenta)
    genus, punctures = checked_space(genus, len(spacelike.momenta))
    matter = spacelike * TimelikeLiouville(26 - charge, 1j * spacelike.momenta)
    name = "minimal string(c, momenta={})", [charge, *spacelike.momenta.tolist()]
    constant = (8 / np.pi) ** (3 * genus - 3 + punctures)
    return Background(matter, genus, punctures, *name, constant=constant, contour=False)
