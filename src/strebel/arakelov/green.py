"""The Green function: ∇²g = 2π(δ − μ) and ∫ g μ = 0, for the canonical density μ = |A′|²/genus."""

from contextlib import suppress
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from strebel.arakelov.seams import Harmonic, Seams, disks_and_tolerance
from strebel.arakelov.sources import Pole, angles_of, clearance, poles_of
from strebel.support.arrays import IntArray, RealArray, complex_array
from strebel.support.errors import verdict, warn_inaccurate
from strebel.support.limits import MAX_GREEN_NODES
from strebel.surfaces.disks import PUNCTURE, DiskPoints, Disks, join
from strebel.surfaces.spectral.nodes import Resolution, TaperedNodes, place_nodes
from strebel.surfaces.spectral.potentials import logarithmic_sums
from strebel.surfaces.surface import Surface

_FINEST = 1e-11
_SOURCES = 64  # solved at a time


def arakelov_green(
    surface: Surface, z: ArrayLike, w: ArrayLike, faces: tuple[int, int] = (0, 0)
) -> Any:
    r"""Return Arakelov's Green function, as the logarithm g(z, w).

    .. math:: \nabla^2 g = 2\pi (\delta - \mu), \qquad \int g \, \mu = 0

    μ is the canonical density. g tends to log|z − w| where the points meet.

    Parameters
    ----------
    surface : Surface
        Of genus 1 to 12.
    z, w : array_like
        Points of the closed unit disks, which broadcast. Each distinct source costs a solve.
    faces : pair of int
        The disks on which z and w lie.

    Returns
    -------
    float or ndarray
        g, to the tolerance of the surface, but no better than 1e-11.

    Examples
    --------
    >>> torus = strebel.solve(strebel.RibbonGraph.from_word("1 2 3 1 2 3"), [1, 2, 3])
    >>> strebel.arakelov_green(torus, [0.3, 0.5j], [0.5j, 0.3]).round(8)
    array([-0.00597548, -0.00597548])
    """
    disks, tolerance = disks_and_tolerance(surface, "the Green function")
    surface.require_solved()
    if np.shape(faces) != (2,):
        raise ValueError(f"faces must be the pair of those of z and w, not {faces!r}")
    z, w = np.broadcast_arrays(complex_array("z", z), complex_array("w", w))
    sides = [
        (*np.unique(places, return_inverse=True), face)
        for places, face in zip((z, w), faces, strict=True)
    ]
    # Each source costs a solve, so the argument with fewer values, or those farther in, gives them.
    sides.sort(key=lambda side: (-len(side[0]), -np.abs(side[0]).max(initial=0)))
    (points, i), (sources, j) = (
        (disks.locate(places, face), at.ravel()) for places, at, face in sides
    )
    if not z.size:
        return np.zeros(z.shape)
    values = Green(disks, tolerance, sources).regular_parts(points, i, j)
    if faces[0] == faces[1]:
        with np.errstate(divide="ignore"):
            values += np.log(np.abs(z - w)).ravel()
    return values.reshape(z.shape)[()]


