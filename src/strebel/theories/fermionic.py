"""Theories with a value for each spin structure, and their products, which share one."""

from abc import ABC, abstractmethod
from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray
from scipy.special import logsumexp

from strebel.support.arrays import BoolArray, IntArray
from strebel.surfaces.plumbing.plumbed_surface import PlumbedSurface
from strebel.surfaces.plumbing.spin_structures import all_bits
from strebel.theories.batch import Batch
from strebel.theories.theory import (
    Accuracy,
    Scaled,
    Theory,
    combined_data,
    product_name,
    scaled_product,
    with_their_numbers,
)


class FermionicTheory(Theory, ABC):
    """To all that knows no spin structures it is 2^−g times their sum, a bosonic theory."""

    fermionic = True
    ramond: BoolArray = np.zeros(0, dtype=bool)  # which operators are R

    @abstractmethod
    def spin_correlators(
        self, plumbed: PlumbedSurface, accuracy: Accuracy, bits: IntArray
    ) -> Scaled:
        """Return arrays with a row for each of these spin structures, and a column per surface."""

    @abstractmethod
    def log_spin_values(self, batch: Batch) -> NDArray:
        """Return log Z, or that of an unbiased sample, with a row for each of `all_bits`."""

    def log_value(self, batch: Batch) -> NDArray:
        return logsumexp(self.log_spin_values(batch), axis=0) - batch.genus * np.log(2)

    def correlator(self, plumbed: PlumbedSurface, accuracy: Accuracy) -> Scaled:
        if accuracy.bits is not None:
            found = self.spin_correlators(plumbed, accuracy, accuracy.bits[None])
            return Scaled(*(array[0] for array in found))
        value, error, logs = self.spin_correlators(plumbed, accuracy, all_bits(plumbed.genus))
        unit = np.nan_to_num(logs.real.max(axis=0), neginf=0)
        shares = np.exp(logs - unit) / 2**plumbed.genus
        return Scaled((value * shares).sum(axis=0), (error * np.abs(shares)).sum(axis=0), unit)

    @property
    def parts(self) -> Sequence["FermionicTheory"]:
        return (self,)

    def with_same_spin(self, others: Sequence[Theory]) -> Theory:
        parts = [part for theory in (self, *others) for part in theory.parts]  # type: ignore[attr-defined]
        merged: list[FermionicTheory] = []
        for part in parts:
            if merged and (both := merged[-1].merged_with(part)) is not None:
                merged[-1] = both
            else:
                merged.append(part)
        return merged[0] if len(merged) == 1 else SharedSpin(merged)

    def merged_with(self, other: "FermionicTheory") -> "FermionicTheory | None":
        """Return the product of the two, if it is a theory of this kind."""
        return None


class SharedSpin(FermionicTheory):
    """Z[δ] is the product of the parts' Z[δ]."""

    def __init__(self, parts: Sequence[FermionicTheory]) -> None:
        self._parts = parts
        self.c, self.c_bar, self.weights = combined_data(parts)
        sectors = {tuple(np.flatnonzero(part.ramond)) for part in parts}
        if len(sectors) > 1:
            raise ValueError(
                "fermionic factors share a spin structure, so a puncture is R in all or in none"
            )
        self.ramond = parts[0].ramond

    @property
    def parts(self) -> Sequence[FermionicTheory]:
        return self._parts

    def spin_correlators(
        self, plumbed: PlumbedSurface, accuracy: Accuracy, bits: IntArray
    ) -> Scaled:
        if accuracy.tolerance:
            accuracy = accuracy._replace(tolerance=accuracy.tolerance / len(self.parts))
        return scaled_product(
            self.parts, lambda part: part.spin_correlators(plumbed, accuracy, bits)
        )

    def random_numbers(self, necks: int) -> int:
        return sum(part.random_numbers(necks) for part in self.parts)

    def log_spin_values(self, batch: Batch) -> NDArray:
        shares = with_their_numbers(self.parts, batch)
        return np.sum([part.log_spin_values(share) for part, _, share in shares], axis=0)

    def require_space(self, genus: int, punctures: int) -> None:
        for part in self.parts:
            part.require_space(genus, punctures)

    def require_sampling(self, *, contour: bool) -> None:
        for part in self.parts:
            part.require_sampling(contour=contour)

    def __repr__(self) -> str:
        return product_name(self.parts)
