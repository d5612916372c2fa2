"""The off-shell vertices of closed string field theory (docs/hyperbolic.md)."""

from collections.abc import Sequence
from dataclasses import replace
from functools import partial
from typing import Any, NamedTuple

import numpy as np

from strebel.amplitudes import any_matter, strebel_vertex
from strebel.amplitudes.backgrounds import FOR_USERS, SPHERE, Background, Route, sampler_of
from strebel.amplitudes.vertex_region import FINE, Cylinders, FromTheWall, wall
from strebel.graphs.channel_lists import enumerate_channels
from strebel.hyperbolic.pants import log_radii
from strebel.hyperbolic.uniformise import solved_roughly
from strebel.moduli.charts.cells.draws import CellChart
from strebel.moduli.charts.plumbing.one_modulus import EXACT, rule_up_to, surfaces_at
from strebel.moduli.charts.plumbing.training import NeckSampler, checked_space
from strebel.montecarlo.effort import Effort
from strebel.montecarlo.estimate import Estimate, make_estimate, significant
from strebel.montecarlo.replicates import Replicate, Seed
from strebel.support.arrays import on_axes, real_number
from strebel.support.limits import (
    DISJOINT_LENGTH,
    MAX_BOUNDARY_LENGTH,
    MAX_STREBEL_VERTEX,
    MIN_VERTEX_LENGTH,
)
from strebel.surfaces.plumbing.plumb import plumb
from strebel.theories.correlators import checked_theory
from strebel.theories.ghosts import Ghosts
from strebel.theories.theory import Accuracy, Theory, require_operators, weight_pairs, without_spin

_WITTEN = np.log(4 / 3**1.5)  # log r of three equal disks
_CONVERGED = 1e-3


def string_vertex(
    matter: Theory,
    genus: int,
    boundary_length: float,
    punctures: int | None = None,
    *,
    method: str | None = None,
    samples: int | None = None,
    target_error: float | None = None,
    seed: Seed = 0,
    workers: int = 1,
    progress: bool | None = None,
) -> Estimate:
    r"""Return a vertex of closed string field theory, for operators c c̄ V that may be off shell.

    .. math:: \int_{\text{systole} \ge L} \prod_\text{necks} \frac{d\ell \, d\theta}{2\pi} \,
       Z_\text{ghosts} \, Z_\text{matter} \prod_j r_j^{2h_j - 2}

    Every boundary has the length L, and r is its mapping radius. The normalisation is that of
    `string_amplitude`. See docs/hyperbolic.md.

    Parameters
    ----------
    matter : Theory
        With c = 26. Its operators are primaries with h = h̄.
    genus : int
        Genus 0 to 4 take at most 9, 6, 4, 1 and 0 punctures.
    boundary_length : float
        L, from 0.1 to 2 asinh 1. A sphere takes up to 20, or inf for Strebel's vertex with at most
        six punctures.
    punctures : int, optional
        By default, the number of operators. A theory with none has the identity at each.
    method : {"quadrature", "sampler"}, optional
        By default, quadrature for one modulus and the sampler for more.
    samples : int, optional
        By default 2¹⁶, or 2¹¹ on Strebel's vertex.
    target_error, seed, workers, progress
        As in `integrate`.

    Returns
    -------
    Estimate
        The vertex.

    References
    ----------
    K. Costello and B. Zwiebach, arXiv:1909.00033.

    Examples
    --------
    >>> found = strebel.string_vertex(strebel.FreeBoson() ** 26, 0, np.inf, punctures=3)
    >>> print(f"{found.value:.9f} {3**9 / 2**12:.9f}")  # three tachyons at rest
    4.805419922 4.805419922
    """
    vertex = background(checked_theory(matter), genus, boundary_length, punctures)
    default = 2**11 if vertex.length == np.inf else 2**16
    effort = Effort.checked(
        default if samples is None else samples, target_error, seed, workers, progress
    )
    if method not in (None, "quadrature", "sampler"):
        raise ValueError(f"method must be 'quadrature', 'sampler' or None, not {method!r}")
    if not vertex.moduli or method == "quadrature" or (vertex.has_quadrature and not method):
        return effort.judged(without_sampling([vertex], (), effort.seed))
    sampler = vertex_sampler([vertex], ())
    if isinstance(sampler, NeckSampler):
        return significant(sampler.estimate(effort))

    def probe() -> Any:
        return sampler.terms(sampler.draw([Replicate(8, [0])])).weights

    return significant(
        replace(effort.estimate(probe, lambda pool: sampler, 0), integral=vertex.name)
    )


class Vertex(NamedTuple):
    matter: Theory
    genus: int
    punctures: int
    length: float

    @property
    def moduli(self) -> int:
        return 3 * self.genus - 3 + self.punctures

    @property
    def name(self) -> str:
        return f"vertex({self.matter!r}, L={self.length!r})"

    @property
    def weights(self) -> Any:
        return without_spin(weight_pairs(self.matter, self.punctures))

    @property
    def has_quadrature(self) -> bool:
        is_random = self.length == np.inf and self.matter.random_numbers(1)
        return self.moduli == 1 and not is_random

    @property
    def on_shell(self) -> Background:
        whole = self.matter * Cylinders(self.length, 1 - self.weights)
        known = any_matter.background(whole, self.genus, self.punctures, contour=False)
        return replace(known, parameter=self.name)

    def require_sampling(self) -> None:
        self.matter.require_sampling(contour=False)


