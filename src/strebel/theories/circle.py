"""A free boson on a circle, with α′ = 1."""

import numpy as np
from numpy.typing import ArrayLike, NDArray

from strebel.support.arrays import as_vectors, real_array, real_number
from strebel.support.limits import MAX_MOMENTUM, MAX_RADIUS
from strebel.theories.batch import Batch
from strebel.theories.lattice import Lattice


class Circle(Lattice):
    r"""A boson on a circle, X ~ X + 2πR, with α′ = 1.

    .. math:: Z = |Z_\text{osc}|^2 R^{1-g} \sum_{p, w} \exp(-\pi \, pYp - \pi R^2 \, wYw
       + 2\pi i R \, wXp)

    Here Ω = X + iY, w is the winding, and p is the flow of the momenta plus n/R on the cycles.
    It is the `Lattice` with p = (n/R ± wR)/√2, times :math:`R^{1-g}`.

    Parameters
    ----------
    radius : float
        R, from 1/10 to 10.
    momenta : sequence of int
        The m of exp(imX/R) at each puncture, which has the weight m²/4R². They add up to zero.

    Examples
    --------
    >>> torus = strebel.flat_surface(tau=0.2 + 1j)
    >>> for radius in 2, 1 / 2:  # T-duality
    ...     print(f"{strebel.correlator(strebel.Circle(radius), torus).value:.9f}")
    3.380091625
    3.380091625
    """

    _is_real = True

    def __init__(self, radius: float, momenta: ArrayLike = ()) -> None:
        self.radius = checked_radii(real_number("the radius", radius)).item()
        self.momenta = m = np.atleast_1d(as_vectors(real_array("the momenta", momenta), momenta))
        if m.ndim != 1 or not ((m == np.rint(m)) & (np.abs(m) <= MAX_MOMENTUM)).all():
            raise ValueError(f"a circle's momenta must be integers m, for m/R, not {momenta!r}")
        if m.sum():
            raise ValueError(f"the momenta must add up to zero, and not to {m.sum():g}")
        left = np.array([[1 / self.radius], [self.radius]]) / np.sqrt(2)
        super().__init__(left, left * [[1], [-1]], np.outer(m, [1, 0]))

    def _log_oscillators(self, batch: Batch) -> NDArray:
        return batch.log_oscillators + (1 - batch.genus) * np.log(self.radius)

    def __repr__(self) -> str:
        momenta = f", {self.momenta.astype(int).tolist()}" * bool(len(self.momenta))
        return f"Circle({self.radius!r}{momenta})"


def checked_radii(radius: ArrayLike) -> NDArray:
    radii = as_vectors(real_array("the radius", radius), radius)
    if not radii.size or not ((radii >= 1 / MAX_RADIUS) & (radii <= MAX_RADIUS)).all():
        raise ValueError(
            f"the radius {radius!r} is not within the limits of 1/{MAX_RADIUS} and {MAX_RADIUS}"
        )
    return radii
