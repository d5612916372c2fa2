"""The period matrix of y² = ∏(x − e_i), by FLINT's certified quadrature."""

from functools import partial

import numpy as np
from flint import acb, acb_mat, arb, ctx

from strebel.support.arrays import ComplexArray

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
        with ctx.workprec(bits):
            ordered = sorted(
                (acb(z) * acb(turn) for z in points.tolist()), key=lambda z: z.real.mid()
            )
            steps = np.array(
                [
                    [
                        acb.integral(partial(_integrand, ordered, i, k), 0, arb.pi())
                        for k in range(genus)
                    ]
                    for i in range(2 * genus)
                ]
            )
            alpha, beta = steps[::2], np.cumsum(steps[::-2], axis=0)[::-1]
            inverse = acb_mat(alpha.tolist()).inv(nonstop=True)
            balls = np.array((acb_mat(beta.tolist()) * inverse).tolist())
            if all(ball.rad() < 1e-15 for ball in balls.ravel()):
                omega = balls.astype(complex)
                return (omega + omega.T) / 2 * np.sign(omega[0, 0].imag)
    raise ValueError("the branch points are too close to each other for their periods to be found")


def _integrand(points: list[acb], step: int, power: int, angle: acb, analytic: bool) -> acb:
    """Return xᵏ dx/y just above one step, where x runs along it as −cos(angle)."""
    left, right = points[step : step + 2]
    x = left + (right - left) * (angle / 2).sin() ** 2
    value = (x - points[0]) ** power / acb(1j)
    for point in points[:step]:
        value /= (x - point).sqrt(analytic=analytic)
    for point in points[step + 2 :]:
        value /= 1j * (point - x).sqrt(analytic=analytic)
    return value
