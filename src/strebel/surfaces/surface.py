"""The interface that both discretisations yield."""

from abc import ABC, abstractmethod
from dataclasses import dataclass
from functools import cached_property
from typing import Any, ClassVar

import numpy as np
from numpy.typing import ArrayLike

from strebel.arrays import ComplexArray, RealArray
from strebel.graphs.ribbon import RibbonGraph
from strebel.limits import MAX_THETA_GENUS
from strebel.special.prime_form import PrimeForm
from strebel.special.theta import Theta
from strebel.surfaces.disks import DiskPoints, Disks
from strebel.surfaces.riemann_constant import riemann_constant

# Fractions of a radius, close enough for the phase of E(z, 0)/z to be followed along it.
_RADIAL_STEPS = np.array([0.25, 0.5, 0.7, 0.85, 0.95, 0.99, 1.0])


@dataclass(frozen=True, eq=False, repr=False)
class Surface(ABC):
    """A Riemann surface with a puncture at z = 0, as returned by `strebel.solve`.

    `period_matrix` is Ω, of shape (g, g). `error_estimate` is the largest error of its entries,
    relative to the largest entry.
    """

    method: ClassVar[str]
    disks: Disks
    period_matrix: ComplexArray
    error_estimate: float

    def __repr__(self) -> str:
        return f"<Surface of genus {self.genus}, {self.method} method, word {self.graph}>"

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

    def one_forms(self, z: ArrayLike) -> ComplexArray:
        """Return f_I(z), the α-normalised one-forms as coefficients of dz: z.shape + (g,)."""
        return self.forms_at(self.disks.locate(z)).reshape(*np.shape(z), self.genus)

    def abel_map(self, z: ArrayLike) -> ComplexArray:
        """Return ζ_I(z), the integral of f_I along the radius from 0 to z: z.shape + (g,)."""
        return self.abel_at(self.disks.locate(z)).reshape(*np.shape(z), self.genus)

    def prime_form(self, z: ArrayLike, w: ArrayLike) -> Any:
        """Return E(z, w) in the disk coordinate, on the branch where it tends to z − w."""
        z, w = np.broadcast_arrays(np.asarray(z, dtype=complex), np.asarray(w, dtype=complex))
        points, index = np.unique(np.stack([z, w]), return_inverse=True)
        first, second = index.reshape(2, *z.shape)
        logs = self.continued_prime_form(points).log(first, second)
        return np.where(z == w, 0, np.exp(logs))[()]

    @cached_property
    def riemann_constant(self) -> ComplexArray:
        """Δ, such that θ(ζ(z₁) + … + ζ(z_{g−1}) − Δ) vanishes for all points."""
        return riemann_constant(self.disks, self.period_matrix, self.corner_abel)

    @abstractmethod
    def period_derivatives(self) -> ComplexArray:
        """Return ∂Ω/∂ℓ_a for each edge a, the other lengths fixed: shape (edges, g, g)."""

    # What follows serves the library's own field theory.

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

    def continued_prime_form(self, z: ComplexArray) -> PrimeForm:
        """Return the prime form on the points z, with √h continued to each along its radius."""
        path = np.outer(z, _RADIAL_STEPS)
        every = np.concatenate([z, path.ravel(), [0]])
        prime = PrimeForm(self.theta, self.abel_map(every), self.one_forms(every))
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
        return prime
