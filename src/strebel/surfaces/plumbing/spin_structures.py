"""Spin structures, as the bits (a, b) of a theta characteristic and as data on the necks."""

from itertools import product
from typing import Any

import networkx as nx
import numpy as np

from strebel.graphs.channels import Channel
from strebel.special.theta import checked_characteristic
from strebel.support.arrays import BoolArray, ComplexArray, IntArray
from strebel.surfaces.plumbing.couplings import flow_constants
from strebel.surfaces.plumbing.modes import period_matrices
from strebel.surfaces.plumbing.plumbed_surface import PlumbedSurface


def bit_rows(count: int) -> IntArray:
    """Return every row of so many bits, in the order of the binary numbers."""
    return np.array(list(product((0, 1), repeat=count)), dtype=np.int64)


def all_bits(genus: int) -> IntArray:
    """Return every spin structure, in the shape (4^g, 2, g)."""
    return bit_rows(2 * genus).reshape(4**genus, 2, genus)


def checked_bits(bits: Any, genus: int) -> IntArray:
    halves = checked_characteristic(None, genus, bits)
    assert halves is not None
    return (2 * halves % 2).astype(np.int64)


def on_cycles(bits: IntArray, cycles: IntArray) -> IntArray:
    """Return the bits of the same spin structure, for the new cycles `cycles` · (α, β).

    A spin structure is a quadratic form modulo 2, and xα + yβ has the bit a·x + b·y + x·y.
    """
    x, y = np.split(cycles % 2, 2, axis=1)
    return ((x @ bits[0] + y @ bits[1] + (x * y).sum(axis=1)) % 2).reshape(bits.shape)


def ramond_lines(channel: Channel, a: IntArray, ramond_punctures: Any) -> BoolArray:
    """The R lines are the cycles with a = 1, and paths between the R punctures, modulo 2."""
    lines = np.zeros(len(channel.necks) + len(channel.legs), dtype=bool)
    lines[channel.lines] = channel.flows @ np.append(a, ramond_punctures) % 2
    return lines


def ramond_loops(channel: Channel, ramond: BoolArray) -> list[list[int]]:
    """Return the necks of each closed loop of R lines."""
    graph = nx.Graph()
    graph.add_nodes_from(np.flatnonzero(ramond).tolist())
    graph.add_edges_from(
        lines[ramond[lines]].tolist()
        for lines in channel.lines.reshape(-1, 3)
        if ramond[lines].any()
    )
    parts = map(sorted, nx.connected_components(graph))
    return sorted(lines for lines in parts if lines[-1] < len(channel.necks))


def handle_flips(channel: Channel, bits: IntArray, shifts: IntArray | int = 0) -> IntArray:
    """Return s, such that these bits have the sign (−1)^s on the odd states of each handle.

    √q is exp(log q/2). The bits belong to the Ω of `plumb` at that log q, plus integer `shifts`.
    """
    (a, b), genus = bits, channel.genus
    flows = channel.flows[:, :genus]
    preceding = np.roll(flows.reshape(channel.spheres, 3, genus), 1, axis=1).reshape(flows.shape)
    turning = flows * (preceding != 0)
    constants = period_matrices(flow_constants(channel), genus).real
    n = np.rint(constants + turning.T @ flows / 2).astype(np.int64) + shifts
    reversed_lines = (turning < 0).sum(axis=0) + (channel.neck_flows[:, :genus] < 0).sum(axis=0)
    return (b + 1 + np.diagonal(n, axis1=-2, axis2=-1) + n @ a + reversed_lines) % 2


def period_shifts(plumbed: PlumbedSurface) -> IntArray:
    """Return the integers by which each Ω differs from the one that follows log q from q = 0."""
    channel, flows = plumbed.graph, plumbed.graph.neck_flows
    leading: ComplexArray = flows.T * plumbed.log_q[..., None, :] @ flows + flow_constants(channel)
    differences = period_matrices(plumbed.pairings - leading, plumbed.genus)
    return np.rint(differences.real).astype(np.int64)
