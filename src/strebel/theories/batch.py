"""The surfaces on which a theory is evaluated inside an integral."""

from collections.abc import Iterator
from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import NDArray

from strebel.graphs.channels import Channel
from strebel.support.arrays import ComplexArray, IntArray, RealArray
from strebel.surfaces.plumbing.plumbed_surface import PlumbedSurface


@dataclass(frozen=True, eq=False)
class Batch:
    r"""Surfaces of one channel, with a row for each: what `Theory.log_value` is given.

    On Witten's contour q̄ is not the conjugate of q. A holomorphic factor is then taken on `left`,
    and an antiholomorphic one is the conjugate of its value on `right`. Elsewhere these are one.

    Attributes
    ----------
    channel : Channel
        Operator i sits on its open leg i.
    q, q_bar, log_q, log_q_bar : ndarray
        The plumbing parameters. q underflows on a long neck, and its logarithm does not.
    t : ndarray
        −log(4q × 4q̄) of each neck, so that a scalar of the weight h carries exp(−ht).
    x, y : ndarray
        X and Y for the g cycles, and then for the paths from the first puncture to each.
    log_oscillators : ndarray
        :math:`\log |Z_\text{osc}|^2`.
    uniforms : ndarray
        The random numbers that `Theory.random_numbers` asked for.
    on_contour : bool
        Whether these arrays are complex continuations.
    left, right : PlumbedSurface
        The surfaces at q, and at the conjugate of q̄.

    Examples
    --------
    >>> class Shown(strebel.Theory):
    ...     c = 0
    ...     def log_value(self, batch):
    ...         print(np.exp(-batch.t / 2).round(9))  # |4q|
    ...         return np.zeros(len(batch.q))
    >>> found = strebel.correlator(Shown(), strebel.plumb("theta", [0.01, 0.02, 0.03]))
    [[0.04 0.08 0.12]]
    """

    left: PlumbedSurface
    right: PlumbedSurface
    on_contour: bool
    labels: IntArray  # the operator on each open leg
    uniforms: RealArray  # the random numbers that the theory asked for
    tolerance: float  # the least |2q|ⁿ that a series must keep

    @classmethod
    def of(cls, plumbed: PlumbedSurface, tolerance: float = 1e-15) -> "Batch":
        """Return ordinary surfaces as a flat batch, with the operators in their order."""
        rows = plumbed.flattened()
        labels = np.tile(np.arange(len(plumbed.graph.legs)), (len(rows.q), 1))
        return cls(rows, rows, False, labels, np.zeros((len(labels), 0)), tolerance)

    def __len__(self) -> int:
        return len(self.labels)

    @property
    def channel(self) -> Channel:
        return self.left.graph

    @property
    def genus(self) -> int:
        return self.left.genus

    @property
    def q(self) -> ComplexArray:
        return self.left.q

    @property
    def q_bar(self) -> ComplexArray:
        return self.right.q.conj()

    @property
    def log_q(self) -> ComplexArray:
        return self.left.log_q

    @property
    def log_q_bar(self) -> ComplexArray:
        return self.right.log_q.conj()

    @property
    def t(self) -> NDArray:
        """−log(4q × 4q̄) of each neck, so that a scalar of the weight h carries exp(−ht)."""
        if not self.on_contour:
            return self.left.t
        return (self.left.t + self.right.t) / 2 - 1j * (self.log_q + self.log_q_bar).imag

    @property
    def x(self) -> NDArray:
        """The pairings of the flows are 2πi(X + iY). On the cycles, X + iY is Ω."""
        return self._real_part(self.left.pairings / 1j, self.right.pairings / 1j) / (2 * np.pi)

    @property
    def y(self) -> NDArray:
        return -self._real_part(self.left.pairings, self.right.pairings) / (2 * np.pi)

    @property
    def log_oscillators(self) -> NDArray:
        """log|Z_osc|²."""
        left, right = (side.oscillator_partition_function for side in (self.left, self.right))
        return np.log(left * right.conj()) if self.on_contour else 2 * np.log(np.abs(left))

    def take(self, rows: IntArray) -> "Batch":
        sides = self.left.take(rows), self.right.take(rows)
        return Batch(
            *sides, self.on_contour, self.labels[rows], self.uniforms[rows], self.tolerance
        )

    def in_order(self) -> Iterator[tuple[IntArray, "Batch"]]:
        """Split the rows among channels that have operator i on the open leg i."""
        orders, which = np.unique(self.labels, axis=0, return_inverse=True)
        groups = np.split(np.argsort(which, kind="stable"), np.cumsum(np.bincount(which))[:-1])
        for rows, labels in zip(groups, orders, strict=True):
            part = self.take(rows)
            left, right = (_relabelled(side, labels) for side in (part.left, part.right))
            yield rows, replace(part, left=left, right=right, labels=np.sort(part.labels))

    def _real_part(self, left: ComplexArray, right: ComplexArray) -> NDArray:
        return (left + right.conj()) / 2 if self.on_contour else left.real


def _relabelled(plumbed: PlumbedSurface, labels: IntArray) -> PlumbedSurface:
    """The flows to the punctures then start at the one that is now the first."""
    if not len(labels):
        return plumbed
    old, genus, places = plumbed.graph, plumbed.genus, np.argsort(labels)
    change = np.eye(genus + len(labels))[[*range(genus), *genus + places]]
    change[genus:, genus + places[0]] -= 1
    channel = Channel(old.necks, np.array(old.legs)[places])
    return replace(plumbed, channel=channel, pairings=change @ plumbed.pairings @ change.T)
