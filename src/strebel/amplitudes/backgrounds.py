"""A string's amplitude as matter and a constant, and its integral over plumbed surfaces."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike, NDArray

from strebel.amplitudes.limit_points import improved
from strebel.amplitudes.neck_terms import NoQuadratureError
from strebel.amplitudes.quadrature import Integral, quadrature
from strebel.amplitudes.torus_vacuum import vacuum_amplitudes
from strebel.graphs.channels import Channel
from strebel.moduli.charts.plumbing.contour import Contour, turning_length
from strebel.moduli.charts.plumbing.growth import grows
from strebel.moduli.charts.plumbing.neck_chart import Truncation
from strebel.moduli.charts.plumbing.training import NeckSampler, checked_space
from strebel.montecarlo.effort import Effort
from strebel.montecarlo.estimate import Estimate, make_estimate, significant
from strebel.montecarlo.terms import require_few_entries
from strebel.montecarlo.workers import one_thread
from strebel.support.arrays import complex_array, number_array, on_axes
from strebel.support.errors import PoleError, require_integer, warn_inaccurate
from strebel.surfaces.plumbing.plumb import plumb
from strebel.theories.batch import Batch
from strebel.theories.correlators import correlator
from strebel.theories.ghosts import Ghosts
from strebel.theories.theory import (
    Theory,
    central_charge,
    log_products,
    require_operators,
    weight_pairs,
    with_their_numbers,
)

SPHERE = Channel([], [0, 1, 2])
TORUS = 1, 0  # the genus and the punctures of the one space that is not stable
# An error in c is multiplied by the length of a neck, which reaches 3e10.
_CRITICAL, _ON_SHELL = 1e-10, 1e-8
_SHARP = 1e-5  # the relative error at which no neighbours are asked
_CONVERGED = 1e-3  # past this relative error, two rules may agree by accident
# A user's matter may need what is first order in a small q, as Ω₁₂ is on a separating neck.
FOR_USERS = Truncation(modes=1e-5, fewest_modes=1)


def checked_string_space(genus: int, punctures: int) -> tuple[int, int]:
    space = (
        require_integer("genus", genus, 0),
        require_integer("the number of punctures", punctures, 0),
    )
    return space if space == TORUS else checked_space(*space)


@dataclass(frozen=True, eq=False)
class Background:
    """constant × Σ_channels 1/|Aut| ∫_tile ∏_necks (dℓ dθ/2π) Z_ghosts Z_matter.

    Stored samples are named by `name`, with the list of the `parameter`s in its braces.
    """

    matter: Theory
    genus: int
    punctures: int
    name: str
    parameter: Any
    constant: complex = 1.0
    contour: bool | None = None  # whether necks follow Witten's; by default, if one grows
    # The same amplitude a small real step away, if it is analytic in that step.
    nearby: Callable[[float], "Background"] | None = None
    blur: float = 0.0  # a relative error, from what the weights of the operators lose to rounding

    def __post_init__(self) -> None:
        checked_string_space(self.genus, self.punctures)
        for side in "c", "c_bar":
            if not abs((charge := central_charge(self.matter, side)) - 26) <= _CRITICAL:
                raise ValueError(
                    f"the matter must have {side} = 26, but {self.matter!r} has {charge:.13g}"
                )
        require_operators(self.matter, self.punctures)
        for i, pair in enumerate(weight_pairs(self.matter, self.punctures).tolist()):
            if not max(abs(weight - 1) for weight in pair) <= _ON_SHELL:
                raise ValueError(
                    f"operator {i} is off shell: its weights are ({pair[0]:.10g}, {pair[1]:.10g}), "
                    "and not (1, 1)"
                )
        if (self.genus, self.punctures) != TORUS:
            self.matter.require_space(self.genus, self.punctures)

    def require_sampling(self) -> None:
        if (self.genus, self.punctures) == TORUS:
            raise ValueError("the torus with no puncture is not sampled; say method: quadrature")
        self.matter.require_sampling(contour=bool(self.contour))

    @cached_property
    def needs_contour(self) -> bool:
        if self.contour is not None:
            return self.contour
        whole = self.matter * Ghosts(Truncation().modes)
        numbers = whole.random_numbers(3 * self.genus - 3 + self.punctures)
        return grows(whole.log_value, numbers, self.genus, self.punctures)


@dataclass(frozen=True, eq=False)
class StringIntegrand:
    """Backgrounds in one moduli space, which share their surfaces and their common factors."""

    backgrounds: Sequence[Background]
    shape: tuple[int, ...]

    @property
    def key(self) -> str:
        parameters = [background.parameter for background in self.backgrounds]
        return self.backgrounds[0].name.format(parameters if self.shape else parameters[0])

    def random_numbers(self, necks: int) -> int:
        return max(background.matter.random_numbers(necks) for background in self.backgrounds)

    def values(self, batch: Batch, truncation: Truncation) -> NDArray:
        ghosts = Ghosts(truncation.modes)
        logs = log_products([background.matter * ghosts for background in self.backgrounds], batch)
        with np.errstate(over="ignore", invalid="ignore"):
            constants = [background.constant for background in self.backgrounds]
            values = np.exp(np.transpose(logs)) * constants
            return on_axes(values).reshape(-1, *self.shape)

    def overreach(self, batch: Batch) -> NDArray:
        by_factor = [
            [
                factor.overreach(share)
                for factor, _, share in with_their_numbers(background.matter.factors, batch)
            ]
            for background in self.backgrounds
        ]
        reaches = np.zeros((len(batch), len(by_factor), max(map(len, by_factor))))
        for entry, reach in enumerate(by_factor):
            reaches[:, entry, : len(reach)] = np.transpose(reach)
        return reaches


def sampler_of(backgrounds: Sequence[Background], shape: tuple[int, ...]) -> NeckSampler:
    genus, punctures = _common_space(backgrounds)
    on_contour = any(background.needs_contour for background in backgrounds)
    turn = turning_length(genus) if on_contour else np.inf
    for background in backgrounds:
        background.matter.require_sampling(contour=turn < np.inf)
    truncation = Truncation()
    factors = (factor for background in backgrounds for factor in background.matter.factors)
    if not all(factor.reads_labels for factor in factors):
        truncation = FOR_USERS
    integrand = StringIntegrand(backgrounds, shape)
    return NeckSampler(genus, punctures, integrand, Contour(turn), truncation)


def estimated(
    backgrounds: Sequence[Background],
    shape: tuple[int, ...],
    effort: Effort,
    method: str | None = None,
) -> Estimate:
    """One modulus goes by quadrature if it can, unless the `method` says otherwise."""
    if method not in (None, "quadrature", "sampler"):
        raise ValueError(f"method must be 'quadrature', 'sampler' or None, not {method!r}")
    genus, punctures = _common_space(backgrounds)
    if (moduli := 3 * genus - 3 + punctures) > 1 and method == "quadrature":
        raise ValueError(f"the quadrature takes one modulus, and this space has {moduli}")
    if (genus, punctures) == TORUS and method == "sampler":
        backgrounds[0].require_sampling()
    if not moduli or (moduli == 1 and method != "sampler"):
        try:
            return effort.judged(without_sampling(backgrounds, shape, effort.seed))
        except NoQuadratureError:
            if method:
                raise
    return significant(sampler_of(backgrounds, shape).estimate(effort))


def without_sampling(
    backgrounds: Sequence[Background], shape: tuple[int, ...], seed: int
) -> Estimate:
    name = StringIntegrand(backgrounds, shape).key
    if _common_space(backgrounds) == TORUS:
        return vacuum_amplitudes([point.matter for point in backgrounds], shape, name)
    with one_thread:
        integrals = [_integral(background, seed) for background in backgrounds]
    values, errors, nodes = np.array(integrals).T
    doubts = []
    if (worst := max(integral.looseness for integral in integrals)) == np.inf:
        doubts.append("the integrand is past the range of double precision")
    elif worst > _CONVERGED and (backgrounds[0].genus, backgrounds[0].punctures) != (0, 3):
        doubts.append(f"the quadrature has not converged, and its rules agree only to {worst:.0e}")
    errors = np.nan_to_num(errors.real, nan=np.inf, posinf=np.inf)
    values = on_axes(np.nan_to_num(values, posinf=0, neginf=0), errors / 10).reshape(shape)
    found = make_estimate(values, values[None], bias=errors, doubts=doubts, integral=name)
    return significant(replace(found, samples=int(nodes.real.max())))


def _integral(background: Background, seed: int) -> Integral:
    """On or beside a pole that the amplitude does not have, its neighbours know it better."""
    if (nearby := background.nearby) is None:
        return _direct(background, seed)
    try:
        direct = _direct(background, seed)
    except PoleError:
        direct = Integral(np.nan, np.inf, 0)
    if direct.looseness <= _SHARP:
        return direct
    return improved(direct, lambda step: _direct(nearby(step), seed))


def _direct(background: Background, seed: int) -> Integral:
    if (background.genus, background.punctures) == (0, 3):
        value, error = correlator(background.matter, plumb(SPHERE, []), seed=seed)
        found = Integral(value, error, 1)
    else:
        found = quadrature(background.matter, background.genus, background.punctures)
    constant = background.constant
    with np.errstate(over="ignore", invalid="ignore"):
        value = constant * found.value
        error = abs(constant) * (found.error + background.blur * abs(found.value))
    if constant and found.value and abs(value) < 1e-290:
        warn_inaccurate("the amplitude is below the range of double precision")
    return Integral(value, error, found.nodes)


class Route(NamedTuple):
    """How the workflow takes the things that an amplitude's function `background` returns."""

    sampler: Callable[[Any, tuple[int, ...]], Any]  # a sampler, or a chart that needs no pilot
    without_sampling: Callable[[Any, tuple[int, ...], int], Estimate]


