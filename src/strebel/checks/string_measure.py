"""Ghost correlators and the string integrand against Igusa's forms, at genus 2 and 3."""

from collections.abc import Callable

import numpy as np

from strebel.checks.rows import Family, sides, surface_columns
from strebel.fields.ghosts import bc_correlator
from strebel.fields.integrand import log_integrand
from strebel.fields.mumford import igusa_correlator, period_matrix_integrand
from strebel.surfaces.surface import Surface
from strebel.tables import Row

Sides = Callable[[Surface], tuple[float, float]]


def igusa_form(paper: Family, spectral: Family, points: list[list[float]]) -> list[Row]:
    """|⟨b…b⟩|² against |det S|² over |χ₁₀|² or |χ₁₈| (paper, sections 5.5 and 5.6)."""
    z = np.array(points) @ [1, 1j]

    def squares(surface: Surface) -> tuple[float, float]:
        return abs(bc_correlator(surface, z)) ** 2, igusa_correlator(surface, z) ** 2

    return _ratios_to_last(paper, squares) + _ratios_to_last(spectral, squares)


def measure_ratio(paper: Family, spectral: Family) -> list[Row]:
    """The integrand along one family, as a ratio to its last member (paper, section 5.5)."""
    return _ratios_to_last(paper, _integrands) + _ratios_to_last(spectral, _integrands)


def absolute_measure(spectral: Family) -> list[Row]:
    """The integrand with its constant, and no ratio taken."""
    return [surface_columns(surface) | sides(*_integrands(surface)) for (surface,) in spectral]


def _integrands(surface: Surface) -> tuple[float, float]:
    return np.exp(log_integrand(surface)), period_matrix_integrand(surface)


def _ratios_to_last(family: Family, both_sides: Sides) -> list[Row]:
    values = np.array([both_sides(surface) for (surface,) in family])
    return [
        {"method": surface.method, "edge": round(surface.lengths[0])}
        | sides(*values[i] / values[-1], in_summary=i < len(family) - 1)
        for i, (surface,) in enumerate(family)
    ]
