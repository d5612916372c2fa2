"""A surface with its metric of curvature −1 (docs/hyperbolic.md)."""

from dataclasses import dataclass, field, replace
from functools import cached_property
from pathlib import Path
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import NDArray

from strebel.fields.virasoro.truncation import Series
from strebel.graphs.channels import Channel
from strebel.hyperbolic import geodesics, pants
from strebel.hyperbolic.group import Coordinates, Group
from strebel.hyperbolic.local_coordinates import local_coordinates
from strebel.hyperbolic.moves import shortened
from strebel.hyperbolic.uniformise import Metric, classical_block, log_q_of, metric_of, solvable
from strebel.support.arrays import ComplexArray, IntArray, RealArray, real_number
from strebel.support.errors import require_integer, verdict, warn_inaccurate
from strebel.support.limits import MAX_EIGENVALUES, MAX_GEODESIC_LENGTH, MAX_TAYLOR_ORDER
from strebel.surfaces.plumbing.plumb import plumb_logarithms
from strebel.surfaces.plumbing.plumbed_surface import Frame, PlumbedSurface
from strebel.theories.batch import Batch
from strebel.theories.free_boson import FreeBoson

if TYPE_CHECKING:
    from matplotlib.figure import Figure

LOOSEST = 1e-7
# For each pair of pants: 6ζ′(−1) − ¼ + (10/9) log 2 + ½ log π. It was identified numerically.
_ZOGRAF = 6 * -0.16542114370045092921 - 1 / 4 + 10 / 9 * np.log(2) + np.log(np.pi) / 2


