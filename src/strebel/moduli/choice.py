"""A learnable choice among a few options, with scores that add up from tables of features."""

import numpy as np
from scipy.optimize import minimize

from strebel.arrays import IntArray, RealArray

_RIDGE = 1.0  # pulls the score of a rarely seen feature back to zero


def probabilities(scores: RealArray, features: IntArray, prior: RealArray) -> RealArray:
    """Return prior × exp(Σ scores[features]), normalised over the last axis.

    `features` has one leading row for each table, and indexes into `scores`.
    """
    odds = prior * np.exp(scores[features].sum(axis=0))
    return odds / odds.sum(axis=-1, keepdims=True)


def pick(chances: RealArray, generator: np.random.Generator) -> IntArray:
    """Draw one option from each row."""
    cumulative = np.cumsum(chances, axis=1)
    return (cumulative <= generator.random((len(chances), 1)) * cumulative[:, -1:]).sum(axis=1)


def fit_scores(
    start: RealArray, features: IntArray, prior: RealArray, evidence: RealArray, weights: RealArray
) -> RealArray:
    """Maximise Σ weight × log Σ_options chance × evidence, over rows of observations."""
    used, compact = np.unique(features, return_inverse=True)
    compact = compact.reshape(features.shape)

    def loss(scores: RealArray) -> tuple[float, RealArray]:
        chances = probabilities(scores, compact, prior)
        likelihood = (chances * evidence).sum(axis=1, keepdims=True)
        pull = (weights[:, None] * chances * (1 - evidence / likelihood)).ravel()
        gradient = sum(np.bincount(table.ravel(), pull, len(scores)) for table in compact)
        value = -weights @ np.log(likelihood[:, 0]) + _RIDGE * scores @ scores / 2
        return value, gradient + _RIDGE * scores

    fitted = np.zeros_like(start)
    fitted[used] = minimize(
        loss, start[used], jac=True, method="L-BFGS-B", options={"maxiter": 40}
    ).x
    return fitted
