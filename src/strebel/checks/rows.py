"""The columns that the tables of all checks share."""

from collections.abc import Iterable, Sequence
from math import gcd

from strebel.support.tables import Row
from strebel.surfaces.surface import Surface

# A family of surfaces, as it is cached: for each shape, a surface for each lattice size. The
# spectral method has no lattice, so its lists hold one surface each.
Family = Sequence[Sequence[Surface]]


def sides(numerical: complex, analytic: complex, *, in_summary: bool = True) -> Row:
    """Return both sides of a comparison, and |numerical − analytic|/|analytic|."""
    row: Row = {"numerical": float(numerical.real), "analytic": float(analytic.real)}
    if isinstance(analytic, complex):
        row |= {"numerical_im": float(numerical.imag), "analytic_im": float(analytic.imag)}
    difference = float(abs(numerical - analytic) / abs(analytic))
    return row | {"relative_difference": difference, "in_summary": bool(in_summary)}


def surface_columns(surface: Surface) -> Row:
    lengths = " ".join(f"{length:.15g}" for length in surface.lengths)
    return {"method": surface.method, "word": str(surface.graph), "lengths": lengths}


def ratio_name(surface: Surface) -> str:
    """Return whole lengths in lowest terms, such as 1:3:6."""
    lengths = [round(length) for length in surface.lengths]
    return ":".join(str(length // gcd(*lengths)) for length in lengths)


def listed(numbers: Iterable[complex]) -> str:
    return " ".join(f"{number:.15g}" for number in numbers)
