"""N = 1 Liouville theory."""

from collections.abc import Iterator, Sequence
from functools import cached_property, lru_cache
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from strebel.fields.virasoro.blocks import checked_charge
from strebel.fields.virasoro.coefficients import require_affordable
from strebel.fields.virasoro.contraction import Cost
from strebel.fields.virasoro.graded import Layout
from strebel.fields.virasoro.super_blocks import checked_sectors
from strebel.graphs.channels import Channel
from strebel.support.arrays import ComplexArray, IntArray, as_vectors, number_array
from strebel.support.errors import PoleError, require_integer
from strebel.support.limits import (
    MAX_INTEGRATED_MOMENTUM,
    MAX_LIOUVILLE_C,
    MAX_SUPER_LEVEL,
    MAX_SUPER_LIOUVILLE_GENUS,
    MAX_SUPER_LIOUVILLE_NECKS,
    MIN_SUPER_LIOUVILLE_C,
)
from strebel.surfaces.plumbing.few_modes import powers_above
from strebel.surfaces.plumbing.plumbed_surface import PlumbedSurface
from strebel.surfaces.plumbing.spin_structures import (
    all_bits,
    bit_rows,
    handle_flips,
    period_shifts,
    ramond_lines,
)
from strebel.theories.batch import Batch
from strebel.theories.dozz import checked_momenta
from strebel.theories.fermionic import FermionicTheory
from strebel.theories.neck_integral import Sum, neck_integral
from strebel.theories.paths import RealAxis
from strebel.theories.super_couplings import log_leg, super_coupling
from strebel.theories.super_integrand import SuperIntegrand
from strebel.theories.super_sector import Sector
from strebel.theories.theory import Accuracy, NeckRule, NeckTerms, Scaled

_NEAREST = 1e-3  # of a pole to the contour
_SAMPLED_LEVEL = 6


