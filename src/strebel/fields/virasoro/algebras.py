"""Virasoro's algebra, and its N = 1 extension in the sectors of Neveu and Schwarz and of Ramond.

    [L_m, L_n] = (m − n) L_(m+n) + (c/12)(m³ − m) δ_(m+n)
    [L_m, G_r] = (m/2 − r) G_(m+r)
    {G_r, G_s} = 2 L_(r+s) + (c/12)(4r² − 1) δ_(r+s)

The **grade** of a state is the whole part of its level, plus ½ if the state is odd. It is the
level itself, except in a Ramond module, which has an even and an odd ground state.
"""

from typing import Any, NamedTuple


class Mode(NamedTuple):
    """L_n, or G_n if it is odd."""

    n: float
    odd: bool = False

    @property
    def adjoint(self) -> "Mode":
        return Mode(-self.n, self.odd)


class Bracket(NamedTuple):
    """coefficient × mode + central × c/12"""

    coefficient: float
    mode: Mode
    central: float


def bracket(first: Mode, second: Mode) -> Bracket:
    """Return the commutator, or the anticommutator of two odd modes."""
    m, n = first.n, second.n
    mode = Mode(m + n, first.odd != second.odd)
    if first.odd and second.odd:
        return Bracket(2, mode, (4 * m * m - 1) * (m == -n))
    if first.odd or second.odd:
        return Bracket(m / 2 - n if second.odd else m - n / 2, mode, 0)
    return Bracket(m - n, mode, (m**3 - m) * (m == -n))


class Algebra(NamedTuple):
    """A module is named by its weight h, but a Ramond one by β, with h = c/24 + β²."""

    name: str
    lowest_odd: float | None = None  # the least r ≥ 0 for which there is a G_r

    @property
    def is_ramond(self) -> bool:
        return self.lowest_odd == 0

    def raising(self, level: float) -> list[Mode]:
        """Return the modes that raise by at most this much, from the least."""
        modes = [Mode(-n) for n in range(1, int(level) + 1)]
        if self.lowest_odd is not None:
            modes += [Mode(self.lowest_odd - n, True) for n in range(1, int(level) + 2)]
        return sorted((mode for mode in modes if -mode.n <= level), reverse=True)

    def levels(self, highest: float) -> list[float]:
        if self.lowest_odd:
            return [n / 2 for n in range(int(2 * highest) + 1)]
        return list(range(int(highest) + 1))

    def level(self, grade: float) -> float:
        return int(grade // 1) if self.is_ramond else grade

    def grade_after(self, mode: Mode, grade: float) -> float:
        if self.is_ramond and mode.odd:
            return grade - mode.n + (-0.5 if grade % 1 else 0.5)
        return grade - mode.n

    def weight(self, c: Any, module: Any) -> Any:
        return c / 24 + module**2 if self.is_ramond else module

    def as_virasoro(self, c: Any, weight: Any, level: float) -> tuple[Any, Any, int]:
        """Return the c, h and level at which Virasoro's table of null states has these ones."""
        if self.lowest_odd is None:
            return c, weight, int(level)
        return 2 * c - 2, 2 * weight - self.is_ramond / 8, int(2 * level)

    def from_virasoro(self, c: Any, weight: Any) -> tuple[Any, Any]:
        if self.lowest_odd is None:
            return c, weight
        return c / 2 + 1, weight / 2 + self.is_ramond / 16


VIRASORO, NEVEU_SCHWARZ, RAMOND = Algebra("Virasoro"), Algebra("NS", 0.5), Algebra("R", 0)
