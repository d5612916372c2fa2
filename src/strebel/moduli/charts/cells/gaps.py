"""The distribution of one gap: a mixture of gamma densities and of power tails."""

import numpy as np

from strebel.support.arrays import RealArray
from strebel.support.compiling import compilable, compiled

# Rows of (scale, shape). A shape −a means a tail whose chance to exceed x is (1 + x/scale)^−a.
# `_evaluate` knows these four shapes, and that a component's double is the next row.
COMPONENTS = np.array(
    [(2.0**k, 1) for k in range(-4, 3)]
    + [(8, -1), (8, -0.5)]
    + [(2.0**k, 3) for k in range(-4, 1)],
    dtype=float,
)
VERSION_1_COMPONENTS = 8
_RATES = 1 / COMPONENTS[:, 0]
MEANS = COMPONENTS[:, 0] * np.maximum(COMPONENTS[:, 1], 1)
# Takes each component to that of twice its scale, where there is one.
DOUBLING = (COMPONENTS[:, None] * [2, 1] == COMPONENTS).all(axis=2) * 1.0
DOUBLING += np.diag(1 - DOUBLING.sum(axis=1))


@compiled
def component_densities(gaps: RealArray) -> RealArray:
    densities, survivals = np.empty((len(gaps), len(COMPONENTS))), np.empty(len(COMPONENTS))
    for row in range(len(gaps)):
        _evaluate(gaps[row], survivals, densities[row])
    return densities


@compiled
def quantiles(mixtures: RealArray, uniform: RealArray) -> RealArray:
    """Return the gaps that are exceeded with the chances 1 − uniform.

    Unlike a choice of component, this map is smooth, which Sobol points reward.
    """
    gaps, (survivals, densities) = np.empty(len(uniform)), np.empty((2, len(COMPONENTS)))
    for row in range(len(uniform)):
        target = np.log1p(-uniform[row])
        # Newton's method in log gap, inside a bracket, from an exponential of the mean ½.
        low, high, t = -45.0, 90.0, np.log(max(-target / 2, 1e-15))
        for _ in range(100):
            gap, survival, density = np.exp(t), 0.0, 0.0
            _evaluate(gap, survivals, densities)
            for k in range(len(COMPONENTS)):
                survival += mixtures[row, k] * survivals[k]
                density += mixtures[row, k] * densities[k]
            miss = np.log(survival) - target
            low, high = (t, high) if miss > 0 else (low, t)
            step = miss * survival / (density * gap)
            t = t + step if low <= t + step <= high else (low + high) / 2
            if abs(step) < 1e-5 or high - low < 1e-9:  # the next step would be its square
                break
        gaps[row] = np.exp(t)
    return gaps


@compilable
def _evaluate(gap: float, survivals: RealArray, densities: RealArray) -> None:
    """Fill in each component's chance to exceed the gap, and its density there."""
    decay = 0.0
    for k in range(len(COMPONENTS) - 1, -1, -1):
        rate, shape = _RATES[k], COMPONENTS[k, 1]
        x = gap * rate
        if shape < 0:
            survivals[k] = 1 / (1 + x if shape == -1 else np.sqrt(1 + x))
            densities[k] = -shape * rate * survivals[k] / (1 + x)
        else:
            decay = 0.0 if x > 100 else decay**2 if DOUBLING[k, k] == 0 else np.exp(-x)
            survivals[k] = decay * (1 if shape == 1 else 1 + x + x * x / 2)
            densities[k] = decay * rate * (1 if shape == 1 else x * x / 2)
