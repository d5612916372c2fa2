"""The period matrix of y² = ∏(x − e_i), by FLINT's certified quadrature."""

from functools import partial
from itertools import pairwise

import numpy as np
from flint import acb, acb_mat, arb

from strebel.support.arrays import ComplexArray
from strebel.support.interrupts import deferred_interrupt, is_interrupted
from strebel.support.precision import working_bits

_PRECISIONS = 80, 160, 400


def hyperelliptic_periods(points: ComplexArray) -> ComplexArray:
    """Return Ω for 2g + 1 or 2g + 2 finite branch points.

    Ordered from left to right, they give a path that does not cross itself. The α cycles circle
    every other step of it, and each β cycle is the sum of the remaining steps to the right.
    """
    genus, gaps = (
        (len(points) - 1) // 2,
        (points[:, None] - points)[np.triu_indices(len(points), 1)],
    )
    # Turn the plane such that no point lies above another.
    turns = np.exp(1j * np.pi * np.arange(64) / 64)
    turn = turns[np.abs(np.cos(np.angle(turns[:, None] * gaps))).min(axis=1).argmax()]
    for bits in _PRECISIONS:
        with working_bits(bits):
            ordered = sorted(
                (acb(z) * acb(turn) for z in points.tolist()), key=lambda z: z.real.mid()
            )
            steps = np.array(
                [[_along(ordered, i, k, bits) for k in range(genus)] for i in range(2 * genus)]
            )
            alpha, beta = steps[::2], np.cumsum(steps[::-2], axis=0)[::-1]
            inverse = acb_mat(alpha.tolist()).inv(nonstop=True)
            balls = np.array((acb_mat(beta.tolist()) * inverse).tolist())
            if all(ball.rad() < 1e-15 for ball in balls.ravel()):
                omega = balls.astype(complex)
                return (omega + omega.T) / 2 * np.sign(omega[0, 0].imag)
    raise ValueError("the branch points are too close to each other for their periods to be found")


def _along(points: list[acb], step: int, power: int, bits: int) -> acb:
    """Return ∫ xᵏ dx/y just above one step, as two halves that each start at a branch point.

    Another branch point may lie close to that one, so the pieces shrink toward it.
    """
    total, middle = acb(0), (points[step] + points[step + 1]) / 2
    for end in step, step + 1:
        gaps = [(points[end] - point).mid() for point in points]
        half = (middle - points[end]).mid()
        nearest = min(float(abs(gap / half).log()) for i, gap in enumerate(gaps) if i != end)
        knots = [*(arb(2) ** -n for n in range(1 + max(0, int(-nearest / np.log(4))))), arb(0)]
        integrand = partial(_integrand, gaps, half, step, power)
        for upper, lower in pairwise(knots):
            size = abs(integrand(acb(upper), False)) * upper
            with deferred_interrupt():
                total += acb.integral(integrand, lower, upper, abs_tol=size.mid() / 2**bits)
    return total


def _integrand(gaps: list[acb], half: acb, step: int, power: int, s: acb, analytic: bool) -> acb:
    """Here x = (an end of the step) + half × s², which takes away the root at that end."""
    if is_interrupted():
        return acb(0)
    shift = half * s * s
    value = 2 * (gaps[0] + shift) ** power / (2 - s * s).sqrt(analytic=analytic) / acb(1j)
    for gap in gaps[:step]:
        value /= (gap + shift).sqrt(analytic=analytic)
    for gap in gaps[step + 2 :]:
        value /= 1j * (-gap - shift).sqrt(analytic=analytic)
    return value
