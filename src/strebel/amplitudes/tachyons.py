"""The scattering of closed-string tachyons on the sphere (docs/amplitudes.md)."""

from dataclasses import replace
from functools import partial
from itertools import combinations, permutations

import numpy as np
from numpy.typing import ArrayLike

from strebel.moduli.charts.cells.pilot import CellSampler, estimate_on_cells
from strebel.moduli.measures import Polyakov
from strebel.moduli.problem import Problem
from strebel.montecarlo.effort import Effort
from strebel.montecarlo.estimate import Estimate, significant
from strebel.montecarlo.replicates import Seed
from strebel.montecarlo.samples import Samples
from strebel.montecarlo.terms import Terms, scaled
from strebel.support.arrays import RealArray, real_array

_NEAR_POLE, _ITS_SHARE = -1.85, 0.15
_ROUNDING = 1e-6
_ENTRIES = 2_000_000


def tachyon_amplitude(
    exponents: ArrayLike,
    samples: int | Samples = 32_768,
    seed: Seed = 0,
    workers: int = 1,
    *,
    tolerance: float = 1e-3,
    progress: bool | None = None,
    target_error: float | None = None,
) -> Estimate:
    r"""Return the tree amplitude of 3 to 7 bosonic tachyons, as an integral over ribbon graphs.

    .. math:: \int_{\mathcal M_{0,n}} \mu \prod_{i<j} \|E\|(P_i, P_j)^{e_{ij}},
       \qquad e_{ij} = \alpha' k_i \cdot k_j

    The vertex of three tachyons is 1, and four give ∫ dx dy :math:`|z|^{e_{12}} |1 - z|^{e_{13}}`.

    Parameters
    ----------
    exponents : array_like
        A symmetric (n, n) matrix whose diagonal is ignored, and whose rows sum to −4. Exponents for
        which the integral diverges are refused.
    samples : int or Samples
        A number, or stored samples of the measure "polyakov" from `load_samples`.
    seed, workers, tolerance, progress, target_error
        As in `integrate`.

    Returns
    -------
    Estimate
        The amplitude.

    Examples
    --------
    >>> found = strebel.tachyon_amplitude(np.full((4, 4), -4 / 3), samples=4096)
    >>> bool(abs(found.value - 24.32588) < 4 * found.error)  # π Γ(1/3)³/Γ(2/3)³
    True
    """
    matrix = checked_exponents(exponents)
    problem = Problem(0, len(matrix), Polyakov(), tolerance)
    weigh = partial(tachyon_terms, matrix)
    stored = isinstance(samples, Samples)
    effort = Effort.checked(2 if stored else samples, target_error, seed, workers, progress)
    if not isinstance(samples, Samples):
        found = estimate_on_cells(problem, effort, weigh)
    elif samples.key == problem.key:
        found = effort.judged(samples.integral_of(weigh))
    else:
        raise ValueError(f"{samples!r} are not those of {len(matrix)} punctures on a sphere")
    return significant(replace(found, integral=f"tachyons({matrix.round(12).tolist()})"))


def sampler(punctures: int, tolerance: float) -> CellSampler:
    return CellSampler(
        Problem(0, punctures, Polyakov(), tolerance), partial(_any_momenta, punctures)
    )


def _any_momenta(count: int, terms: Terms) -> RealArray:
    """Stored samples serve other momenta too, so some go far into the necks, as near a pole."""
    equal, across = equal_exponents(count), (-4 - _NEAR_POLE) / (count - 2)
    near_pole = equal * (1 + across / 2) * (count - 1) / (count - 3)
    near_pole[:2] = near_pole[:, :2] = across
    near_pole[:2, :2] = _NEAR_POLE
    return tachyon_terms(equal, terms) + _ITS_SHARE * tachyon_terms(near_pole, terms)


def equal_exponents(punctures: int) -> RealArray:
    return -4 / (punctures - 1) * (1 - np.eye(punctures))


def tachyon_terms(exponents: RealArray, terms: Terms) -> RealArray:
    """Average over all labellings of the punctures, which costs no solves."""
    i, j = np.triu_indices(len(exponents), 1)
    labellings = np.array(list(permutations(range(len(exponents)))))
    powers, counts = np.unique(
        exponents[labellings[:, i], labellings[:, j]], axis=0, return_counts=True
    )
    values, height = np.empty(len(terms.weights)), max(1, _ENTRIES // len(powers))
    for rows in (slice(start, start + height) for start in range(0, len(values), height)):
        logs = terms.observed["log_separations"][rows, i, j] @ powers.T
        largest = logs.max(axis=1)
        means = np.exp(logs - largest[:, None]) @ counts / len(labellings)
        values[rows] = scaled(terms.weights[rows] * means, terms.log_scales[rows] + largest)
    return values


def checked_exponents(exponents: ArrayLike) -> RealArray:
    """Return the matrix with a zero diagonal. Messages count the punctures from 0."""
    matrix = real_array("the exponents", exponents)
    if matrix.ndim != 2 or not 3 <= len(matrix) == matrix.shape[1]:
        raise ValueError(
            f"the exponents must be an (n, n) matrix with n ≥ 3, but have shape {matrix.shape}"
        )
    count = len(matrix)
    Polyakov().check(0, count)
    np.fill_diagonal(matrix, 0)
    for i, j in np.argwhere(~np.isfinite(matrix)):
        raise ValueError(f"the exponent of punctures {{{i}, {j}}} is not finite")
    for i, j in np.argwhere(np.abs(matrix - matrix.T) > _ROUNDING):
        raise ValueError(
            f"the exponents are not symmetric in punctures {{{i}, {j}}}: "
            f"{matrix[i, j]:.9g} and {matrix[j, i]:.9g}"
        )
    for i in np.flatnonzero(np.abs(matrix.sum(axis=1) + 4) > _ROUNDING):
        raise ValueError(
            f"puncture {{{i}}} is off shell: its exponents sum to {matrix[i].sum():.9g}, not −4"
        )
    for size in range(2, count - 1):
        for subset in combinations(range(count), size):
            total, least = matrix[np.ix_(subset, subset)].sum() / 2, -2 * (size - 1)
            if total <= least + _ROUNDING:
                raise ValueError(
                    f"the integral diverges where punctures {{{', '.join(map(str, subset))}}} "
                    f"meet: their exponents sum to {total:.9g}, and must exceed {least}"
                )
    return (matrix + matrix.T) / 2
