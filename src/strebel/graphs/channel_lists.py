"""All channels of one genus and number of punctures."""

from functools import cache
from itertools import count

import numpy as np

from strebel.graphs.channels import Channel, from_partners
from strebel.graphs.traversal import least_traversal
from strebel.support.arrays import IntArray
from strebel.support.errors import require_integer
from strebel.support.limits import MAX_LISTED_PUNCTURES

Partners = tuple[int, ...]


def enumerate_channels(genus: int, punctures: int = 0) -> list[Channel]:
    """Return all ways to build a surface from three-holed spheres.

    Parameters
    ----------
    genus : int
        At most 5.
    punctures : int
        They are labelled. Genus 0 to 5 take at most 8, 6, 5, 3, 2 and 0.

    Returns
    -------
    list of Channel
        One of each isomorphism class, in a stable order.

    Examples
    --------
    >>> [channel.automorphism_count for channel in strebel.enumerate_channels(2)]
    [8, 12]
    """
    genus, punctures = checked_topology(genus, punctures)
    if genus >= len(MAX_LISTED_PUNCTURES):
        raise ValueError(f"genus {genus} is past the limit of {len(MAX_LISTED_PUNCTURES) - 1}")
    if punctures > (most := MAX_LISTED_PUNCTURES[genus]):
        raise ValueError(f"{punctures} punctures are past the limit of {most} at genus {genus}")
    return [from_partners(partners) for partners in _classes(genus, punctures, labelled=True)]


def channel_shapes(genus: int, punctures: int) -> list[Channel]:
    """Return one channel for each class of graphs whose open legs have no labels."""
    shapes = []
    for partners in _classes(genus, punctures, labelled=False):
        labels = count(-1, -1)
        shapes.append(from_partners([next(labels) if leg < 0 else leg for leg in partners]))
    return shapes


def shape_symmetries(channel: Channel) -> list[list[int]]:
    """Return where each automorphism takes each line, if the open legs may be permuted too."""
    first, *_ = orders = least_traversal([max(leg, -1) for leg in channel.partners.tolist()]).orders
    lines = channel.lines.tolist()
    ends = [first.index(lines.index(line)) for line in range(max(lines) + 1)]
    return [[lines[order[end]] for end in ends] for order in orders]


def checked_topology(genus: int, punctures: int) -> tuple[int, int]:
    genus = require_integer("genus", genus, 0)
    punctures = require_integer("the number of punctures", punctures, 0)
    if 2 * genus - 2 + punctures <= 0:
        raise ValueError(
            f"genus {genus} with {punctures} puncture(s) is not stable: "
            "a sphere needs 3, and a torus 1"
        )
    return genus, punctures


@cache
def _classes(genus: int, punctures: int, *, labelled: bool) -> list[Partners]:
    """A graph comes from one with a puncture less, or else by joining two open legs."""
    label = -punctures if labelled else -1
    if (genus, punctures) == (0, 3):
        graphs = [[-1, -2, -3] if labelled else [-1] * 3]
    elif (genus, punctures) == (1, 1):
        graphs = [[-1, 2, 1]]
    elif punctures:
        smaller = _classes(genus, punctures - 1, labelled=labelled)
        graphs = [
            with_puncture(graph, leg, label)
            for graph in smaller
            for leg, partner in enumerate(graph)
            if partner < leg
        ]
    else:
        graphs = [_closed(graph) for graph in _classes(genus - 1, 2, labelled=False)]
    return sorted({least_traversal(graph).partners for graph in graphs})


def with_puncture(partners: Partners, leg: int, label: int) -> list[int]:
    """Put a sphere on the line of this leg. Its first leg faces that one, and its last is open."""
    new, beyond = len(partners), partners[leg]
    grown = [*partners, leg, beyond, label]
    grown[leg] = new
    if beyond >= 0:
        grown[beyond] = new + 1
    return grown


def without_last_puncture(partners: list[int]) -> list[int]:
    """Take away the sphere of the last puncture, and join its other two lines."""
    leg = partners.index(min(partners))
    start, joined = leg - leg % 3, list(partners)
    ends = [partners[other] for other in range(start, start + 3) if other != leg]
    for end, beyond in ends, ends[::-1]:
        if end >= 0:
            joined[end] = beyond
    return [leg - 3 * (leg > start) for leg in joined[:start] + joined[start + 3 :]]


def matching_legs(given: Channel, wanted: Channel) -> IntArray | None:
    """Return the leg of `given` for each leg of `wanted`, if they are one graph."""
    first, second = (least_traversal(channel.partners.tolist()) for channel in (given, wanted))
    if first.partners != second.partners:
        return None
    return np.array(first.orders[0])[np.argsort(second.orders[0])]


def _closed(partners: Partners) -> list[int]:
    first, second = (leg for leg, partner in enumerate(partners) if partner < 0)
    return [{first: second, second: first}.get(leg, old) for leg, old in enumerate(partners)]
