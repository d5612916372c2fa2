"""The interface that both discretisations yield."""

from abc import ABC, abstractmethod
from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property, partial
from pathlib import Path
from typing import TYPE_CHECKING, Any, ClassVar

import numpy as np
from numpy.typing import ArrayLike

from strebel.graphs.homology import face_incidence
from strebel.graphs.ribbon import RibbonGraph
from strebel.special.prime_form import PrimeForm, SpherePrimeForm
from strebel.special.theta import Theta
from strebel.support.arrays import ComplexArray, RealArray, complex_array
from strebel.support.errors import require_integer, verdict, warn_inaccurate
from strebel.support.limits import MAX_TAYLOR_ORDER, MAX_THETA_GENUS
from strebel.surfaces.disks import DiskPoints, Disks
from strebel.surfaces.riemann_constant import riemann_constant

if TYPE_CHECKING:
    from matplotlib.figure import Figure

# Fractions of a radius, close enough for the phase of E(z, 0)/z to be followed along it.
RADIAL_STEPS = np.array([0.25, 0.5, 0.7, 0.85, 0.95, 0.99, 1.0])


@dataclass(frozen=True, eq=False, repr=False)
class Surface(ABC):
    r"""A Riemann surface with a puncture at z = 0 of each disk, from `solve` or `find_surface`.

    Attributes
    ----------
    period_matrix : ndarray
        Ω, of shape (g, g). It is not reduced.
    error_estimate : float
        The largest error in Ω, relative to its largest entry. With several faces it also covers the
        separations and the punctures, relative to the larger of 1 and their size.
    genus, method, graph, lengths, perimeters
        Its data, after edges of length zero are contracted.
    punctures : ndarray
        On a sphere (n,), starting 0, 1, inf. Otherwise (n, g): the Abel map from the first.
    log_separations : ndarray
        log ‖E‖ between the punctures in their disk coordinates: (n, n), with 0 on the diagonal.
    riemann_constant : ndarray
        Δ, such that :math:`\theta(\zeta(z_1) + \ldots + \zeta(z_{g-1}) - \Delta)` vanishes for all
        points. It needs one face.

    Methods
    -------
    one_forms(z, face=0)
        The normalised one-forms as coefficients of dz, for |z| ≤ 1, of shape `z.shape + (g,)`.
    abel_map(z, face=0)
        ζ(z): the face's puncture, plus the integral of the one-forms along the radius.
    prime_form(z, w, face=0)
        E(z, w) for two points of one disk, on the branch where it tends to z − w.
    local_coordinates(order)
        On a sphere or a torus, the Taylor series of the z of `punctures` in the coordinate of each
        disk: a row for each face, with the powers from 0 on. At z = ∞ it is that of 1/z.
    period_derivatives()
        ∂Ω/∂ℓ for each edge, of shape (edges, g, g).
    plot(path=None)
        Draw the disks beside the graph; save the figure if a path is given, and return it.

    Examples
    --------
    >>> torus = strebel.solve(strebel.RibbonGraph.from_word("1 2 3 1 2 3"), [1, 1, 1])
    >>> print(f"{torus.period_matrix[0, 0]:.9f}")  # hexagonal
    0.500000000+0.866025404j
    """

    method: ClassVar[str]
    disks: Disks
    period_matrix: ComplexArray
    error_estimate: float

    def __repr__(self) -> str:
        faces = len(self.graph.faces)
        punctures = f"{faces} punctures" if faces > 1 else "1 puncture"
        lines = [
            f"Surface of genus {self.genus} with {punctures}, by the {self.method} method",
            f"  faces           {self.graph}",
        ]
        shown = {"lengths": self.lengths, "period_matrix": self.period_matrix}
        for name, value in (shown | ({"punctures": self.punctures} if faces > 1 else {})).items():
            if value.size:
                text = np.array2string(value, max_line_width=100, precision=9, prefix=18 * " ")
                lines.append(f"  {name:<16}{text}")
        return "\n".join([*lines, f"  error_estimate  {self.error_estimate:.1e}"])

    @property
    def graph(self) -> RibbonGraph:
        """The ribbon graph, after any edges of length zero are contracted."""
        return self.disks.graph

    @property
    def lengths(self) -> RealArray:
        """The lengths of the edges of `graph`."""
        return self.disks.lengths

    @property
    def genus(self) -> int:
        return self.graph.genus

    @property
    def perimeters(self) -> RealArray:
        """The sum of the lengths round each face."""
        return face_incidence(self.graph) @ self.lengths

    @property
    def log_separations(self) -> RealArray:
        """log ‖E‖ between the punctures, in their disk coordinates: (n, n), 0 on the diagonal."""
        return np.zeros((1, 1))

    @property
    def punctures(self) -> ComplexArray:
        """On a sphere (n,), starting 0, 1, inf. Otherwise (n, g): the Abel map from the first."""
        return np.zeros((1, self.genus), dtype=complex)

    def one_forms(self, z: ArrayLike, face: int = 0) -> ComplexArray:
        """Return f_I(z), the α-normalised one-forms as coefficients of dz: z.shape + (g,)."""
        z = complex_array("z", z)
        points = self.disks.locate(z, face)
        return self.audited("f(z)", lambda s: s.forms_at(points)).reshape(*z.shape, self.genus)

    def abel_map(self, z: ArrayLike, face: int = 0) -> ComplexArray:
        """Return ζ_I(z), the face's puncture plus ∫ f_I along the radius to z: z.shape + (g,)."""
        z = complex_array("z", z)
        points = self.disks.locate(z, face)
        return self.audited("ζ(z)", lambda s: s.abel_at(points)).reshape(*z.shape, self.genus)

    def prime_form(self, z: ArrayLike, w: ArrayLike, face: int = 0) -> Any:
        """Return E(z, w) for two points of one disk, on the branch where it tends to z − w."""
        z, w = np.broadcast_arrays(complex_array("z", z), complex_array("w", w))
        points, index = np.unique(np.stack([z, w]), return_inverse=True)
        first, second = index.reshape(2, *z.shape)
        apart = z != w

        def evaluate(surface: "Surface", _: int) -> tuple[ComplexArray, float]:
            prime = surface.continued_prime_form(points, face)
            return prime.log(first[apart], second[apart]), prime.amplification

        values = np.zeros(z.shape, dtype=complex)
        values[apart] = np.exp(self.checked_quotient("the prime form", evaluate))
        return values[()]

    def local_coordinates(self, order: int) -> ComplexArray:
        """Return the Taylor series of z on each disk, with the powers from 0 to the order."""
        if self.genus > 1:
            raise ValueError(f"local coordinates need a sphere or a torus, not genus {self.genus}")
        order = require_integer("the order", order, 1, MAX_TAYLOR_ORDER)
        series = self.disk_series(order)
        error = np.abs(series - self.twin.disk_series(order)).max(axis=1) / np.abs(series[:, 1])
        if not error.max() < max(1e-7, 1e4 * self.error_estimate):
            warn_inaccurate(f"a series, relative to its linear term, {verdict(error.max())}")
        return series

    def disk_series(self, order: int) -> ComplexArray:
        raise ValueError(f"local coordinates need the spectral method, not {self.method!r}")

    @cached_property
    def riemann_constant(self) -> ComplexArray:
        """Δ, such that θ(ζ(z₁) + … + ζ(z_{g−1}) − Δ) vanishes for all points."""
        self.require_one_face("the Riemann constant")
        return riemann_constant(self.disks, self.period_matrix, self.corner_abel)

    def plot(self, path: str | Path | None = None) -> "Figure":
        """Draw the disks beside the graph; save the figure if a path is given, and return it."""
        from strebel.drawing.portrait import picture  # Matplotlib is slow to import

        return picture(self.graph, self.lengths, *filter(None, [path]))

    @abstractmethod
    def period_derivatives(self) -> ComplexArray:
        """Return ∂Ω/∂ℓ_a for each edge a, the other lengths fixed: shape (edges, g, g)."""

    # What follows serves the library's own field theory.

    def require_solved(self) -> None:  # noqa: B027
        """A surface that an integral has continued past its depth cut raises an error here."""

    def continued(self, invariant: Callable[["Surface"], float]) -> float:
        """Return an invariant of the curve that grows linearly with the length of each neck."""
        return invariant(self)

    def require_one_face(self, name: str) -> None:
        if (faces := len(self.graph.faces)) > 1:
            raise ValueError(f"{name} needs a graph with one face; this one has {faces}")

    @cached_property
    @abstractmethod
    def twin(self) -> "Surface":
        """The same surface in the same basis, from a more accurate solve with other errors."""

    def audited(self, name: str, quantity: Callable[["Surface"], ComplexArray]) -> ComplexArray:
        """Return a quantity that is linear in the one-forms, with a warning if it is inaccurate."""
        return quantity(self)

    def checked_quotient(
        self, name: str, evaluate: Callable[["Surface", int], tuple[ComplexArray, float]]
    ) -> ComplexArray:
        """Return the logarithms of theta quotients, with a warning if their digits cancel.

        `evaluate` takes a surface and a draw of auxiliary points. It also returns the factor by
        which the quotients amplify errors. That is a bound, so the twin has the last word.
        """
        allowed = min(1e-2, max(1e-7, 1e4 * self.error_estimate))
        with np.errstate(all="ignore"):
            logs, amplification = evaluate(self, 0)
            if amplification * self.error_estimate <= allowed:
                return logs
            error = np.abs(logs.real - evaluate(self.twin, 1)[0].real).max(initial=0)
        if not error <= allowed:
            warn_inaccurate(
                f"{name} {verdict(error)}: its theta functions nearly vanish here, as they do "
                "at a zero and on a surface that is close to separating"
            )
        return logs

    @abstractmethod
    def forms_at(self, points: DiskPoints) -> ComplexArray: ...

    @abstractmethod
    def abel_at(self, points: DiskPoints) -> ComplexArray: ...

    @abstractmethod
    def puncture_series(self) -> ComplexArray:
        """Return the first three Taylor coefficients of f_I at z = 0: shape (3, g)."""

    @abstractmethod
    def puncture_derivatives(self) -> ComplexArray:
        """Return the derivative of f_I(0) along each of `disks.moves`."""

    @abstractmethod
    def corner_limits(self) -> ComplexArray:
        """Return the limit of r^(1−2/v) dζ/dr along the radius to each corner, r = −log|z|.

        The corners of a vertex of valence v may err, but by terms that cancel in their mean.
        """

    @cached_property
    @abstractmethod
    def corner_abel(self) -> ComplexArray:
        """ζ at each corner, with errors that cancel in the sum over a vertex."""

    @cached_property
    def vertex_forms(self) -> ComplexArray:
        """The one-forms at each vertex, in a coordinate t with |dt/dr| = r^(2/v − 1)."""
        limits, means = self.corner_limits(), []
        for corners in self.graph.vertices:
            # In t, each corner's radius is turned by 2π/v against the one before.
            phases = np.exp(-2j * np.pi * np.arange(len(corners)) / len(corners))
            means.append(phases @ limits[list(corners)] / len(corners))
        return np.array(means)

    @cached_property
    def theta(self) -> Theta:
        if self.genus > MAX_THETA_GENUS:
            raise ValueError(
                f"genus {self.genus} is past the limit of {MAX_THETA_GENUS} for theta functions"
            )
        return Theta(self.period_matrix, tolerance=min(1e-9, self.error_estimate / 100))

    def prime_form_at(self, points: DiskPoints, rank: int = 0) -> PrimeForm:
        return PrimeForm(
            self.theta,
            self.abel_at(points),
            self.forms_at(points),
            rank,
            partial(self.disks.close_differences, points),
        )

    def continued_prime_form(self, z: ComplexArray, face: int = 0) -> "PrimeForm | SpherePrimeForm":
        """Return the prime form on the points z, with √h continued to each along its radius."""
        path = np.outer(z, RADIAL_STEPS)
        every = np.concatenate([z, path.ravel(), [0]])
        prime = self.prime_form_at(self.disks.locate(every, face))
        origin, ends = len(every) - 1, np.arange(len(z))
        # E(z, 0)/z is 1 at z = 0 and has no zeros, so its phase is half that of its square.
        with np.errstate(divide="ignore", invalid="ignore"):
            along = prime.log(len(z) + np.arange(path.size), origin).reshape(path.shape)
            phases = np.where(np.abs(path) > 1e-8, (along - np.log(path)).imag, 0)
        continued = np.unwrap(np.pad(phases, ((0, 0), (1, 0))), period=np.pi)[:, -1]
        # Beside z = 0 that phase is lost to rounding, and √h itself has not moved.
        beside = (prime.log_root_h[origin] - prime.log_root_h[ends]).imag
        jump = np.where(np.abs(z) > 1e-8, phases[:, -1] - continued, beside)
        prime.log_root_h[ends] += 1j * np.pi * np.rint(jump / np.pi)
        prime.amplification = 1.0  # only the signs came from those points
        return prime
