"""The coefficients of blocks, as users ask for them."""

from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from strebel.fields.virasoro.any_precision import wanted_bits
from strebel.fields.virasoro.blocks import checked_charge, checked_weights, require_no_pole
from strebel.fields.virasoro.coefficients import (
    affordable,
    block_cost,
    powers,
    require_affordable,
    series_coefficients,
)
from strebel.fields.virasoro.kac import on_the_table
from strebel.fields.virasoro.recursion import DOUBLE, Block, resolved_series
from strebel.graphs.channels import ChannelLike, read_channel
from strebel.support.errors import require_integer, verdict, warn_inaccurate
from strebel.support.exact_numbers import exact_array
from strebel.support.limits import MAX_BLOCK_ENTRIES, MAX_BLOCK_LEVEL, MAX_SERIES_ORDER

_LOOSEST = 1e-10


def block_coefficients(
    channel: ChannelLike, c: complex, weights: ArrayLike, level: int, *, external: ArrayLike = ()
) -> np.ma.MaskedArray:
    r"""Return the coefficients of `virasoro_block`, as a series in the q of the necks.

    .. math:: F = \sum a_{n_1 n_2 \ldots} \, q_1^{n_1} q_2^{n_2} \cdots

    Parameters
    ----------
    channel : Channel or str
        The graph of the necks.
    c : complex
        The central charge.
    weights : array_like
        The weight on each neck.
    level : int
        The highest total level, at most 14.
    external : array_like
        The weight on each open leg.

    Returns
    -------
    numpy.ma.MaskedArray
        a, indexed by the level of each neck. Entries past the total level are masked.

    Examples
    --------
    >>> channel = strebel.Channel(necks=[(0, 3)], legs=[1, 2, 4, 5])
    >>> series = strebel.block_coefficients(channel, 30, [0], 2, external=[1, 1, 3, 3])
    >>> series.round(9).tolist()  # the stress tensor gives 4² × 2h₁h₃/c
    [1.0, 0.0, 3.2]
    """
    graph, charge = read_channel(channel), checked_charge(c)
    inner = checked_weights("weights", weights, len(graph.necks), "neck")
    outer = checked_weights("external weights", external, len(graph.legs), "open leg")
    level, necks = require_integer("the level", level, 0, MAX_BLOCK_LEVEL), len(graph.necks)
    if (level + 1) ** necks > MAX_BLOCK_ENTRIES:
        raise ValueError(
            f"{level + 1}^{necks} coefficients are past the limit of {MAX_BLOCK_ENTRIES:.0e}"
        )
    if not (level and necks):
        return np.ma.ones((1,) * necks)
    require_affordable(block_cost(graph, level), level)
    require_no_pole(graph, charge, np.append(inner, outer)[:, None], level)
    arguments, places = (graph, charge, inner[:, None], level, outer), powers(necks, level)
    found, nudged = (series_coefficients(*arguments, nudge=nudge)[:, 0] for nudge in (0, 1e-15))
    largest = np.zeros(level + 1)
    np.maximum.at(largest, places.sum(axis=1), np.abs(found))
    if (
        not (noise := np.max(np.abs(found - nudged) / np.maximum(largest, 1)[places.sum(axis=1)]))
        < _LOOSEST
    ):
        if affordable(block_cost(graph, level), 1000):
            found = series_coefficients(*arguments, extended=True)[:, 0]
        else:
            warn_inaccurate(f"a coefficient {verdict(noise)}, beside the largest of its level")
    array = np.ma.array(np.zeros((level + 1,) * necks, found.dtype), mask=True, fill_value=0)
    array[*places.T] = found
    return array


def nome_series(
    c: Any, external: ArrayLike, weight: Any, order: int, *, digits: int | None = None
) -> NDArray:
    r"""Return the coefficients of Zamolodchikov's series H(q) = 1 + …, on the sphere or the torus.

    .. math:: \mathcal F_\text{sphere} = (16q)^{h - k} \, x^{k - h_1 - h_2} \,
       (1 - x)^{k - h_1 - h_4} \, \theta_3(q)^{12k - 4 \sum h_i} \, H(q), \qquad
       \mathcal F_\text{torus} = \frac{q^{h - k}}{\eta(q)} H(q)

    Here k = (c − 1)/24, and the blocks are `sphere_block` and `torus_block`.

    Parameters
    ----------
    c : complex
        The central charge.
    external : array_like
        Four weights for the sphere, or one for the torus.
    weight : complex
        h. It may be degenerate, where the fusion rules allow that.
    order : int
        The highest power of q, at most 1200. The cost grows about as its fourth power.
    digits : int, optional
        As in `sphere_block`.

    Returns
    -------
    ndarray
        The coefficients from q⁰ on: doubles, or mpmath's numbers with `digits`.

    Examples
    --------
    >>> strebel.nome_series(1, [1 / 16] * 4, 0.3, 4).round(12) + 0  # this block is elementary
    array([1., 0., 0., 0., 0.])
    >>> strebel.nome_series(30, [1, 1, 3, 3], 0, 4).round(6) + 0
    array([ 1.      ,  0.      ,  1.7     ,  0.      , 29.684302])
    """
    order = require_integer("the order", order, 0, MAX_SERIES_ORDER)
    given = [
        exact_array(*named)
        for named in (("c", c), ("the weights", external), ("the weight", weight))
    ]
    if given[1].size not in (1, 4) or given[0].size * given[2].size != 1:
        raise ValueError(
            "a series takes one c, one inner weight, and four external weights for the sphere or "
            "one for the torus"
        )
    charge, *outer, inner = (number for array in given for number in array.ravel())
    checked_charge(complex(charge))
    checked_weights("weights", list(map(complex, [*outer, inner])), len(outer) + 1, "line")
    if digits is not None:
        charge, inner, *outer = on_the_table(charge, inner, outer, wanted_bits(digits))
    block = Block(charge, tuple(outer), DOUBLE if digits is None else wanted_bits(digits))
    (series,), _ = resolved_series(block, [inner], max(order, 1))
    if digits is not None:
        from strebel.support.long_numbers import as_mpmath  # slow to import

        return np.array(
            [as_mpmath(term, int(digits)) for term in series[: order + 1]], dtype=object
        )
    if not np.isfinite(found := np.array(series[: order + 1], dtype=complex)).all():
        raise ValueError("a coefficient is past the range of double precision; give digits")
    real = not any(number.imag for number in (charge, *outer, inner))
    return found.real if real else found
