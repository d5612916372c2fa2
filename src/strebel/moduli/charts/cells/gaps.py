"""The distribution of one gap: a mixture of gamma densities and of power tails."""

import numpy as np

from strebel.support.arrays import RealArray
from strebel.support.compiling import compiled

# Rows of (scale, shape). A shape −a means a tail whose chance to exceed x is (1 + x/scale)^−a.
COMPONENTS = np.array(
    [(2.0**k, 1) for k in range(-4, 3)]
    + [(8, -1), (8, -0.5)]
    + [(2.0**k, 3) for k in range(-4, 1)],
    dtype=float,
)
VERSION_1_COMPONENTS = 8
MEANS = COMPONENTS[:, 0] * np.maximum(COMPONENTS[:, 1], 1)
# Takes each component to that of twice its scale, where there is one.
DOUBLING = (COMPONENTS[:, None] * [2, 1] == COMPONENTS).all(axis=2) * 1.0
DOUBLING += np.diag(1 - DOUBLING.sum(axis=1))


def component_densities(gaps: RealArray) -> RealArray:
    scales, shapes = COMPONENTS.T
    x, powers = gaps[:, None] / scales, np.minimum(shapes, 0)
    peaked = np.exp(-x) * np.where(shapes == 3, x**2 / 2, 1)
    return np.where(shapes > 0, peaked, -powers * (1 + x) ** (powers - 1)) / scales


@compiled
def quantiles(mixtures: RealArray, uniform: RealArray) -> RealArray:
    """Return the gaps that are exceeded with the chances 1 − uniform.

    Unlike a choice of component, this map is smooth, which Sobol points reward.
    """
    gaps = np.empty(len(uniform))
    for row in range(len(uniform)):
        low, high, t = -45.0, 90.0, -1.0  # Newton's method in log gap, inside a bracket
        for _ in range(100):
            gap, survival, density = np.exp(t), 0.0, 0.0
            for k in range(len(COMPONENTS)):
                x, shape = gap / COMPONENTS[k, 0], COMPONENTS[k, 1]
                if shape < 0:
                    beyond = mixtures[row, k] * (1 + x) ** shape
                    survival += beyond
                    density -= shape * beyond * x / (1 + x)
                elif x < 100:
                    beyond = mixtures[row, k] * np.exp(-x)
                    survival += beyond * (1 if shape == 1 else 1 + x + x * x / 2)
                    density += beyond * (x if shape == 1 else x**3 / 2)
            miss = np.log(survival / (1 - uniform[row]))
            low, high = (t, high) if miss > 0 else (low, t)
            step = miss * survival / density
            if abs(step) < 1e-9 or high - low < 1e-9:
                break
            t = t + step if low < t + step < high else (low + high) / 2
        gaps[row] = gap
    return gaps
