"""From a plumbing to its lengths and twists, and back."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from strebel.graphs.channels import Channel
from strebel.hyperbolic import monodromy
from strebel.hyperbolic.differential import (
    Differential,
    couplings,
    cut_radii,
    cuts_of,
    differential_of,
)
from strebel.hyperbolic.pants import log_radii, rough_lengths, rough_log_sizes
from strebel.support.arrays import ComplexArray, IntArray, RealArray

# The size of the modes that are dropped, and the step along a leg.
_COARSE, ROUGH, _FINE, _FINER = (1e-4, 0.5), (1e-6, 0.3), (1e-13, 0.03), (1e-15, 0.02)
_FEW_MODES, _MODES = 32, (48, 64, 100, 160)  # at most, in a rough solve and in each finer one
_LONGEST = 1e5  # −log|q|, past which a neck is continued with an error of ℓ², and not solved
_FUCHSIAN = 0.3  # other solutions with real monodromy miss the rough lengths by far more


class NotUniformisedError(ValueError):
    """No hyperbolic metric was found in this channel."""


class Solved(NamedTuple):
    """Each array has a row for each surface, which is NaN where that failed."""

    lengths: RealArray
    twists: RealArray
    log_measure: RealArray  # of Weil and Petersson, in ∏ d(Re log q) d(Im log q)
    log_radii: RealArray  # of the boundaries, if they were asked for
    kappa: ComplexArray


class Metric(NamedTuple):
    lengths: RealArray
    twists: RealArray
    log_radii: RealArray
    differential: Differential
    error: float
    modes: int


def on_legs(channel: Channel, necks: NDArray, outer: NDArray | float = 0.0) -> NDArray:
    outer = np.broadcast_to(outer, (*necks.shape[:-1], len(channel.legs)))
    return np.ascontiguousarray(np.concatenate([necks, outer], axis=-1)[..., channel.lines] + 0j)


def crowding(channel: Channel, log_q: NDArray) -> float:
    return cut_radii(channel.partners, on_legs(channel, log_q))[1]


def solvable(log_q: ComplexArray) -> ComplexArray:
    return np.maximum(log_q.real, -_LONGEST) + 1j * log_q.imag


def solved_roughly(
    channel: Channel,
    log_q: ComplexArray,
    boundaries: NDArray,
    resolution: tuple[float, float] = ROUGH,
    with_radii: bool = False,
) -> Solved:
    """Take rows of log q and of the boundaries' lengths."""
    held = solvable(log_q)
    outer, order = boundaries / (2 * np.pi), _neck_order(channel)
    start = rough_lengths(channel, held.real, outer)
    kappa = _start(channel, held, outer, start)
    table = couplings(_FEW_MODES + 2 * int(boundaries.real.max(initial=0)))
    values, log_dets, phases = monodromy.fuchsian(
        channel.partners, on_legs(channel, held), kappa, *resolution, table, with_radii
    )
    lengths, twists = (part[:, order] for part in np.hsplit(values, 2))
    right = (np.abs(lengths / (2 * np.pi * start) - 1) < _FUCHSIAN).all(axis=1)
    lengths = np.where((right & np.isfinite(log_dets))[:, None], lengths, np.nan)
    shrunk = 1 / (1 + lengths * (held.real - log_q.real) / (2 * np.pi**2))
    log_measure = len(order) * np.log(16 * np.pi**2) - log_dets + 3 * np.log(shrunk).sum(axis=1)
    radii = _log_radii(channel, np.hstack([start, outer]), phases) if with_radii else 0 * outer.real
    return Solved(lengths * shrunk, twists * shrunk, log_measure, radii, kappa)


