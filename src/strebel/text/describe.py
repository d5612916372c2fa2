"""What is reported about one surface: as a record, as a row of a table, and as text."""

import cmath
import json
import math
import warnings
from collections.abc import Callable, Mapping
from typing import Any

from strebel.arakelov.delta import faltings_delta
from strebel.arakelov.phi import kawazumi_zhang
from strebel.fields.free.boson import log_partition_function
from strebel.fields.free.integrand import string_integrand
from strebel.fields.free.polyakov import log_string_measure
from strebel.montecarlo.estimate import bracketed
from strebel.special.siegel import reduced_tau
from strebel.support.errors import AccuracyWarning
from strebel.support.tables import Row
from strebel.surfaces.inverse.find import find_surface
from strebel.surfaces.solve import solve
from strebel.surfaces.surface import Surface
from strebel.text.surface_table import Entry

Description = dict[str, Any]
Correlate = Callable[[Surface], Any]  # returns a Correlator
_CORRELATOR = "correlator", "log_abs_correlator", "correlator_relative_error"


def describe(
    entry: Entry,
    method: str = "spectral",
    tolerance: float | None = None,
    correlate: Correlate | None = None,
) -> Description:
    """Return plain JSON values. `notes` says why a quantity is missing or inaccurate."""
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always", AccuracyWarning)
        try:
            surface = solve(entry.graph, entry.lengths, method, tolerance)
        except ValueError as error:
            raise ValueError(f"{entry.name}: {error}" if entry.name else str(error)) from None
        return _description(entry, surface, caught, correlate)


def describe_found(
    target: Mapping[str, Any], correlate: Correlate | None = None
) -> tuple[Entry, Description]:
    """The same, for the arguments of `find_surface`."""
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always", AccuracyWarning)
        surface = find_surface(**target)
        entry = Entry("", surface.graph, surface.lengths.tolist())
        return entry, _description(entry, surface, caught, correlate)


def _description(
    entry: Entry,
    surface: Surface,
    caught: list[warnings.WarningMessage],
    correlate: Correlate | None,
) -> Description:
    notes, one_face = [], len(surface.graph.faces) == 1

    def if_defined(quantity: Callable[[Surface], float]) -> float | None:
        try:
            value = quantity(surface)
        except ValueError as error:
            notes.append(str(error))
            return None
        return value if math.isfinite(value) else None

    log_z = if_defined(log_partition_function)
    integrand = if_defined(string_integrand) if one_face else None
    has_measure = surface.method == "spectral" and (surface.graph.is_trivalent or not one_face)
    log_measure = if_defined(log_string_measure) if has_measure else None
    phi, delta = (
        if_defined(invariant) if surface.genus else None
        for invariant in (kawazumi_zhang, faltings_delta)
    )
    tau = reduced_tau(surface.period_matrix) if surface.genus == 1 else None
    correlator = _correlator(surface, correlate, notes) if correlate else {}
    return {
        "name": entry.name,
        "word": str(entry.graph),
        "lengths": entry.lengths,
        "method": surface.method,
        "genus": surface.genus,
        "period_matrix": as_pairs(surface.period_matrix.tolist()),
        "tau": None if tau is None else [tau.real, tau.imag],
        "error_estimate": float(surface.error_estimate),
        "log_z": log_z,
        "integrand": integrand,
        "notes": list(dict.fromkeys([*notes, *(str(warning.message) for warning in caught)])),
        "faces": len(surface.graph.faces),
        "perimeters": surface.perimeters.tolist(),
        "punctures": as_pairs(surface.punctures.tolist()),
        "log_separations": surface.log_separations.tolist(),
        "log_measure": log_measure,
        "phi": phi,
        "delta": delta,
        **correlator,
    }


def _correlator(surface: Surface, correlate: Correlate, notes: list[str]) -> Description:
    """In a table, one surface that has no correlator leaves the others theirs."""
    try:
        found = correlate(surface)
    except ValueError as error:
        notes.append(f"no correlator: {error}")
        return dict.fromkeys(_CORRELATOR)
    value, *others = complex(found.value), found.log.real, found.relative_error
    shown = [float(value) if math.isfinite(value) else None for value in others]
    return dict(
        zip(_CORRELATOR, [as_pairs(value) if cmath.isfinite(value) else None, *shown], strict=True)
    )


