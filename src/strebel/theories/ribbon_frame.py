"""The plumbing of a ribbon graph's surface, and what carries a correlator to its disks.

    correlator on the disks = plumbed correlator × ∏_punctures λ^h λ̄^h̄ × exp(cA)

λ is d(2w)/dz at a puncture, and A is log Z of one boson on the disks, less that on the plumbing.
"""

from dataclasses import replace
from itertools import permutations
from typing import Any

import numpy as np

from strebel.fields.free.boson import log_partition_function
from strebel.graphs.channels import Channel, ChannelLike, read_channel
from strebel.special.siegel import checked_period_matrix
from strebel.support.arrays import ComplexArray
from strebel.support.errors import verdict, warn_inaccurate
from strebel.support.limits import MAX_FOUND_PUNCTURES, MAX_PLUMBED_GENUS
from strebel.surfaces.plumbing.flat_frame import flat_surface
from strebel.surfaces.plumbing.from_periods import named_plumbing
from strebel.surfaces.plumbing.plumbed_surface import Frame, PlumbedSurface
from strebel.surfaces.plumbing.search.finding import plumbing_of_disks, plumbing_of_periods
from strebel.surfaces.spectral.charged_surface import SpectralSurface
from strebel.surfaces.spectral.periods import sphere_logarithms
from strebel.surfaces.surface import Surface
from strebel.theories.batch import Batch
from strebel.theories.free_boson import FreeBoson, gaussian_parts

_LOOSEST = 1e-4


def find_plumbing(period_matrix: Any, channel: ChannelLike | None = None) -> PlumbedSurface:
    """Return a plumbing of a ribbon graph's surface, or of the curve with this period matrix.

    Parameters
    ----------
    period_matrix : Surface or array_like
        A `Surface` with at most 12 punctures, or Ω in any basis. The genus is at most 6. An Ω that
        is a product, or is no Jacobian, is refused.
    channel : Channel or str, optional
        The channel to use. By default it is the one with the narrowest necks that is found.

    Returns
    -------
    PlumbedSurface
        The same curve, in a basis of its own. From a `Surface` it has the punctures, and
        correlators on it come in the frame of the disks.

    Notes
    -----
    docs/plumbing.md has the method.

    Examples
    --------
    >>> strebel.find_plumbing([[1.1j, 0.01j], [0.01j, 2j]]).channel
    'dumbbell'
    >>> klein = strebel.solve(strebel.RibbonGraph.from_word("1 6 2 7 3 1 4 2 5 3 6 4 7 5"), [1] * 7)
    >>> abs(strebel.find_plumbing(klein.period_matrix).q).round(5)
    array([0.03295, 0.03295, 0.03295, 0.03295, 0.03295, 0.03295])
    """
    if isinstance(period_matrix, Surface):
        found = on_disks(period_matrix, channel, punctured=True)
        assert found.frame
        error, found = found.frame.error, replace(found, frame=found.frame._replace(cycles=None))
    else:
        omega = checked_period_matrix(period_matrix)
        if len(omega) == 2 and (channel is None or isinstance(channel, str)):
            return named_plumbing(omega, channel)
        if len(omega) == 1:
            return replace(flat_surface(tau=omega.item(), channel=channel), frame=None)
        found = plumbing_of_periods(omega, _checked_channel(channel, len(omega), 0))
        error = found.error_estimate
    if not error <= _LOOSEST:
        warn_inaccurate(f"the plumbing {verdict(error)}: the periods hardly fix some of its necks")
    return found


