"""Poisson's equation on a glued surface, with no integral over its area.

On each disk a particular solution is known. What is left is harmonic there, and so the potential of
its own flux through the seams. Arrays have the shape (2, nodes, …), for the two sides of each node.
"""

from functools import cached_property, lru_cache
from itertools import pairwise
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray
from scipy.linalg import toeplitz
from scipy.special import sici

from strebel.support.arrays import ComplexArray, RealArray
from strebel.surfaces.disks import Disks
from strebel.surfaces.spectral.charged_surface import SpectralSurface
from strebel.surfaces.spectral.energy import (
    SELF_CHORD,
    cholesky_factor,
    sinc_correction,
    solve_energy,
)
from strebel.surfaces.spectral.nodes import TaperedNodes
from strebel.surfaces.spectral.periods import periods_from
from strebel.surfaces.surface import Surface

_CACHED_ENTRIES = 16_000  # of the kernel, built at a time


class Harmonic(NamedTuple):
    """h = constant − (1/π) Σ flux × log|z − z_j| on each disk, for each column."""

    flux: RealArray
    constants: RealArray  # (faces, columns)


def disks_and_tolerance(surface: Surface, name: str) -> tuple[Disks, float]:
    """A surface of the paper's method is solved again, by the spectral one."""
    if not isinstance(surface, Surface):
        raise ValueError(f"{name} needs a surface from strebel.solve or strebel.find_surface")
    if not surface.genus:
        raise ValueError(f"{name} needs genus 1 or more: a sphere has no canonical measure")
    return surface.disks, surface.tolerance if isinstance(surface, SpectralSurface) else 1e-12


class Seams:
    def __init__(self, nodes: TaperedNodes) -> None:
        self.nodes, self.genus = nodes, nodes.disks.graph.genus
        self.faces = nodes.disks.corner_faces[nodes.segments]
        self.on_face = 1.0 * (self.faces == np.arange(len(nodes.disks.graph.faces))[:, None, None])
        self._kernel = _lower_kernel(nodes, self.faces)
        (a, b), (c, d) = self._kernel
        self._factor = cholesky_factor(a - b - c + d)
        self.periods = periods_from(nodes, self._factor)
        frame = np.linalg.inv(np.linalg.cholesky(self.periods.omega.imag)).T
        self.charges = self.periods.charges @ frame  # of orthonormal one-forms dA

    @cached_property
    def da(self) -> ComplexArray:
        return np.array([self.charges, -self.charges])

    @cached_property
    def a(self) -> ComplexArray:
        return self.primitive(self.da)

    def totals(self, values: NDArray) -> NDArray:
        """Sum over the sides on each disk."""
        return np.tensordot(self.on_face, values, 2)

    def primitive(self, differentials: ComplexArray) -> ComplexArray:
        """Integrate counterclockwise round each disk, such that the mean there is zero."""
        along = self.along_edges(differentials)
        disks, ends = self.nodes.disks, self.nodes.edge_starts[:-1]
        wholes = np.add.reduceat(differentials, ends, axis=1)
        along[1] = wholes[1, self.nodes.edge] - along[1]
        by_segment = np.empty((2 * len(ends), wholes.shape[2]), dtype=complex)
        by_segment[np.transpose(disks.graph.edge_segments)] = wholes
        sums = along + (np.tril(disks.same_face, -1) @ by_segment)[self.nodes.segments]
        return sums - self.totals(self.nodes.weights[..., None] * sums)[self.faces] / (2 * np.pi)

    def along_edges(self, differentials: ComplexArray) -> ComplexArray:
        """Integrate the sinc interpolant from the start of each edge."""
        real = np.ascontiguousarray(differentials).view(float)
        parts = [
            _running_weights(stop - start) @ real[:, start:stop]
            for start, stop in pairwise(self.nodes.edge_starts.tolist())
        ]
        return np.concatenate(parts, axis=1).view(complex)

    def overlaps(self, alpha: ComplexArray, beta: ComplexArray) -> ComplexArray:
        """Return ∫ α β̄ dx dy = (i/2) ∮ (∫α) β̄, for forms that are holomorphic on each disk."""
        return 0.5j * (self.primitive(alpha) * beta.conj()).sum(axis=(0, 1))

    def potential(self, flux: RealArray) -> RealArray:
        """Return −(1/π) Σ flux × log|z − z_j| on the seams, if the flux sums to 0 on each disk."""
        lower = self._kernel
        sums = [
            sum(lower[i, j] @ flux[j] + lower[j, i].T @ flux[j] for j in (0, 1)) for i in (0, 1)
        ]
        return np.array(sums) - np.einsum("ijkk,jkc->ikc", lower, flux)

    def mended(self, jumps: RealArray, leaks: RealArray) -> Harmonic:
        """Return the harmonic function that makes a particular solution smooth across the seams.

        That solution is greater on the first side by `jumps`, and its outward fluxes on the two
        sides add up to `leaks`.
        """
        shared = np.array([leaks, leaks]) / 2
        first, second = self.potential(shared)
        boundaries = (self.on_face[1:, 0] - self.on_face[1:, 1]).T
        solved = solve_energy(self._factor, np.hstack([first - second - jumps, boundaries]))
        across, responses = np.split(solved, [jumps.shape[1]], axis=1)
        # The constants on the disks are fixed by the total flux through each, which is zero.
        excess = boundaries.T @ across - self.totals(shared)[1:]
        constants = np.linalg.solve(boundaries.T @ responses, excess)
        across = across - responses @ constants
        return Harmonic(np.array([across, -across]) - shared, np.pad(constants, ((1, 0), (0, 0))))

    def on_seams(self, harmonic: Harmonic) -> RealArray:
        return self.potential(harmonic.flux) + harmonic.constants[self.faces]


