"""What a theory offers, and the product of theories."""

from collections import Counter
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike, NDArray

from strebel.graphs.channels import Channel
from strebel.montecarlo.identity import listed_numbers
from strebel.montecarlo.replicates import sobol_points
from strebel.support.arrays import IntArray, RealArray, complex_array, number_array
from strebel.support.errors import require_integer
from strebel.support.limits import MAX_FACTORS
from strebel.surfaces.plumbing.plumbed_surface import PlumbedSurface
from strebel.theories.batch import Batch

STEP_BUDGET = 6e9  # operations, past which a correlator tries no higher level or finer rule
_EPSILON = np.finfo(float).eps
_REPLICATES, _POINTS = 16, (64, 512, 4096)  # of a theory that has only random values


class Accuracy(NamedTuple):
    """What a correlator is asked for. Without a `level`, that rises to meet the `tolerance`."""

    tolerance: float | None = None
    level: int | None = None
    seed: int = 0
    bits: IntArray | None = None  # one spin structure, in the basis of the plumbing

    def goal(self, necks: int) -> float:
        return self.tolerance or (1e-9 if necks <= 3 else 2e-4)


class Scaled(NamedTuple):
    """(value ± error) × exp(logs), for each surface."""

    value: NDArray
    error: RealArray
    logs: NDArray


class NeckRule(NamedTuple):
    """How finely a surface with one neck is resolved, for t from `shortest` to `longest`."""

    spacing: float
    level: int
    shortest: float
    longest: float
    bend: bool = False  # whether momenta pass below the real axis, as Witten's contour asks
    on_shell: ArrayLike = ()  # weights that a circle round a pole must stay clear of


class NeckTerms(NamedTuple):
    """Z = Σ exp(logs − (h + excess) t) (−4q̄)^−spin left(q) right(q̄), on one neck.

    A node of an integral over P counts as a term, with the `excess` P². So does one on a circle
    round a pole, but it is not `continuous`, and its excess is measured from the centre.
    """

    h: NDArray
    spin: NDArray
    excess: NDArray
    continuous: NDArray
    logs: NDArray
    left: NDArray  # (powers of q, terms)
    right: NDArray

    @classmethod
    def of_scalar(cls, h: float, log: complex, left: NDArray, right: NDArray) -> "NeckTerms":
        spin, continuous = np.zeros(1, dtype=int), np.zeros(1, dtype=bool)
        return cls(
            np.array([h + 0j]), spin, 0j * spin, continuous, np.array([log + 0j]), left, right
        )

    @classmethod
    def joined(cls, parts: Iterable["NeckTerms"]) -> "NeckTerms":
        return cls(*(np.concatenate(field, axis=-1) for field in zip(*parts, strict=True)))


