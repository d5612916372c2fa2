"""The integrals that the workflow samples. Observables are applied to their samples later."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import partial

from strebel.amplitudes.contact import Contact, vertex_region
from strebel.amplitudes.tachyons import equal_exponents, tachyon_terms
from strebel.amplitudes.two_loops import OverGraphs, Worldsheet, circle_terms
from strebel.amplitudes.vacuum import CutString
from strebel.fields.theories.genus2_tables import Tables, load_tables
from strebel.moduli.charts.cells.proposal import Proposal
from strebel.moduli.charts.siegel_domain import domain_chunk
from strebel.moduli.measures import Hodge, Polyakov, Siegel
from strebel.moduli.problem import Problem, Terms
from strebel.montecarlo.chart import learn_proposal, sample_chunk
from strebel.montecarlo.samples import Samples, Weigh, weighted_terms
from strebel.special.winding import winding_sum
from strebel.support.arrays import RealArray

_PILOT_TOLERANCE = 1e-2
_NEAR_POLE, _ITS_SHARE = -1.85, 0.15


@dataclass(frozen=True)
class Sampler:
    """`name` is a key under `samplers` in the config, such as hodge_g3 or tachyons_n4."""

    name: str
    tolerance: float = _PILOT_TOLERANCE
    chi10_cut: float = 0.0
    blocks: Sequence[Tables] = ()
    audit_blocks: Sequence[Tables] = ()

    def with_blocks(self, files: Sequence[str], audit_files: Sequence[str]) -> "Sampler":
        blocks, audit = ([load_tables(file) for file in own] for own in (files, audit_files))
        return replace(self, blocks=blocks, audit_blocks=audit)

    def pilot(self, draws: int, seed: list[int]) -> Proposal:
        """What a proposal is fitted to changes the variance of an estimate, and not its mean."""
        problem, emphasis = self._with_emphasis()
        if not self.blocks:  # a separating neck needs the full resolution
            problem = replace(problem, tolerance=max(self.tolerance, _PILOT_TOLERANCE))
        return learn_proposal(problem, draws, seed, emphasis)

    def chunk(self, proposal: Proposal | None, draws: int, seed: list[int]) -> Samples:
        """The polytopes of a contact term, and Siegel's domain, need no proposal."""
        if self.name.endswith("_domain"):
            return domain_chunk(Worldsheet(self.blocks), Worldsheet(self.audit_blocks), draws, seed)
        problem = self.problem
        return sample_chunk(problem, proposal or vertex_region(problem.faces), draws, seed)

    @property
    def problem(self) -> Problem:
        return self._with_emphasis()[0]

    def _with_emphasis(self) -> tuple[Problem, Weigh | None]:
        kind, _, size = self.name.partition("_")
        if kind == "c1":
            measure = OverGraphs(Worldsheet(self.blocks), Worldsheet(self.audit_blocks))
            return Problem(2, 1, measure, self.tolerance), partial(circle_terms, 1.0)
        count = int(size[1:])
        if kind == "tachyons":
            return Problem(0, count, Polyakov(), self.tolerance), _any_momenta
        if kind == "contact":
            return Problem(0, count, Contact(), self.tolerance), None
        if kind == "siegel":  # the self-dual circle weighs the cusps more than the volume does
            circle = partial(weighted_terms, partial(winding_sum, tolerance=1e-3))
            return Problem(count, 1, Siegel(), self.tolerance), circle
        one_face = Hodge() if kind == "hodge" else CutString(self.chi10_cut)
        return Problem(count, 1, one_face, self.tolerance), None


def _any_momenta(terms: Terms) -> RealArray:
    """Stored samples serve other momenta too, so some go far into the necks, as near a pole."""
    count = terms.log_separations.shape[1]
    equal, across = equal_exponents(count), (-4 - _NEAR_POLE) / (count - 2)
    near_pole = equal * (1 + across / 2) * (count - 1) / (count - 3)
    near_pole[:2] = near_pole[:, :2] = across
    near_pole[:2, :2] = _NEAR_POLE
    return tachyon_terms(equal, terms) + _ITS_SHARE * tachyon_terms(near_pole, terms)