def _start(
    channel: Channel, log_q: ComplexArray, outer: NDArray, lengths: RealArray
) -> ComplexArray:
    """Beside a long boundary, other solutions lie close. So follow ours, as all q grow from 0."""
    longest = 2 * np.pi * outer.real.max(axis=1, initial=0)
    steps = np.ceil(2 * np.exp(log_q.real.max(axis=1)) * (longest - 6))
    last, ratios = np.ones((2, len(log_q), len(channel.partners)), dtype=complex)
    for step in range(1, int(steps.max(initial=0))):
        rows = np.flatnonzero(steps > step)
        smaller = log_q[rows] + np.log(step / steps[rows, None])
        plain = (
            on_legs(channel, rough_lengths(channel, smaller.real, outer[rows]), outer[rows]) ** 2
            / 4
        )
        kappa = plain * ratios[rows]
        monodromy.fuchsian(
            channel.partners,
            on_legs(channel, smaller),
            kappa,
            *_COARSE,
            couplings(_MODES[0]),
            False,
        )
        found = np.divide(kappa, plain, out=np.ones_like(kappa), where=plain != 0)
        last[rows], ratios[rows] = found, 2 * found - last[rows]
    return ratios * on_legs(channel, lengths, outer) ** 2 / 4


def metric_of(channel: Channel, log_q: ComplexArray, boundaries: NDArray) -> Metric:
    """Solve one surface to the digits of doubles. A finer solve gives the error."""
    if log_q.real.min(initial=0) < -_LONGEST:
        raise NotUniformisedError(f"a neck has log|q| below the limit of {-_LONGEST:g}")
    necks, partners, order = _lower_legs(channel), channel.partners, _neck_order(channel)
    kappa = on_legs(channel, 0 * log_q, boundaries / (2 * np.pi)) ** 2 / 4
    per_leg = on_legs(channel, log_q)
    slopes = np.zeros((0, 0), dtype=complex)
    if len(necks):
        rough = solved_roughly(channel, log_q[None], boundaries[None])
        if np.isnan(rough.lengths).any():
            raise NotUniformisedError(
                "no Fuchsian solution was found: the necks of this channel are too wide; "
                "find_plumbing of its period matrix gives a better one"
            )
        kappa, cuts = rough.kappa[0], cuts_of(partners, per_leg, ROUGH[0], couplings(_MODES[0]))
        slopes = monodromy.linearised(partners, per_leg, cuts, kappa, ROUGH[1])[1]
    best, before = None, np.inf
    for modes in _MODES:
        tolerance, fineness = _FINE if best is None else _FINER
        cuts = cuts_of(partners, per_leg, tolerance, couplings(modes))
        for _ in range(8):
            differential = differential_of(cuts, kappa)
            lengths, twists = monodromy.coordinates(partners, per_leg, differential, fineness, True)
            values = np.append(lengths[necks], twists[necks])
            step = np.linalg.solve(monodromy.real_slopes(slopes), -values.imag)
            shares = np.array([1, 1j]) @ step.reshape(2, -1)
            kappa = kappa * (1 + on_legs(channel, shares[order]))
            if not (left := np.abs(shares).max(initial=0)) > 1e-11:
                break
        found = (values + slopes @ shares).real.reshape(2, -1)[:, order]
        error = 3 * np.max(np.abs(found - before) / found[0], initial=0) + left * 1e-2
        error += 1e-13 * (1 + np.abs(log_q).max(initial=0) / 100)
        if (
            best and not error < best.error
        ):  # where the cuts overlap, more modes may magnify rounding
            break
        radii = _log_radii(
            channel, np.append(found[0], boundaries)[None] / (2 * np.pi), twists[None]
        )
        best = Metric(
            found[0], found[1], radii[0], differential_of(cuts, kappa), float(error), modes
        )
        if error < 1e-10 or (modes > _MODES[0] and cuts.counts.max() < modes):
            break
        before = found
    assert best
    # Long geodesics magnify a rounding that all resolutions share.
    longest = max(best.lengths.max(initial=0), boundaries.real.max(initial=0))
    return best._replace(error=best.error + 2e-14 * float(np.exp(longest / 2)))


def rough_log_q(
    channel: Channel, lengths: NDArray, twists: NDArray, boundaries: NDArray
) -> NDArray:
    lines = np.append(lengths, boundaries) / (2 * np.pi)
    return rough_log_sizes(channel, lines) + 2j * np.pi * twists / lengths


