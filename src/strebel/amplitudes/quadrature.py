"""A string amplitude with one modulus, with no random numbers (docs/strings.md).

Past ℓ₀ the mean over θ is a sum of exponentials, and each is integrated exactly. That is the
analytic continuation, with its poles, and so the result of Witten's contour. Where two spectra are
continuous, the momenta are integrated first, and the neck must converge.
"""

from collections.abc import Callable, Sequence
from typing import Any, NamedTuple

import numpy as np

from strebel.amplitudes.neck_terms import POWERS, NoQuadratureError, log_sum, product, terms_of
from strebel.graphs.channel_lists import enumerate_channels
from strebel.graphs.channels import Channel
from strebel.moduli.charts.plumbing.one_modulus import (
    EXACT,
    Rule,
    body_end,
    body_rule,
    surfaces_at,
    tail_rule,
)
from strebel.support.arrays import ComplexArray, RealArray
from strebel.support.errors import PoleError
from strebel.surfaces.plumbing.plumbed_surface import neck_times
from strebel.theories.batch import Batch
from strebel.theories.ghosts import Ghosts
from strebel.theories.theory import NeckRule, NeckTerms, Theory, log_values

_GOAL = 1e-5  # the relative error at which nothing is refined
# The size of the rules, the spacing in P, and the level.
_RESOLUTIONS = (18, 0.23, 8), (24, 0.17, 10), (32, 0.125, 11)
_NO_BLOCKS = 70.0  # the t past which q is lost to rounding
_ZERO = 1e-9
_ROUNDING = 4e-13  # of a term, most of it from the logarithms of its couplings
_SHARED_ROUNDING = 2e-12  # of the factors that all terms have
_LONG_ROUNDING = 1e-9  # from the exponents of the factors, which cancel on the longest necks


class Integral(NamedTuple):
    value: complex
    error: float
    nodes: int

    @property
    def looseness(self) -> float:
        """The relative error, which is infinite where doubles could not hold the integrand."""
        if not np.isfinite([self.value, self.error]).all():
            return np.inf
        return self.error / max(abs(self.value), 1e-300)


def quadrature(matter: Theory, genus: int, punctures: int) -> Integral:
    """The error is the change from a coarser resolution, with the rounding and the far tail."""
    factors = (matter * Ghosts(EXACT.modes)).factors
    channels = enumerate_channels(genus, punctures)
    shares = [1 / channel.automorphism_count for channel in channels]

    def at(resolution: tuple[int, float, int]) -> Integral:
        with np.errstate(over="ignore", invalid="ignore"):
            parts = [_in_channel(factors, channel, *resolution) for channel in channels]
            value, error, nodes = np.dot(shares, parts)
        return Integral(value, abs(error), int(np.nan_to_num(nodes.real)))

    coarse = at(_RESOLUTIONS[0])
    for resolution in _RESOLUTIONS[1:]:
        fine = at(resolution)
        change = abs(fine.value - coarse.value)
        # No finer rule cures rounding, or a sum that has not a digit.
        if not max(_GOAL * abs(fine.value), fine.error) < change < abs(fine.value):
            break
        coarse = fine
    return fine._replace(error=change + fine.error + _SHARED_ROUNDING * abs(fine.value))


def _in_channel(
    factors: Sequence[Theory], channel: Channel, size: int, spacing: float, level: int
) -> Integral:
    rule, nodes = NeckRule(spacing, level, 0.0, _NO_BLOCKS), body_rule(channel, size)
    terms = _each(factors, lambda factor: terms_of(factor, channel, rule))
    values, sizes = _values(factors, terms, channel, nodes.log_q.ravel())
    continuous = [i for i, part in enumerate(terms) if part is None or part.continuous.any()]
    if len(continuous) > 1 or None in terms:
        tail = _summed_tail(factors, terms, channel, rule, tail_rule(channel, size))
    else:
        for i in continuous:
            terms[i] = terms_of(factors[i], channel, _for_the_tail(rule, terms, i))
        tail = _exact_tail(product(terms), body_end(channel))
    weights = nodes.weights.ravel()
    error = tail.error + _ROUNDING * float(weights @ sizes)
    return Integral(tail.value + complex(weights @ values), error, tail.nodes + len(values))


def _for_the_tail(rule: NeckRule, terms: Sequence[NeckTerms], continuous: int) -> NeckRule:
    """The tail has a pole wherever a state is on shell: on the real axis, if the neck grows."""
    others = product([*terms[:continuous], *terms[continuous + 1 :]], keep=1).h
    spectrum = terms[continuous]
    grows = bool(others.real.min() + spectrum.h.real[spectrum.continuous].min() < -1e-11)
    on_shell = -np.add.outer(others, np.arange(POWERS)).ravel()
    spacing = rule.spacing * (0.6 if grows else 1)
    return rule._replace(spacing=spacing, longest=1e12, bend=grows, on_shell=on_shell)


