"""Sums and products of the terms that theories give on a surface with one neck."""

from collections.abc import Sequence
from dataclasses import replace
from functools import reduce

import numpy as np
from numpy.polynomial.polynomial import polyvander

from strebel.graphs.channels import Channel
from strebel.moduli.charts.plumbing.one_modulus import surfaces_at
from strebel.support.arrays import ComplexArray, RealArray, number_array
from strebel.support.limits import MAX_NECK_TERMS
from strebel.surfaces.plumbing.plumbed_surface import neck_times
from strebel.theories.batch import Batch
from strebel.theories.theory import NeckRule, NeckTerms, Theory, log_values

POWERS = 24  # of q, in a series that is read off or multiplied
_LONG = 200.0  # −log|q| at which a factor's weight is read off
_RADII, _POINTS = (0.2, 0.02), 64  # of the circle in q, on the sphere and the torus
_STEP = 0.01


class NoQuadratureError(ValueError):
    """Only the sampler can take this integral."""


def terms_of(theory: Theory, channel: Channel, rule: NeckRule) -> NeckTerms | None:
    if (terms := theory.neck_terms(channel, rule)) is not None:
        return terms
    if theory.random_numbers(1):
        raise NoQuadratureError(f"{theory!r} has only random values")
    return _read_off(theory, channel)


def log_sum(terms: NeckTerms, log_q: ComplexArray) -> tuple[ComplexArray, RealArray]:
    """Return log Z, and the logarithm of the sum of the moduli of its terms."""
    if not np.isfinite(terms.logs.real).any():
        return np.full(len(log_q), -np.inf + 0j), np.full(len(log_q), -np.inf)
    powers = polyvander(np.exp(log_q), len(terms.left) - 1)
    logs = terms.logs - np.outer(neck_times(log_q), terms.h + terms.excess)
    logs -= np.outer(log_q.conj() + np.log(-4 + 0j), terms.spin)
    units = logs.real.max(axis=1)
    each = np.exp(logs - units[:, None]) * (powers @ terms.left) * (powers.conj() @ terms.right)
    with np.errstate(divide="ignore"):
        return np.log(each.sum(axis=1)) + units, np.log(np.abs(each).sum(axis=1)) + units


def product(every: Sequence[NeckTerms], keep: int = POWERS) -> NeckTerms:
    """Return the terms of a product, with no more of each series than all factors have."""
    keep = min(keep, *(len(factor.left) for factor in every))

    def times(one: NeckTerms, other: NeckTerms) -> NeckTerms:
        one = _collected(one, keep)
        if (count := len(one.h) * len(other.h)) > MAX_NECK_TERMS:
            raise NoQuadratureError(
                f"the product has {count} terms on the neck, past the limit of {MAX_NECK_TERMS}"
            )
        i, j = (index.ravel() for index in np.indices((len(one.h), len(other.h))))
        sums = (a[i] + b[j] for a, b in zip(one[:5], other[:5], strict=True))
        series = (
            np.array([(a[: n + 1, i] * b[n::-1, j]).sum(axis=0) for n in range(keep)])
            for a, b in zip(one[5:], other[5:], strict=True)
        )
        return NeckTerms(*sums, *series)

    # The discrete spectra go first, since only their weights repeat.
    return reduce(times, sorted(every, key=lambda factor: bool(factor.continuous.any())))


def _collected(terms: NeckTerms, keep: int) -> NeckTerms:
    """Terms of one weight and spin add up to Σ M_nm qⁿ q̄^m, which needs a term for each n."""
    if len(terms.h) <= keep or terms.excess.any():
        return terms
    labels = np.array([terms.h.round(11) + 0, terms.spin])
    groups = np.unique(labels.T, axis=0, return_inverse=True)[1]
    parts = []
    for group in range(groups.max() + 1):
        *scalars, logs, left, right = (field[..., groups == group] for field in terms)
        left, right = left[:keep], right[:keep]
        if len(logs) > keep:
            unit = np.nan_to_num(logs.real.max(), neginf=0)
            left, right = np.eye(keep), (right * np.exp(logs - unit)) @ left.T
            scalars, logs = [field[:keep] for field in scalars], np.full(keep, unit + 0j)
        parts.append(NeckTerms(*scalars, logs, left, right))  # type: ignore[call-arg]
    return NeckTerms.joined(parts)


def _read_off(theory: Theory, channel: Channel) -> NeckTerms | None:
    """If the neck carries one scalar primary, find its weight and its series from the values."""

    def logs(log_q: ComplexArray, log_q_bar: ComplexArray) -> ComplexArray:
        sides = np.broadcast_arrays(log_q, np.conj(log_q_bar))
        left, right = (surfaces_at(channel, side) for side in sides)
        return log_values(theory, replace(Batch.of(left), right=right, on_contour=True))

    far = -_LONG * np.array([0.5, 1, 2])
    ends = log_values(theory, Batch.of(surfaces_at(channel, far)))
    if not np.isfinite(ends).all():
        return None
    # The logarithm of a complex weight turns, and only a short step can follow it.
    beside = log_values(theory, Batch.of(surfaces_at(channel, far[:1] - _STEP)))
    slope = np.angle(np.exp(1j * (beside - ends[0]).imag)).item() / -_STEP
    turns = np.angle(np.exp(1j * (np.diff(ends.imag) - slope * np.diff(far))))
    h, other = number_array("", (np.diff(ends.real) + 1j * turns) / np.diff(far) + 1j * slope) / 2
    if not abs(h - other) < 1e-11 * (1 + abs(h)):
        return None
    constant = ends[0] + h * neck_times(far[0])
    circle = np.log(_RADII[channel.genus]) + 2j * np.pi * np.arange(_POINTS) / _POINTS
    sides = np.exp([logs(circle, far[0]), logs(far[0], circle)] - h * (circle - far[0]) - ends[0])
    left, right = np.fft.fft(sides)[:, :POWERS, None] / _POINTS / np.exp(circle[0] * np.c_[:POWERS])
    terms = NeckTerms.of_scalar(h, constant, left, right)
    probe = circle[[3, 20]] - 0.7
    direct = log_values(theory, Batch.of(surfaces_at(channel, probe)))
    return terms if np.abs(np.expm1(log_sum(terms, probe)[0] - direct)).max() < 1e-9 else None
