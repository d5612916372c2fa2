"""The bosonic string's vertex with no punctures, at the longest length that it admits."""

from typing import Any

from strebel.amplitudes.vertices import background, vertex_sampler
from strebel.support.limits import DISJOINT_LENGTH
from strebel.theories.free_boson import FreeBoson


def sampler(genus: int) -> Any:
    return vertex_sampler([background(FreeBoson() ** 26, genus, DISJOINT_LENGTH)], ())
