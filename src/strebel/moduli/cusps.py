"""Surfaces past the depth cut.

When some edges are far shorter than all the rest, shrinking them further only lengthens the
annuli that surround them. Ω then grows linearly, at a rate that the graph alone fixes.
"""

from dataclasses import replace

import numpy as np

from strebel.arrays import IntArray, RealArray
from strebel.graphs.ribbon import RibbonGraph, permutation_cycles
from strebel.special.siegel import reducing_basis
from strebel.surfaces.spectral.solver import SpectralSurface

_LONG = 1e4  # a modulus above any that a solved surface has


def neck_growth(graph: RibbonGraph, short_edges: IntArray) -> RealArray:
    """Return Σ c cᵀ/(kπ) over the annuli round the short edges: an (edges, edges) matrix.

    c is an annulus's core as a sum of edges. If it crosses k long edges, its cone angle is kπ,
    and its modulus grows by 1/(kπ) for each factor e by which the short edges shrink.
    """
    short = np.isin(graph.segment_edges, short_edges)
    segments, partner = np.arange(len(short)), np.array(graph.partner)
    signed = (
        np.eye(graph.edge_count)[list(graph.segment_edges)] * np.sign(partner - segments)[:, None]
    )
    growth = np.zeros((graph.edge_count,) * 2)
    for cycle in permutation_cycles(
        ((np.where(short, segments, partner) + 1) % len(short)).tolist()
    ):
        corners = np.array(cycle)
        core = signed[corners[short[corners]]].sum(axis=0)
        growth += np.outer(core, core) / (np.pi * np.count_nonzero(~short[corners]))
    return growth


def with_necks_as_alpha_cycles(surface: SpectralSurface, growth: RealArray) -> SpectralSurface:
    """Change basis so that the growing annuli are α cycles, by reducing a much longer surface."""
    genus, cycles = surface.genus, surface.disks.cycles
    crossings = cycles @ growth @ cycles.T
    periods = np.vstack([np.eye(genus), surface.period_matrix])
    # Lengthening an annulus is a Dehn twist by an imaginary angle.
    periods = periods + 1j * _LONG * crossings @ np.vstack([-periods[genus:], periods[:genus]])
    omega = periods[genus:] @ np.linalg.inv(periods[:genus])
    adapted = surface.in_basis(reducing_basis((omega + omega.T) / 2))
    alpha = adapted.disks.cycles[:genus]
    if np.abs(alpha @ growth @ alpha.T).max() > 1e-6:
        raise ValueError("no homology basis was found in which the necks are α cycles")
    return adapted


def lengthen_necks(surface: SpectralSurface, growth: RealArray) -> SpectralSurface:
    """Continue Ω. The necks must be α cycles, so that the one-forms have reached their limit."""
    beta = surface.disks.cycles[surface.genus :]
    return replace(surface, period_matrix=surface.period_matrix + 1j * beta @ growth @ beta.T)