STRINGS = Route(sampler_of, without_sampling)


def over_arrays(
    background: Callable[..., Background],
    genus: int,
    momenta: ArrayLike,
    name: str,
    parameter: ArrayLike,
) -> tuple[list[Background], tuple[int, ...]]:
    """Return a background for each row of momenta and value of a parameter, and their shape."""
    rows = np.atleast_1d(complex_array("the momenta", momenta))
    values = number_array(name, parameter)
    try:
        shape = np.broadcast_shapes(rows.shape[:-1], values.shape)
    except ValueError:
        raise ValueError(
            f"the momenta, without their last axis, and {name} have the shapes {rows.shape[:-1]} "
            f"and {values.shape}, which do not broadcast"
        ) from None
    require_few_entries(shape)
    if 0 in shape:
        raise ValueError(f"there is no row of momenta, or no value of {name}")
    rows, values = np.broadcast_to(rows, (*shape, rows.shape[-1])), np.broadcast_to(values, shape)
    return [background(genus, rows[i], values[i].item()) for i in np.ndindex(shape)], shape


def _common_space(backgrounds: Sequence[Background]) -> tuple[int, int]:
    spaces = sorted({(background.genus, background.punctures) for background in backgrounds})
    if len(spaces) > 1:
        raise ValueError("one pass needs one moduli space, and not both {} and {}".format(*spaces))
    return spaces[0]
