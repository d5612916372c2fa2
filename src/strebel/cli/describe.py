"""What is reported about one surface: as a record, as a row of a table, and as text."""

import json
import math
import warnings
from collections.abc import Callable
from typing import Any

import numpy as np

from strebel.cli.surface_table import Entry
from strebel.errors import AccuracyWarning
from strebel.fields.boson import log_partition_function
from strebel.fields.integrand import string_integrand
from strebel.special.siegel import reduced_tau
from strebel.surfaces.solve import solve
from strebel.surfaces.surface import Surface
from strebel.tables import Row

Description = dict[str, Any]


def describe(entry: Entry, method: str = "spectral", tolerance: float | None = None) -> Description:
    """Return plain JSON values. `notes` says why a quantity is missing or inaccurate."""
    notes = []

    def if_defined(quantity: Callable[[Surface], float]) -> float | None:
        try:
            value = quantity(surface)
        except ValueError as error:
            notes.append(str(error))
            return None
        return value if math.isfinite(value) else None

    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always", AccuracyWarning)
        try:
            surface = solve(entry.graph, entry.lengths, method, tolerance)
        except ValueError as error:
            raise ValueError(f"{entry.name}: {error}" if entry.name else str(error)) from None
        log_z, integrand = if_defined(log_partition_function), if_defined(string_integrand)
    notes += [str(warning.message) for warning in caught]
    omega = surface.period_matrix
    tau = reduced_tau(omega) if surface.genus == 1 else None
    return {
        "name": entry.name,
        "word": str(entry.graph),
        "lengths": entry.lengths,
        "method": method,
        "genus": surface.genus,
        "period_matrix": np.stack([omega.real, omega.imag], axis=-1).tolist(),
        "tau": None if tau is None else [tau.real, tau.imag],
        "error_estimate": float(surface.error_estimate),
        "log_z": log_z,
        "integrand": integrand,
        "notes": list(dict.fromkeys(notes)),
    }


def table_row(description: Description) -> Row:
    tau_re, tau_im = description["tau"] or (None, None)
    return {
        "name": _as_text(description["name"]),
        "word": _as_text(description["word"]),
        "lengths": " ".join(repr(length).removesuffix(".0") for length in description["lengths"]),
        "genus": description["genus"],
        "period_matrix": json.dumps(description["period_matrix"]),
        "tau_re": tau_re,
        "tau_im": tau_im,
        **{key: description[key] for key in ("error_estimate", "log_z", "integrand")},
        "notes": "; ".join(description["notes"]),
    }


def as_lines(description: Description) -> list[str]:
    omega = [
        "  ".join(f"{complex(*entry):31.12f}" for entry in row).replace("j", "i")
        for row in description["period_matrix"]
    ]
    margin = min(len(row) - len(row.lstrip()) for row in omega)
    fields = [("genus", description["genus"])]
    fields += [("" if i else "period matrix", row[margin:]) for i, row in enumerate(omega)]
    if description["tau"]:
        fields.append(("reduced tau", f"{complex(*description['tau']):.12f}".replace("j", "i")))
    fields.append(("error estimate", f"{description['error_estimate']:.1e}"))
    for label, key in ("log Z", "log_z"), ("integrand", "integrand"):
        fields.append((label, "none" if description[key] is None else f"{description[key]:.9g}"))
    fields += [("note", note) for note in description["notes"]]
    return [f"{label:<16}{value}" for label, value in fields]


def _as_text(cell: str) -> str:
    """Keep a spreadsheet from taking the cell for a formula."""
    return f"'{cell}" if cell.startswith(tuple("=+-@")) else cell
