"""Measures on moduli space, as densities in the logarithms of the edge lengths, up to scale."""

from abc import ABC, abstractmethod
from dataclasses import dataclass
from math import factorial, lgamma
from typing import ClassVar

import numpy as np

from strebel.fields.free.integrand import log_paper_constant
from strebel.fields.free.polyakov import assembled_measure
from strebel.graphs.kontsevich import cell_pfaffian, kontsevich_form
from strebel.moduli.cusps.points import Points
from strebel.support.arrays import BoolArray, ComplexArray, RealArray
from strebel.support.limits import MAX_ENUMERATED_EDGES, MAX_GENUS, MAX_HODGE_GENUS
from strebel.surfaces.spectral.batches.batch import congruent

_DIRICHLET_POWER = 4

Density = tuple[RealArray, RealArray]  # the factor, and the exponent of e that multiplies it


@dataclass(frozen=True)
class Measure(ABC):
    """A measure knows its density, where it is defined, and how it continues into a cusp."""

    name: ClassVar[str]
    highest_genus: ClassVar[int] = MAX_GENUS
    needs_determinants: ClassVar[bool] = False
    needs_slopes: ClassVar[bool] = False
    sampling_tolerance: ClassVar[float] = 1e-4

    @property
    def key(self) -> str:
        """The name in stored files, with any parameter that changes the integral."""
        return self.name

    def check(self, genus: int, faces: int) -> None:
        if faces != 1:
            raise ValueError(f"the {self.name} measure needs one face; polyakov takes several")
        if genus < 1:
            raise ValueError(f"genus must be at least 1 for the {self.name} measure")
        if genus > self.highest_genus:
            raise ValueError(f"the {self.name} measure stops at genus {self.highest_genus}")

    @abstractmethod
    def density(self, points: Points) -> Density: ...

    def refined(self) -> "Measure":
        """Return the measure for an audit, if it has a resolution of its own."""
        return self

    def diverges(self, points: Points) -> BoolArray:
        """Say which points lie in a cusp where a function must vanish."""
        return np.zeros(len(points.log_lengths), dtype=bool)


class Kontsevich(Measure):
    """ψ^(3g−2) on M_{g,1}, which is uniform on the simplex of each cell."""

    name = "kontsevich"

    def density(self, points: Points) -> Density:
        graphs, logs = points.at_cut.graphs, points.log_lengths
        pfaffians = np.abs([float(cell_pfaffian(graph)) for graph in graphs])
        shares = logs - np.log(2 * np.exp(logs).sum(axis=1, keepdims=True))
        return 2.0 * factorial(3 * graphs[0].genus - 2) * pfaffians, shares.sum(axis=1)


class Siegel(Measure):
    """dX dY/(det Y)^(g+1) on M_g. Above genus 1 the puncture gets the measure ψ/(2g − 2)."""

    name, highest_genus, needs_slopes = "siegel", 3, True

    def density(self, points: Points) -> Density:
        """In a cusp ∂Ω/∂log ℓ has reached its limit, and only Y grows."""
        return self.volumes(points), self.log_frame_growth(points) - points.cusps.torelli_decay

    def log_frame_growth(self, points: Points) -> RealArray:
        """Return the growth past the cut of ψ ∧ d(moduli), with log q as the modulus of a neck."""
        growth = points.log_jacobian_growth - points.cusps.psi_decay
        if points.at_cut.graphs[0].genus == 1:
            return growth
        # Where one edge alone is long, the puncture lies on a neck, and ψ is quadratic in the rest.
        second, longest = np.log(np.sort(points.at_cut.lengths)[:, -2:]).T
        return growth + 2 * (np.sort(points.log_lengths)[:, -2] - (second - longest))

    def volumes(self, points: Points) -> RealArray:
        batch, genus = points.at_cut, points.at_cut.graphs[0].genus
        # Rows dX₁, dY₁, dX₂, … have the complex orientation; the last row fixes the scale.
        slopes = np.ascontiguousarray(self.coordinates(points)).view(float)
        shares = batch.lengths / np.pi
        frame = np.concatenate([slopes, shares[..., None]], axis=2)
        signs = np.array([1 if cell_pfaffian(graph) > 0 else -1 for graph in batch.graphs])
        if genus == 1:
            return signs * np.linalg.det(frame)
        fibre = np.linalg.qr(frame, mode="complete")[0][..., -2:]
        u, v = np.moveaxis(fibre, 2, 0) * shares / 2
        psi = np.einsum("na,nab,nb->n", u, [kontsevich_form(graph) for graph in batch.graphs], v)
        return signs * np.linalg.det(np.concatenate([frame, fibre], axis=2)) * psi / (2 * genus - 2)

    def coordinates(self, points: Points) -> ComplexArray:
        """Return the entries of ∂Ω/∂log ℓ, in a frame where Y = 1: (points, edges, entries)."""
        frame = np.linalg.inv(np.linalg.cholesky(points.lengthened.imag)).mT
        i, j = np.triu_indices(frame.shape[-1])
        return congruent(points.at_cut.slopes, frame)[..., i, j]


