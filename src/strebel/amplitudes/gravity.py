"""Minimal models coupled to gravity. The model (2, 3) has only the identity: it is pure gravity."""

from numpy.typing import ArrayLike

from strebel.amplitudes import any_matter
from strebel.amplitudes.backgrounds import Background, sampler_of
from strebel.moduli.charts.plumbing.training import NeckSampler
from strebel.theories.liouville import Liouville
from strebel.theories.minimal_model import MinimalModel


def background(genus: int, model: tuple[int, int], operators: ArrayLike = ()) -> Background:
    dressed = MinimalModel(*model, operators).dressed()
    # Pure gravity's matter is 1 on every surface, so it need not be summed.
    matter = dressed.factors[-1] if sorted(model) == [2, 3] else dressed
    return any_matter.background(matter, genus)


def sampler(genus: int) -> NeckSampler:
    return sampler_of([any_matter.background(Liouville(26), genus, contour=False)], ())
