"""The string amplitudes of a user's own matter."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
from numpy.typing import NDArray

from strebel.amplitudes.backgrounds import (
    FOR_USERS,
    SPHERE,
    Background,
    checked_string_space,
    estimated,
)
from strebel.moduli.charts.plumbing.contour import Contour
from strebel.moduli.charts.plumbing.neck_chart import Truncation
from strebel.moduli.charts.plumbing.training import NeckSampler, checked_space
from strebel.montecarlo.effort import Effort
from strebel.montecarlo.estimate import Estimate, make_estimate, significant
from strebel.montecarlo.identity import function_name
from strebel.montecarlo.replicates import Seed
from strebel.montecarlo.terms import by_rows, join_rows, require_few_entries
from strebel.support.arrays import number_array
from strebel.surfaces.plumbing.plumb import plumb
from strebel.surfaces.plumbing.plumbed_surface import PlumbedSurface
from strebel.theories.batch import Batch
from strebel.theories.ghosts import Ghosts
from strebel.theories.theory import Theory, weight_pairs

Function = Callable[[PlumbedSurface], Any]


def string_amplitude(
    matter: Theory | Sequence[Theory] | Function,
    genus: int,
    punctures: int | None = None,
    *,
    method: str | None = None,
    contour: bool | None = None,
    samples: int = 2**16,
    target_error: float | None = None,
    seed: Seed = 0,
    workers: int = 1,
    progress: bool | None = None,
) -> Estimate:
    r"""Return the bosonic string's amplitude in any background.

    .. math:: I = \sum_\text{channels} \frac{1}{|\text{Aut}|} \int_\text{tile} \prod_\text{necks}
       \frac{d\ell \, d\theta}{2\pi} \, Z_\text{ghosts} \, Z_\text{matter},
       \qquad q = \tfrac{1}{3} e^{-\ell + i\theta}

    With no punctures on a torus it is ∫ |η|⁴ Z dx dy/2y, by `modular_integral`.
    No coupling constant is included. See docs/strings.md.

    Parameters
    ----------
    matter : Theory, list of Theory, or callable
        A theory with c = 26, whose operators have the weights (1, 1). A list shares one pass.
    genus : int
        The number of loops. Genus 0 to 4 take at most 9, 6, 4, 1 and 0 punctures.
    punctures : int, optional
        By default, the number of operators.
    method : {"quadrature", "sampler"}, optional
        By default, quadrature for one modulus and the sampler for more.
    contour : bool, optional
        Whether the necks follow Witten's contour; by default, if the integrand grows along one.
    samples, target_error, seed, workers, progress
        As in `integrate`.

    Returns
    -------
    Estimate
        I, or an array for a list.

    Notes
    -----
    A function as `matter` takes plumbed surfaces of one `Channel`, and returns Z/∏|4q|² for each,
    as a number or an array. Form that quotient from logarithms and `batch.t`, since a neck's length
    ℓ reaches 3e10. A function gets no contour.

    Examples
    --------
    >>> k = [[2, 0], [-1, 3**0.5], [-1, -(3**0.5)]]  # three tachyons
    >>> matter = strebel.FreeBoson(k) * strebel.FreeBoson() ** 24
    >>> print(f"{strebel.string_amplitude(matter, 0).value:.9g}")
    1
    """
    effort = Effort.checked(samples, target_error, seed, workers, progress)
    if isinstance(matter, Theory):
        return estimated([background(matter, genus, punctures, contour)], (), effort, method)
    if isinstance(matter, list | tuple) and matter:
        require_few_entries((len(matter),))
        every = [background(theory, genus, punctures, contour) for theory in matter]
        return estimated(every, (len(every),), effort, method)
    if not callable(matter):
        raise ValueError(f"the matter must be a theory or a function of a batch, not {matter!r}")
    if contour or method not in (None, "sampler"):
        raise ValueError(
            "a function of a batch is sampled, with no contour; write it as a strebel.Theory"
        )
    genus, punctures = checked_space(genus, 0 if punctures is None else punctures)
    if (genus, punctures) == (0, 3):
        value = _rows(matter, plumb(SPHERE, np.zeros((1, 0))))
        return make_estimate(value[0], value)
    found = NeckSampler(genus, punctures, _OfFunction(matter), Contour(), FOR_USERS).estimate(
        effort
    )
    return significant(replace(found, integral=f"{function_name(matter)}: {found.integral}"))


def background(
    matter: Theory, genus: int, punctures: int | None = None, contour: bool | None = None
) -> Background:
    if contour not in (None, True, False):
        raise ValueError(f"contour must be True, False or None, not {contour!r}")
    space = space_of(matter, genus, punctures)
    return Background(matter, *space, "{}", repr(matter), contour=contour)


def space_of(matter: Theory, genus: int, punctures: int | None) -> tuple[int, int]:
    if not isinstance(matter, Theory):
        raise ValueError(f"the matter must be a theory, not {matter!r}")
    return checked_string_space(
        genus, len(weight_pairs(matter, 0)) if punctures is None else punctures
    )


@dataclass(frozen=True)
class _OfFunction:
    function: Function
    key = "a user's matter"

    def random_numbers(self, necks: int) -> int:
        return 0

    def values(self, batch: Batch, truncation: Truncation) -> NDArray:
        places, parts = zip(
            *((rows, _rows(self.function, ordered.left)) for rows, ordered in batch.in_order()),
            strict=True,
        )
        values = join_rows(parts)[np.argsort(np.concatenate(places))]
        return by_rows(values, np.exp(Ghosts(truncation.modes).log_oscillators(batch)))


def _rows(matter: Function, batch: PlumbedSurface) -> NDArray:
    values, count = number_array("the matter's value", matter(batch)), len(batch.log_q)
    if not values.ndim:
        return np.full(count, values)
    if len(values) != count:
        raise ValueError(
            f"the matter must return a number or an array for each of the {count} surfaces, along "
            f"its first axis, but it returned the shape {values.shape}"
        )
    return values