@dataclass(frozen=True, eq=False, repr=False)
class HyperbolicSurface:
    """A surface of curvature −1, from `find_hyperbolic` or `hyperbolic_surface`.

    All but its coordinates is computed when it is first asked for. See docs/hyperbolic.md.

    Attributes
    ----------
    channel, lengths, twists
        The pants decomposition, and Fenchel and Nielsen's coordinates on its necks.
    boundaries : ndarray
        The length of each: 0 for a cusp, and iθ for a cone.
    plumbing : PlumbedSurface
        The same Riemann surface, in another channel if this one has long curves.
    period_matrix : ndarray
        That of the plumbing.
    error_estimate : float
        Of the map between the coordinates and the plumbing, relative to each length.
    generators : ndarray
        2g + n matrices of SL(2, R), which generate the group.
    systole : float
        The length of the shortest closed geodesic that is no boundary.
    log_determinant : float
        log det′Δ, of a closed surface.
    mapping_radii : ndarray
        r of each boundary: the cylinder on it has the coordinate 2w/r + …, in the w of its leg.

    Methods
    -------
    length_spectrum(longest)
        The lengths of the primitive closed geodesics, and the number of oriented ones with each.
    laplace_spectrum(count, errors=False)
        The lowest eigenvalues of a closed surface, from 0 on; with `errors`, as a `Series`.
    local_coordinates(order)
        On a sphere or a torus, the Taylor series of z in the coordinate of each cylinder.
    plot(path=None)
        A fundamental domain in the Poincaré disk.

    Examples
    --------
    >>> torus = strebel.find_hyperbolic(strebel.flat_surface(tau=1j), boundaries=[0])
    >>> print(f"{torus.systole:.10f} {2 * np.arccosh(2**0.5):.10f}")
    1.7627471740 1.7627471740
    """

    channel: Channel
    lengths: RealArray
    twists: RealArray
    boundaries: NDArray
    known: tuple[ComplexArray, float] | None = field(default=None)  # log q and the error, if found

    def __repr__(self) -> str:
        kind = f"HyperbolicSurface of genus {self.genus}, in {self.channel}"
        lists = {name: getattr(self, name) for name in ("lengths", "twists", "boundaries")}
        return "\n".join(
            [kind, *(f"  {name} {values}" for name, values in lists.items() if len(values))]
        )

    @property
    def genus(self) -> int:
        return self.channel.genus

    @property
    def area(self) -> float:
        return 2 * np.pi * self.channel.spheres - float(self.boundaries.imag.sum())

    @property
    def coordinates(self) -> Coordinates:
        return Coordinates(self.channel, self.lengths, self.twists, self.boundaries)

    @property
    def short(self) -> Coordinates:
        """The coordinates in the channel of the plumbing."""
        return self._shortened[0]

    @cached_property
    def _shortened(self) -> tuple[Coordinates, float]:
        stays = self.known or not len(self.lengths)
        return (self.coordinates, 0.0) if stays else shortened(self.coordinates)

    @cached_property
    def _log_q(self) -> tuple[ComplexArray, float]:
        log_q, error = self.known or log_q_of(*self.short)
        error += 0 if self.known else self._shortened[1]
        if not self.known and not error < LOOSEST:
            warn_inaccurate(f"the plumbing of these lengths and twists {verdict(error)}")
        return log_q, error

    @property
    def error_estimate(self) -> float:
        return self._log_q[1]

    @cached_property
    def plumbing(self) -> PlumbedSurface:
        plumbed = plumb_logarithms(
            self.channel if self.known else self.short.channel, self._log_q[0]
        )
        error = 0 if self.known else self.error_estimate * np.abs(plumbed.log_q).max(initial=1)
        return replace(plumbed, error_estimate=plumbed.error_estimate + error)

    @property
    def period_matrix(self) -> ComplexArray:
        return self.plumbing.period_matrix

    @cached_property
    def metric(self) -> Metric:
        return metric_of(self.short.channel, solvable(self._log_q[0]), self.boundaries)

    @cached_property
    def generators(self) -> RealArray:
        return Group(self.coordinates).generators()

    @cached_property
    def systole(self) -> float:
        return geodesics.systole(self._group_without_cones)

    def length_spectrum(self, longest: float) -> tuple[RealArray, IntArray]:
        """Return the lengths up to this, and their multiplicities. Both orientations count."""
        if not 0 < (longest := real_number("the longest length", longest)) <= MAX_GEODESIC_LENGTH:
            raise ValueError(
                f"the longest length must lie between 0 and the limit of {MAX_GEODESIC_LENGTH}"
            )
        return geodesics.length_spectrum(self._group_without_cones, longest)

    def laplace_spectrum(self, count: int, errors: bool = False) -> Any:
        """Return the lowest eigenvalues, each as often as it occurs."""
        from strebel.hyperbolic.laplacian import GOAL, eigenvalues  # slow to import

        self._require_closed("the Laplacian's spectrum")
        count = require_integer("the number of eigenvalues", count, 1, MAX_EIGENVALUES)
        given = self.known[1] if self.known else self._shortened[1]  # the error of the lengths
        values, sizes = eigenvalues(self.short, count, max(GOAL, given))
        sizes = sizes + values * given
        if errors:
            return Series(values, sizes)
        if (worst := np.max(sizes / (1 + values))) > max(LOOSEST, 3 * given):
            warn_inaccurate(f"an eigenvalue {verdict(worst)}; errors=True gives the error of each")
        return values

    @cached_property
    def log_determinant(self) -> float:
        """By Zograf's formula, from the classical Liouville action."""
        self._require_closed("the determinant")
        plumbed, (channel, lengths, _, _) = self.plumbing, self.short
        lines = lengths / (2 * np.pi)
        action = sum(map(pants.action, lines[channel.lines].reshape(-1, 3)))
        action += 2 * classical_block(channel, plumbed.log_q, lengths, self.metric.modes).real
        action -= (1 + lines**2) / 4 @ plumbed.t
        return float(
            np.log(self.area) - 2 * self._log_plumbed_boson + action / 3 + channel.spheres * _ZOGRAF
        )

    @property
    def framed_plumbing(self) -> PlumbedSurface:
        """One boson has Z = (det′Δ/Area)^(−1/2) here, which carries any CFT to this metric."""
        anomaly = (np.log(self.area) - self.log_determinant) / 2 - self._log_plumbed_boson
        error = (self.error_estimate + 1e-10) * (1 + np.abs(self.plumbing.log_q).sum())
        return replace(self.plumbing, frame=Frame(np.zeros(0, complex), anomaly, error))

    @property
    def mapping_radii(self) -> RealArray:
        if self.boundaries.imag.any():
            raise ValueError("a cone has no cylinder, and so no mapping radius")
        return np.exp(self.metric.log_radii)

    def local_coordinates(self, order: int) -> ComplexArray:
        """Return a row for each boundary, with the powers from 0 to the order."""
        if self.genus > 1 or not (self.boundaries.real > 0).all():
            raise ValueError("local coordinates need a sphere or a torus, with geodesic boundaries")
        order = require_integer("the order", order, 1, MAX_TAYLOR_ORDER)
        return local_coordinates(self.plumbing, self.metric, order)

    def plot(self, path: str | Path | None = None) -> "Figure":
        """Draw a fundamental domain; save the figure if a path is given, and return it."""
        from strebel.drawing.poincare_disk import picture  # Matplotlib is slow to import

        return picture(Group(self.coordinates), *filter(None, [path]))

    @cached_property
    def _group_without_cones(self) -> Group:
        if self.boundaries.imag.any():
            raise ValueError("closed geodesics are listed only on surfaces with no cones")
        return Group(self.short)

    @property
    def _log_plumbed_boson(self) -> float:
        return FreeBoson().log_value(Batch.of(self.plumbing)).item()

    def _require_closed(self, what: str) -> None:
        if len(self.boundaries):
            raise ValueError(f"{what} needs a closed surface, and this one has boundaries or cusps")
