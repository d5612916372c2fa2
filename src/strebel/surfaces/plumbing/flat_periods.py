"""What the modes would give for a plumbed plane or torus, from the prime form.

The modes diverge where the discs of two necks overlap, and these formulas do not.
"""

import numpy as np

from strebel.graphs.channels import Channel
from strebel.support.arrays import ComplexArray, IntArray
from strebel.surfaces.plumbing.spinors import Network, derivative

_FACTORS = np.arange(1, 17)  # of the products over kⁿ, where |k| < 0.005


def flat_periods(channel: Channel, network: Network) -> tuple[ComplexArray, complex]:
    """Return the pairings and Z_osc. The network's maps are diagonal: they only shift the torus."""
    shifts = np.zeros(channel.spheres, complex)  # of log x, from each sphere's frame to the first
    for known, new in channel.tree:
        shifts[new // 3] = shifts[known // 3] + 2 * np.log(network.maps[known, 0, 0])
    legs = np.array(channel.legs)
    points, shifts_of_legs = network.points[legs], shifts[legs // 3]
    if not channel.genus:
        logs = np.log(np.outer(*points.T) - np.outer(*points.T).T + np.eye(len(legs)))
        return _between_punctures(logs, network, legs), 1 + 0j
    ((first, second),) = channel.handles
    log_k = shifts[first // 3] + 2 * np.log(network.maps[first, 0, 0]) - shifts[second // 3]
    log_x = np.log(points[:, 0]) - np.log(points[:, 1]) + shifts_of_legs
    if log_k.real > 0:
        log_k, log_x = -log_k, -log_x
    log_k, gaps = _principal(log_k), np.subtract.outer(log_x, log_x)
    log_euler = _log_one_minus(_FACTORS * log_k).sum()
    # E = √(xx′)(√(x/x′) − √(x′/x)) ∏ (1 − kⁿx/x′)(1 − kⁿx′/x)/(1 − kⁿ)²
    products = _log_one_minus(gaps[..., None] + _FACTORS * log_k).sum(axis=-1) - log_euler
    roots = np.log(points).sum(axis=1) / 2
    logs = np.add.outer(roots, roots) + products + products.T
    logs += _log_one_minus(gaps + np.eye(len(legs))) - gaps / 2
    abel = _principal(gaps[:, :1])
    pairings = np.block([[log_k, abel.T], [abel, _between_punctures(logs, network, legs)]])
    return pairings, np.exp(-log_euler)


def _between_punctures(logs: ComplexArray, network: Network, legs: IntArray) -> ComplexArray:
    """From log E between the punctures, pair the flows that run from the first to each."""
    np.fill_diagonal(logs, [-np.log(derivative(network.points, leg)) for leg in legs.tolist()])
    return logs - logs[:1] - logs[:, :1] + logs[0, 0]


def _log_one_minus(exponents: ComplexArray) -> ComplexArray:
    """Return log(1 − exp(w)), also where exp(w) would overflow."""
    large = exponents.real > 0
    inside = np.expm1(np.where(large, -exponents, exponents))
    return np.log(np.where(large, inside, -inside)) + large * exponents


def _principal(logs: ComplexArray) -> ComplexArray:
    return logs.real + 1j * np.angle(np.exp(1j * logs.imag))