class SuperLiouville(FermionicTheory):
    r"""N = 1 Liouville theory, with c = 3/2 + 3Q².

    .. math:: h_\text{NS} = \frac{Q^2}{8} + \frac{P^2}{2}, \qquad
       h_\text{R} = \frac{c}{24} + \frac{P^2}{2}

    States are normalised to πδ(P − P′). See docs/fermions.md.

    Parameters
    ----------
    c : float or complex
        With a real part from 1.501 to 1e6.
    momenta : array_like
        P at each puncture. Imaginary parts must stay short of the first pole.
    sectors : sequence of str, optional
        "NS" or "R" for each operator, with an even number of R; by default all are NS.

    Notes
    -----
    A surface has genus 3 at most, and 7 necks.

    References
    ----------
    R. Poghossian, arXiv:hep-th/9607120. R. Rashkov and M. Stanishkov, arXiv:hep-th/9602148.

    Examples
    --------
    >>> theory = strebel.SuperLiouville(15, [0.3, 0.5, 0.2, 0.7], ["R", "R", "NS", "NS"])
    >>> plane = strebel.flat_surface([0, 0.3 + 0.1j, 1, np.inf])
    >>> print(f"{strebel.correlator(theory, plane, tolerance=1e-6).value:.4f}")
    8.4874
    """

    def __init__(
        self, c: complex, momenta: ArrayLike = (), sectors: Sequence[str] | None = None
    ) -> None:
        charge = checked_charge(c)
        if not (charge.real >= MIN_SUPER_LIOUVILLE_C and abs(charge) <= MAX_LIOUVILLE_C):
            raise ValueError(
                f"N = 1 Liouville theory needs c > 3/2, within the limits of "
                f"{MIN_SUPER_LIOUVILLE_C} and {MAX_LIOUVILLE_C:g}, not {c!r}"
            )
        given = np.atleast_1d(as_vectors(checked_momenta(momenta), momenta))
        if given.ndim != 1:
            raise ValueError(f"the momenta must be a list, but have the shape {given.shape}")
        if (largest := np.abs(given).max(initial=0)) > MAX_INTEGRATED_MOMENTUM:
            raise ValueError(
                f"the momentum {largest:g} is past the limit of {MAX_INTEGRATED_MOMENTUM}"
            )
        self.c, self.b = charge if charge.imag else charge.real, super_coupling(charge)
        self.momenta = number_array("", np.where(given.real < 0, -given, given))
        sectors = ["NS"] * len(given) if sectors is None else sectors
        self.ramond = checked_sectors(sectors, len(given), f"the {len(given)} operators")
        if self.ramond.sum() % 2:
            raise ValueError("the number of R operators must be even")
        if (np.abs(given.imag[self.ramond]) >= self.b.real / 2).any():
            raise ValueError(f"an R operator needs |Im P| < Re b/2 = {self.b.real / 2:.6g}")
        self.weights = number_array("", self.c / 24 - ~self.ramond / 16 + given**2 / 2)

    @cached_property
    def log_legs(self) -> complex:
        legs = zip(self.momenta[:, None], self.ramond.tolist(), strict=True)
        return sum(log_leg(self.b, *leg).item() + np.log(np.pi) / 2 for leg in legs)

    def sector(self, channel: Channel, a: IntArray) -> Sector:
        layout = Layout.of(channel, ramond_lines(channel, a, self.ramond))
        return Sector(self.c, self.momenta, layout)

    def require_space(self, genus: int, punctures: int) -> None:
        self._require_surface(genus, punctures)
        heights = np.sort(np.abs(self.momenta.imag))
        self._require_short_of_poles(heights[-3 if (genus, punctures) == (0, 3) else -2 :].sum())

    def _require_surface(self, genus: int, punctures: int) -> None:
        if len(self.momenta) != punctures:
            raise ValueError(
                f"N = 1 Liouville theory has no identity, so it needs {punctures} momenta, one for "
                f"each puncture, but got {len(self.momenta)}"
            )
        necks = 3 * genus - 3 + punctures
        if genus > MAX_SUPER_LIOUVILLE_GENUS or necks > MAX_SUPER_LIOUVILLE_NECKS:
            raise ValueError(
                f"genus {genus} with {necks} necks is past the limits of N = 1 Liouville theory, "
                f"genus {MAX_SUPER_LIOUVILLE_GENUS} and {MAX_SUPER_LIOUVILLE_NECKS} necks"
            )

    def _require_short_of_poles(self, height: float) -> None:
        if height > (pole := (self.b + 1 / self.b).real / 2) - _NEAREST:
            raise PoleError(
                f"Σ|Im P| of operators that meet is {height:.6g}, which is not short of the first "
                f"pole, at Re Q/2 = {pole:.6g}, by {_NEAREST}"
            )

    def require_sampling(self, *, contour: bool) -> None:
        if contour:
            raise ValueError("N = 1 Liouville theory is not sampled on Witten's contour")

    def spin_correlators(
        self, plumbed: PlumbedSurface, accuracy: Accuracy, bits: IntArray
    ) -> Scaled:
        channel, necks = plumbed.graph, len(plumbed.graph.necks)
        self._require_surface(channel.genus, len(channel.legs))
        heights = np.append(np.zeros(necks), np.abs(self.momenta.imag))[channel.lines]
        self._require_short_of_poles(heights.reshape(-1, 3).sum(axis=1).max())
        tolerance = accuracy.tolerance or (1e-9 if necks < 2 else 1e-6 if necks < 4 else 5e-4)
        aim = tolerance, accuracy.level, accuracy.seed
        theory = self.c, tuple(self.momenta.tolist()), tuple(self.ramond.tolist())
        found = np.zeros((3, len(bits), len(plumbed.q)), dtype=complex)
        for row, (structure, places) in enumerate(zip(bits, _places(plumbed, bits), strict=True)):
            grounds = self.sector(channel, structure[0]).grounds[:necks]
            for column, (log_q, place) in enumerate(zip(plumbed.log_q, places, strict=True)):
                value, error, unit = _integral(
                    theory, channel, tuple(structure[0]), tuple(log_q), aim
                )
                found[:, row, column] = value[place], error[place], unit
            found[2, row] += self.log_legs - plumbed.t @ grounds
        real = not (np.iscomplexobj(self.weights) or np.imag(self.c))
        return Scaled(found[0].real if real else found[0], found[1].real, found[2])

    def random_numbers(self, necks: int) -> int:
        return necks

    def log_spin_values(self, batch: Batch) -> NDArray:
        self.require_sampling(contour=batch.on_contour)
        channel, bits, t = batch.channel, all_bits(batch.genus), batch.t.T
        places = np.reshape(list(_places(batch.left, bits)), (2**batch.genus, -1, len(batch)))
        levels = (
            powers_above(batch.log_q, batch.tolerance, _SAMPLED_LEVEL).max(axis=1, initial=0) + 1
        )
        widths, logs = (np.maximum(t, 0) + 0.5) ** -0.5, []
        for a, its_places in zip(bit_rows(batch.genus), places, strict=True):
            sector = self.sector(channel, a)
            draws = [sector.path(neck, 1, 1).drawn(u) for neck, u in enumerate(batch.uniforms.T)]
            momenta, slopes = widths * np.reshape(draws, (len(t), 2, len(batch))).swapaxes(0, 1)
            sums = np.zeros(its_places.shape, dtype=complex)
            for level in np.unique(levels).tolist():
                rows = levels == level
                arguments = momenta[:, rows], batch.log_q[rows].T, np.ones(len(t)), -1, level
                sums[:, rows] = sector.products(*arguments)[0]
            weights = sector.grounds[: len(t), None] + momenta**2
            primaries = sector.log_couplings(momenta)[0] + (np.log(slopes) - t * weights).sum(
                axis=0
            )
            with np.errstate(divide="ignore"):
                logs.append(np.log(np.take_along_axis(sums, its_places, axis=0)) + primaries)
        return np.vstack(logs) + self.log_legs

    def neck_terms(self, channel: Channel, rule: NeckRule) -> NeckTerms:
        """In the sum over the spin structures, the two parities of a neck do not interfere."""
        level, parts = max(rule.level // (1 + channel.genus), 1), []  # a torus has a small q
        for a in bit_rows(channel.genus):
            sector = self.sector(channel, a)
            momenta, steps = neck_nodes(sector, rule)
            for couplings, terms in sector.series(momenta[None], level):
                h = sector.grounds[0] + terms.levels[0, 0]
                logs = (
                    couplings + np.log(steps + 0j) + self.log_legs - terms.levels[0, 0] * np.log(16)
                )
                parts.append(continuous_terms(h, momenta, logs, terms.coefficients[:level]))
        return NeckTerms.joined(parts)

    def __repr__(self) -> str:
        momenta = f", {self.momenta.tolist()}" * bool(len(self.momenta))
        sectors = f", {np.where(self.ramond, 'R', 'NS').tolist()}" * bool(self.ramond.any())
        return f"SuperLiouville({self.c!r}{momenta}{sectors})"


def neck_nodes(sector: Sector, rule: NeckRule) -> tuple[NDArray, NDArray]:
    """Return the nodes in p on a surface with one neck, and their weights."""
    path: RealAxis = sector.path(0, rule.shortest, rule.longest)
    reach = (3 + np.abs(sector.external.real).sum() + 0.3 / sector.b.real) * rule.spacing**-0.25
    reach = min(reach, 9 / np.sqrt(max(rule.shortest, 1)))
    return (path.bent() if rule.bend else path).rule(rule.spacing, reach)


def continuous_terms(h: complex, p: NDArray, logs: NDArray, series: NDArray) -> NeckTerms:
    """`logs` is by (block, node), and `series` by (power, block, node), the same on both sides."""
    excess, series = np.tile(p**2 + 0j, len(logs)), series.reshape(len(series), -1)
    spin, continuous = np.zeros(len(excess), dtype=int), np.ones(len(excess), dtype=bool)
    return NeckTerms(h + 0 * excess, spin, excess, continuous, logs.ravel(), series, series)


def _places(plumbed: PlumbedSurface, bits: IntArray) -> Iterator[IntArray]:
    """Yield for each spin structure the place of its signs among all, on each surface."""
    shifts, digits = period_shifts(plumbed), 2 ** np.arange(plumbed.genus)[::-1]
    for structure in bits:
        yield handle_flips(plumbed.graph, structure, shifts) @ digits


@lru_cache(maxsize=256)
def _integral(theory: Any, channel: Channel, a: tuple, log_q: tuple, aim: tuple) -> Sum:
    """It has all the spin structures with this a, and a user asks for one after another."""
    (c, momenta, ramond), accuracy = theory, Accuracy(*aim)
    layout = Layout.of(channel, ramond_lines(channel, np.array(a, dtype=int), ramond))
    logs: ComplexArray = np.array(log_q, dtype=complex)
    integrand = SuperIntegrand(Sector(c, np.array(momenta), layout), logs)
    if not channel.necks:
        value = integrand.gains(none := np.zeros((0, 1)), -1, 0)[0][:, 0]
        return Sum(value, integrand.rounding * np.abs(value), integrand.log_primaries(none).item())
    if level := accuracy.level:
        require_integer("the level", level, 1, MAX_SUPER_LEVEL)
        require_affordable(Cost(integrand.cost(level, 200), 0, 0), level)
    return neck_integral(integrand, accuracy)
