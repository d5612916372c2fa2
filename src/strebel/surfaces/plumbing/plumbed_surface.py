"""What a plumbed surface offers. It may be one surface, or a batch in one channel."""

from dataclasses import dataclass, field
from functools import cached_property
from math import prod
from typing import Any, NamedTuple

import numpy as np

from strebel.graphs.channels import Channel, ChannelLike, read_channel
from strebel.support.arrays import ComplexArray, IntArray, RealArray
from strebel.surfaces.plumbing.modes import converged_forms, period_matrices


class Frame(NamedTuple):
    """What carries a correlator from the plumbing frame to a flat one, or to that of disks."""

    log_derivatives: ComplexArray  # of the coordinate 2w of each open leg, by the other one
    log_anomaly: float  # for c = 1; NaN where it is not known
    error: float  # the relative rounding of q and of the derivatives
    log_phase: float = np.nan  # for c − c̄ = 1, modulo 2π/8; only a flat frame has one
    cycles: IntArray | None = None  # the plumbing's (α, β), as rows in terms of the user's

    def log_factor(
        self, c: complex, left: Any, right: Any, c_bar: complex | None = None
    ) -> complex:
        """`left` and `right` are the weights h and h̄ of the operators."""
        chiral = 0 if c_bar is None else c - c_bar
        if chiral and np.isnan(self.log_phase):
            raise ValueError(
                "a theory with c ≠ c̄ has a phase that a metric does not fix, so it needs a surface "
                "from plumb or flat_surface, or from find_plumbing of a period matrix"
            )
        if chiral and self.log_anomaly and chiral != 8 * round(chiral.real / 8):
            raise ValueError(f"on a torus c − c̄ must be a multiple of 8, and not {chiral:g}")
        c -= chiral / 2
        if c and np.isnan(self.log_anomaly):
            raise ValueError("the Weyl anomaly of a graph with several faces needs it trivalent")
        operators = left @ self.log_derivatives + right @ self.log_derivatives.conj()
        operators = operators + 1j * chiral * self.log_phase if chiral else operators
        return operators + c * np.nan_to_num(self.log_anomaly)


@dataclass(frozen=True, eq=False, repr=False)
class PlumbedSurface:
    """Spheres joined by w w′ = q, from `plumb`, `flat_surface` or `find_plumbing`.

    In a batch, the first axes of each array count the surfaces. Printing it shows its channel.

    Attributes
    ----------
    channel : Channel or str
        As it was given or found.
    genus : int
        The number of handles.
    q, log_q, t : ndarray
        The parameter of each neck, its logarithm, and −2 log|4q|.
    period_matrix : ndarray
        Ω, of shape (g, g).
    punctures : ndarray
        On a sphere (n,), starting 0, 1, inf. Otherwise (n, g): the Abel map from the first.
    puncture_forms : ndarray
        The normalised one-forms at each puncture, (n, g), in the coordinate 2w of its leg.
    oscillator_partition_function : complex
        That of one chiral boson in this frame, which is 1 at q = 0.
    error_estimate : float
        The absolute error of Ω, and the relative error of that function.

    Examples
    --------
    >>> plumbed = strebel.plumb("dumbbell", [0.01, 0.01, 1e-9])  # two tori, almost apart
    >>> k = np.exp(2j * np.pi * plumbed.period_matrix[0, 0])
    >>> euler = np.prod(1 - k ** np.arange(1, 20))
    >>> print(f"{abs(plumbed.oscillator_partition_function * euler**2):.4f}")
    1.0000
    """

    channel: ChannelLike  # as it was given
    q: ComplexArray
    log_q: ComplexArray = field(repr=False)
    pairings: ComplexArray = field(repr=False)  # of the channel's flows
    oscillator_partition_function: Any
    error_estimate: Any
    frame: Frame | None = field(default=None, repr=False)

    def __repr__(self) -> str:
        graph, shape = self.graph, self.q.shape[:-1]
        kind = f"A batch {shape} of PlumbedSurface" if shape else "PlumbedSurface"
        lines = [f"{kind} of genus {self.genus} with {len(graph.legs)} punctures, in {graph}"]
        for neck, name in enumerate(graph.neck_names):
            lines.append(f"  neck {neck}: {name}" + ("" if shape else f", q = {self.q[neck]:.6g}"))
        return "\n".join([*lines, f"  error_estimate {np.max(self.error_estimate, initial=0):.1e}"])

    @property
    def graph(self) -> Channel:
        return read_channel(self.channel)

    @property
    def genus(self) -> int:
        return self.pairings.shape[-1] - len(self.graph.legs)

    @property
    def t(self) -> RealArray:
        """−2 log|4q| of each neck, so that a scalar of the weight h carries exp(−ht)."""
        return neck_times(self.log_q)

    @property
    def period_matrix(self) -> ComplexArray:
        return period_matrices(self.pairings, self.genus)

    @property
    def punctures(self) -> ComplexArray:
        """On a sphere (n,), starting 0, 1, inf. Otherwise (n, g): the Abel map from the first."""
        if genus := self.genus:
            return self.pairings[..., genus:, :genus] / (2j * np.pi)
        # Flow 2 runs from the first puncture to the third, so its integral is −log z.
        with np.errstate(over="ignore", invalid="ignore"):
            places = np.exp(self.pairings[..., 1:2, 2] - self.pairings[..., 2])
        places[..., :3] = 0, 1, np.inf
        return places

    @cached_property
    def puncture_forms(self) -> ComplexArray:
        """The normalised one-forms at each puncture, (n, g), in the coordinate 2w of its leg."""
        rows, tolerance = self.flattened(), max(np.max(self.error_estimate, initial=0), 1e-13)
        forms = converged_forms(self.graph, rows.log_q, tolerance)
        return forms.reshape(self.log_q.shape[:-1] + forms.shape[1:])

    def take(self, rows: Any) -> "PlumbedSurface":
        """Return some surfaces of a batch."""
        arrays = self.q, self.log_q, self.pairings, self.oscillator_partition_function
        taken = (array[rows] for array in (*arrays, self.error_estimate))
        return PlumbedSurface(self.channel, *taken)

    def flattened(self) -> "PlumbedSurface":
        """Return a batch with one axis, in the frame of the plumbing."""
        shape = self.log_q.shape[:-1]
        arrays = self.q, self.log_q, self.pairings, self.oscillator_partition_function
        rows = (
            np.reshape(array, (prod(shape), *np.shape(array)[len(shape) :]))
            for array in (*arrays, self.error_estimate)
        )
        q, log_q, pairings, oscillators, errors = rows
        return PlumbedSurface(self.channel, q, log_q, pairings, oscillators, errors)


def neck_times(log_q: Any) -> Any:
    return -2 * (log_q.real + np.log(4))


def checked_surface(surface: Any) -> PlumbedSurface:
    if not isinstance(surface, PlumbedSurface):
        raise ValueError(
            "the surface must come from strebel.plumb, strebel.find_plumbing or "
            f"strebel.flat_surface, and not be a {type(surface).__name__}"
        )
    return surface
