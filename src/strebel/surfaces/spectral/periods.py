"""Ω and the punctures, from the charges of least energy at given periods and totals on the faces.

Functions of the energy Q also take a batch of them.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from strebel.graphs.homology import dual_tree
from strebel.support.arrays import ComplexArray, RealArray
from strebel.surfaces.spectral.energy import energy_factor, minimise
from strebel.surfaces.spectral.nodes import Nodes


class Periods(NamedTuple):
    omega: ComplexArray
    defect: float  # how far Q is from the winding form of any Ω, as a relative error of Ω
    charges: ComplexArray  # of the α-normalised one-forms: shape (nodes, g)
    log_separations: RealArray
    residue_charges: RealArray  # column j moves a unit of charge from face 0 to face j


def solve_periods(nodes: Nodes) -> Periods:
    return periods_from(nodes, energy_factor(nodes))


def periods_from(nodes: Nodes, factor: RealArray) -> Periods:
    genus = nodes.disks.graph.genus
    harmonic, form = minimise(factor, nodes.disks.constraints[nodes.edge])
    omega, defect = period_matrices(form, genus)
    residues = np.zeros((len(harmonic), len(nodes.disks.graph.faces)))
    residues[:, 1:] = harmonic[:, 2 * genus :]
    charges = harmonic[:, : 2 * genus] @ period_vectors(omega)
    if (tame := nodes.disks.tame_cycle_edges) is not nodes.disks.cycle_edges:
        change = np.rint(np.linalg.lstsq(tame.T, nodes.disks.cycle_edges.T)[0].T)
        omega, normalise = changed_basis(omega, change)
        charges = charges @ normalise
    return Periods(omega, float(defect), charges, log_separations(form, genus), residues)


def changed_basis(omega: ComplexArray, change: NDArray) -> tuple[ComplexArray, ComplexArray]:
    """Return Ω for the cycles change·(α, β), and the matrix N that normalises the forms again."""
    periods = change @ period_vectors(omega)
    normalise = np.linalg.inv(periods[: len(omega)])
    # Im Ω as a product, since the quotient would give a small one as a difference.
    y = (normalise.T @ omega.imag @ normalise.conj()).real
    changed = (periods[len(omega) :] @ normalise).real + 1j * y
    return (changed + changed.T) / 2, normalise


def period_vectors(omega: ComplexArray) -> ComplexArray:
    """Return [1; Ω]."""
    return np.concatenate([np.zeros_like(omega) + np.eye(omega.shape[-1]), omega], axis=-2)


def period_matrices(form: RealArray, genus: int) -> tuple[ComplexArray, RealArray]:
    """Return Ω and its defect."""
    form = form[..., : 2 * genus, : 2 * genus]
    if not genus:
        return form.astype(complex), np.zeros(form.shape[:-2])
    y = np.linalg.inv(form[..., genus:, genus:])
    omega = 1j * y - y @ form[..., genus:, :genus]
    omega = (omega + omega.mT) / 2
    # Holomorphic periods v = [1; Ω] obey vᵀQv = 0 and v†Qv = 2Y. Newton's method on the first
    # makes Ω independent of the basis; the second, which nothing imposes, measures the error.
    periods = period_vectors(omega)
    for _ in range(2):
        lower = form[..., genus:, :] @ periods
        omega = omega - np.linalg.solve(lower.mT, periods.mT @ form @ periods) / 2
        periods[..., genus:, :] = omega = (omega + omega.mT) / 2
    excess = periods.conj().mT @ form @ periods / 2 - omega.imag
    return omega, np.abs(excess).max(axis=(-2, -1)) / np.abs(omega).max(axis=(-2, -1))


def log_separations(form: RealArray, genus: int) -> RealArray:
    """Return log ‖E‖: π times the least energy of a unit of charge moved between two faces."""
    faces = form.shape[-1] - 2 * genus + 1
    energy = np.zeros((*form.shape[:-2], faces, faces))
    if faces == 1:
        return energy
    energy[..., 1:, 1:] = np.linalg.inv(np.linalg.inv(form)[..., 2 * genus :, 2 * genus :])
    diagonal = np.einsum("...ii->...i", energy)
    moved = diagonal[..., None] + diagonal[..., None, :] - (energy + energy.mT)
    return np.pi * moved - np.log(4) * (1 - np.eye(faces))  # G lacks the 2 of each disk's chords


def transport(nodes: Nodes) -> RealArray:
    """Return the rows that integrate charges from puncture 0 to each, along the dual tree.

    A harmonic function's value at a puncture is its mean on the circle, so no path is needed
    inside a disk.
    """
    graph, faces = nodes.disks.graph, nodes.disks.corner_faces

    def from_centre(corner: int) -> RealArray:
        sides = (nodes.segments < corner) + nodes.angles / (2 * np.pi)
        return [1, -1] @ (sides * (faces[nodes.segments] == faces[corner]))

    rows = np.zeros((len(graph.faces), len(nodes.edge)))
    for segment in dual_tree(graph):
        opposite = graph.following[graph.partner[segment]]
        rows[faces[opposite]] = rows[faces[segment]] + from_centre(segment) - from_centre(opposite)
    return rows


def sphere_logarithms(nodes: Nodes, periods: Periods) -> ComplexArray:
    """Return L with L[k, a] − L[k, b] − L[l, a] + L[l, b] = log of the cross ratio, modulo 2πi.

    The cross ratio is (z_k − z_a)(z_l − z_b)/((z_k − z_b)(z_l − z_a)).
    """
    phases = 2j * np.pi * transport(nodes) @ periods.residue_charges
    return np.asarray(periods.log_separations + phases)


def sphere_positions(logarithms: ComplexArray) -> ComplexArray:
    """Return the punctures, with the first three at 0, 1 and ∞."""
    ratios = logarithms[:, 0] - logarithms[:, 2]
    with np.errstate(over="ignore"):
        return np.concatenate([[0, 1, np.inf], np.exp(ratios[3:] - ratios[1])])
