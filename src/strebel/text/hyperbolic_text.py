"""Lengths and twists as users type them, and what is reported about a hyperbolic surface."""

import re
import warnings
from collections.abc import Callable
from functools import partial
from typing import Any

import numpy as np

from strebel.graphs.channels import NAMED, Channel, read_channel
from strebel.hyperbolic.find import hyperbolic_surface
from strebel.hyperbolic.surface import HyperbolicSurface
from strebel.support.errors import AccuracyWarning
from strebel.text.describe import Description, as_pairs, as_text, block, spaced
from strebel.text.numbers import parse_complex_list, parse_lengths
from strebel.text.surface_table import Layout

_EIGENVALUES = 5  # that are reported, after the first


def parse_channel(text: str) -> Channel:
    """Read a name, or the legs of each neck and then, after a bar, the open legs in their order.

    >>> parse_channel("(0, 3) (1, 4)") == parse_channel("0-3 1-4 | 2 5")
    True
    """
    if (name := text.strip().casefold()) in NAMED:
        return read_channel(name)
    necks, _, legs = (list(map(int, re.findall(r"\d+", part))) for part in text.partition("|"))
    if re.search(r"[^\d\s,;|()\[\]–-]", text) or len(necks) % 2 or not necks + legs:
        raise ValueError(
            f'a channel is theta, dumbbell, or pairs of legs as "(0 3) (1 4)", and not {text!r}'
        )
    free = sorted(set(range(min(max(necks + legs) // 3 * 3 + 3, 3 * len(necks) + 3))) - set(necks))
    return Channel(np.reshape(necks, (-1, 2)), legs or free)


def channel_text(channel: Channel) -> str:
    pairs = " ".join(f"({a} {b})" for a, b in channel.necks)
    return f"{pairs} | {' '.join(map(str, channel.legs))}".strip() if channel.legs else pairs


def parse_boundaries(text: str | None, count: int) -> list[complex]:
    """One number stands for all, and none for cusps."""
    if not text:
        return [0.0] * count
    has_cones = re.search("[iIj](?<!pi)", text)
    ends: list[Any] = parse_complex_list(text) if has_cones else parse_lengths(text, count)
    return ends * count if len(ends) == 1 and count else ends


def from_text(channel: str, lengths: str, twists: str, boundaries: str | None) -> HyperbolicSurface:
    graph = parse_channel(channel)
    sizes, turns = (parse_lengths(text, len(graph.necks)) for text in (lengths, twists))
    return hyperbolic_surface(graph, sizes, turns, parse_boundaries(boundaries, len(graph.legs)))


def _entry(name: str, row: dict[str, str]) -> tuple[str, HyperbolicSurface]:
    return name, from_text(row["channel"], row["lengths"], row["twists"], row.get("boundaries"))


COORDINATES = Layout(("channel", "lengths", "twists"), _entry)


def describe_hyperbolic(make: Callable[[], HyperbolicSurface]) -> Description:
    """Return plain JSON values. `notes` says why a quantity is missing or inaccurate."""
    notes: list[str] = []

    def if_defined(quantity: Callable[[], Any]) -> Any:
        try:
            return quantity()
        except ValueError as error:
            notes.append(str(error))
            return None

    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always", AccuracyWarning)
        found: Description = dict.fromkeys(_QUANTITIES)
        if surface := if_defined(make):
            found = {
                key: if_defined(partial(quantity, surface)) for key, quantity in _QUANTITIES.items()
            }
    return found | {
        "notes": list(dict.fromkeys(notes + [str(warning.message) for warning in caught]))
    }


_QUANTITIES: dict[str, Callable[[HyperbolicSurface], Any]] = {
    "genus": lambda h: h.genus,
    "channel": lambda h: channel_text(h.channel),
    "lengths": lambda h: h.lengths.tolist(),
    "twists": lambda h: h.twists.tolist(),
    "boundaries": lambda h: as_pairs((h.boundaries + 0j).tolist()),
    "period_matrix": lambda h: as_pairs(h.period_matrix.tolist()),
    "error_estimate": lambda h: h.error_estimate,
    "systole": lambda h: h.systole,
    "mapping_radii": lambda h: h.mapping_radii.tolist() if h.boundaries.real.any() else None,
    "eigenvalues": lambda h: (
        None if len(h.boundaries) else h.laplace_spectrum(1 + _EIGENVALUES)[1:].tolist()
    ),
    "log_determinant": lambda h: None if len(h.boundaries) else h.log_determinant,
}


def hyperbolic_row(description: Description) -> dict[str, Any]:
    row = {key: _cell(key, value) for key, value in description.items()}
    return row | {"notes": "; ".join(description["notes"])}


def hyperbolic_lines(description: Description) -> list[str]:
    fields: list[tuple[str, Any]] = []
    for key, value in description.items():
        if key == "period_matrix":
            fields += block("period matrix", value or [])
        elif key == "notes":
            fields += [("note", note) for note in value]
        elif key == "error_estimate" and value is not None:
            fields.append(("error estimate", f"{value:.1e}"))
        elif value not in (None, [], ""):
            rounded = (
                value
                if isinstance(value, str | int)
                else np.vectorize(lambda x: float(f"{x:.10g}"))(value).tolist()
            )
            fields.append((key.replace("_", " "), _cell(key, rounded)))
    return [f"{label:<16}{value}" for label, value in fields]


def _cell(key: str, value: Any) -> Any:
    if value is None or key == "period_matrix":
        return value and str(value)
    if key == "boundaries":
        return "; ".join(f"{angle!r}i" if angle else repr(length) for length, angle in value)
    return as_text(value) if key == "name" else spaced(value) if isinstance(value, list) else value
