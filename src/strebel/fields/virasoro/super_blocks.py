"""The blocks of the N = 1 algebra, as users ask for them."""

from collections.abc import Sequence
from math import prod
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike, NDArray

from strebel.fields.virasoro.blocks import (
    LIGHT,
    checked_charge,
    common_shape,
    weight_rows,
)
from strebel.fields.virasoro.coefficients import affordable, require_affordable
from strebel.fields.virasoro.contraction import Cost
from strebel.fields.virasoro.graded import (
    GradedNetwork,
    Layout,
    Parities,
    allowed_parities,
    graded_cost,
)
from strebel.fields.virasoro.super_kac import poles_past, require_no_pole
from strebel.fields.virasoro.truncation import Series, plain_series, tail_error, warn_if_loose
from strebel.graphs.channels import Channel, ChannelLike, read_channel
from strebel.support.arrays import BoolArray, ComplexArray, IntArray, RealArray, real_array
from strebel.support.errors import require_integer
from strebel.support.limits import MAX_SUPER_LEVEL, MAX_SUPER_NECKS
from strebel.surfaces.plumbing.plumb import checked_q
from strebel.surfaces.plumbing.spin_structures import checked_bits, handle_flips, ramond_lines

_EPSILON = np.finfo(float).eps
_ENTRIES = 4_000_000  # of tensors, held at a time


class _Block(NamedTuple):
    """All that names a block, but for its weights and its q."""

    layout: Layout
    c: complex
    labels: IntArray
    signs: IntArray
    parities: list[Parities]

    def cost(self, level: int) -> Cost:
        return graded_cost(self.layout, level, max(len(self.parities), 1))

    def series(
        self, modules: NDArray, level: int, nudge: float = 0.0
    ) -> tuple[RealArray, ComplexArray, RealArray]:
        """Return the levels of each term, and by set its coefficient and the size of its parts."""
        labels = self.labels[None] * self.layout.ramond_spheres
        network = GradedNetwork(self.layout, self.c, modules, labels, level, nudge=nudge)
        levels, coefficients = [], []
        for parities in self.parities:
            terms = network.terms(parities)
            phase = terms.phase * np.prod(self.signs**parities.necks)
            levels.append(terms.levels)
            coefficients.append(phase * terms.coefficients[:, 0])
        # Both parities of an R neck have the same powers of q, and may cancel.
        distinct, which = np.unique(np.vstack(levels), axis=0, return_inverse=True)
        sums = np.zeros((len(distinct), modules.shape[1]), dtype=complex)
        np.add.at(sums, which, every := np.vstack(coefficients))
        np.add.at(sizes := np.zeros(sums.shape), which, np.abs(every))
        return distinct, sums, sizes


