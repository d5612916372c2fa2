"""Witten's contour, on which a neck's length turns toward +i∞, and when it is needed."""

from collections.abc import Callable
from typing import Any

import numpy as np

from strebel.graphs.channel_lists import channel_shapes
from strebel.moduli.charts.plumbing.neck_chart import Truncation, permutations_from, plumbed_roughly
from strebel.moduli.charts.plumbing.tile import WIDEST
from strebel.theories.batch import Batch

# t = −2 log|4q| at the turn, for each genus. It must be past every wall of the tile, such as that
# of a loop at t = 4π. Later turns cost variance, as exp(tω²/2) for an energy ω.
_TURNS = 7.0, 14.0, 15.0, 17.0, 19.0
_PROBES = 512  # for each graph
_SHORT, _LONG, _LONGER = 7.0, 1e5, 1e10
_NOISE = 10.0  # in a logarithm, which powers of ℓ and random momenta do not reach


def turning_length(genus: int) -> float:
    return _TURNS[genus] / 2 + np.log(4 * WIDEST)


def grows(log_value: Callable[[Batch], Any], numbers: int, genus: int, punctures: int) -> bool:
    """Say whether an integrand grows exponentially in some cusp, by stretching random necks."""
    generator = np.random.default_rng(0)
    for channel in channel_shapes(genus, punctures):
        shape = _PROBES, len(channel.necks)
        shares = generator.uniform(0.2, 1, shape) * (generator.random(shape) < 0.5)
        start = np.log(WIDEST) - _SHORT + 2j * np.pi * generator.random(shape)
        labels = permutations_from(generator.random(_PROBES), punctures)
        uniforms, logs = generator.random((_PROBES, numbers)), []
        for length in _LONG, _LONGER:
            surfaces = plumbed_roughly(channel, start - length * shares, Truncation())
            batch = Batch(surfaces, surfaces, False, labels, uniforms, Truncation().levels)
            logs.append(np.real(log_value(batch)))
        if (logs[1] > logs[0] + _NOISE).any():
            return True
    return False
