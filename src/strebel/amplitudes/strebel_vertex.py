"""Off-shell operators on Strebel's vertex: the tachyons' integrand times a ratio of correlators."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from itertools import permutations

import numpy as np
from numpy.typing import NDArray

from strebel.amplitudes.contact import Contact, gauss_estimate, vertex_region
from strebel.moduli.charts.cells.draws import CellChart
from strebel.moduli.problem import Problem
from strebel.montecarlo.estimate import Estimate
from strebel.surfaces.surface import Surface
from strebel.theories.batch import Batch
from strebel.theories.free_boson import FreeBoson
from strebel.theories.ribbon_frame import sphere_plumbing
from strebel.theories.theory import Theory, log_values, weight_pairs

_SAMPLED, _QUADRATURE = 1e-3, 1e-5  # the tolerance of each solve


@dataclass(frozen=True, eq=False)
class _Ratio:
    """Z_matter/Z_bosons on the disks, in the mean over the labellings, in the units of a vertex."""

    matters: Sequence[Theory]
    shape: tuple[int, ...]
    tolerance: float

    def __call__(self, surface: Surface) -> NDArray:
        plumbed, count = sphere_plumbing(surface), len(surface.graph.faces)
        assert plumbed.frame
        labels = np.array(list(permutations(range(count))))
        batch = Batch.of(plumbed, self.tolerance).take(np.zeros(len(labels), dtype=int))
        bosons, log_radii = 26 * FreeBoson().log_value(batch), plumbed.frame.log_derivatives.real
        # The surface is random, and so seeds the numbers of a theory that needs some.
        generator = np.random.default_rng(surface.lengths.view(np.uint32))
        values = []
        for matter in self.matters:
            uniforms = generator.random((len(labels), matter.random_numbers(count - 3)))
            logs = log_values(matter, replace(batch, labels=labels, uniforms=uniforms))
            weights = weight_pairs(matter, count).sum(axis=1)[labels]
            values.append(np.exp(logs - bosons + weights @ log_radii).mean())
        return np.real_if_close(np.reshape(values, self.shape)) / 2 ** (count - 2)


def chart(matters: Sequence[Theory], punctures: int, shape: tuple[int, ...]) -> CellChart:
    problem = Problem(0, punctures, Contact(), _SAMPLED, _Ratio(matters, shape, _SAMPLED))
    return CellChart(problem, vertex_region(punctures))


def quadrature(matter: Theory) -> Estimate:
    return gauss_estimate(Problem(0, 4, Contact(), _QUADRATURE, _Ratio([matter], (), 1e-9)))