class Hodge(Siegel):
    """λ₁^(3g−3) on M_g, with λ₁ = (i/8π) tr(Y⁻¹dΩ ∧ Y⁻¹dΩ̄); at genus 1, λ₁ itself."""

    name, highest_genus = "hodge", MAX_HODGE_GENUS

    def volumes(self, points: Points) -> RealArray:
        dimension = max(1, 3 * points.at_cut.graphs[0].genus - 3)
        return super().volumes(points) * (factorial(dimension) / (4 * np.pi) ** dimension)

    def coordinates(self, points: Points) -> ComplexArray:
        """Use orthonormal coordinates on the Jacobians, which from genus 4 on are a subspace."""
        genus = points.at_cut.graphs[0].genus
        i, j = np.triu_indices(genus)
        entries = super().coordinates(points) * np.where(i == j, 1, np.sqrt(2))
        if genus < 4:
            return entries
        # Scaled, since the noise of a long edge would outweigh the whole of a short one.
        scaled = entries / (np.linalg.norm(entries, axis=2, keepdims=True) + 1e-12)
        return entries @ np.linalg.svd(scaled, full_matrices=False)[2][:, : 3 * genus - 3].conj().mT


def log_mu_at_cut(points: Points) -> RealArray:
    batch = points.at_cut
    free, twisted = batch.bare_log_z
    return assembled_measure(free, twisted, batch.perimeters, batch.graphs[0].genus, points.pattern)


class Polyakov(Measure):
    """μ on M_{g,n}, with labelled punctures. The perimeters follow a Dirichlet density."""

    name, needs_determinants, sampling_tolerance = "polyakov", True, 1e-3

    def check(self, genus: int, faces: int) -> None:
        if faces == 1 and genus:
            return super().check(genus, faces)
        if (edges := 3 * (2 * genus - 2 + faces)) <= 0:
            raise ValueError(f"a sphere with {faces} puncture(s) is not stable; 3 is the least")
        if edges > MAX_ENUMERATED_EDGES:
            raise ValueError(
                f"graphs of genus {genus} with {faces} faces have {edges} edges, "
                f"past the limit of {MAX_ENUMERATED_EDGES} for integrals with several faces"
            )

    def density(self, points: Points) -> Density:
        """Along a neck the tachyon propagates, as d²q/|q|⁴, with a loop momentum on a handle."""
        batch, cusps, faces = points.at_cut, points.cusps, points.at_cut.perimeters.shape[1]
        power = _DIRICHLET_POWER
        dirichlet = (power - 1) * np.log(batch.perimeters / (2 * np.pi)).sum(axis=1)
        dirichlet += lgamma(faces * power) - faces * lgamma(power)
        at_cut = log_mu_at_cut(points) + dirichlet + np.log(batch.lengths).sum(axis=1)
        at_cut -= faces * np.log(2 * np.pi)
        growth = 4 * np.pi * (cusps.handle_modulus + cusps.separating_modulus)
        growth += points.log_jacobian_growth - 13 * points.log_det_y_growth
        growth -= power * cusps.face_excess  # of the Dirichlet density, and of μ's factor p
        return np.full(len(at_cut), float(factorial(faces))), at_cut + growth

    def diverges(self, points: Points) -> BoolArray:
        cusps = points.cusps
        on_sphere = points.at_cut.graphs[0].genus == 0  # where momenta can tame every neck
        return cusps.handle_modulus + (0 if on_sphere else cusps.deep_modulus) > 0


class String(Polyakov):
    """The paper's vacuum amplitude on M_g: its integrand, with the puncture averaged out.

    The canonical density f Y⁻¹ f̄ |dz ∧ dz̄|/2g has total mass one.
    """

    name = "string"

    def check(self, genus: int, faces: int) -> None:
        Measure.check(self, genus, faces)

    def density(self, points: Points) -> Density:
        narrowing, y = points.cusps.form_narrowing, points.period_matrices.imag
        least = narrowing.min(axis=1)
        forms = points.at_cut.puncture_forms * np.exp(least[:, None] - narrowing)
        canonical = (forms[:, None] @ np.linalg.solve(y, forms.conj()[..., None])).real[:, 0, 0]
        genus = forms.shape[1]
        return canonical / genus, super().density(points)[1] + log_paper_constant(genus) - 2 * least


MEASURES = {m.name: m for m in (Siegel(), Kontsevich(), String(), Polyakov(), Hodge())}


def measure_named(name: str) -> Measure:
    if not isinstance(name, str) or name not in MEASURES:
        raise ValueError(f"measure must be one of {', '.join(MEASURES)}, not {name!r}")
    return MEASURES[name]