def super_block(
    channel: ChannelLike,
    c: complex,
    weights: ArrayLike,
    q: ArrayLike,
    level: int = 6,
    *,
    external: ArrayLike = (),
    sectors: Sequence[str] | None = None,
    labels: ArrayLike | None = None,
    signs: ArrayLike | None = None,
    bits: ArrayLike | None = None,
    marks: ArrayLike = (),
    odd: ArrayLike = (),
) -> Series:
    r"""Return the N = 1 superconformal block of any channel, in the frame of the plumbing.

    .. math:: F = \sum_\text{states} \pm \prod_\text{necks} q^{n} \, (B_n)^{-1}
       \prod_\text{spheres} \rho

    B is the two-point form at level n, and ρ a three-point function. The sign is that of the
    exchanges of odd states, and √q is the principal root. See docs/fermions.md.

    Parameters
    ----------
    channel, c, weights, q, external
        As in `virasoro_block`. An R weight is h = c/24 + β², with the principal root β.
    level : int
        The highest total level, at most 12.
    sectors : sequence of str, optional
        "NS" or "R" for each neck, and then for each open leg. A sphere has no R leg, or two. By
        default the open legs are NS, and the necks follow the `bits`, or are NS.
    labels : array_like, optional
        0 or 1 for each sphere; by default 0. Three NS legs have the label of their parity.
    signs : array_like, optional
        1 or −1 for the odd states of each neck; by default 1.
    bits : pair of array_like, optional
        In place of the signs: the spin structure, in the basis of `plumb(channel, q)`.
    marks : array_like
        The R necks that carry the odd map which exchanges the two ground states.
    odd : array_like
        The punctures that have G₋½ on their NS primary, or are in their odd R ground state.

    Returns
    -------
    Series
        F and its error. F is 0 if no parities fit the labels, the marks and the odd punctures.

    Examples
    --------
    >>> four = strebel.Channel(necks=[(0, 3)], legs=[1, 2, 4, 5])
    >>> block = strebel.super_block(four, 15, [2], [1e-8], external=[1, 1, 1, 1], labels=[1, 1])
    >>> print(f"{abs(block.value):.6g}")  # G₋½ on the neck gives √(4q)/2h
    5e-05
    """
    graph, charge = read_channel(channel), checked_charge(c)
    if len(graph.necks) > MAX_SUPER_NECKS:
        raise ValueError(f"{len(graph.necks)} necks are past the limit of {MAX_SUPER_NECKS}")
    inner = weight_rows("weights", weights, len(graph.necks), "neck")
    outer = weight_rows("external weights", external, len(graph.legs), "open leg")
    level, q = require_integer("the level", level, 1, MAX_SUPER_LEVEL), checked_q(graph, q)
    if not (np.abs(q) < 1).all():
        raise ValueError("each |q| must be below 1")
    ramond, on_necks = _spin_structure(graph, sectors, signs, bits)
    layout, on_spheres = Layout.of(graph, ramond), _row("labels", labels, graph.spheres, (0, 1))
    marked = _places("marks", marks, np.flatnonzero(ramond[: len(graph.necks)]), "the R necks")
    in_odd_state = _places("odd", odd, np.arange(len(graph.legs)), "the punctures")
    parities = [
        choice
        for choice in allowed_parities(layout, marked, in_odd_state)
        if (choice.spheres == on_spheres)[~layout.ramond_spheres].all()
    ]
    block = _Block(layout, charge, on_spheres, on_necks, parities)
    arrays = {"weights": inner, "external weights": outer, "q": q}
    shape = common_shape({name: array.shape[:-1] for name, array in arrays.items()})
    inner, outer, q = (
        np.broadcast_to(array, (*shape, array.shape[-1])).reshape(prod(shape), array.shape[-1])
        for array in arrays.values()
    )
    value, error, size = _paired(block, np.hstack([inner, outer]), q, level)
    # Many blocks vanish by a symmetry, and then the rounding of their terms is no fault.
    warn_if_loose("the block", error / (np.abs(value) + 1e-9 * size + 1e-300), f"at level {level}")
    unit = 2 ** (-np.count_nonzero(~ramond[len(graph.necks) :][in_odd_state]) / 2)  # G₋½ of 2w
    return plain_series(unit * value.reshape(shape), unit * error.reshape(shape))


def checked_sectors(sectors: Any, count: int, places: str) -> BoolArray:
    """Return which are Ramond's."""
    names = sectors.replace(",", " ").split() if isinstance(sectors, str) else np.ravel(sectors)
    names = [str(name).strip().upper() for name in names]
    if len(names) != count or not set(names) <= {"NS", "R"}:
        raise ValueError(f'sectors must be "NS" or "R" for each of {places}, not {sectors!r}')
    return np.array([name == "R" for name in names], dtype=bool)


def _spin_structure(
    channel: Channel, sectors: Any, signs: Any, bits: Any
) -> tuple[BoolArray, IntArray]:
    """Return which lines are R, and the sign of each neck."""
    necks, punctures = len(channel.necks), len(channel.legs)
    on_necks, ramond = _row("signs", signs, necks, (1, -1)), np.zeros(necks + punctures, dtype=bool)
    if sectors is not None:
        ramond = checked_sectors(sectors, len(ramond), f"{necks} necks and {punctures} open legs")
    for sphere in np.flatnonzero(ramond[channel.lines].reshape(-1, 3).sum(axis=1) % 2):
        raise ValueError(f"sphere {sphere} has an odd number of R legs; it needs none or two")
    if bits is None:
        return ramond, on_necks
    if signs is not None:
        raise ValueError("give the spin structure either by signs or by bits, not both")
    structure = checked_bits(bits, channel.genus)
    implied = ramond_lines(channel, structure[0], ramond[necks:])
    if sectors is not None and (implied != ramond).any():
        raise ValueError(f"these bits have the R necks {np.flatnonzero(implied[:necks]).tolist()}")
    on_necks[list(map(channel.necks.index, channel.handles))] -= 2 * handle_flips(
        channel, structure
    )
    return implied, on_necks