def background(
    matter: Theory, genus: int, boundary_length: float, punctures: int | None = None
) -> Vertex:
    length = real_number("boundary_length", boundary_length)
    genus, punctures = checked_space(*any_matter.space_of(matter, genus, punctures))
    longest = DISJOINT_LENGTH if genus else MAX_BOUNDARY_LENGTH
    if not (MIN_VERTEX_LENGTH <= length <= longest or (length == np.inf and not genus)):
        limit = "2 asinh 1 at this genus" if genus else f"{longest}, or be inf"
        raise ValueError(
            f"boundary_length must lie within the limits of {MIN_VERTEX_LENGTH} and {limit}, "
            f"and not be {length:g}"
        )
    if length == np.inf and punctures > MAX_STREBEL_VERTEX:
        raise ValueError(
            f"{punctures} punctures are past the limit of {MAX_STREBEL_VERTEX} at L = inf"
        )
    require_operators(matter, punctures)
    if (vertex := Vertex(matter, genus, punctures, length)).weights.ndim > 1:
        raise ValueError(
            "an operator of a vertex must have h = h̄, since its coordinate has no phase"
        )
    vertex.on_shell  # noqa: B018 (it checks the matter)
    return vertex


def require_scan(vertices: Sequence[Vertex], method: str) -> None:
    if method == "sampler" and len({vertex.length for vertex in vertices}) > 1:
        raise ValueError(
            "samples lie along the wall of one vertex; give each length its own process"
        )
    if method == "quadrature" and any(
        vertex.moduli and not vertex.has_quadrature for vertex in vertices
    ):
        raise ValueError("the quadrature takes one modulus, and at L = inf only free matter")


def vertex_sampler(vertices: Sequence[Vertex], shape: tuple[int, ...]) -> NeckSampler | CellChart:
    first = vertices[0]
    if first.length == np.inf:
        first.require_sampling()
        return strebel_vertex.chart([vertex.matter for vertex in vertices], first.punctures, shape)
    sampler = sampler_of([vertex.on_shell for vertex in vertices], shape)
    return replace(sampler, contour=FromTheWall(first.length), truncation=FOR_USERS)


def without_sampling(vertices: Sequence[Vertex], shape: tuple[int, ...], seed: int) -> Estimate:
    require_scan(vertices, "quadrature")
    with np.errstate(over="ignore", invalid="ignore"):
        values, errors = np.array([_integral(vertex, seed) for vertex in vertices]).T
    doubts = []
    if not np.isfinite([values, errors]).all():
        raise ValueError("the vertex is past the range of double precision; take a longer boundary")
    if (errors.real > _CONVERGED * np.abs(values)).any():
        doubts.append("the quadrature has not converged")
    values = on_axes(values, errors.real / 10).reshape(shape)
    name = ", ".join(vertex.name for vertex in vertices)
    return make_estimate(values, values[None], bias=errors.real, doubts=doubts, integral=name)


def _integral(vertex: Vertex, seed: int) -> tuple[complex, float]:
    if not vertex.moduli:
        value, error, logs = vertex.matter.correlator(
            plumb(SPHERE, np.zeros((1, 0))), Accuracy(seed=seed)
        )
        lines = np.full(3, vertex.length / (2 * np.pi))
        log_r = (
            _WITTEN if vertex.length == np.inf else log_radii(SPHERE, lines, np.array([0])).item()
        )
        scale = np.exp(logs + 2 * log_r * (vertex.weights - 1).sum()).item()
        return scale * value.item(), abs(scale) * (error.item() + 1e-13 * abs(value.item()))
    if vertex.length == np.inf:
        found = strebel_vertex.quadrature(vertex.matter)
        return found.value, found.error
    (coarse, _), (fine, rounding) = (_gauss_sum(vertex, size, seed) for size in (10, 14))
    return fine, rounding + abs(fine - coarse)


def _gauss_sum(vertex: Vertex, size: int, seed: int) -> tuple[complex, float]:
    """The channels differ only in their labels, and by symmetry all boundaries have one radius."""
    whole = vertex.matter * Ghosts(EXACT.modes)
    channels = enumerate_channels(vertex.genus, vertex.punctures)
    first, power = channels[0], 2 * (vertex.weights - 1).sum()
    radial = size // 2 + round(size / 3 * np.sqrt((2 + abs(power) / 4) * 10 / vertex.length))
    rule = rule_up_to(first, partial(wall, first, vertex.length), size, radial)
    log_q = rule.log_q.reshape(-1, 1)
    ends = np.full((rule.log_q.size, vertex.punctures), vertex.length)
    log_r = solved_roughly(first, log_q, ends, FINE, with_radii=True).log_radii[:, 0]
    total, error, rounding = 0j, 0.0, 10 * FINE[0] * (1 + abs(power) + 1 / vertex.length)
    for channel in channels:
        values, errors, logs = whole.correlator(
            surfaces_at(channel, log_q), Accuracy(1e-7, seed=seed)
        )
        weights = rule.weights.ravel() * np.exp(logs + power * log_r) / channel.automorphism_count
        total += weights @ values
        error += np.abs(weights) @ (np.real(errors) + rounding * np.abs(values))
    return total, error


ROUTE = Route(vertex_sampler, without_sampling)