class Theory:
    """A CFT with one operator for each puncture. Theories multiply, with `*` and `**`.

    A theory of your own is a subclass with `c`, `log_value`, and `weights` if it has operators.
    See docs/theories.md.

    Attributes
    ----------
    c : float or complex
        The central charge.
    c_bar : float or complex
        That of the right movers; by default c.
    weights : array_like
        h, or (h, h̄), of each operator. With none, the identity sits at every puncture.

    Methods
    -------
    log_value(batch)
        log Z in the plumbing frame for each surface of a `Batch`, or that of an unbiased sample.
    random_numbers(necks)
        How many uniform numbers `log_value` needs for each surface; by default none.
    dressed()
        This times the Liouville theory that makes c = 26 and puts each operator on shell.

    Examples
    --------
    >>> class Boson(strebel.Theory):
    ...     c = 1
    ...     def log_value(self, batch):
    ...         cycles = batch.y[:, : batch.genus, : batch.genus]
    ...         return batch.log_oscillators - np.log(np.linalg.det(cycles)) / 2
    >>> for theory in Boson(), strebel.FreeBoson():
    ...     print(f"{strebel.correlator(theory, strebel.flat_surface(tau=1j)).value:.9f}")
    1.694426170
    1.694426170
    """

    c: Any
    weights: Any = ()  # h or (h, h̄) of each operator; with none, the identity is everywhere
    reads_labels = False  # if not, it is given batches with operator i on the open leg i
    fermionic = False  # whether it has a value for each spin structure

    @property
    def c_bar(self) -> Any:
        return vars(self).get("c_bar", self.c)

    @c_bar.setter
    def c_bar(self, value: Any) -> None:
        vars(self)["c_bar"] = value

    def random_numbers(self, necks: int) -> int:
        """Return how many uniform numbers `log_value` needs for each surface."""
        return 0

    def log_value(self, batch: Batch) -> ArrayLike:
        """Return log Z in the plumbing frame for each surface, or that of an unbiased sample."""
        raise ValueError(f"the theory {type(self).__name__} has no method log_value")

    def overreach(self, batch: Batch) -> RealArray:
        """Say how far past its random draws the weight lies. At 1 the variance diverges."""
        return np.zeros(len(batch))

    def require_space(self, genus: int, punctures: int) -> None:
        """Refuse a moduli space on which the theory cannot be evaluated everywhere."""

    def require_sampling(self, *, contour: bool) -> None:
        """Refuse if `log_value` does not hold, with or without Witten's contour."""

    def neck_terms(self, channel: Channel, rule: NeckRule) -> NeckTerms | None:
        """Give the sum over a spectrum term by term. Without that, `log_value` must be exact."""
        return None

    def correlator(self, plumbed: PlumbedSurface, accuracy: Accuracy) -> Scaled:
        """Return Z in the plumbing frame, for a flat batch of surfaces."""
        batch = Batch.of(plumbed)
        if count := self.random_numbers(len(plumbed.graph.necks)):
            rows = [_mean(self, batch, row, count, accuracy) for row in range(len(batch))]
            return Scaled(*np.array(rows).reshape(-1, 3).T)
        logs = log_values(self, batch)
        sizes = abs(self.c) + np.abs(weight_pairs(self, 0)).sum()
        rounding = 8 * _EPSILON * np.abs(np.where(np.isfinite(logs), logs, 0))
        return Scaled(np.ones(len(logs)), 8 * sizes * plumbed.error_estimate + rounding, logs)

    @property
    def factors(self) -> tuple["Theory", ...]:
        return (self,)

    def with_same_spin(self, others: Sequence["Theory"]) -> "Theory":
        """Return the product with other fermionic theories, as one factor."""
        raise ValueError(f"{self!r} has no spin structures")

    def __mul__(self, other: "Theory") -> "Theory":
        if not isinstance(other, Theory):
            return NotImplemented
        return Product([*self.factors, *other.factors])

    def dressed(self) -> "Theory":
        """Return this times the Liouville theory that makes c = 26 and puts each operator on shell.

        Its momenta are positive, or i times positive.
        """
        from strebel.theories.liouville import Liouville  # it is a subclass of this

        c, weights = central_charge(self), without_spin(weight_pairs(self, 0))
        if c != central_charge(self, "c_bar"):
            raise ValueError("a theory with c ≠ c̄ cannot be dressed by Liouville theory")
        if weights.ndim > 1:
            raise ValueError("an operator with spin cannot be dressed by Liouville theory")
        if not (c.imag or c.real < 25):
            raise ValueError(f"only a theory with c < 25 can be dressed, and not c = {c:g}")
        return self * Liouville(26 - c, np.sqrt((c - 1) / 24 - weights + 0j))

    def __pow__(self, copies: int) -> "Theory":
        copies = require_integer("the power of a theory", copies, 0, MAX_FACTORS)
        return Product(self.factors * copies)

    def __repr__(self) -> str:
        return f"{type(self).__name__}({listed_numbers(vars(self))})"


class Product(Theory):
    """Theories that do not interact. An operator is the product of one from each.

    The fermionic ones share a spin structure, and so count as one factor.
    """

    reads_labels = True

    def __init__(self, factors: Iterable[Theory]) -> None:
        given = tuple(factors)
        fermions = [factor for factor in given if factor.fermionic]
        shared = [fermions[0].with_same_spin(fermions[1:])] if fermions else []
        self._factors = (*(factor for factor in given if not factor.fermionic), *shared)
        self.c, self.c_bar, self.weights = combined_data(self._factors)

    @property
    def factors(self) -> tuple[Theory, ...]:
        return self._factors

    def random_numbers(self, necks: int) -> int:
        return sum(factor.random_numbers(necks) for factor in self.factors)

    def log_value(self, batch: Batch) -> NDArray:
        return log_products([self], batch)[0]

    def require_space(self, genus: int, punctures: int) -> None:
        for factor in self.factors:
            factor.require_space(genus, punctures)

    def require_sampling(self, *, contour: bool) -> None:
        for factor in self.factors:
            factor.require_sampling(contour=contour)

    def correlator(self, plumbed: PlumbedSurface, accuracy: Accuracy) -> Scaled:
        if accuracy.tolerance:
            accuracy = accuracy._replace(tolerance=accuracy.tolerance / max(len(self.factors), 1))
        if not self.factors:
            return Scaled(np.ones(len(plumbed.q)), *np.zeros((2, len(plumbed.q))))
        return scaled_product(self.factors, lambda factor: factor.correlator(plumbed, accuracy))

    def __repr__(self) -> str:
        return product_name(self.factors) or "Product([])"


def combined_data(factors: Sequence[Theory]) -> tuple[complex, complex, NDArray]:
    """Return c, c̄ and the weights of a product."""
    power = max(Counter(map(id, factors)).values(), default=0)
    require_integer("the power of a theory", power, 0, MAX_FACTORS)
    pairs = [weight_pairs(factor, 0) for factor in factors]
    if len(counts := sorted({len(weights) for weights in pairs} - {0})) > 1:
        raise ValueError(
            "the factors have {} and {} operators; each needs one for every puncture, "
            "or none".format(*counts)
        )
    c, c_bar = (sum(central_charge(factor, side) for factor in factors) for side in ("c", "c_bar"))
    total = sum((weights for weights in pairs if len(weights)), start=0.0 * sum(counts))
    return c, c_bar, without_spin(total)


