"""The plumbing of a period matrix, and of a surface with the coordinates of its disks."""

from dataclasses import replace

import numpy as np

from strebel.graphs.channels import Channel
from strebel.support.arrays import ComplexArray, IntArray
from strebel.surfaces.plumbing.modes import period_matrices
from strebel.surfaces.plumbing.plumb import plumb
from strebel.surfaces.plumbing.plumbed_surface import Frame, PlumbedSurface
from strebel.surfaces.plumbing.search.curves import NO_FIT, fit_curve, largest_det_y, polished
from strebel.surfaces.plumbing.search.fitting import Fit, Target, modes_of
from strebel.surfaces.plumbing.search.placing import Integrals, wedge
from strebel.surfaces.spectral.periods import changed_basis
from strebel.surfaces.surface import Surface

_EPSILON = np.finfo(float).eps
_JACOBIAN = 1e-7  # the miss up to which an Ω that was typed counts as that of a curve


def plumbing_of_periods(omega: ComplexArray, channel: Channel | None) -> PlumbedSurface:
    reduced, rounding = _reduced(omega, 4 * _EPSILON)[::2]
    if rounding > 1e-3:
        raise ValueError("in this basis the rounding of Ω decides the surface; give a reduced Ω")
    linked = np.abs(reduced - np.rint(reduced.real)) > 30 * rounding
    if not np.linalg.matrix_power(linked, len(omega)).all():
        raise ValueError("Ω is a product of lower genera, to within its rounding, and of no curve")
    none = np.zeros((0, len(omega)), dtype=complex)
    fit = fit_curve(target := Target(reduced, none, none, rounding))
    if len(omega) > 3 and fit.miss > _JACOBIAN + 100 * rounding:
        raise ValueError(
            f"Ω is no Jacobian: the nearest curve that was found misses it by {fit.miss:.0e}"
        )
    fit = polished(_required(fit, target), target, channel)
    plumbed = _plumbed(fit, target)
    return replace(plumbed, error_estimate=max(plumbed.error_estimate, fit.uncertainty(target)))


def in_another_schottky_group(omega: ComplexArray) -> PlumbedSurface:
    """Exchange α and β on the handle where that lowers det Y least, for a test of modularity."""
    reduced, _, rounding = _reduced(omega, 4 * _EPSILON)
    genus, handle = len(omega), np.abs(reduced.diagonal()).argmin()
    change = np.eye(2 * genus, dtype=np.int64)
    change[[handle, genus + handle]] = change[genus + handle], -change[handle]
    none = np.zeros((0, genus), dtype=complex)
    target = Target(changed_basis(reduced, change)[0], none, none, rounding)
    plumbed = _plumbed(fit := polished(_required(fit_curve(target), target), target, None), target)
    cycles = _cycles_of(plumbed, fit.marked.basis, target.omega) @ change @ largest_det_y(omega)
    frame = Frame(np.zeros(0, complex), 0.0, plumbed.error_estimate, cycles=cycles)
    return replace(plumbed, frame=frame)


def plumbing_of_disks(surface: Surface, channel: Channel | None, punctures: int) -> PlumbedSurface:
    """The frame has λ and the error of the moduli, but no anomaly yet."""
    omega, normalise, error = _reduced(surface.period_matrix, surface.error_estimate)
    # The largest disks come first, since their one-forms have the most digits.
    order = np.argsort(-surface.perimeters, kind="stable")[:punctures]
    forms = np.reshape([surface.one_forms(0, face) for face in order.tolist()], (-1, len(omega)))
    abel = (surface.punctures[order] - surface.punctures[order[:1]]) @ normalise
    target = Target(omega, abel, forms @ normalise, error)
    wanted = channel and Channel(channel.necks, np.array(channel.legs, dtype=int)[order])
    fit = polished(_required(fit_curve(target), target), target, wanted)
    marked, plumbed = fit.marked, _plumbed(fit, target)
    on_legs = modes_of(marked, 1e-16).forms[0] @ marked.basis
    slopes = np.vecdot(on_legs, target.forms) / np.vecdot(on_legs, on_legs)
    error = fit.uncertainty(target) + plumbed.error_estimate
    if punctures == 1:
        # f ∧ f′ takes λ³. That fixes the sign of the cycles, and tests λ, since it was not fitted.
        series = surface.puncture_series() @ normalise
        on_disk, on_leg = (
            wedge(*series[:2]),
            Integrals(marked, 1e-16).wronskian(marked.channel.legs[0]),
        )
        on_leg *= slopes**3
        sign = 1 if np.vdot(on_disk, on_leg).real >= 0 else -1
        slopes *= sign
        error += np.linalg.norm(on_disk - sign * on_leg) / np.linalg.norm(series[:2]) ** 2
    if punctures > 1:
        legs = np.array(marked.channel.legs)[np.argsort(order)]
        plumbed = plumb(Channel(marked.channel.necks, legs), plumbed.q)
    cycles = _cycles_of(plumbed, marked.basis, omega) @ largest_det_y(surface.period_matrix)
    frame = Frame(np.log(slopes[np.argsort(order)]), 0.0, float(error), cycles=cycles)
    return replace(plumbed, frame=frame)


def _cycles_of(plumbed: PlumbedSurface, basis: IntArray, omega: ComplexArray) -> IntArray:
    """Return its cycles in terms of those of Ω, which is its own in that basis up to integers."""
    shifts = np.rint((basis.T @ plumbed.period_matrix @ basis - omega).real)
    dual = np.rint(np.linalg.inv(basis)).T
    return np.block([[basis, 0 * basis], [dual @ shifts, dual]]).astype(np.int64)


def _reduced(omega: ComplexArray, relative: float) -> tuple[ComplexArray, ComplexArray, float]:
    """Return Ω with the largest det Y, the matrix that takes one-forms there, and its error."""
    reduced, normalise = changed_basis(omega, largest_det_y(omega))
    return reduced, normalise, relative * np.abs(omega).max() * np.linalg.norm(normalise, 2) ** 2


def _required(fit: Fit, target: Target) -> Fit:
    if not fit.miss <= max(NO_FIT, 100 * target.error):
        raise ValueError(
            f"no plumbing of this surface was found; the best misses by {fit.miss:.0e}"
        )
    return fit


def _plumbed(fit: Fit, target: Target) -> PlumbedSurface:
    """Its error has the miss in Ω, as found with as many modes as converge."""
    marked = fit.marked
    if marked.log_q.real.min() < -700:
        raise ValueError("a neck of this surface is so long that its q underflows")
    plumbed = plumb(marked.channel, np.exp(marked.log_q))
    found = marked.basis.T @ period_matrices(plumbed.pairings, plumbed.genus) @ marked.basis
    misses = found - target.omega
    miss = np.abs(misses - np.rint(misses.real)).max()
    return replace(plumbed, error_estimate=max(plumbed.error_estimate, miss, fit.miss))
