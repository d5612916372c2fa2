"""Three-point functions of descendants on the sphere of the plumbing frame."""

from collections.abc import Sequence
from functools import cache
from itertools import accumulate
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from strebel.fields.virasoro.algebras import NEVEU_SCHWARZ, VIRASORO, Algebra, Mode
from strebel.fields.virasoro.verma import acted, first_modes, states

Grades = tuple[float, ...]
Algebras = tuple[Algebra, ...]
BOSONIC = (VIRASORO,) * 3
_POWERS_OF_I = 1, 1j, -1, -1j


class Term(NamedTuple):
    """coefficient × a mode on one leg, which leads to the states of these `grades`."""

    coefficient: float
    leg: int
    mode: Mode
    grades: Grades


class WardIdentity(NamedTuple):
    """The states with one first mode on `leg` give the sum of these terms on the `rest`."""

    leg: int
    rest: Grades
    size: int  # what follows that mode is one of the first so many states
    terms: list[Term]


@cache
def ward_identities(grades: Grades, algebras: Algebras = BOSONIC) -> list[WardIdentity]:
    """Return what is needed for these grades, in the order of the states on the lowest leg.

    A field that has the mode X_−m on its own leg, and no raising mode on the other two, trades
    X_−m for states of a lower total level. Among three NS legs none does so for G_−½, which can
    only be moved to leg 0.
    """
    levels = [algebra.level(grade) for algebra, grade in zip(algebras, grades, strict=True)]
    stuck = 0.5 if set(algebras) == {NEVEU_SCHWARZ} else 0
    if moving := max(levels) <= stuck:
        leg = 2 if levels[2] else 1
    else:
        leg = min((leg for leg in range(3) if levels[leg] > stuck), key=levels.__getitem__)
    identities = []
    for first, size in first_modes(levels[leg], algebras[leg]):
        lowest = [(algebra.lowest_odd or 0) * first.odd for algebra in algebras]
        lowest[leg] = first.n
        if moving:
            lowest[0] = first.n
        rest = _moved(grades, leg, first.adjoint, algebras)
        identities.append(WardIdentity(leg, rest, size, _terms(rest, leg, lowest, first, algebras)))
    return identities


def _terms(
    rest: Grades, removed: int, lowest: list[float], first: Mode, algebras: Algebras
) -> list[Term]:
    """Solve Σ_legs ± Σ_n ε_n X_n = 0 for its first term. A G gets a sign for each odd state."""
    signs = [(-1) ** (first.odd * sum(grade % 1 > 0 for grade in rest[:leg])) for leg in range(3)]
    degree, terms = 1 if first.odd else 2, []
    unit = signs[removed] * vertex_phase(_moved(rest, removed, first, algebras), algebras)
    powers = [lowest[(removed + turn) % 3] + degree / 2 for turn in range(3)]
    for turn in range(3):
        leg = (removed + turn) % 3
        count = int(algebras[leg].level(rest[leg]) - lowest[leg] + 1)
        for k, size in enumerate(_field(powers, degree, turn, count)):
            if size and (k or turn):
                mode = Mode(lowest[leg] + k, first.odd)
                grades = _moved(rest, leg, mode, algebras)
                coefficient = -size * signs[leg] * vertex_phase(grades, algebras) / unit
                terms.append(Term(coefficient.real, leg, mode, grades))
    return terms


def vertex_phase(grades: Any, algebras: Algebras) -> complex:
    """A vertex is real, but for a factor i if the R leg that follows the NS leg is odd."""
    for leg in range(3):
        if algebras[leg].is_ramond and not algebras[leg - 1].is_ramond and grades[leg] % 1:
            return 1j
    return 1


def _field(powers: list[float], degree: int, turn: int, count: int) -> list[complex]:
    """Return the series of ε = w^a (1 − w)^b (1 + w)^c on the leg that is `turn` further on.

    ε is a vector field for the degree 2, and a spinor for 1. On another leg it has the same form,
    with the powers in turn, and with a zero at the image of infinity. The constants give all three
    the same value at w = i/√3, up to the turn by 120° there.
    """
    a, b, c = powers
    constant = [
        1,
        _POWERS_OF_I[int(2 * (degree - b)) % 4] * 2 ** (2 * b + c - degree),
        _POWERS_OF_I[int(2 * (degree + a)) % 4] * 2 ** (2 * c + b - degree),
    ][turn]
    factors = [(-1, powers[(turn + 1) % 3]), (1, powers[(turn + 2) % 3])]
    series = np.ones(1)
    for slope, power in [*factors, ((0, -3, 3)[turn], degree - a - b - c)]:
        series = np.convolve(series, _binomial_series(slope, power, count))
    return (constant * series[:count]).tolist()


def _binomial_series(slope: float, power: float, count: int) -> list[float]:
    """Return the coefficients of (1 + slope × w)^power, which doubles hold exactly."""
    steps = range(1, count)
    return list(accumulate(steps, lambda term, k: term * slope * (power - k + 1) / k, initial=1.0))


def _moved(grades: Grades, leg: int, mode: Mode, algebras: Algebras) -> Grades:
    return (*grades[:leg], algebras[leg].grade_after(mode, grades[leg]), *grades[leg + 1 :])


class Vertex:
    """For many triples of modules at once, in units of the primaries' value and `vertex_phase`."""

    def __init__(
        self, c: Any, modules: NDArray, algebras: Algebras = BOSONIC, labels: NDArray | int = 0
    ) -> None:
        """`modules` has the shape (3, triples). They and c may be FLINT's numbers.

        With two Ramond legs, each triple has one of two `labels` (docs/methods/fermions.md).
        """
        self._c, self._modules, self._algebras = c, modules, algebras
        one = 1 + 0 * c * modules[None, None, :1]
        self._known: dict[Grades, NDArray] = {(0, 0, 0): one}
        if ramond := [leg for leg in range(3) if algebras[leg].is_ramond]:
            # With the label 0, G_−½ on the third leg then gives a multiple of β₁ − β₂.
            odd = tuple(0.5 * (leg in ramond) for leg in range(3))
            self._known[odd] = (1 if ramond == [0, 2] else -1) * (-1) ** labels * one
        elif algebras != BOSONIC:
            self._known[0.5, 0, 0] = np.sqrt(2) * one

    def at(self, grades: Sequence[float]) -> NDArray:
        """Return an array with an axis for the states of each leg, and a last for the triples."""
        if (grades := tuple(grades)) not in self._known:
            identities = ward_identities(grades, self._algebras)
            parts = [self._solved(identity) for identity in identities]
            self._known[grades] = np.concatenate(parts, axis=identities[0].leg)
        return self._known[grades]

    def _solved(self, identity: WardIdentity) -> NDArray:
        algebras, kept = self._algebras, (slice(None),) * identity.leg + (slice(identity.size),)
        levels = list(map(Algebra.level, algebras, identity.rest))
        shape = [len(states(*leg)) for leg in zip(levels, algebras, strict=True)]
        total = np.zeros((*shape, self._modules.shape[1]), self._known[0, 0, 0].dtype)[kept]
        for coefficient, leg, mode, grades in identity.terms:
            values = self.at(grades) if leg == identity.leg else self.at(grades)[kept]
            modules, algebra = self._modules[leg], algebras[leg]
            total += (
                coefficient * acted(mode, levels[leg], self._c, modules, values, leg, algebra)[kept]
            )
        return total
