"""The correlator of any theory, in the frame of its surface."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from strebel.fields.virasoro.truncation import Series, times_exponential, warn_if_loose
from strebel.montecarlo.replicates import Seed, checked_seed
from strebel.support.arrays import IntArray, on_axes, real_number
from strebel.support.errors import require_integer
from strebel.support.limits import MAX_BLOCK_LEVEL
from strebel.surfaces.plumbing.plumbed_surface import PlumbedSurface, checked_surface
from strebel.surfaces.plumbing.spin_structures import checked_bits, on_cycles
from strebel.surfaces.surface import Surface
from strebel.theories.ribbon_frame import on_disks
from strebel.theories.theory import (
    Accuracy,
    Scaled,
    Theory,
    central_charge,
    require_operators,
    weight_pairs,
)

_REAL = 1e-10  # the phase below which a value counts as real


@dataclass(frozen=True, eq=False, repr=False)
class Correlator:
    """What `correlator` returns: a number, or an array for a batch, with its error.

    It unpacks into `value` and `error`.

    Attributes
    ----------
    value, error : float, complex or ndarray
        The error is absolute, and covers truncation, rounding and the match of the moduli.
    log, relative_error : float, complex or ndarray
        The logarithm and its error, which hold where the value is past the range of doubles.

    Examples
    --------
    >>> found = strebel.correlator(strebel.FreeBoson() ** 26, strebel.flat_surface(tau=90j))
    >>> print(f"{found.log:.6f} {390 * np.pi - 13 * np.log(90):.6f}")
    1166.723609 1166.723609
    """

    _scaled: Scaled

    @property
    def value(self) -> Any:
        return self.series.value

    @property
    def error(self) -> Any:
        return self.series.error

    @property
    def log(self) -> Any:
        with np.errstate(divide="ignore"):
            logs = np.log(self._scaled.value + 0j) + self._scaled.logs
        phases = np.angle(np.exp(1j * logs.imag))
        return _plain(logs.real if (np.abs(phases) <= _REAL).all() else logs.real + 1j * phases)

    @property
    def relative_error(self) -> Any:
        value, error, _ = self._scaled
        with np.errstate(divide="ignore", invalid="ignore"):
            return _plain(np.where(error == 0, 0, error / np.abs(value)))

    @property
    def series(self) -> Series:
        value, error = times_exponential(
            "the correlator", Series(*self._scaled[:2]), self._scaled[2]
        )
        real = (np.abs(np.sin(np.imag(self.log))) <= _REAL).all()
        return Series(_plain(value.real if real else on_axes(value)), _plain(error))

    def __iter__(self) -> Iterator[Any]:
        return iter(self.series)

    def __repr__(self) -> str:
        if np.abs(np.nan_to_num(np.real(self.log), neginf=0)).max(initial=0) > 700:
            return f"Correlator(log={self.log!r}, relative_error={self.relative_error!r})"
        return f"Correlator(value={self.value!r}, error={self.error!r})"


def correlator(
    theory: Theory,
    surface: PlumbedSurface | Surface,
    *,
    bits: ArrayLike | None = None,
    tolerance: float | None = None,
    level: int | None = None,
    seed: Seed = 0,
) -> Correlator:
    r"""Return the correlator of a theory's operators, one at each puncture.

    The surface sets the frame: the disks of a `Surface`, the coordinate z of a `flat_surface`, or
    else that of the plumbing. See docs/theories.md.

    .. math:: Z_\text{frame} = Z_\text{plumbing} \; e^{cA} \prod_\text{punctures} \lambda^h
       \bar\lambda^{\bar h}

    Here λ is the derivative of the plumbing's coordinate by the frame's, and A is the anomaly.

    Parameters
    ----------
    theory : Theory
        Any product of theories.
    surface : Surface or PlumbedSurface
        A `Surface` of genus 6 at most, or a plumbed surface, or a batch of those.
    bits : pair of array_like, optional
        The spin structure of a theory with fermions, as in `riemann_theta`. It belongs to the
        surface's `period_matrix`, and on a flat torus to the τ that was given. With none, the
        result is :math:`2^{-g}` times the sum over all. See docs/fermions.md.
    tolerance : float, optional
        The levels of the blocks rise until the relative error is below this, or a step would take
        more than some seconds. A miss gets a warning. With none, the aim is 1e-9 up to three necks
        and 2e-4 past that, and the warning starts at 1e-3.
    level : int, optional
        A total level, at most 14, which is then always reached.
    seed : int
        For a continuous spectrum on more than three necks.

    Returns
    -------
    Correlator
        The value and its error.

    Examples
    --------
    >>> klein = strebel.solve(strebel.RibbonGraph.from_word("1 6 2 7 3 1 4 2 5 3 6 4 7 5"), [1] * 7)
    >>> print(f"{strebel.correlator(strebel.MinimalModel(3, 4), klein, tolerance=1e-6).value:.5f}")
    2.38322
    """
    theory, accuracy = checked_theory(theory), checked_accuracy(tolerance, level, seed)
    if hasattr(type(surface), "framed_plumbing"):  # a hyperbolic surface, from a later package
        surface = surface.framed_plumbing  # type: ignore[union-attr]
    if isinstance(surface, Surface):
        surface = _plumbed_for(theory, surface)
    shape, punctures = checked_surface(surface).log_q.shape[:-1], len(surface.graph.legs)
    require_operators(theory, punctures)
    if bits is not None:
        accuracy = accuracy._replace(bits=_bits_of_plumbing(theory, surface, bits))
    charge, weights = central_charge(theory), weight_pairs(theory, punctures)
    value, error, logs = theory.correlator(surface.flattened(), accuracy)
    if surface.frame:
        logs = logs + surface.frame.log_factor(
            charge, weights[:, 0], weights[:, 1], central_charge(theory, "c_bar")
        )
        sizes = 1 + abs(charge) + 2 * np.abs(weights).sum()
        error = error + surface.frame.error * sizes * np.abs(value)
    vanishes = np.isneginf(np.real(logs))
    parts = (np.where(vanishes, 0, array).reshape(shape) for array in (value, np.real(error), logs))
    found = Correlator(Scaled(*parts))
    advice = f"at level {level}" if level else "at the highest level that was affordable"
    warn_if_loose("the correlator", found.relative_error, advice, accuracy.tolerance)
    return found


def checked_theory(theory: Any) -> Theory:
    if not isinstance(theory, Theory):
        raise ValueError(
            f"the first argument must be a theory, such as Liouville(25), not {theory!r}"
        )
    return theory


def checked_accuracy(tolerance: float | None, level: int | None = None, seed: Seed = 0) -> Accuracy:
    if level is not None:
        level = require_integer("the level", level, 1, MAX_BLOCK_LEVEL)
    if tolerance is not None and not 0 < (tolerance := real_number("tolerance", tolerance)) < 1:
        raise ValueError(f"tolerance must lie between 0 and 1, not {tolerance!r}")
    return Accuracy(tolerance, level, checked_seed(seed))


def _bits_of_plumbing(theory: Theory, plumbed: PlumbedSurface, bits: ArrayLike) -> IntArray:
    if not any(factor.fermionic for factor in theory.factors):
        raise ValueError(f"{theory!r} has no fermions, and so takes no bits")
    if plumbed.genus and any(np.any(getattr(factor, "ramond", ())) for factor in theory.factors):
        raise ValueError(
            "beside R operators the bits depend on the side on which each cycle passes them; "
            "leave out the bits, to sum over the spin structures"
        )
    structure = checked_bits(bits, plumbed.genus)
    cycles = plumbed.frame.cycles if plumbed.frame else None
    return structure if cycles is None else on_cycles(structure, cycles)


def _plumbed_for(theory: Theory, surface: Surface) -> PlumbedSurface:
    """Punctures with no operator are left out, and cost no necks."""
    require_operators(theory, len(surface.graph.faces))
    return on_disks(surface, punctured=bool(len(weight_pairs(theory, 0))))


def _plain(array: NDArray) -> Any:
    return array if np.ndim(array) else array.item()
