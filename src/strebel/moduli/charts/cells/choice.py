"""A learnable choice among a few options, with scores that add up from tables of features."""

import numpy as np
from numpy.typing import NDArray
from scipy.optimize import minimize

from strebel.support.arrays import IntArray, RealArray
from strebel.support.compiling import compiled

_ITERATIONS = 30


def pick(chances: RealArray, uniform: RealArray) -> IntArray:
    """Choose one option from each row, by a number in [0, 1)."""
    cumulative = np.cumsum(chances, axis=1)
    return (cumulative <= uniform[:, None] * cumulative[:, -1:]).sum(axis=1)


@compiled
def probabilities(factors: RealArray, features: IntArray, prior: RealArray) -> RealArray:
    """Return prior × ∏ factors[features] for each row of options, normalised.

    `features` has one leading row for each table, and indexes into `factors`, which is exp(scores).
    """
    odds = prior.copy()
    for row in range(len(odds)):
        total = 0.0
        for option in range(odds.shape[1]):
            for table in range(len(features) if odds[row, option] else 0):
                odds[row, option] *= factors[features[table, row, option]]
            total += odds[row, option]
        for option in range(odds.shape[1]):
            odds[row, option] /= total
    return odds


def fit_scores(
    start: RealArray,
    ridges: RealArray,
    features: IntArray,
    prior: RealArray,
    evidence: RealArray,
    weights: RealArray,
) -> RealArray:
    """Maximise Σ weight × log Σ_options chance × evidence, over rows of observations.

    Each score's ridge pulls it back to zero, which matters if its feature is rarely seen.
    """
    used = np.bincount(features.ravel(), minlength=len(start)) > 0
    compact = np.ascontiguousarray(np.moveaxis((np.cumsum(used) - 1)[features], 0, 2), np.uint32)
    # Dividing by the root of the curvature lets rare and common features converge together.
    exposure = np.repeat(weights / prior.shape[1], compact[0].size)
    ridge = ridges[used]
    units = np.sqrt(ridge + np.bincount(compact.ravel(), exposure))

    def loss(scaled: RealArray) -> tuple[float, RealArray]:
        scores = scaled / units
        gradient = ridge * scores
        value = _misfit(np.exp(scores), compact, prior, evidence, weights, gradient)
        return value + ridge @ scores**2 / 2, gradient / units

    fitted = np.zeros_like(start)
    found = minimize(
        loss, start[used] * units, jac=True, method="L-BFGS-B", options={"maxiter": _ITERATIONS}
    )
    fitted[used] = found.x / units
    return fitted


@compiled
def _misfit(
    factors: RealArray,
    features: NDArray[np.uint32],
    prior: RealArray,
    evidence: RealArray,
    weights: RealArray,
    gradient: RealArray,
) -> float:
    """Return minus the log likelihood, and add its derivatives in the scores to `gradient`."""
    (rows, options, tables), value = features.shape, 0.0
    odds = np.empty(options)
    for row in range(rows):
        total = likelihood = 0.0
        for option in range(options):
            product = prior[row, option]
            for table in range(tables if product else 0):
                product *= factors[features[row, option, table]]
            odds[option] = product
            total += product
            likelihood += product * evidence[row, option]
        value -= weights[row] * np.log(likelihood / total)
        for option in range(options):
            pull = weights[row] * odds[option] * (1 / total - evidence[row, option] / likelihood)
            for table in range(tables if pull else 0):
                gradient[features[row, option, table]] += pull
    return value
