"""Complex lengths and twists, from the monodromy of χ″ + (Σ tₙ e^(nu) − ¼) χ = 0.

A matrix [[A, B], [C, D]] is the tuple of its entries, has the determinant 1, and carries (χ, χ′).
Each sphere is based at w = i/√3, which has that coordinate on all three legs.
"""

import numpy as np

from strebel.hyperbolic.differential import (
    Cuts,
    Differential,
    beside,
    cuts_of,
    differential_of,
    potential,
)
from strebel.support.arrays import ComplexArray, IntArray, RealArray
from strebel.support.compiling import compilable, compiled

Matrix = tuple[complex, complex, complex, complex]
Traceless = tuple[complex, complex, complex]
_UNIT = (1 + 0j, 0j, 0j, 1 + 0j)
_BASE = np.log(1j / np.sqrt(3))
_DEEPEST = -32.0  # the log|w| at which an open leg is a plain cylinder
_NUDGE = 1e-6
_NEWTON_STEPS = 12


@compilable
def _times(m: Matrix, n: Matrix) -> Matrix:
    (a, b, c, d), (e, f, g, h) = m, n
    return a * e + b * g, a * f + b * h, c * e + d * g, c * f + d * h


@compilable
def _inverse(m: Matrix) -> Matrix:
    return m[3], -m[1], -m[2], m[0]


@compilable
def _moved(by: Matrix, m: Matrix) -> Matrix:
    return _times(by, _times(m, _inverse(by)))


@compilable
def _commutator(x: Traceless, y: Traceless) -> Traceless:
    (a, b, c), (d, e, f) = x, y
    return b * f - c * e, 2 * (a * e - b * d), 2 * (c * d - a * f)


@compilable
def _exponential(x: Traceless) -> Matrix:
    square = x[0] * x[0] + x[1] * x[2]
    if abs(square.real) + abs(square.imag) < 0.5:
        even = odd = 1 + 0j
        for n in range(14, 0, -2):
            even = 1 + even * square * (1 / (n * (n - 1)))
            odd = 1 + odd * square * (1 / (n * (n + 1)))
    else:
        root = np.sqrt(square)
        even, odd = np.cosh(root), np.sinh(root) / root
    return even + odd * x[0], odd * x[1], odd * x[2], even - odd * x[0]


@compiled
def _step(t: Differential, leg: int, u: complex, h: complex) -> Matrix:
    """Magnus's method of order 6, which is exact where the coefficients are constant."""
    w, spread = np.exp(u + h / 2), np.exp(h * np.sqrt(0.15))
    early = potential(t, leg, w / spread)
    middle = potential(t, leg, w)
    late = potential(t, leg, w * spread)
    first = (0j, h, -h * middle)
    slope, curve = -h * np.sqrt(15) / 3 * (late - early), -h * 10 / 3 * (late - 2 * middle + early)
    inner = _commutator(first, (h * slope, 0j, 2 * curve))
    last = _commutator(
        (h * slope, -20 * h, -20 * first[2] - curve),
        (-inner[0] / 60, -inner[1] / 60, slope - inner[2] / 60),
    )
    return _exponential((last[0] / 240, h + last[1] / 240, first[2] + curve / 12 + last[2] / 240))


@compiled
def _along(t: Differential, leg: int, u: complex, end: complex, fineness: float) -> Matrix:
    """Go straight from u to the end, in steps that grow as the coefficients settle."""
    total, left = _UNIT, abs(end - u)
    largest = max(abs(t.kappa[leg]), abs(t.kappa[beside(leg, 1)]), abs(t.kappa[beside(leg, 2)]))
    modes = max(t.counts[leg], t.counts[beside(leg, 1)], t.counts[beside(leg, 2)])
    direction = (end - u) / max(left, 1e-300)
    fineness = min(fineness / (1 + largest**0.5), 8 * fineness / (1 + modes) + 0.01)
    while left > 0:
        reach = min(fineness * np.exp(min((_BASE.real - u.real) / 7, 10)), 1.6)
        size = left / np.ceil(left / reach)
        total = _times(_step(t, leg, u, size * direction), total)
        u, left = u + size * direction, left - size
    return total


