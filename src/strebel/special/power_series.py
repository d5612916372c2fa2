"""Power series, as arrays with the powers along the first axis."""

import numpy as np
from numpy.typing import NDArray


def product(one: NDArray, other: NDArray) -> NDArray:
    return np.array([(one[: n + 1] * other[n::-1]).sum(axis=0) for n in range(len(one))])


def exponential(logs: NDArray) -> NDArray:
    """The constant term counts as 0."""
    series = np.ones_like(logs)
    for n in range(1, len(logs)):
        series[n] = np.arange(1, n + 1) @ (logs[1 : n + 1] * series[n - 1 :: -1]) / n
    return series


def logarithm(series: NDArray) -> NDArray:
    """The constant term counts as 1."""
    logs = np.zeros_like(series)
    for n in range(1, len(series)):
        logs[n] = series[n] - np.arange(n) @ (logs[:n] * series[n:0:-1]) / n
    return logs
