"""The vacuum amplitudes of pure gravity, whose matter is Liouville theory at c = 26 alone."""

from strebel.amplitudes.any_matter import background
from strebel.amplitudes.backgrounds import sampler_of
from strebel.moduli.charts.plumbing.training import NeckSampler
from strebel.theories.liouville import Liouville


def sampler(genus: int) -> NeckSampler:
    return sampler_of([background(Liouville(26), genus, contour=False)], ())