def as_pairs(values: list[Any] | complex) -> Any:
    """JSON has neither complex numbers nor infinity, so these become [re, im] and null."""
    if isinstance(values, list):
        return [as_pairs(value) for value in values]
    return None if math.isinf(values.real) else [values.real, values.imag]


def table_row(description: Description) -> Row:
    tau_re, tau_im = description["tau"] or (None, None)
    return {
        "name": as_text(description["name"]),
        "word": as_text(description["word"]),
        "lengths": spaced(description["lengths"]),
        "genus": description["genus"],
        "period_matrix": json.dumps(description["period_matrix"]),
        "tau_re": tau_re,
        "tau_im": tau_im,
        **{key: description[key] for key in ("error_estimate", "log_z", "integrand")},
        "notes": "; ".join(description["notes"]),
        "faces": description["faces"],
        "perimeters": spaced(description["perimeters"]),
        **{key: json.dumps(description[key]) for key in ("punctures", "log_separations")},
        **{key: description[key] for key in ("log_measure", "phi", "delta")},
        **_correlator_columns(description),
    }


def _correlator_columns(description: Description) -> Row:
    if "correlator" not in description:
        return {}
    real, imaginary = description["correlator"] or (None, None)
    rest = {key: description[key] for key in _CORRELATOR[1:]}
    return {"correlator": real, "correlator_im": imaginary} | rest


def as_lines(description: Description, *, with_graph: bool = False) -> list[str]:
    several = description["faces"] > 1
    fields = [("word", description["word"]), ("lengths", spaced(description["lengths"]))]
    fields = [*fields[: 2 * with_graph], ("genus", description["genus"])]
    fields += block("period matrix", description["period_matrix"])
    if description["tau"]:
        fields += block("reduced tau", [[description["tau"]]])
    if several:
        places = description["punctures"]
        fields.append(("perimeters", " ".join(f"{p:.12g}" for p in description["perimeters"])))
        fields += block("punctures", places if description["genus"] else [[z] for z in places])
        fields += block("log separations", description["log_separations"])
    fields.append(("error estimate", f"{description['error_estimate']:.1e}"))
    for label, key in (
        ("log Z", "log_z"),
        ("integrand", "integrand"),
        ("log measure", "log_measure"),
    ):
        if description[key] is not None:
            fields.append((label, f"{description[key]:.9g}"))
        elif key != ("integrand" if several else "log_measure"):
            fields.append((label, "none"))
    fields += [
        (key, f"{description[key]:.11g}")
        for key in ("phi", "delta")
        if description[key] is not None
    ]
    if "correlator" in description:
        fields.append(("correlator", _correlator_text(description)))
    fields += [("note", note) for note in description["notes"]]
    return [f"{label:<16}{value}" for label, value in fields]


def _correlator_text(description: Description) -> str:
    value, log, error = (description[key] for key in _CORRELATOR)
    if log is None:
        return "none" if value is None else "0"
    if abs(log) > 700:
        return f"exp({log:.12g}) in size, to {error:.0e}"
    return bracketed(complex(*value) if value[1] else value[0], error * math.exp(log))


def block(label: str, matrix: list[list[Any]]) -> list[tuple[str, str]]:
    def shown(entry: list[float] | float | None) -> str:
        if isinstance(entry, list):
            return f"{complex(*entry):.12f}".replace("j", "i")
        return "inf" if entry is None else f"{entry:.12f}"

    cells = [list(map(shown, row)) for row in matrix]
    width = max((len(cell) for row in cells for cell in row), default=0)
    lines = ("  ".join(cell.rjust(width) for cell in row) for row in cells)
    return [("" if i else label, line) for i, line in enumerate(lines)]


def spaced(numbers: list[float]) -> str:
    return " ".join(repr(number).removesuffix(".0") for number in numbers)


def as_text(cell: str) -> str:
    """Keep a spreadsheet from taking the cell for a formula."""
    return f"'{cell}" if cell.startswith(tuple("=+-@")) else cell