@lru_cache(maxsize=256)
def _running_weights(size: int) -> RealArray:
    sines = sici(np.pi * np.arange(size))[0] / np.pi
    return 0.5 + toeplitz(sines, -sines)


def _lower_kernel(nodes: TaperedNodes, faces: NDArray) -> RealArray:
    """Return −(1/π) log|sin((σ − σ′)/2)| as (side, side′, node, node′), for node ≥ node′."""
    count = len(nodes.edge)
    sines, cosines = np.sin(nodes.separations / 2), np.cos(nodes.separations / 2)
    own_sines, own_cosines = np.sin(nodes.offsets / 2), np.cos(nodes.offsets / 2)
    kernel, height = np.zeros((2, 2, count, count)), max(8, _CACHED_ENTRIES // count)
    for start in range(0, count, height):
        stop = min(start + height, count)
        rows, diagonal = slice(start, stop), np.arange(stop - start)
        chords = sines[nodes.corners[:, rows], :, :stop] * own_cosines[:, rows, None, None]
        chords -= cosines[nodes.corners[:, rows], :, :stop] * own_sines[:, rows, None, None]
        for side in 0, 1:
            chords[side, diagonal, side, start + diagonal] = SELF_CHORD * nodes.weights[side, rows]
        if faces.any():
            np.copyto(chords, 1, where=faces[:, rows, None, None] != faces[:, :stop])
        np.copyto(chords[..., rows], 1, where=(diagonal[:, None] < diagonal)[:, None])
        np.log(np.abs(chords, out=chords), out=chords)
        np.multiply(chords.swapaxes(1, 2), -1 / np.pi, out=kernel[:, :, rows, :stop])
    for start, stop in pairwise(nodes.edge_starts.tolist()):
        correction = _lower_correction(stop - start)
        for side in 0, 1:
            kernel[side, side, start:stop, start:stop] += correction
    return kernel


@lru_cache(maxsize=256)
def _lower_correction(size: int) -> RealArray:
    return np.tril(sinc_correction(size, False)) / 2
