"""Names for the plumbings of one Schottky group, so that a search by flips meets each only once.

Each leg has two tags. The first is a generic flow, which is conserved on every sphere, as momenta
are in a Feynman graph; a flip changes it only on the flipped neck. The second marks the long necks,
and tells apart the orders of handles along a line, which no flow sees.
"""

from functools import lru_cache

import numpy as np

from strebel.graphs.channels import Channel
from strebel.support.arrays import IntArray
from strebel.support.compiling import compilable
from strebel.surfaces.plumbing.spinors import exchange_partners, exchanged_legs, neighbours

_ROUNDS = 3  # in which each sphere learns of its neighbours
_ODD = 0x5851F42D4C957F2D  # Knuth's multiplier


@lru_cache(maxsize=256)
def generic_flow(channel: Channel) -> IntArray:
    return channel.flows @ np.random.default_rng(0).integers(2**48, size=channel.flows.shape[1])


@compilable
def flip_tags(
    partners: IntArray, tags: IntArray, leg: int, turn: int, flipped: IntArray, new: IntArray
) -> None:
    """Put the partners and the tags that `flip` would leave into `flipped` and `new`."""
    one, other = exchanged_legs(partners, leg, turn)
    for current in range(len(partners)):
        source = other if current == one else one if current == other else current
        flipped[current] = partners[current]
        new[current, 0], new[current, 1] = tags[source, 0], tags[source, 1]
    exchange_partners(flipped, one, other)
    through = new[neighbours(leg)[0], 0] + new[one, 0]
    new[leg, 0], new[partners[leg], 0] = -through, through


@compilable
def name_of(partners: IntArray, tags: IntArray, colours: IntArray) -> int:
    """Hash the tagged graph, whatever the order of its spheres and their legs."""
    name = 0
    for step in range(_ROUNDS):
        old, new, name = colours[step % 2], colours[1 - step % 2], 0
        for sphere in range(len(partners) // 3):
            total = 0
            for leg in range(3 * sphere, 3 * sphere + 3):
                beyond = old[partners[leg] // 3] if step and partners[leg] >= 0 else 0
                total += _mixed(tags[leg, 0] + _ODD * tags[leg, 1] + beyond)
            new[sphere] = _mixed(total)
            name += new[sphere]
    return name


@compilable
def _mixed(number: int) -> int:
    number = (number + 1) * _ODD
    number = (number ^ ((number >> 31) & 0xFFFFFFFF)) * _ODD
    return number ^ ((number >> 29) & 0xFFFFFFFF)
