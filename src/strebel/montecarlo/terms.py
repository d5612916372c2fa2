"""The integrand at some points, with its scale kept apart in a logarithm."""

from collections.abc import Callable, Mapping, Sequence
from math import prod
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike, NDArray

from strebel.support.arrays import BoolArray, RealArray, number_array
from strebel.support.limits import MAX_ENTRIES

Observable = Callable[..., ArrayLike]
Columns = dict[str, NDArray]
_BATCH = 5000
_UNDERFLOW = -745.0
_PILOT_ENTRIES = 32


class Terms(NamedTuple):
    """The integrand is weights × exp(log_scales). A weight is NaN where the evaluation failed."""

    weights: NDArray  # a row for each point, of the shape of the integrand
    log_scales: RealArray
    evaluated_at_cut: BoolArray  # the function saw a point at the depth cut, and not the true one
    observed: Columns  # the arguments of an observable, in their order

    def take(self, rows: Any) -> "Terms":
        arrays = self.weights[rows], self.log_scales[rows], self.evaluated_at_cut[rows]
        return Terms(*arrays, {name: column[rows] for name, column in self.observed.items()})

    def times(self, factors: RealArray) -> "Terms":
        return self._replace(weights=by_rows(self.weights, factors))


Weigh = Callable[[Terms], NDArray]


def require_few_entries(shape: tuple[int, ...]) -> None:
    if (entries := prod(shape)) > MAX_ENTRIES:
        raise ValueError(
            f"{entries} entries in one pass are past the limit of {MAX_ENTRIES}, which the size "
            "of their covariance sets; take them in parts"
        )


def as_row(value: object) -> NDArray:
    """Take what a user's function returned for one surface."""
    if isinstance(value, float | int | np.bool_):
        return np.array([value], dtype=float)
    try:
        array = number_array("", value)
    except ValueError:
        array = np.zeros(0)
    if not array.size or isinstance(value, str):
        raise ValueError(f"the function must return a number or an array, but returned {value!r}")
    require_few_entries(array.shape)
    return array.ravel() if array.size == 1 else array[None]


def join_terms(parts: Sequence[Terms]) -> Terms:
    return Terms(
        join_rows([part.weights for part in parts]),
        np.concatenate([part.log_scales for part in parts]),
        np.concatenate([part.evaluated_at_cut for part in parts]),
        join_columns([part.observed for part in parts]),
    )


def join_columns(parts: Sequence[Mapping[str, NDArray]]) -> Columns:
    return {name: np.concatenate([part[name] for part in parts]) for name in parts[0]}


def join_rows(parts: Sequence[NDArray]) -> NDArray:
    """Concatenate. A plain number, such as the 0 that cuts a cusp, stands for a whole array."""
    shapes = {part.shape[1:] for part in parts} - {()}
    if len(shapes) > 1:
        raise ValueError("the function returned arrays of the shapes {} and {}".format(*shapes))
    if not shapes:
        return np.concatenate(parts)
    ones = np.ones((1, *shapes.pop()))
    return np.concatenate([part if part.ndim > 1 else by_rows(ones, part) for part in parts])


def by_rows(values: NDArray, factors: NDArray) -> NDArray:
    """Multiply each row by its factor. An infinite product marks a failure, and is no news."""
    with np.errstate(invalid="ignore", over="ignore"):
        return (values.T * factors.T).T


def weighted_terms(observable: Observable | None, terms: Terms) -> NDArray:
    """Return the integrand, times the observable if there is one."""
    if observable is None:
        return scaled(terms.weights, terms.log_scales)
    weights = terms.weights
    if weights.ndim > 1:
        raise ValueError("these samples hold an array already, and take no observable")
    needed = np.flatnonzero(np.isfinite(weights) & (weights != 0) & (terms.log_scales > _UNDERFLOW))
    found = []
    for start in range(0, len(needed), _BATCH):
        batch = needed[start : start + _BATCH]
        arguments = (column[batch] for column in terms.observed.values())
        found.append(number_array("an observable", observable(*arguments)))
        if found[-1].shape[:1] != batch.shape:
            raise ValueError(
                f"an observable must return a number or an array for each of the {len(batch)} "
                f"samples, along its first axis, but it returned the shape {found[-1].shape}"
            )
    joined = join_rows(found) if found else np.zeros(0)
    values = np.zeros((len(weights), *joined.shape[1:]), dtype=joined.dtype)
    values[needed] = joined
    return scaled(by_rows(values, weights), terms.log_scales)


def scaled(values: NDArray, log_scales: RealArray) -> NDArray:
    """Return each row times exp(log_scales), where either factor alone may be out of range."""
    columns = values.T
    with np.errstate(divide="ignore", over="ignore", invalid="ignore"):
        large = np.sign(columns) * np.exp(np.log(np.abs(columns)) + log_scales)
        return np.where(np.abs(log_scales) < 700, columns * np.exp(log_scales), large).T


def failures(terms: NDArray) -> BoolArray:
    return ~np.isfinite(terms).all(axis=tuple(range(1, terms.ndim)))


def finite(terms: NDArray) -> NDArray:
    """Put zeros for the samples that failed in any entry."""
    return np.where(failures(terms), 0, terms.T).T


def for_a_pilot(terms: NDArray) -> NDArray:
    """A pilot keeps all its samples, so it learns from a few entries, spread evenly over all."""
    if (entries := prod(terms.shape[1:])) <= _PILOT_ENTRIES:
        return terms
    return terms.reshape(len(terms), -1)[:, np.linspace(0, entries - 1, _PILOT_ENTRIES, dtype=int)]


def row_sizes(terms: NDArray) -> RealArray:
    """Return one size for each sample, to which every entry of the integrand adds alike."""
    sizes = np.abs(finite(terms)).reshape(len(terms), -1)
    if sizes.shape[1] == 1:
        return sizes[:, 0]
    totals = sizes.sum(axis=0)
    return np.linalg.norm(sizes[:, totals > 0] / totals[totals > 0], axis=1)