def _row(name: str, given: Any, count: int, allowed: tuple[int, int]) -> IntArray:
    row = np.full(count, allowed[0]) if given is None else real_array(name, given).ravel()
    if len(row) != count or not np.isin(row, allowed).all():
        raise ValueError(f"{name} must be {count} numbers, each {allowed[0]} or {allowed[1]}")
    return row.astype(np.int64)


def _places(name: str, given: Any, allowed: IntArray, places: str) -> list[int]:
    row = real_array(name, given).ravel()
    if len(set(row)) < len(row) or not np.isin(row, allowed).all():
        raise ValueError(f"{name} must list some of {places}, {allowed.tolist()}, each once")
    return row.astype(np.int64).tolist()


def _paired(
    block: _Block, weights: ComplexArray, q: ComplexArray, level: int
) -> tuple[ComplexArray, RealArray, RealArray]:
    """Return the block of each row of weights at its row of q, its error, and its terms' size."""
    value, (error, size), necks = np.zeros(len(q), complex), np.zeros((2, len(q))), q.shape[1]
    sets, which = np.unique(weights, axis=0, return_inverse=True)
    require_affordable(block.cost(level), level, len(sets))
    if not (block.parities and len(q)):
        return value, error, size
    modules = np.where(block.layout.ramond, np.sqrt(sets - block.c / 24), sets)
    require_no_pole(block.layout, block.c, modules, block.labels, block.parities, level)
    if not (block.c.imag or modules.imag.any()):
        block, modules = block._replace(c=block.c.real), modules.real
    deepest = _deepest_level(block, sets[:, :necks], level)
    count = 1 + int(_ENTRIES // block.cost(deepest).entries)
    for start in range(0, len(sets), count):
        some = modules[start : start + count].T
        levels, coefficients, parts = block.series(some, deepest)
        noise = 2 * np.abs(coefficients - block.series(some, deepest, 4 * _EPSILON)[1])
        noise, whole = noise + 8 * _EPSILON * parts, np.ceil(levels.sum(axis=1))
        chosen = np.flatnonzero(which // count == start // count)
        for rows in np.array_split(chosen, 1 + len(chosen) * len(levels) // _ENTRIES):
            powers, columns = np.prod(q[rows].T ** levels[..., None], axis=1), which[rows] - start
            terms = powers * coefficients[:, columns]
            by_level = (whole == np.arange(deepest + 1)[:, None]) @ np.abs(terms)
            tail = by_level[level + 1 :].sum(axis=0) + tail_error(by_level) * (necks > 0)
            tail *= 1 + poles_past(block.layout, block.c, weights[rows], q[rows], deepest)
            value[rows] = terms[whole <= level].sum(axis=0)
            error[rows] = tail + (np.abs(powers) * noise[:, columns]).sum(axis=0)
            size[rows] = (np.abs(powers) * parts[:, columns]).sum(axis=0)
    return value, error, size


def _deepest_level(block: _Block, inner: ComplexArray, level: int) -> int:
    """Odd necks put off the first term, and light ones too. That must not look like the end."""
    is_ns = ~block.layout.ramond[: inner.shape[1]]
    first = min(int(choice.necks @ is_ns) for choice in block.parities)  # in half levels
    light = int(((np.abs(inner) < LIGHT / 5) & is_ns).sum(axis=1).max())
    least = max(level, (first + 1) // 2)
    deepest = max(least, min((first + 3 * light + 3) // 2, 6))
    while deepest > least and not affordable(block.cost(deepest), 10_000 * len(inner)):
        deepest -= 1
    return deepest
