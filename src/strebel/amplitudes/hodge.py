"""The integral of λ₁^(3g−3) over M_g."""

from strebel.moduli.charts.cells.pilot import CellSampler
from strebel.moduli.measures import Hodge
from strebel.moduli.problem import Problem


def sampler(genus: int, tolerance: float) -> CellSampler:
    return CellSampler(Problem(genus, 1, Hodge(), tolerance))