class Green:
    """On each disk, g = Σ log|z − pole| − 2πp + a harmonic function, where ∇²p = μ."""

    def __init__(self, disks: Disks, tolerance: float, sources: DiskPoints) -> None:
        self.disks, self._sources = disks, sources
        places = zip(sources.corner.tolist(), angles_of(sources).tolist(), strict=True)
        self._poles = [poles_of(disks, *place) for place in places]
        self.seams = seams = Seams(_nodes(disks, max(tolerance, _FINEST), self._poles))
        self._p = (np.abs(seams.a) ** 2).sum(axis=2) / (4 * seams.genus)
        self._p_flux = (seams.da * seams.a.conj()).imag.sum(axis=2) / (2 * seams.genus)

    def regular_parts(self, points: DiskPoints, i: IntArray, j: IntArray) -> RealArray:
        """Return g between point i and source j, without log|z − w| if they share a disk."""
        centre = poles_of(self.disks, 0, angles_of(PUNCTURE).item())
        central = self._solved([centre])
        # The constant for each source follows from g(puncture, source) = g(source, puncture).
        constants = self._values(central, [centre], self._sources)[:, 0] - self._mean(central)
        values = np.empty(len(i))
        for first in range(0, len(self._poles), _SOURCES):
            poles = self._poles[first : first + _SOURCES]
            pairs = np.flatnonzero((first <= j) & (j < first + _SOURCES))
            needed, place = np.unique(i[pairs], return_inverse=True)
            table = self._values(
                self._solved(poles), poles, join([points.select(needed), PUNCTURE])
            )
            values[pairs] = (table - table[-1])[place, j[pairs] - first] + constants[j[pairs]]
        return values

    def _solved(self, sources: list[list[Pole]]) -> Harmonic:
        parts = [
            np.sum([pole.on_seams(self.seams.nodes) for pole in poles], axis=0) for poles in sources
        ]
        values, fluxes = (
            np.stack(parts, axis=-1) - 2 * np.pi * np.array([self._p, self._p_flux])[..., None]
        )
        return self.seams.mended(values[0] - values[1], fluxes[0] + fluxes[1])

    def _values(
        self, harmonic: Harmonic, sources: list[list[Pole]], points: DiskPoints
    ) -> RealArray:
        """Return a column for each source, up to a constant, and without its own logarithm."""
        nodes, genus, (first, second) = self.seams.nodes, self.seams.genus, harmonic.flux
        odd = logarithmic_sums(nodes, np.hstack([self.seams.charges, first - second]), points)
        even = logarithmic_sums(nodes, first + second + 0j, points, even=True)
        p = (np.abs(odd[:, :genus] / (2 * np.pi)) ** 2).sum(axis=1, keepdims=True) / (4 * genus)
        values = harmonic.constants[self.disks.corner_faces[points.corner]] - 2 * np.pi * p
        values -= (odd[:, genus:] + even).real / (2 * np.pi)
        angles = angles_of(points)
        for column, poles in enumerate(sources):
            for image in poles[1:]:
                with np.errstate(divide="ignore"):
                    values[:, column] += image.log_distance(self.disks, points.corner, angles)
        return values

    def _mean(self, central: Harmonic) -> float:
        """Return ∫ g μ for the source at the first puncture, by Green's identity. There p is 0."""
        seams = self.seams
        of_logarithm = -seams.totals(self._p * seams.nodes.weights)[0]
        alpha = (seams.a[..., None] * seams.da[..., None, :]).reshape(2, -1, seams.genus**2)
        of_p = seams.overlaps(alpha, alpha).sum().real / (4 * seams.genus**2)
        of_harmonic = (
            seams.on_seams(central)[..., 0] * self._p_flux - self._p * central.flux[..., 0]
        )
        return float(of_logarithm - 2 * np.pi * of_p + of_harmonic.sum())


def _nodes(disks: Disks, tolerance: float, sources: list[list[Pole]]) -> TaperedNodes:
    """The step follows the nearest singularity, and holds down to any source beside a vertex."""
    scales = disks.vertex_scales.copy()
    room = min(clearance(disks, poles) for poles in sources) / np.pi
    for (corner, angle, _), *_ in sources:
        vertex = disks.graph.corner_vertices[corner]
        scales[vertex] = min(scales[vertex], 4 * abs(angle) / disks.angle_units[corner])
    reached = tolerance
    while True:
        resolution = Resolution.for_fields(min(reached, 1e-3))
        with suppress(ValueError):  # it is past the limit of nodes
            nodes = place_nodes(disks, resolution._replace(step=room * resolution.step), scales)
            if len(nodes.edge) <= MAX_GREEN_NODES:
                break
        if (reached := 3 * reached) > 1e-2:
            raise ValueError(
                f"the Green function needs more than the limit of {MAX_GREEN_NODES} nodes here"
            )
    if reached > max(tolerance, 1e-9):
        warn_inaccurate(f"the Green function {verdict(reached)}, at the limit of its nodes")
    return nodes
