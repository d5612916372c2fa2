"""The Ising model from its three primaries, against the free fermion's sum over spin structures."""

from itertools import permutations

import numpy as np

from strebel.checks.rows import listed, sides
from strebel.graphs.channel_lists import enumerate_channels
from strebel.special.modular_forms import even_theta_constants
from strebel.support.arrays import RealArray
from strebel.support.tables import Row
from strebel.surfaces.plumbing.flat_frame import flat_surface
from strebel.surfaces.plumbing.plumb import plumb
from strebel.theories.cft import cft_partition_function

WEIGHTS = 0, 1 / 16, 1 / 2  # of 1, σ and ε
_CROSS_RATIOS = 0.1 + 0.05j, 0.5 + 0.1j, 0.5 + 0.866j, -2 + 0.5j, 0.9 - 0.2j


def couplings() -> RealArray:
    array = np.zeros((3, 3, 3))
    for triple, value in {(0, 0, 0): 1, (0, 1, 1): 1, (0, 2, 2): 1, (1, 1, 2): 0.5}.items():
        array[*np.transpose(list(permutations(triple)))] = value
    return array


def ising_spin_structures(level: int, sphere_level: int, largest_q: float, seed: int) -> list[Row]:
    generator, rows = np.random.default_rng(seed), []
    for number, channel in enumerate(enumerate_channels(3), start=1):
        sizes, turns = generator.random((2, 6))
        plumbed = plumb(channel, largest_q * (1 + sizes) / 2 * np.exp(2j * np.pi * turns))
        found = cft_partition_function(plumbed, 0.5, WEIGHTS, couplings(), level)
        thetas = np.abs(even_theta_constants(plumbed.period_matrix)).sum() / 8
        row = {"method": "spectral", "surface": f"channel {number}", "moduli": listed(plumbed.q)}
        rows.append(row | sides(found.value, abs(plumbed.oscillator_partition_function) * thetas))
    for x in _CROSS_RATIOS:
        plane = flat_surface([0, x, 1, np.inf])
        found = cft_partition_function(
            plane, 0.5, WEIGHTS, couplings(), sphere_level, external=[1] * 4
        )
        root = np.sqrt(1 - x)
        exact = (abs(1 + root) + abs(1 - root)) / (2 * abs(x * (1 - x)) ** 0.25)
        row = {"method": "spectral", "surface": "four spins", "moduli": listed([x])}
        rows.append(row | sides(found.value, exact))
    return rows
