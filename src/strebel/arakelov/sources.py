"""A logarithmic source on a disk, with its image if it lies beside a seam.

With z = exp(iσ), the nodes of a segment resolve what lies outside the semicircle over it in the
plane of σ. A source inside one gets an image just outside the opposite segment. The two
singularities then cancel across that seam.
"""

from typing import NamedTuple

import numpy as np

from strebel.support.arrays import ComplexArray, IntArray, RealArray
from strebel.surfaces.disks import DiskPoints, Disks
from strebel.surfaces.spectral.nodes import Nodes

_NEAREST = 1e-16  # to a vertex, in units of its shortest edge
_CENTRE = 1e-30  # stands for z = 0, where σ is infinite


class Pole(NamedTuple):
    corner: int
    angle: complex  # σ − σ_corner, whose imaginary part is positive inside the disk
    segment: int  # the one on which it cancels, or −1

    def log_distance(self, disks: Disks, corners: IntArray, angles: ComplexArray) -> RealArray:
        """Return log|z − z_pole| for points of any disk; it is 0 on the others."""
        logs = np.log(np.abs(np.expm1(1j * self.gaps(disks, corners, angles)))) - self.angle.imag
        return np.where(disks.same_face[self.corner, corners], logs, 0)

    def gaps(self, disks: Disks, corners: IntArray, angles: ComplexArray) -> ComplexArray:
        gaps = disks.arcs[self.corner, corners] + (angles - self.angle)
        return np.where(disks.same_face[self.corner, corners], gaps, 1)

    def on_seams(self, nodes: Nodes) -> tuple[RealArray, RealArray]:
        """Return log|z − z_pole| and its flux, without the parts that cancel across the seam."""
        disks, seen = nodes.disks, nodes.disks.same_face[self.corner, nodes.corners]
        gaps = self.gaps(disks, nodes.corners, nodes.offsets + 0j)
        on_segment = nodes.segments == self.segment
        # On a long segment, the nearer way round may not be the one along it.
        span, offsets = disks.segment_angles[self.segment], nodes.offsets[on_segment]
        between_ends = span * (1.0 * (offsets < 0) - (self.angle.real < 0))
        gaps[on_segment] = between_ends + (offsets - self.angle)
        half = np.where(on_segment & (gaps == 0), 1e-200, gaps / 2)
        chords = 2 * np.sin(half) / np.where(on_segment, 2 * half, 1)
        values = np.log(np.abs(chords)) - self.angle.imag / 2
        values[on_segment] += np.log(span)
        cotangents = 1 / np.tan(half) - on_segment / half
        small = on_segment & (np.abs(half) < 0.01)
        cotangents[small] = -half[small] / 3 - half[small] ** 3 / 45 - 2 * half[small] ** 5 / 945
        return seen * values, seen * nodes.weights * (1 + cotangents.imag) / 2


def angles_of(points: DiskPoints) -> ComplexArray:
    """Return σ − σ_corner. NumPy's complex log1p would lose the real part of a tiny offset."""
    offset = points.offset
    depths = -np.log(np.maximum(np.abs(1 + offset), _CENTRE))
    small = np.abs(offset) < 0.5
    depths[small] = -np.log1p(2 * offset[small].real + np.abs(offset[small]) ** 2) / 2
    return np.angle(1 + offset) + 1j * np.maximum(depths, 0)


def poles_of(disks: Disks, corner: int, angle: complex) -> list[Pole]:
    """Return the source, and then any image."""
    if abs(angle) < (nearest := _NEAREST * disks.corner_scales[corner]):
        angle = 1j * nearest
    following = np.array(disks.graph.following)
    before = int(np.flatnonzero(following == corner)[0])
    # The nearest corner is an end of the segment that lies under the source.
    segment, from_end = (corner, angle) if angle.real >= 0 else (before, -angle.conjugate())
    if abs(from_end) ** 2 >= from_end.real * disks.segment_angles[segment]:
        return [Pole(corner, angle, -1)]
    opposite = disks.graph.partner[segment]
    image = -angle * disks.segment_angles[opposite] / disks.segment_angles[segment]
    other_corner = following[opposite] if angle.real >= 0 else opposite
    return [Pole(corner, angle, segment), Pole(int(other_corner), image, opposite)]


def clearance(disks: Disks, poles: list[Pole]) -> float:
    """Return the least |Im u| of a singularity that is left, where u numbers a segment's nodes."""
    least, following = np.pi, np.array(disks.graph.following)
    for corner, angle, cancelled in poles:
        behind = angle - disks.arcs[corner]
        ahead = disks.arcs[corner, following] - angle
        spans = disks.segment_angles
        views = np.abs(np.angle([behind / (spans - behind), (spans - ahead) / ahead])).min(axis=0)
        seen = disks.same_face[corner] & (np.arange(len(spans)) != cancelled)
        least = min(least, views[seen].min(initial=np.pi / (1 + (cancelled >= 0))))
    return max(least, np.pi / 2)
