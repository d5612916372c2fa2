"""A canonical numbering of the legs of a trivalent graph, which also counts its symmetries."""

from itertools import permutations
from typing import NamedTuple


class Traversal(NamedTuple):
    partners: tuple[int, ...]  # in the new numbering; equal for isomorphic graphs
    orders: list[list[int]]  # the old legs in their new order, once for each automorphism


def least_traversal(partners: list[int]) -> Traversal:
    """Number the spheres breadth first, and keep the numberings whose list of partners is least.

    A negative partner is the label of an open leg. Two numberings give the same list exactly when
    an automorphism relates them.
    """
    spheres = (range(first, first + 3) for first in range(0, len(partners), 3))
    orders = [list(order) for legs in spheres for order in permutations(legs)]
    least: list[int] = []
    for position in range(len(partners)):
        entries = [_entry(order, partners[order[position]]) for order in orders]
        least.append(min(entries))
        orders = [order for order, entry in zip(orders, entries, strict=True) if entry == least[-1]]
        if least[-1] == len(orders[0]):
            orders = [
                order + new for order in orders for new in _entered(partners[order[position]])
            ]
    return Traversal(tuple(least), orders)


def _entry(order: list[int], partner: int) -> int:
    if partner < 0:
        return partner
    return order.index(partner) if partner in order else len(order)


def _entered(leg: int) -> list[list[int]]:
    """Return both numberings of a new sphere that start at this leg."""
    first, second = (leg - leg % 3 + (leg + turn) % 3 for turn in (1, 2))
    return [[leg, first, second], [leg, second, first]]