def _each(factors: Sequence[Theory], function: Callable[[Theory], Any]) -> list:
    """A power of a theory has the same factor many times."""
    distinct = {id(factor): factor for factor in factors}
    found = {name: function(factor) for name, factor in distinct.items()}
    return [found[id(factor)] for factor in factors]


def _values(
    factors: Sequence[Theory],
    terms: Sequence[NeckTerms | None],
    channel: Channel,
    log_q: ComplexArray,
) -> tuple[ComplexArray, RealArray]:
    """Return the integrand, and the size of what cancels in it.

    A factor with no terms of its own is exact as it stands, and needs no series.
    """
    batch = Batch.of(surfaces_at(channel, log_q))
    series = dict(zip(map(id, factors), terms, strict=True))

    def logs(factor: Theory) -> tuple[ComplexArray, RealArray]:
        part = series[id(factor)]
        if part is None or type(factor).neck_terms is Theory.neck_terms:
            exact = log_values(factor, batch)
            return exact, exact.real
        return log_sum(part, log_q)

    values, sizes = np.array(_each(factors, logs)).swapaxes(0, 1)
    cancelling = np.nan_to_num(np.exp(sizes.real - values.real)).sum(axis=0) - len(factors) + 1
    total = np.exp(values.sum(axis=0))
    return total, np.abs(total) * np.maximum(cancelling, 1)


def _exact_tail(terms: NeckTerms, log_end: float) -> Integral:
    """Only the terms qⁿ q̄^(n + spin) survive the mean over θ."""
    n = np.arange(len(terms.left))[:, None]
    partner = n + terms.spin
    right = np.take_along_axis(terms.right, np.clip(partner, 0, len(n) - 1), axis=0)
    series = terms.left * right * ((partner >= 0) & (partner < len(n)))
    weights = terms.h + n
    if ((np.abs(weights) < _ZERO) & ~terms.continuous & (series != 0)).any():
        raise PoleError("the amplitude is on a pole: a state on the neck is on shell")
    logs = terms.logs - neck_times(log_end) * (terms.h + terms.excess) + 2 * n * log_end
    at_end = np.exp(logs) * (-4.0) ** -terms.spin * series
    # At the threshold of a continuum, the integral goes as the root of a weight's rounding.
    rates, unrounded = (
        np.where(series != 0, h + terms.excess, 1)
        for h in (np.where(np.abs(weights) < 1e-11, 0, weights), weights)
    )
    each = at_end / (2 * rates)
    threshold = abs((at_end / (2 * unrounded) - each).sum())
    rounding = np.abs(each) * (_ROUNDING + 1e-14 * ~terms.continuous / np.abs(rates))
    return Integral(each.sum(), rounding.sum() + threshold + abs(each[-1].sum()), len(terms.h))


def _summed_tail(
    factors: Sequence[Theory],
    near_terms: Sequence[NeckTerms | None],
    channel: Channel,
    near: NeckRule,
    rule: Rule,
) -> Integral:
    if any(part and part.continuous.any() and not part.continuous.all() for part in near_terms):
        raise ValueError("a pole has crossed the contour, and a second spectrum is continuous")
    times = neck_times(rule.log_q[:, 0])
    far = near._replace(level=0, shortest=_NO_BLOCKS, longest=times[-1])
    far_terms = _each(factors, lambda factor: factor.neck_terms(channel, far))
    parts = [
        _values(factors, terms, channel, rule.log_q[rows].ravel())
        for terms, rows in ((near_terms, times < _NO_BLOCKS), (far_terms, times >= _NO_BLOCKS))
    ]
    each, sizes = (rule.weights * part.reshape(rule.weights.shape) for part in np.hstack(parts))
    earlier, last = each[-2:].sum(axis=1)
    if not np.isfinite(each[times < _NO_BLOCKS]).all():
        return Integral(np.nan, np.inf, each.size)
    if not abs(last) <= 0.95 * abs(earlier) < np.inf:
        raise NoQuadratureError("the neck diverges, and its spectrum is not a sum of exponentials")
    rest = last * last / (earlier - last) if last else 0  # of a geometric series
    rounding = _LONG_ROUNDING * np.abs(each).sum() + _ROUNDING * np.abs(sizes).sum()
    return Integral(each.sum() + rest, 1e-3 * abs(rest) + rounding, each.size)
