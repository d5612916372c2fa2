"""A CFT that is given by its spectrum and its couplings."""

import numpy as np
from numpy.typing import ArrayLike, NDArray

from strebel.fields.virasoro.truncation import Series
from strebel.graphs.channels import Channel
from strebel.surfaces.plumbing.plumbed_surface import PlumbedSurface
from strebel.surfaces.surface import Surface
from strebel.theories.batch import Batch
from strebel.theories.correlators import correlator
from strebel.theories.spectrum import (
    Coefficients,
    checked_data,
    checked_operators,
    identity_of,
    with_unit_necks,
)
from strebel.theories.spectrum_sum import SpectrumSum
from strebel.theories.theory import Accuracy, NeckRule, NeckTerms, Scaled, Theory, without_spin


class CFT(Theory):
    r"""A theory with a finite list of Virasoro primaries.

    .. math:: Z = \sum \prod_\text{spheres} C \prod_\text{necks} (4q)^h (4\bar q)^{\bar h}
       (-1)^{h - \bar h} \, F \bar F

    The sum is over a primary on each neck, and F is `virasoro_block`.

    Parameters
    ----------
    c : float
        The central charge.
    spectrum : array_like
        At most 200 primaries, each as (h, h̄), or as h for a scalar.
    coefficients : array_like or callable
        :math:`C_{ijk}`, as an array or a function of three positions in the spectrum. The couplings
        to the identity are the two-point functions.
    operators : sequence of int
        The position in the spectrum of the operator at each puncture. By default it is the
        identity.

    Methods
    -------
    dressed()
        This times the Liouville theory that makes c = 26 and puts each operator on shell.

    Notes
    -----
    The error of a correlator knows nothing of primaries left out. See docs/theories.md.

    Examples
    --------
    >>> known = {(0, 0, 0): 1, (0, 1, 1): 1, (0, 2, 2): 1, (1, 1, 2): 0.5}
    >>> data = 0.5, [0, 1 / 16, 0.5], lambda *ijk: known.get(tuple(sorted(ijk)), 0)
    >>> found = strebel.correlator(strebel.CFT(*data, [1, 1, 2]), strebel.flat_surface([0, 1, 2]))
    >>> print(f"{found.value:.9f} {0.5 / 2:.9f}")  # ⟨σσε⟩ of the Ising model
    0.250000000 0.250000000
    """

    reads_labels = True

    def __init__(
        self, c: float, spectrum: ArrayLike, coefficients: Coefficients, operators: ArrayLike = ()
    ) -> None:
        data = checked_data(c, spectrum, coefficients)
        self._places = checked_operators(operators, len(data.weights))
        self.c, self.weights = data.c, without_spin(data.weights[self._places])
        self.spectrum = without_spin(data.weights)
        self.coefficients = np.real_if_close(data.couplings)
        self._with_unit_necks = with_unit_necks(data, self._places)
        self._sums: dict[tuple, SpectrumSum] = {}

    def require_space(self, genus: int, punctures: int) -> None:
        self._operators(punctures)

    def log_value(self, batch: Batch) -> NDArray:
        on_legs = self._operators(len(batch.channel.legs))[batch.labels]
        orders, which = np.unique(on_legs, axis=0, return_inverse=True)
        logs = np.empty(len(batch), dtype=complex)
        for number, order in enumerate(orders.tolist()):
            rows = np.flatnonzero(which == number)
            logs[rows] = self._sum(batch.channel, tuple(order)).log_value(batch.take(rows))
        return logs

    def correlator(self, plumbed: PlumbedSurface, accuracy: Accuracy) -> Scaled:
        operators = self._operators(len(plumbed.graph.legs))
        return self._sum(plumbed.graph, tuple(operators.tolist())).correlator(plumbed, accuracy)

    def neck_terms(self, channel: Channel, rule: NeckRule) -> NeckTerms:
        operators = self._operators(len(channel.legs))
        return self._sum(channel, tuple(operators.tolist())).neck_terms(rule.level)

    def _operators(self, punctures: int) -> NDArray:
        data, places = self._with_unit_necks
        if len(places) or not punctures:
            return places
        if (identity := identity_of(data)) is None:
            raise ValueError(
                f"the spectrum has no identity, so {punctures} punctures need as many operators"
            )
        return np.full(punctures, identity)

    def _sum(self, channel: Channel, operators: tuple[int, ...]) -> SpectrumSum:
        if (name := (channel, operators)) not in self._sums:
            data = self._with_unit_necks[0]
            self._sums[name] = SpectrumSum(channel, data, np.array(operators, dtype=np.int64))
        return self._sums[name]

    def __repr__(self) -> str:
        arguments = self.c, self.spectrum.tolist(), self._places.tolist()
        return "CFT({!r}, {}, ..., {})".format(*arguments)


def cft_partition_function(
    plumbed: PlumbedSurface | Surface,
    c: float,
    spectrum: ArrayLike,
    coefficients: Coefficients,
    level: int | None = None,
    *,
    external: ArrayLike = (),
) -> Series:
    """Return `correlator(CFT(c, spectrum, coefficients, external), plumbed, level=level)`.

    Parameters
    ----------
    plumbed : PlumbedSurface or Surface
        One surface, or a batch of plumbed ones.
    c, spectrum, coefficients
        As in `CFT`, which has the formula.
    level : int, optional
        The total level, at most 14. By default it is 8, but on a `Surface` each neck gets its own.
    external : sequence of int
        The position in the spectrum of the operator at each puncture.

    Returns
    -------
    Series
        The correlator in the frame of the surface, and its error.

    Examples
    --------
    >>> ising = strebel.MinimalModel(3, 4)
    >>> data = ising.c, ising.spectrum, ising.coefficients
    >>> print(f"{strebel.cft_partition_function(strebel.flat_surface(tau=1j), *data).value:.6f}")
    1.896314
    """
    if level is None and not isinstance(plumbed, Surface):
        level = 8
    return correlator(CFT(c, spectrum, coefficients, external), plumbed, level=level).series
