"""Partition functions of a free and of a twisted boson, as determinants of G (docs/measure.md)."""

from itertools import pairwise
from typing import Any

import numpy as np

from strebel.support.arrays import RealArray
from strebel.surfaces.disks import Disks
from strebel.surfaces.spectral.energy import (
    SELF_CHORD,
    cholesky_factor,
    energy_factor,
    sinc_correction,
    solve_energy,
)
from strebel.surfaces.spectral.node_pattern import Pattern, match_nodes

# A cone of angle 3π that is cut off at ε adds this multiple of −log ε to log det G.
CONE_EXPONENTS = {False: 5 / 36, True: 11 / 36}


def bare_log_z(disks: Disks, pattern: Pattern, *, twisted: bool = False) -> float:
    """Return log Z on a trivalent graph, up to a constant of the pattern for each vertex.

    The `twisted` boson changes sign across every seam.
    """
    nodes = match_nodes(disks, pattern)
    factor = energy_factor(nodes, even=twisted, windowed=True)
    constraints = (np.eye(disks.graph.edge_count) if twisted else disks.constraints)[nodes.edge]
    total = (
        _log_det(factor) + np.linalg.slogdet(constraints.T @ solve_energy(factor, constraints))[1]
    )
    for start, stop in pairwise(nodes.edge_starts):
        total -= _slit(nodes.places[start:stop], nodes.slopes[start:stop])
    return float(-(total + CONE_EXPONENTS[twisted] * np.log(disks.vertex_scales).sum()) / 2)


def slit_chord(root: Any, other: Any) -> Any:
    """Return tanh((u − u′)/4), from exp(u/2) and exp(u′/2)."""
    return (root - other) / (root + other)


def slit_tips(u: RealArray) -> float:
    return (u[-1] - u[0]) / 8


def _slit(u: RealArray, slopes: RealArray) -> float:
    """Return the divergence of one edge: log det G for a slit in the plane, less its two tips."""
    chords = slit_chord(np.exp(u / 2)[:, None], np.exp(u / 2))
    np.fill_diagonal(chords, slopes * SELF_CHORD / 2)
    energy = sinc_correction(len(u), True) - 2 / np.pi * np.log(np.abs(chords))
    return _log_det(cholesky_factor(energy)) + slit_tips(u)


def _log_det(factor: RealArray) -> float:
    return 2 * np.log(factor.diagonal()).sum()
