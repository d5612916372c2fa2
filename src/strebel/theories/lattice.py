"""Free bosons on an even self-dual lattice (docs/lattices.md)."""

from collections.abc import Callable
from functools import partial
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from strebel.special.ellipsoids import short_basis
from strebel.special.lattice_sums import Forms, Sums, log_lattice_sums
from strebel.special.torus_functions import checked_moduli
from strebel.support.arrays import RealArray, real_array
from strebel.support.limits import MAX_GENERATOR, MAX_LATTICE_RANK, MAX_MOMENTUM
from strebel.surfaces.plumbing.plumbed_surface import PlumbedSurface
from strebel.theories import chiral_sums
from strebel.theories.batch import Batch
from strebel.theories.cocycle import bare_x, sign_form
from strebel.theories.lattice_bases import leech, simple_roots, spin32
from strebel.theories.theory import Accuracy, Scaled, Theory, without_spin

_INTEGRAL = 1e-9
_DEEPEST = 35.0  # −log of the least term that is kept


class Lattice(Theory):
    r"""Bosons whose momenta (p_L, p_R) form an even self-dual lattice, with α′ = 1.

    .. math:: Z_\text{torus} = \eta^{-c} \, \bar\eta^{-\bar c}
       \sum q^{p_L^2/2} \, \bar q^{p_R^2/2}

    Parameters
    ----------
    left, right : array_like
        A row of :math:`p_L` and a row of :math:`p_R` for each generator. With no `right` the theory
        is chiral.
    charges : array_like
        For each puncture, the integers that combine the generators. They add up to zero.

    Attributes
    ----------
    c, c_bar : int
        The numbers of left and right movers.

    Methods
    -------
    narain(metric, b_field=None, charges=())
        A torus with coordinates of the period 2π. A charge lists its momenta, then its windings.
    level_one(name, charges=())
        The WZW model of "A2", "D4", "E6" and so on. A charge lists the Dynkin labels of
        :math:`p_R`, and then :math:`p_L - p_R` in simple roots.
    chiral(name, charges=())
        "E8", "Spin(32)/Z2" or "Leech".
    theta(tau, tau_bar=None)
        The sum over the lattice on a torus, for arrays. By default τ̄ is the conjugate of τ.

    Examples
    --------
    >>> leech = strebel.correlator(strebel.Lattice.chiral("Leech"), strebel.flat_surface(tau=1j))
    >>> print(f"{leech.value.real:.8f}")  # j(i) − 720
    1008.00000000
    """

    reads_labels = True
    _is_real = False  # whether its sum is real on ordinary surfaces
    _closed_form: Callable[[NDArray], NDArray] | None = None  # of the sum, from Ω

    def __init__(
        self, left: ArrayLike, right: ArrayLike | None = None, charges: ArrayLike = ()
    ) -> None:
        self.left = _matrix("the left momenta", left)
        self.right = self.left[:, :0] if right is None else _matrix("the right momenta", right)
        self.c, self.c_bar = self.left.shape[1], self.right.shape[1]
        gram = _checked_gram(self.left, self.right)
        self.charges = _checked_charges(charges, len(gram))
        squares = [((self.charges @ side) ** 2).sum(axis=1) / 2 for side in (self.left, self.right)]
        spins = np.einsum("ni,ij,nj->n", self.charges, gram, self.charges) / 2
        self.weights = without_spin(
            np.transpose([squares[0], np.where(spins, squares[1], squares[0])])
        )
        # The sums run in a short basis, but the signs are those of the given one.
        momenta = np.hstack([self.left, self.right])
        self._basis, self._gram = short_basis(momenta @ momenta.T), gram
        momenta = self._basis @ momenta
        self.forms = Forms(self._basis @ gram @ self._basis.T, momenta @ momenta.T)
        self._charges = np.rint(self.charges @ np.linalg.inv(self._basis))
        sides = [self.left.tolist(), self.right.tolist() if self.c_bar else None]
        self._name = "Lattice({}, {}".format(*sides)

    @staticmethod
    def narain(
        metric: ArrayLike, b_field: ArrayLike | None = None, charges: ArrayLike = ()
    ) -> "Lattice":
        """Return the torus with p = (n + Bw ± Gw)/√2. A circle has the metric [[R²]]."""
        g = _matrix("the metric", metric)
        b = 0 * g if b_field is None else _matrix("the B field", b_field)
        if not (
            g.shape == g.T.shape
            and np.allclose(g, g.T, 1e-12, 0)
            and np.linalg.eigvalsh(g).min() > 0
        ):
            raise ValueError("the metric must be a symmetric matrix, and positive definite")
        if b.shape != g.shape or not np.allclose(b, -b.T, 1e-12, 0):
            raise ValueError("the B field must be an antisymmetric matrix, of the metric's shape")
        dual = np.linalg.inv(np.linalg.cholesky(2 * g)).T
        sides = (np.vstack([dual, (b + sign * g).T @ dual]) for sign in (1, -1))
        return Lattice(next(sides), next(sides), charges)._named(
            f"narain({g.tolist()}, {b.tolist()}"
        )

    @staticmethod
    def level_one(name: str, charges: ArrayLike = ()) -> "Lattice":
        """Return the pairs of weights that differ by a root."""
        weights = np.linalg.inv(roots := simple_roots(name)).T
        sides = np.vstack([weights, roots]), np.vstack([weights, 0 * roots])
        return Lattice(*sides, charges)._named(f"level_one({name!r}")

    @staticmethod
    def chiral(name: str, charges: ArrayLike = ()) -> "Lattice":
        """Return a lattice with left movers alone."""
        key = "".join(filter(str.isalnum, str(name))).casefold().replace("₂", "2").replace("₈", "8")
        if key not in _CHIRAL:
            raise ValueError(f"the chiral lattices are E8, Spin(32)/Z2 and Leech, and not {name!r}")
        basis, closed_form = _CHIRAL[key]
        lattice = Lattice(basis(), None, charges)._named(f"chiral({name!r}")
        lattice._closed_form = closed_form
        return lattice

    def theta(self, tau: ArrayLike, tau_bar: ArrayLike | None = None) -> Any:
        """Return Σ q^(p_L²/2) q̄^(p_R²/2), with q = exp(2πiτ) and q̄ = exp(−2πiτ̄)."""
        left = checked_moduli("τ", tau)
        right = left.conj() if tau_bar is None else -checked_moduli("−τ̄", np.negative(tau_bar))
        left, right = np.broadcast_arrays(left, right)
        x, y = (part.reshape(-1, 1, 1) for part in ((left + right) / 2, (left - right) / 2j))
        return np.exp(self._plain_sums(x, y, _DEEPEST, False).logs).reshape(left.shape)[()]

    def log_value(self, batch: Batch) -> NDArray:
        return self._sums(batch).logs + self._log_oscillators(batch)

    def correlator(self, plumbed: PlumbedSurface, accuracy: Accuracy) -> Scaled:
        """The terms may cancel, so the error goes with the sum of their moduli."""
        batch = Batch.of(plumbed)
        sums, oscillators = self._sums(batch), self._log_oscillators(batch)
        logs = sums.log_sizes + oscillators.real
        sizes = self.c + self.c_bar + 2 * np.abs(self.weights).sum()
        errors = sizes * (4 * plumbed.error_estimate + 1e-14) + 2e-15 * np.abs(logs)
        values = np.exp(sums.logs + oscillators - logs)
        return Scaled(values.real if self._is_real else values, errors, logs)

    def _log_oscillators(self, batch: Batch) -> NDArray:
        if self.c == self.c_bar:
            return self.c * batch.log_oscillators
        left, right = (
            np.log(side.oscillator_partition_function) for side in (batch.left, batch.right)
        )
        return self.c * left + self.c_bar * right.conj()

    def _sums(self, batch: Batch) -> Sums:
        # Unlike the powers of q, the terms that are left out may all have one sign.
        depth = min(-np.log(batch.tolerance / 5000), _DEEPEST) + len(self._gram) * batch.genus // 8
        genus, y, is_real = batch.genus, batch.y, self._is_real and not batch.on_contour
        if not self.charges.any():
            return self._plain_sums(
                batch.x[:, :genus, :genus], y[:, :genus, :genus], depth, is_real
            )
        x, signs, rank = bare_x(batch), self._signs(batch), len(self._gram)
        flows = np.pad(self._charges[batch.labels], ((0, 0), (genus, 0), (0, 0)))
        pulls = 1j * x @ flows @ self.forms.spin - y @ flows @ self.forms.energy
        pulls += 1j * (flows.reshape(len(batch), -1) @ signs).reshape(flows.shape)
        cycles, size = (slice(None), slice(genus), slice(genus)), genus * rank
        linear = 2 * np.pi * pulls[:, :genus].reshape(len(batch), size)
        sums = log_lattice_sums(
            self.forms, x[cycles], y[cycles], depth, linear, signs[:size, :size].copy(), is_real
        )
        constant = np.pi * (flows * pulls).sum(axis=(1, 2))
        return Sums(sums.logs + constant, sums.log_sizes + constant.real)

    def _signs(self, batch: Batch) -> RealArray:
        change = np.kron(np.eye(batch.y.shape[-1]), self._basis)
        return change @ sign_form(batch.channel, self._gram) @ change.T

    def _plain_sums(self, x: NDArray, y: NDArray, depth: float, is_real: bool) -> Sums:
        if self._closed_form and y.size and (values := self._closed_form(x + 1j * y)) is not None:
            with np.errstate(divide="ignore"):
                return Sums(np.log(values), np.log(10 + np.abs(values)))
        return log_lattice_sums(self.forms, x, y, depth, is_real=is_real)

    def _named(self, call: str) -> "Lattice":
        self._name = f"Lattice.{call}"
        return self

    def __repr__(self) -> str:
        return self._name + f", {self.charges.astype(int).tolist()}" * bool(len(self.charges)) + ")"


