"""The free energy of the c = 1 string on a circle, from plumbed surfaces (docs/strings.md)."""

from dataclasses import dataclass
from typing import ClassVar

import numpy as np
from numpy.typing import ArrayLike

from strebel.fields.free.plumbed_boson import checked_radii, log_circle_sums
from strebel.fields.theories.sampled_liouville import sampled_liouville
from strebel.moduli.charts.plumbing.neck_chart import InTile
from strebel.moduli.charts.plumbing.training import NeckSampler, checked_space
from strebel.montecarlo.estimate import Estimate
from strebel.montecarlo.replicates import Seed
from strebel.montecarlo.terms import by_rows
from strebel.support.arrays import RealArray
from strebel.support.errors import require_integer


def c1_free_energy(
    genus: int,
    radius: ArrayLike = 1.0,
    *,
    samples: int = 2**17,
    seed: Seed = 0,
    workers: int = 1,
    progress: bool | None = None,
) -> Estimate:
    """Return μ^(2g−2) log Z at genus 2 or 3, on a circle of this radius, with α′ = 1.

    Many radii share one pass, and then the estimate is an array, with its covariance. The other
    arguments are those of `integrate`.
    """
    return sampler(genus, radius).sample(samples, seed, workers, progress).integral()


def sampler(genus: int, radii: ArrayLike) -> NeckSampler:
    genus = checked_space(require_integer("the genus of a free energy", genus, 2), 0)[0]
    return NeckSampler(genus, 0, Circle(checked_radii(radii), uniforms=3 * genus - 2))


@dataclass(frozen=True, eq=False)
class Circle:
    radii: RealArray
    uniforms: int
    turn: ClassVar[float] = np.inf

    @property
    def key(self) -> str:
        return f"c1(radii={self.radii.tolist()})"

    def values(self, surfaces: InTile) -> RealArray:
        batch, _, labels, uniforms, truncation = surfaces
        liouville = sampled_liouville(
            batch.graph, batch.log_q, batch.log_q, 0.0 * labels, uniforms, truncation.levels
        )
        circle = np.exp(log_circle_sums(batch.period_matrix, self.radii, truncation.modes / 1000))
        return by_rows(circle, liouville * np.abs(batch.oscillator_partition_function) ** 2)