def on_disks(
    surface: Surface, channel: ChannelLike | None = None, *, punctured: bool
) -> PlumbedSurface:
    """If it is not `punctured`, the plumbing has only the legs that a sphere or a torus needs."""
    surface.require_solved()
    genus, faces = surface.genus, len(surface.graph.faces)
    if punctured and faces > MAX_FOUND_PUNCTURES:
        raise ValueError(f"{faces} punctures are past the limit of {MAX_FOUND_PUNCTURES}")
    wanted = _checked_channel(channel, genus, faces)
    if genus > 1:
        plumbed = plumbing_of_disks(surface, wanted, faces * punctured)
    elif not punctured:
        tau = surface.period_matrix.item() if genus else None
        plumbed = flat_surface([0] if genus else [0, 1, np.inf], tau)
    else:
        plumbed = _torus(surface, wanted) if genus else sphere_plumbing(surface, wanted)
    assert plumbed.frame
    logs, cycles = plumbed.frame.log_derivatives, plumbed.frame.cycles
    error = plumbed.frame.error + 10 * surface.error_estimate * np.abs(plumbed.log_q).max(initial=1)
    if punctured:  # the separations were not fitted, so their miss shows the digits that were lost
        rest = gaussian_parts(Batch.of(plumbed).y, genus)[1][0]
        separations = np.pi * (np.add.outer(rest.diagonal(), rest.diagonal()) - 2 * rest)
        misses = 2 * (separations - surface.log_separations) - np.add.outer(logs.real, logs.real)
        error += 3 * np.abs(np.triu(misses, 1)).max()
    frame = Frame(logs, 0.0, float(error), cycles=cycles)
    return with_anomaly(replace(plumbed, frame=frame), surface)


def with_anomaly(plumbed: PlumbedSurface, surface: Surface) -> PlumbedSurface:
    frame = plumbed.frame or Frame(np.zeros(0, complex), 0.0, plumbed.error_estimate)
    anomaly = np.nan
    if surface.graph.is_trivalent or len(surface.graph.faces) == 1:
        anomaly = log_partition_function(surface) - FreeBoson().log_value(Batch.of(plumbed)).item()
    return replace(plumbed, frame=frame._replace(log_anomaly=anomaly, log_phase=np.nan))


def _checked_channel(channel: ChannelLike | None, genus: int, punctures: int) -> Channel | None:
    if genus > MAX_PLUMBED_GENUS:
        raise ValueError(f"genus {genus} is past the limit of {MAX_PLUMBED_GENUS} for a plumbing")
    if channel is None:
        return None
    (wanted := read_channel(channel)).require_topology(genus, punctures)
    return wanted


def _torus(surface: Surface, channel: Channel | None) -> PlumbedSurface:
    places = surface.punctures[:, 0]
    flat = flat_surface(places, surface.period_matrix.item(), channel=channel)
    return _stretched(flat, [surface.one_forms(0, face).item() for face in range(len(places))])


def sphere_plumbing(surface: Surface, channel: Channel | None = None) -> PlumbedSurface:
    """dz/d(disk) is a form with two poles on the disk, over the same form in the plane."""
    assert isinstance(surface, SpectralSurface)
    places, on_disk = _spread_places(surface), 1j * surface.pole_forms_at_punctures()
    infinite, slopes = np.isinf(places), []
    spinors = np.column_stack([np.where(infinite, 1, places), ~infinite])
    brackets = np.outer(*spinors.T) - np.outer(*spinors.T).T
    for k in range(len(places)):
        pairs = permutations(np.delete(np.arange(len(places)), k), 2)
        a, b = max(pairs, key=lambda pair: abs(on_disk[k, pair[0]] - on_disk[k, pair[1]]))
        in_plane = brackets[a, b] / brackets[k, a] / brackets[k, b]
        slopes.append((on_disk[k, a] - on_disk[k, b]) / in_plane)
    return _stretched(flat_surface(places, channel=channel), slopes)


def _spread_places(surface: SpectralSurface) -> ComplexArray:
    """Punctures that cluster keep their digits only beside 0 and ∞, so put two of them there."""
    logs = sphere_logarithms(surface.nodes, surface.periods)

    def clearance(pair: tuple[int, int]) -> float:
        log_places = np.delete(logs[:, pair[0]] - logs[:, pair[1]], pair)
        gaps = np.subtract.outer(log_places, log_places)[np.triu_indices(len(log_places), 1)]
        return np.abs(np.expm1(-np.sign(gaps.real + 1e-300) * gaps)).min(initial=1)

    zero, pole = max(permutations(range(len(logs)), 2), key=clearance)
    log_places = logs[:, zero] - logs[:, pole]
    log_places -= np.delete(log_places, [zero, pole]).real.mean()
    log_places[[zero, pole]] = 0
    places = np.exp(log_places)
    places[[zero, pole]] = 0, np.inf
    return places


def _stretched(flat: PlumbedSurface, slopes: list[complex]) -> PlumbedSurface:
    assert flat.frame
    logs = flat.frame.log_derivatives + np.log(np.array(slopes, dtype=complex))
    return replace(flat, frame=flat.frame._replace(log_derivatives=logs))
