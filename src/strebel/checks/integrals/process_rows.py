"""The rows of an amplitude that is declared as data."""

import json
from typing import Any

import numpy as np

from strebel import exact
from strebel.amplitudes.processes import Process, arguments
from strebel.amplitudes.registry import AMPLITUDES
from strebel.checks.integrals.columns import amplitude_row
from strebel.checks.integrals.graviton_rows import unitarity_columns
from strebel.checks.rows import listed
from strebel.exact.c1_string import UnknownValueError
from strebel.montecarlo.estimate import significant
from strebel.montecarlo.samples import Samples
from strebel.support.tables import Row


def process(samples: Samples | None = None, *, label: str, declared: dict[str, Any]) -> list[Row]:
    """`label` may have an argument in braces. The `parameter` is the first that is scanned."""
    process, rows = Process(**declared), []
    every, amplitude = process.backgrounds(), process.amplitude
    if samples is None:
        found = process.route.without_sampling(every, (len(every),), 0)
    else:
        found = samples.integral()
    for i, (point, background) in enumerate(zip(process.points, every, strict=True)):
        given, scanned = arguments(point), next(iter(process.scan), None)
        size = _size((point | given)[scanned], i) if scanned else None
        row = amplitude_row(
            label.format_map(given),
            background.genus,
            background.punctures,
            significant(found[i]),
            _known(amplitude, given),
            size,
        )
        if amplitude == "graviton_amplitude":
            row |= unitarity_columns(**given)
        rows.append(row | _energy_columns(given) | {"arguments": _as_text(given)})
    return rows


def _known(name: str, given: dict[str, Any]) -> Any:
    amplitude = AMPLITUDES[name]
    if (name := amplitude.exact or name) not in exact.__all__ or amplitude.place in given:
        return None
    try:
        return getattr(exact, name)(**given)
    except UnknownValueError:
        return None


def _size(value: Any, place: int) -> float:
    """A list stands for its sum, a complex number for its modulus, and text for its place."""
    if isinstance(value, str | dict) or value is None:
        return place
    total = np.sum(value).item()
    return abs(total) if total.imag else total.real


def _energy_columns(given: dict[str, Any]) -> Row:
    if "incoming" not in given:
        return {}
    sides = [np.abs(given[side]) for side in ("incoming", "outgoing")]
    kind = "imaginary" if np.imag(given["incoming"]).any() else "real"
    return {"energies": kind, "shares": " | ".join(listed(side / side.sum()) for side in sides)}


def _as_text(given: dict[str, Any]) -> str:
    shown = {
        key: value.rpartition("/")[2] if isinstance(value, str) else value
        for key, value in given.items()
    }
    return json.dumps(shown, default=lambda number: f"{number:.15g}", ensure_ascii=False)
