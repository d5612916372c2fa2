"""The period matrix, from the charges of least energy at given periods."""

from typing import NamedTuple

import numpy as np

from strebel.arrays import ComplexArray, RealArray
from strebel.surfaces.spectral.energy import energy_factor, minimise
from strebel.surfaces.spectral.nodes import Nodes


class Periods(NamedTuple):
    omega: ComplexArray
    defect: float  # how far Q is from the winding form of any Ω, as a relative error of Ω
    charges: ComplexArray  # of the α-normalised one-forms: shape (nodes, g)


def period_constraints(nodes: Nodes) -> RealArray:
    """Return K, which sums the charges along the cycles α, β."""
    return nodes.disks.cycle_edges.T[nodes.edge].astype(float)


def solve_periods(nodes: Nodes) -> Periods:
    harmonic, form = minimise(energy_factor(nodes), period_constraints(nodes))
    genus = len(form) // 2
    y = np.linalg.inv(form[genus:, genus:])
    omega = 1j * y - y @ form[genus:, :genus]
    omega = (omega + omega.T) / 2
    # Holomorphic periods v = [1; Ω] obey vᵀQv = 0 and v†Qv = 2Y. One Newton step on the first
    # makes Ω independent of the basis; the second, which nothing imposes, measures the error.
    periods = np.vstack([np.eye(genus, dtype=complex), omega])
    omega = omega + 0.5j * periods.T @ form @ periods
    periods[genus:] = omega = (omega + omega.T) / 2
    excess = periods.conj().T @ form @ periods / 2 - omega.imag
    return Periods(omega, float(np.abs(excess).max() / np.abs(omega).max()), harmonic @ periods)
