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
from strebel.fields.virasoro.truncation import Series, judged, tail_error
from strebel.graphs.channels import Channel, read_channel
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

    def series(self, modules: NDArray, level: int, nudge: float = 0.0) -> tuple[RealArray, NDArray]:
        """Return the levels of each term, and its coefficient for each set of modules."""
        labels = self.labels[None] * self.layout.ramond_spheres
        network = GradedNetwork(self.layout, self.c, modules, labels, level, nudge=nudge)
        levels, coefficients = [], []
        for parities in self.parities:
            terms = network.terms(parities)
            phase = terms.phase * np.prod(self.signs**parities.necks)
            levels.append(terms.levels)
            coefficients.append(phase * terms.coefficients[:, 0])
        return np.vstack(levels), np.vstack(coefficients)


def super_block(
    channel: Any,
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
    value, error = _paired(block, np.hstack([inner, outer]), q, level)
    # G₋½ is that of the coordinate 2w.
    unit = 2 ** (-np.count_nonzero(~ramond[len(graph.necks) :][in_odd_state]) / 2)
    return judged(
        "the block", unit * value.reshape(shape), unit * error.reshape(shape), f"at level {level}"
    )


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


def _paired(block: _Block, weights: ComplexArray, q: ComplexArray, level: int) -> Series:
    """Return the block of each row of weights at its own row of q."""
    value, error, necks = np.zeros(len(q), complex), np.zeros(len(q)), q.shape[1]
    sets, which = np.unique(weights, axis=0, return_inverse=True)
    require_affordable(block.cost(level), level, len(sets))
    if not (block.parities and len(q)):
        return Series(value, error)
    modules = np.where(block.layout.ramond, np.sqrt(sets - block.c / 24), sets)
    require_no_pole(block.layout, block.c, modules, block.labels, block.parities, level)
    if not (block.c.imag or modules.imag.any()):
        block, modules = block._replace(c=block.c.real), modules.real
    # Each light neck may put off the first term by two levels, which must not look like the end.
    first = min(choice.necks @ ~block.layout.ramond[:necks] for choice in block.parities) / 2
    ahead = int(first + 2 * (np.abs(sets[:, :necks]) < LIGHT).sum(axis=1).max() + 1.5)
    deepest = max(level, min(ahead, 7))
    while deepest > max(level, first + 0.5) and not affordable(
        block.cost(deepest), 1000 * len(sets)
    ):
        deepest -= 1
    size = 1 + int(_ENTRIES // block.cost(deepest).entries)
    for start in range(0, len(sets), size):
        some = modules[start : start + size].T
        levels, coefficients = block.series(some, deepest)
        noise = 2 * np.abs(coefficients - block.series(some, deepest, 4 * _EPSILON)[1])
        rows = np.flatnonzero(which // size == start // size)
        for part in np.array_split(rows, 1 + len(rows) * len(levels) // _ENTRIES):
            columns = which[part] - start
            powers = np.prod(q[part].T ** levels[..., None], axis=1)
            terms, whole = powers * coefficients[:, columns], np.ceil(levels.sum(axis=1))
            sizes = (whole == np.arange(deepest + 1)[:, None]) @ np.abs(terms)
            tail = sizes[level + 1 :].sum(axis=0) + tail_error(sizes) * (necks > 0)
            tail *= 1 + poles_past(block.layout, block.c, weights[part], q[part], deepest)
            rounding = (np.abs(powers) * noise[:, columns]).sum(0) + 8 * _EPSILON * sizes.sum(0)
            value[part], error[part] = terms[whole <= level].sum(axis=0), tail + rounding
    return Series(value, error)
