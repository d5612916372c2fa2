"""One free boson on plumbed surfaces, with α′ = 1, so that a momentum k has the weight k²/4."""

from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from strebel.support.arrays import as_vectors, number_array, real_array
from strebel.support.limits import MAX_RADIUS
from strebel.surfaces.plumbing.plumbed_surface import PlumbedSurface, checked_surface


def log_free_boson(
    plumbed: PlumbedSurface, momenta: ArrayLike | None = None, *, radius: ArrayLike | None = None
) -> Any:
    """Return log Z_X = 2 log|Z_osc| − ½ log det Y − π Y_rest, for one surface or a batch.

    `momenta` has that of exp(ikX) at each puncture, and they add up to zero. They may be complex,
    as for a timelike boson. With a row of D components for each puncture, the result is that of D
    bosons. On a circle, Z_X = |Z_osc|² R^(1−g) Σ over momenta and windings, with no momentum at the
    punctures; several radii give a last axis.
    """
    channel, genus = checked_surface(plumbed).graph, plumbed.genus
    k = _checked_momenta(momenta, len(channel.legs))
    logs: Any = 2 * np.log(np.abs(plumbed.oscillator_partition_function))
    if radius is None:
        log_det, rest = gaussian_parts(-plumbed.pairings.real / (2 * np.pi), genus)
        logs = k.shape[1] * (logs - log_det / 2) - np.pi * (rest * (k @ k.T)).sum(axis=(-2, -1))
    elif k.any():
        raise ValueError("on a circle the punctures must carry no momentum")
    else:
        logs = (logs.T + log_circle_sums(plumbed.period_matrix, checked_radii(radius)).T).T
    if plumbed.frame:
        weights = (k * k).sum(axis=1) / 4
        logs = logs + np.real_if_close(plumbed.frame.log_factor(k.shape[1], weights, weights))
    return logs[()]


def gaussian_parts(y: NDArray, genus: int) -> tuple[NDArray, NDArray]:
    """Integrate out the loop momenta, one at a time: return log det Y, and Y_rest as a matrix.

    Where Y is complex, each pivot stays in the right half-plane, so the logarithm is continuous.
    """
    log_det = np.zeros(y.shape[:-2], dtype=y.dtype)
    for _ in range(genus):
        log_det += np.log(y[..., 0, 0])
        y = y[..., 1:, 1:] - y[..., 1:, :1] * y[..., :1, 1:] / y[..., :1, :1]
    return log_det, y


def log_circle_sums(omega: NDArray, radii: NDArray, tolerance: float = 1e-15) -> NDArray:
    """Return log[R^(1−g) Σ exp(−π nYn/R² − πR² wYw + 2πi nXw)], of the shape batch + radii."""
    from strebel.special.circle_sums import circle_sums  # Numba is slow to import

    *shape, genus, _ = omega.shape
    flat = np.ascontiguousarray(omega).reshape(np.prod(shape, dtype=int), genus, genus)
    logs = np.log(circle_sums(flat, radii.ravel(), -np.log(tolerance))) + (1 - genus) * np.log(
        radii.ravel()
    )
    return logs.reshape(*shape, *radii.shape)


def checked_radii(radius: ArrayLike) -> NDArray:
    radii = as_vectors(real_array("the radius", radius), radius)
    if not radii.size or not ((radii >= 1 / MAX_RADIUS) & (radii <= MAX_RADIUS)).all():
        raise ValueError(
            f"the radius {radius!r} is not within the limits of 1/{MAX_RADIUS} and {MAX_RADIUS}"
        )
    return radii


def _checked_momenta(momenta: ArrayLike | None, count: int) -> NDArray:
    k = np.zeros(count) if momenta is None else number_array("the momenta", momenta)
    if k.shape[:1] != (count,) or k.ndim > 2:
        raise ValueError(f"{count} punctures need as many momenta, but got the shape {k.shape}")
    k = k[:, None] if k.ndim == 1 else k
    if not (np.abs(k.sum(axis=0)) <= 1e-9 * np.abs(k).sum()).all():
        raise ValueError(f"the momenta must add up to zero, and not to {k.sum(axis=0).squeeze()}")
    return k
