"""Integrals over the fundamental domain of the torus, on Witten's contour (docs/lattices.md)."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from functools import partial
from typing import Any, NamedTuple

import numpy as np
from numpy.polynomial.legendre import leggauss
from numpy.typing import NDArray
from scipy.special import erfc

from strebel.montecarlo.estimate import Estimate, make_estimate
from strebel.montecarlo.identity import function_name
from strebel.support.arrays import ComplexArray, RealArray, complex_array, on_axes
from strebel.support.extrapolation import Limit, limit_of

Function = Callable[[ComplexArray, ComplexArray], Any]
_GOAL, _CONVERGED = 1e-12, 1e-6  # of the size of the integrand
_ROUNDING = 1e-14  # of an integrand with a power such as η²⁴
_OCTAVES = 40  # of y, on the real axis
_FIRST_WINDOW, _LAST_WINDOW = 4, 8192
_BLOCK = 50_000  # points in one call


def modular_integral(function: Function) -> Estimate:
    r"""Return the integral of a function over the moduli of the torus.

    .. math:: \int_{|x| \le 1/2, \ |\tau| \ge 1} f(\tau, \bar\tau) \, \frac{dx \, dy}{y^2}

    x is integrated first, which matches the levels. If f grows exponentially, y runs from 1 to
    1 + i∞, so that a tachyon gives an imaginary part. See docs/lattices.md.

    Parameters
    ----------
    function : callable
        It takes arrays of τ and τ̄, and returns a number for each pair. These need not be conjugate:
        write y as (τ − τ̄)/2i, and |η|² as η(τ) η(−τ̄).

    Returns
    -------
    Estimate
        The integral. One that no contour makes finite is refused.

    Examples
    --------
    >>> def j(tau, tau_bar):
    ...     return strebel.Lattice.chiral("E8").theta(tau) ** 3 / strebel.dedekind_eta(tau) ** 24
    >>> print(f"{strebel.modular_integral(j).value / np.pi:.9f}")  # 744/3 − 8
    240.000000000
    """
    if not callable(function):
        raise ValueError(f"the integrand must be a function of τ and τ̄, not {function!r}")
    integrand = _Integrand(function)
    body, size = _body(integrand)
    tail = _on_real_axis(integrand, size)
    if not tail.error < 100 * _GOAL * (size + abs(tail.value)) and _grows(integrand, size):
        turned = _on_contour(integrand, size, needed=not tail.error < _CONVERGED * size)
        tail = turned if turned and turned.error < tail.error else tail
    if tail.error == np.inf:
        raise ValueError("the integral converges neither on the real axis nor on the contour")
    value, error = body.value + tail.value, body.error + tail.error
    doubts = []
    if not error < _CONVERGED * (size + abs(value)):
        doubts.append(
            "the quadrature has not converged: the integrand is rough, or a state is too light"
        )
    total = on_axes(np.array(value), error)
    found = make_estimate(
        total, total[None], bias=error, doubts=doubts, integral=function_name(function)
    )
    return replace(found, samples=integrand.points)


class _Rule(NamedTuple):
    nodes: NDArray
    weights: NDArray


def _gauss(size: int, *ends: complex) -> _Rule:
    """Return Gauss's rule on each piece of a broken line."""
    (nodes, weights), halves = leggauss(size), np.diff(ends)[:, None] / 2
    return _Rule(
        (np.c_[list(ends[:-1])] + halves * (nodes + 1)).ravel(), (halves * weights).ravel()
    )


def _periodic(size: int) -> _Rule:
    return _Rule((np.arange(size) + 0.5) / size - 0.5, np.full(size, 1 / size))


