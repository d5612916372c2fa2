"""Four gravitons, beside unitarity and the limits of low energy."""

from typing import Any

from strebel.checks.integrals import torus_integrands
from strebel.checks.integrals.columns import amplitude_row
from strebel.exact.gravitons import (
    D4R4,
    D6R4,
    R4,
    graviton_imaginary_part,
    is_physical,
    mandelstam_triples,
)
from strebel.moduli.modular_integral import modular_integral
from strebel.montecarlo.samples import Samples
from strebel.support.tables import Row


def one_loop_at_rest(samples: Samples) -> list[Row]:
    return [amplitude_row("gravitons", 1, 4, samples.integral()[0], R4, 0.0)]


def two_loops_at_rest(samples: Samples) -> list[Row]:
    found = samples.integral()
    return [
        amplitude_row("gravitons_D4R4", 2, 4, found[0], D4R4),
        amplitude_row("gravitons_D6R4", 2, 4, found[1], D6R4) | {"ceiling": "gravitons_d6r4"},
    ]


def mass_shift(samples: Samples, label: str, declared: dict[str, Any]) -> list[Row]:
    """Near s = 1 the amplitude is R^g/(1 − s)^(g+1). The next pole adds about 5(1 − s) of that."""
    genus, gap = declared["fixed"]["genus"], 1 - declared["fixed"]["s"]
    found, known = samples.integral()[0], modular_integral(torus_integrands.mass_shift).value
    row = amplitude_row(label, genus, 4, found, (known / gap) ** genus / gap, 1 - gap)
    return [row | {"exact_error": 5 * abs(known / gap) ** genus}]


def unitarity_columns(s: complex, t: complex, genus: int) -> Row:
    """At one loop the imaginary part alone is known."""
    if genus != 1 or not is_physical(mandelstam_triples(s, t)):
        return {}
    return {"exact_im": graviton_imaginary_part(s, t), "exact_error": 0.0}