@compilable
def _to_next_leg() -> Matrix:
    """χ has the weight −½ in u, and the next leg's u has the slope s at the base."""
    w = np.exp(_BASE)
    root = np.sqrt(4 * w / ((1 + 3 * w) * (w - 1)))
    return root, 0j, (1 / (1 + 3 * w) - w / (w - 1)) / (2 * root), 1 / root


@compilable
def _eigenvectors(loop: Matrix) -> tuple[complex, complex, complex]:
    """Return sinh(ℓ/2), and the slopes χ′/χ of the solutions that grow and that shrink."""
    a, b, c, d = loop
    half = np.sqrt((a - d) ** 2 / 4 + b * c)
    return half, (half - (a - d) / 2) / b, (-half - (a - d) / 2) / b


@compilable
def _in_eigenbasis(m: Matrix, plus: complex, minus: complex) -> tuple[complex, complex]:
    """Return the sum and product of a loop's fixed points, in the basis (1, plus), (1, minus)."""
    root = np.sqrt(minus - plus)
    a, b, c, d = _moved((minus / root, -1 / root, -plus / root, 1 / root), m)
    return (a - d) / c, -b / c


@compiled
def coordinates(
    partners: IntArray, log_q: ComplexArray, t: Differential, fineness: float, with_phases: bool
) -> tuple[ComplexArray, ComplexArray]:
    """Return ℓ and τ on the lower leg of each neck.

    `with_phases`, an open leg has for τ the logarithm of the mean of the next loop's fixed points,
    in the ratio of the solutions that start as w^(±iλ/2).
    """
    legs = len(partners)
    down, across, loops = [_UNIT] * legs, [_UNIT] * legs, [_UNIT] * legs
    lengths, twists = np.zeros(legs, np.complex128), np.zeros(legs, np.complex128)
    cuts = np.log(t.radii) + 0.5j * np.pi
    for leg in range(legs):
        frame = _UNIT
        for _ in range(leg % 3):
            frame = _times(_to_next_leg(), frame)
        down[leg] = _times(_along(t, leg, _BASE, cuts[leg], fineness), frame)
    for leg, other in enumerate(partners):
        cut = cuts[leg]
        if other < 0:
            loops[leg] = _along(t, leg, cut, cut + 2j * np.pi, fineness)
        elif leg < other:
            turn = cut + 1j * ((log_q[leg].imag - np.pi) % (2 * np.pi))
            part = _along(t, leg, cut, turn, fineness)
            rest = _along(t, leg, turn, cut + 2j * np.pi, fineness)
            middle = min(log_q[leg].real - cut.real - cuts[other].real, 0.0)
            straight = _exponential((0j, middle + 0j, -middle * t.kappa[leg]))
            through = _times((1j, 0j, 0j, -1j), straight)
            # The loop is based anew at the turn, since to conjugate by that part would cancel.
            loops[leg] = _times(rest, part)
            loops[other] = _moved(through, _inverse(_times(part, rest)))
            across[leg] = _times(through, part)

    def next_loop(leg: int) -> Matrix:
        following = beside(leg, 1)
        return _moved(_times(down[leg], _inverse(down[following])), loops[following])

    for leg, other in enumerate(partners):
        if leg < other:
            half, plus, minus = _eigenvectors(loops[leg])
            _, far_plus, far_minus = _eigenvectors(_inverse(loops[other]))
            m, f = _in_eigenbasis(next_loop(leg), plus, minus)
            n, g = _in_eigenbasis(next_loop(other), far_plus, far_minus)
            growth = across[leg][0] + across[leg][1] * plus  # of the vector that keeps its digits
            stretch = growth**2 * (far_minus - far_plus) / (minus - plus)
            lengths[leg] = 2 * np.arcsinh(half)
            twists[leg] = np.log(-stretch * m / n) - np.log(m * m * g / (n * n * f)) / 2
            twists[leg] += lengths[leg] * ((log_q[leg].imag - np.pi) // (2 * np.pi))
        elif other < 0 and with_phases and t.kappa[leg].real > 0:
            deep, rate = _DEEPEST + 0.5j * np.pi, 1j * np.sqrt(t.kappa[leg])
            loop = _moved(_along(t, leg, cuts[leg], deep, fineness), next_loop(leg))
            twists[leg] = np.log(_in_eigenbasis(loop, -rate, rate)[0]) + 2 * rate * deep
    return lengths, twists


@compiled
def linearised(
    partners: IntArray, log_q: ComplexArray, cuts: Cuts, kappa: ComplexArray, fineness: float
) -> tuple[ComplexArray, ComplexArray]:
    """Return (ℓ, τ) of the necks in the order of their lower legs, and its derivatives by log κ."""
    necks = np.flatnonzero(partners > np.arange(len(partners)))
    columns = np.zeros((len(necks) + 1, 2 * len(necks)), np.complex128)
    for column in range(len(necks) + 1):
        moved = kappa.copy()
        if column:
            leg = necks[column - 1]
            moved[leg] = moved[partners[leg]] = kappa[leg] * (1 + _NUDGE)
        lengths, twists = coordinates(
            partners, log_q, differential_of(cuts, moved), fineness, False
        )
        columns[column] = np.concatenate((lengths[necks], twists[necks]))
    return columns[0], (columns[1:] - columns[0]).T / _NUDGE


@compiled
def real_slopes(slopes: ComplexArray) -> RealArray:
    """Return the derivatives of Im ℓ and Im τ by the real and the imaginary parts."""
    return np.concatenate((slopes.imag, slopes.real), axis=1)


@compiled
def fuchsian(
    partners: IntArray,
    log_q: ComplexArray,
    kappa: ComplexArray,
    tolerance: float,
    fineness: float,
    table: RealArray,
    with_phases: bool,
) -> tuple[RealArray, RealArray, ComplexArray]:
    """Make ℓ and τ real by Newton's method, for each row of log q. That row of κ is updated.

    Return (ℓ, τ), log|det ∂(Im ℓ, Im τ)/∂(Re κ, Im κ)|, or NaN after a failure, and the phases.
    """
    necks = np.flatnonzero(partners > np.arange(len(partners)))
    values, log_dets = np.zeros((len(log_q), 2 * len(necks))), np.full(len(log_q), np.nan)
    phases = np.zeros(kappa.shape, np.complex128)
    for row in range(len(log_q)):
        # The axes of long geodesics come exponentially close, and so magnify every error.
        care = np.exp(min(3 - 2 * np.pi * np.sqrt(kappa[row].real.max()), 0))
        cuts = cuts_of(partners, log_q[row], max(tolerance * care, 1e-16), table)
        steps = fineness * care ** (1 / 6)
        for _ in range(_NEWTON_STEPS):
            found, slopes = linearised(partners, log_q[row], cuts, kappa[row], steps)
            matrix = real_slopes(slopes)
            determinant = np.linalg.det(matrix) if np.isfinite(matrix).all() else 0.0
            if determinant == 0:
                break
            step = np.linalg.solve(matrix, -found.imag)
            shares = step[: len(necks)] + 1j * step[len(necks) :]
            largest = np.abs(shares).max()
            log_det = np.log(abs(determinant)) - 2 * np.log(np.abs(kappa[row][necks])).sum()
            for leg, share in zip(necks, shares / max(1.0, 3 * largest)):  # noqa: B905
                kappa[row, leg] = kappa[row, partners[leg]] = kappa[row, leg] * (1 + share)
            if largest < 20 * tolerance + 1e-13 / care:
                values[row], log_dets[row] = (found + (slopes * shares).sum(axis=1)).real, log_det
                break
        if with_phases:
            t = differential_of(cuts, kappa[row])
            phases[row] = coordinates(partners, log_q[row], t, steps, True)[1]
    return values, log_dets, phases
