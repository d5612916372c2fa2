"""Noncompact free bosons, with α′ = 1, so that a momentum k has the weight k²/4."""

from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from strebel.support.arrays import number_array
from strebel.support.limits import MAX_MOMENTUM
from strebel.surfaces.plumbing.plumbed_surface import PlumbedSurface, checked_surface
from strebel.theories.batch import Batch
from strebel.theories.circle import Circle, checked_radii
from strebel.theories.theory import Theory


class FreeBoson(Theory):
    r"""Noncompact bosons with α′ = 1, and exp(ikX) at each puncture.

    .. math:: Z = |Z_\text{osc}|^2 (\det Y)^{-1/2} \exp(-\pi Y_\text{rest})

    :math:`Y_\text{rest}` is the energy of the flow of the momenta, less what the loop momenta
    relax.

    Parameters
    ----------
    momenta : array_like, optional
        The k at each puncture, which has the weight k²/4. They add up to zero, and may be complex,
        as for a timelike boson. With a row of D components for each puncture, it is D bosons.

    Examples
    --------
    >>> (strebel.FreeBoson([[1, 1], [-1, -1]]) * strebel.FreeBoson() ** 24).c
    26.0
    >>> found = strebel.correlator(strebel.FreeBoson([1, 1, -2]), strebel.flat_surface([0, 3, 4]))
    >>> print(f"{found.value:.12g}")  # the product of |z − w| to the powers k k′ is 3/4²
    0.1875
    """

    reads_labels = True

    def __init__(self, momenta: ArrayLike | None = None) -> None:
        k = np.zeros(0) if momenta is None else number_array("the momenta", momenta)
        if k.ndim not in (1, 2):
            raise ValueError(
                f"each puncture needs a momentum or a row, but got the shape {k.shape}"
            )
        self.momenta = k = k[:, None] if k.ndim == 1 else k
        if not (np.abs(k) <= MAX_MOMENTUM).all():
            raise ValueError(
                f"the momenta must be finite, and within the limit of {MAX_MOMENTUM:g}"
            )
        if not (np.abs(k.sum(axis=0)) <= 1e-9 * np.abs(k).sum()).all():
            raise ValueError(
                f"the momenta must add up to zero, and not to {k.sum(axis=0).squeeze()}"
            )
        self.c, self.weights = k.shape[1], number_array("", (k * k).sum(axis=1) / 4)

    def log_value(self, batch: Batch) -> NDArray:
        log_det, rest = gaussian_parts(batch.y, batch.genus)
        logs = self.c * (batch.log_oscillators - log_det / 2)
        if not len(self.momenta):
            return logs
        products = number_array("", self.momenta @ self.momenta.T)
        on_legs = products[batch.labels[:, :, None], batch.labels[:, None]]
        return logs - np.pi * np.einsum("nij,nij->n", rest, on_legs)

    def __repr__(self) -> str:
        shown = self.momenta[:, 0] if self.c == 1 else self.momenta
        return f"FreeBoson({shown.tolist() or ''})"


def gaussian_parts(y: NDArray, genus: int) -> tuple[NDArray, NDArray]:
    """Integrate out the loop momenta, one at a time: return log det Y, and Y_rest as a matrix.

    Where Y is complex, each pivot stays in the right half-plane, so the logarithm is continuous.
    """
    log_det = np.zeros(y.shape[:-2], dtype=y.dtype)
    for _ in range(genus):
        log_det += np.log(y[..., 0, 0])
        y = y[..., 1:, 1:] - y[..., 1:, :1] * y[..., :1, 1:] / y[..., :1, :1]
    return log_det, y


def log_free_boson(
    plumbed: PlumbedSurface, momenta: ArrayLike | None = None, *, radius: ArrayLike | None = None
) -> Any:
    """Return log Z of `FreeBoson(momenta)`, or of `Circle(radius)`, which have the formulas.

    Parameters
    ----------
    plumbed : PlumbedSurface
        One surface or a batch.
    momenta : array_like, optional
        As in `FreeBoson`.
    radius : array_like, optional
        Of a circle, on which the punctures carry no momentum here. Several give a last axis.

    Returns
    -------
    float, complex or ndarray
        log Z in the frame of the surface.

    Examples
    --------
    >>> print(f"{strebel.log_free_boson(strebel.plumb('theta', [0.01] * 3), radius=1):.7f}")
    0.4639535
    """
    shape, count = checked_surface(plumbed).log_q.shape[:-1], len(plumbed.graph.legs)
    boson, batch = FreeBoson(np.zeros(count) if momenta is None else momenta), Batch.of(plumbed)
    if len(boson.momenta) != count:
        raise ValueError(f"{count} punctures need as many momenta, but got {len(boson.momenta)}")
    if radius is None:
        logs = boson.log_value(batch).reshape(shape)
    elif boson.momenta.any():
        raise ValueError("on a circle the punctures must carry no momentum; use strebel.Circle")
    else:
        radii = checked_radii(radius)
        circles = [Circle(r).log_value(batch).real for r in radii.ravel()]
        logs = np.stack(circles, axis=-1).reshape(shape + radii.shape)
    if plumbed.frame:
        logs = logs + np.real_if_close(plumbed.frame.log_factor(boson.c, *[boson.weights] * 2))
    return logs[()]