_CHIRAL: dict[str, tuple[Callable[[], RealArray], Callable]] = {
    "e8": (partial(simple_roots, "E8"), partial(chiral_sums.theta_powers, 8)),
    "spin32z2": (spin32, partial(chiral_sums.theta_powers, 16)),
    "leech": (leech, chiral_sums.leech),
}


def _matrix(name: str, values: ArrayLike) -> RealArray:
    matrix = np.atleast_2d(real_array(name, values))
    if matrix.ndim != 2 or not np.isfinite(matrix).all():
        raise ValueError(f"{name} must be a matrix of finite numbers")
    return matrix


def _checked_gram(left: RealArray, right: RealArray) -> RealArray:
    rank = left.shape[1] + right.shape[1]
    if not len(left) == len(right) == rank:
        raise ValueError(
            f"{left.shape[1]} left and {right.shape[1]} right movers need {rank} generators, each "
            f"with a row on both sides, but got {len(left)} and {len(right)} rows"
        )
    if not 0 < rank <= MAX_LATTICE_RANK:
        raise ValueError(f"the rank {rank} is not within the limits of 1 and {MAX_LATTICE_RANK}")
    gram, sizes = left @ left.T - right @ right.T, np.linalg.norm(np.hstack([left, right]), axis=1)
    for size in sizes[(sizes > MAX_GENERATOR) | (sizes < 1 / MAX_GENERATOR)]:
        raise ValueError(
            f"a generator has the length {size:g}, "
            f"and the limits are 1/{MAX_GENERATOR} and {MAX_GENERATOR}"
        )
    for i, j in np.argwhere(
        np.abs(gram - np.rint(gram)) > _INTEGRAL + 1e-14 * np.outer(sizes, sizes)
    ):
        raise ValueError(
            f"the lattice is not integral: rows {i} and {j} have the product {gram[i, j]:.12g}"
        )
    for i in np.flatnonzero((gram := np.rint(gram)).diagonal() % 2):
        raise ValueError(f"the lattice is not even: generator {i} has p_L² − p_R² = {gram[i, i]:g}")
    if (volume := round(abs(np.linalg.det(gram)))) != 1:
        raise ValueError(
            f"the lattice is not self-dual: its Gram matrix has |det| = {volume}, not 1"
        )
    return gram


def _checked_charges(charges: ArrayLike, rank: int) -> RealArray:
    rows = real_array("the charges", charges)
    if rows.size and rows.shape[1:] != (rank,):
        raise ValueError(
            f"each puncture needs a row of {rank} charges, but got the shape {rows.shape}"
        )
    if not ((rows == np.rint(rows)) & (np.abs(rows) <= MAX_MOMENTUM)).all():
        raise ValueError(f"the charges must be integers within the limit of {MAX_MOMENTUM:g}")
    if (total := (rows := rows.reshape(-1, rank)).sum(axis=0)).any():
        raise ValueError(
            f"the charges must add up to zero, and not to {total.astype(int).tolist()}"
        )
    return rows