def scaled_product(factors: Sequence[Any], evaluate: Callable[[Any], Scaled]) -> Scaled:
    """A power of a theory has the same factor many times, which is evaluated once."""
    distinct = {id(factor): factor for factor in factors}
    found = {name: evaluate(factor) for name, factor in distinct.items()}
    value: Any = 1.0
    error: Any = 0.0
    logs: Any = 0.0
    for part in (found[id(factor)] for factor in factors):
        bound = np.abs(part.value) + part.error
        unit = np.where(bound > 0, bound, 1)
        error = (error * bound + np.abs(value) * part.error) / unit
        value, logs = value * part.value / unit, logs + part.logs + np.log(unit)
    return Scaled(value, np.real(error), logs)


def product_name(factors: Sequence[Theory]) -> str:
    powers = Counter(map(repr, factors))
    return " * ".join(name + f" ** {n}" * (n > 1) for name, n in powers.items())


def log_products(theories: Iterable[Theory], batch: Batch) -> list[NDArray]:
    """Each factor has random numbers of its own. One that the theories share is evaluated once."""
    known: dict[tuple[int, int], NDArray] = {}
    totals = []
    for theory in theories:
        # On a long neck the logarithms are huge, and cancel.
        total = np.zeros(len(batch), dtype=np.clongdouble)
        for factor, start, share in with_their_numbers(theory.factors, batch):
            if (name := (id(factor), start)) not in known:
                known[name] = log_values(factor, share)
            total = total + known[name]
        totals.append(total.astype(complex))
    return totals


def with_their_numbers(factors: Sequence[Any], batch: Batch) -> Iterator[tuple[Any, int, Batch]]:
    """Yield each factor, where its random numbers start if it has any, and a batch with those."""
    start = 0
    for factor in factors:
        count = factor.random_numbers(len(batch.channel.necks))
        share = replace(batch, uniforms=batch.uniforms[:, start : start + count])
        yield factor, start if count else 0, share
        start += count


def log_values(theory: Theory, batch: Batch) -> NDArray:
    if theory.reads_labels:
        return np.asarray(theory.log_value(batch))
    logs = np.empty(len(batch), dtype=complex)
    for rows, ordered in batch.in_order() if len(batch) else ():
        found = complex_array(f"the value of {theory!r}", theory.log_value(ordered))
        if found.shape not in ((), rows.shape):
            raise ValueError(
                f"{theory!r} must return one logarithm for each of the {len(rows)} surfaces, "
                f"but it returned the shape {found.shape}"
            )
        logs[rows] = found
    return logs


def _mean(
    theory: Theory, batch: Batch, row: int, count: int, accuracy: Accuracy
) -> tuple[complex, float, float]:
    """Average over the theory's random numbers. The error is three standard errors."""
    generator = np.random.default_rng(accuracy.seed)
    for size in _POINTS:
        uniforms = np.vstack([sobol_points(count, size, generator) for _ in range(_REPLICATES)])
        copies = replace(batch.take(np.full(len(uniforms), row)), uniforms=uniforms)
        logs = log_values(theory, copies)
        unit = np.nan_to_num(logs.real.max(), neginf=0)
        means = np.exp(logs - unit).reshape(_REPLICATES, -1).mean(axis=1)
        error = 3 * means.std(ddof=1) / np.sqrt(_REPLICATES)
        if error <= (accuracy.tolerance or 2e-4) * abs(means.mean()):
            break
    return means.mean(), error, unit


def central_charge(theory: Theory, side: str = "c") -> complex:
    charge = number_array(f"the {side} of {theory!r}", given := getattr(theory, side, None))
    if charge.ndim or not np.isfinite(charge):
        raise ValueError(f"the {side} of {theory!r} must be one finite number, not {given!r}")
    return charge.item()


def weight_pairs(theory: Theory, punctures: int) -> NDArray:
    """Return (h, h̄) for each operator. Without any, that is the identity at so many punctures."""
    weights = number_array(f"the weights of {theory!r}", theory.weights)
    if not weights.size:
        return np.zeros((punctures, 2))
    if weights.ndim != 1 and weights.shape[1:] != (2,):
        raise ValueError(f"the weights of {theory!r} must list h, or pairs (h, h̄)")
    return np.column_stack([weights, weights]) if weights.ndim == 1 else weights


def without_spin(pairs: Any) -> NDArray:
    """Return h alone, if every operator is a scalar."""
    pairs = np.reshape(pairs if np.ndim(pairs) else [], (-1, 2))
    return pairs[:, 0] if (pairs[:, 0] == pairs[:, 1]).all() else pairs


def require_operators(theory: Theory, punctures: int) -> None:
    if (count := len(weight_pairs(theory, punctures))) != punctures:
        raise ValueError(
            f"{punctures} punctures need as many operators, but {theory!r} has {count}"
        )