@dataclass
class _Integrand:
    function: Function
    points: int = 0

    def at(self, x: RealArray, y: NDArray) -> ComplexArray:
        tau, tau_bar = (np.ravel(x + sign * y) for sign in (1j, -1j))
        self.points += len(tau)
        with np.errstate(all="ignore"):
            values = complex_array("the integrand", self.function(tau, tau_bar))
            if values.shape not in ((), tau.shape):
                raise ValueError(
                    f"the integrand must return one number for each of the {len(tau)} moduli, "
                    f"but it returned the shape {values.shape}"
                )
            return (values + 0 * tau).reshape(np.broadcast(x, y).shape) / y**2

    def matched(self, across: _Rule, y: NDArray) -> tuple[ComplexArray, RealArray]:
        """Return the integral over x at each y, and that of the modulus."""
        parts = np.array_split(y, 1 + len(y) * len(across.nodes) // _BLOCK)
        rows = (self.at(across.nodes, part[:, None]) for part in parts)
        with np.errstate(all="ignore"):
            sums = np.hstack([[row @ across.weights, np.abs(row) @ across.weights] for row in rows])
        return sums[0], sums[1].real

    def over(self, across: _Rule, along: _Rule) -> Limit:
        values, sizes = self.matched(across, along.nodes)
        with np.errstate(all="ignore"):
            return Limit(along.weights @ values, _ROUNDING * np.abs(along.weights) @ sizes)


def _refined(rule: Callable[[int], Limit], size: float) -> Limit:
    """Take finer rules until two agree. The error is their difference, and the rounding."""
    coarse = rule(12)
    for nodes in 18, 28, 44, 72:
        fine = rule(nodes)
        if not (change := abs(fine.value - coarse.value)) > max(_GOAL * size, 4 * fine.error):
            break
        coarse = fine
    # Where the rules converge slowly, their last change is less than what is left.
    return Limit(fine.value, change * (10 if nodes == 72 else 1) + fine.error)


def _body(integrand: _Integrand) -> tuple[Limit, float]:
    """Return the part below y = 1, and the integral of the modulus there."""

    def rule(nodes: int) -> Limit:
        (x, dx), (v, dv) = _gauss(nodes, -0.5, 0, 0.5), _gauss(nodes // 2, 0, 1)
        heights = 1 - np.sqrt(1 - x * x)
        values = integrand.at(x, 1 - np.outer(v, heights)) * heights
        return Limit(dv @ values @ dx, _ROUNDING * dv @ np.abs(values) @ dx)

    if not np.isfinite(size := 20 * rule(12).error / _ROUNDING):  # the body is 1/20 of the domain
        raise ValueError("the integrand is not finite inside the fundamental domain")
    return _refined(rule, size), size


def _on_real_axis(integrand: _Integrand, size: float) -> Limit:
    """Add octaves of y, for as long as the modulus leaves digits."""
    sums, errors, best = [0j], 0.0, Limit(0, np.inf)
    for y in 2.0 ** np.arange(_OCTAVES):
        octave = _refined(partial(_octave, integrand, y), size)
        sums.append(sums[-1] + octave.value)
        if not np.isfinite(errors := errors + octave.error):
            return best
        if len(sums) > 4 and (best := limit_of(sums, errors)).error < 30 * errors + _GOAL * size:
            return best
    _require_convergence(sums)
    return best


def _octave(integrand: _Integrand, y: float, nodes: int) -> Limit:
    return integrand.over(_gauss(nodes, -0.5, 0, 0.5), _gauss(nodes, y, 2 * y))


def _grows(integrand: _Integrand, size: float) -> bool:
    """A function that is cut off in the cusp must not be continued past its step."""
    near, far = np.abs(integrand.at(np.array(0.13), np.array([50, 2.0**_OCTAVES])))
    return near != 0 and not far < size


def _on_contour(integrand: _Integrand, size: float, needed: bool) -> Limit | None:
    """On y = 1 + is nothing grows. A smooth window cuts s off, and is doubled."""
    paths = [1, 1.4], [1, 1.2 + 0.2j, 1.4]
    straight, bent = (
        integrand.over(_Rule(np.array([0.13]), np.ones(1)), _gauss(24, *path)) for path in paths
    )
    if not abs(straight.value - bent.value) <= 1e6 * (straight.error + bent.error):
        if not needed:
            return None
        raise ValueError(
            "the integrand does not converge on the real axis, and the contour needs it analytic "
            "in τ and τ̄ apart: write y as (τ − τ̄)/2i and |η|² as η(τ) η(−τ̄), with no abs or imag"
        )
    sums, best = [], Limit(0, np.inf)
    for found in _windowed(integrand, size):
        sums.append(found.value)
        if not np.isfinite(found.error):
            if not needed:
                return None
            raise ValueError("the integrand is not finite on the contour, where Re τ is large")
        if (
            len(sums) > 3
            and (best := limit_of(sums, found.error)).error < 30 * found.error + _GOAL * size
        ):
            return best
    _require_convergence(sums)
    return best


def _windowed(integrand: _Integrand, size: float) -> Iterator[Limit]:
    """The first window needs Gauss's rule. What each later one adds is smooth at both ends."""

    def window(y: NDArray, scale: float) -> NDArray:
        return erfc(6 * (y / (1j * scale) - 1)) / 2

    def head(across: int, nodes: int) -> Limit:
        y, dy = _gauss(nodes, *(1 + 1j * np.arange(2 * _FIRST_WINDOW + 2)))
        return integrand.over(_periodic(across), _Rule(y, dy * window(y, _FIRST_WINDOW)))

    for across in 8, 16, 32:
        coarse, fine = head(across, 12), head(2 * across, 12)
        if (aliased := abs(fine.value - coarse.value)) < _GOAL * size:
            break
    first = _refined(lambda nodes: head(across, nodes), size)
    step, scale, values, sizes = 1 / 8, 2 * _FIRST_WINDOW, np.zeros(0), np.zeros(0)
    while scale <= _LAST_WINDOW:
        y = 1 + 1j * step * np.arange(2 * scale / step)
        more = integrand.matched(_periodic(across), y[len(values) :])
        values, sizes = np.append(values, more[0]), np.append(sizes, more[1])
        weights = 1j * step * (window(y, scale) - window(y, _FIRST_WINDOW))
        change = abs(weights @ values - 2 * weights[::2] @ values[::2])
        if change > _GOAL * size and step > 1 / 64 and len(y) < 2**16:
            step, values, sizes = step / 2, values[:0], sizes[:0]
            continue
        rounding = _ROUNDING * np.abs(weights) @ sizes
        yield Limit(first.value + weights @ values, first.error + 2 * aliased + change + rounding)
        scale *= 2


def _require_convergence(sums: list[complex]) -> None:
    """Massless states give a power of y, which neither path cures unless it falls."""
    *_, earlier, last = np.abs(np.diff(sums)[1:] / np.diff(sums)[:-1])
    if last > 0.999 and abs(last / earlier - 1) < 0.02:
        raise ValueError(
            f"the integral diverges: massless states leave y^{np.log2(last) + 1:.2g} of the "
            "integrand in the cusp, and it must grow more slowly than y; subtract them"
        )