def log_q_of(
    channel: Channel, lengths: RealArray, twists: RealArray, boundaries: NDArray
) -> tuple[ComplexArray, float]:
    """Return log q and its relative error, by Broyden's method, which starts from the rough map."""
    if not len(lengths):
        return np.zeros(0, dtype=complex), 0.0
    wanted = rough_log_q(channel, lengths, twists, boundaries)
    scales = np.repeat(np.maximum(-wanted.real, 1), 2)

    def miss_at(x: RealArray, fine: bool) -> tuple[RealArray, float]:
        if fine:
            metric = metric_of(channel, x.view(complex), boundaries)
            found, turned, error = metric.lengths, metric.twists, metric.error
        else:
            solved = solved_roughly(channel, x.view(complex)[None], boundaries[None])
            found, turned, error = solved.lengths[0], solved.twists[0], 0.0
        if not np.isfinite([found, turned]).all():
            raise NotUniformisedError("no Fuchsian solution was found in this channel")
        return (rough_log_q(channel, found, turned, boundaries) - wanted).view(float), error

    x, inverse = wanted.view(float).copy(), np.eye(len(scales))
    for fine in False, True:
        miss, error = miss_at(x, fine)
        for _ in range(25):
            if np.abs(miss / scales).max() < (max(error, 1e-13) if fine else 1e-6):
                break
            step = -inverse @ miss
            x, before = x + step, miss
            miss, error = miss_at(x, fine)
            change = inverse @ (miss - before)
            inverse += np.outer(step - change, step @ inverse) / (step @ change)
    return (x - inverse @ miss).view(complex), error + float(np.abs(miss / scales).max())


def classical_block(
    channel: Channel, log_q: ComplexArray, lengths: RealArray, modes: int
) -> complex:
    """Return f = ∫₀¹ dx/x Σ(δ − δ₀), where δ keeps the lengths while every q is taken times x."""
    necks, partners, order = _lower_legs(channel), channel.partners, _neck_order(channel)
    wanted, plain = on_legs(channel, lengths)[necks], on_legs(channel, lengths / (4 * np.pi)) ** 2
    kappa, total, last = plain, 0j, 1.0
    for x, weight in zip(*np.polynomial.legendre.leggauss(12), strict=True):
        x = (x + 1) / 2
        per_leg = on_legs(channel, log_q + np.log(x))
        kappa = plain + (kappa - plain) * x / last
        last = x
        rough = cuts_of(partners, per_leg, ROUGH[0], couplings(_FEW_MODES))
        fine = cuts_of(partners, per_leg, _FINE[0], couplings(modes))
        for count in range(12):
            if count < 2:
                slopes = monodromy.linearised(partners, per_leg, rough, kappa, ROUGH[1])[1]
            found = monodromy.coordinates(
                partners, per_leg, differential_of(fine, kappa), _FINE[1], False
            )[0]
            shares = np.linalg.solve(slopes[: len(necks)], wanted - found[necks])
            kappa = kappa * (1 + on_legs(channel, shares[order]))
            if np.abs(shares).max() < 1e-11:
                break
        else:
            raise NotUniformisedError("the classical block did not converge in this channel")
        total += weight / 2 * (kappa - plain)[necks].sum() / x
    return total


def _lower_legs(channel: Channel) -> IntArray:
    return np.flatnonzero(channel.partners > np.arange(len(channel.partners)))


def _neck_order(channel: Channel) -> IntArray:
    """Return the place of each neck among the lower legs."""
    return np.argsort(channel.lines[_lower_legs(channel)])


def _log_radii(channel: Channel, lines: NDArray, phases: ComplexArray) -> RealArray:
    """The geodesic lies where a phase is ±π/2. Take the one nearest to the pants' own.

    A cusp has the radius 0, and a cone has none.
    """
    legs, outer = np.array(channel.legs, dtype=int), lines[:, len(channel.necks) :]
    geodesic = outer.real > 0
    a = np.where(geodesic, outer.real, 1)
    with np.errstate(all="ignore"):
        alone = log_radii(channel, lines, legs)
        found = np.log(2) + (phases[:, legs].imag + np.pi / 2) / a
        nearest = found + np.pi / a * np.rint((alone - found) * a / np.pi)
    return np.where(geodesic, nearest, np.where(outer == 0, -np.inf, np.nan))
