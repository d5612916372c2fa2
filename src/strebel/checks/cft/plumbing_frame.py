"""The plumbing frame: its periods against the Schottky group, and Liouville theory's crossing."""

from typing import Any

import numpy as np

from strebel.checks.rows import sides
from strebel.graphs.channels import NAMED, Channel
from strebel.special.genus2 import reduce_genus2, symmetric
from strebel.support.tables import Row
from strebel.surfaces.plumbing.plumb import plumb
from strebel.surfaces.plumbing.schottky_group import schottky_products
from strebel.theories.genus2_tables import Resolution, both_channels, log_invariants

_PAIRINGS = NAMED | {
    "tetrahedron": ((0, 3), (1, 6), (2, 9), (4, 11), (5, 7), (8, 10)),
    "necklace": ((0, 3), (1, 4), (6, 10), (7, 9), (2, 8), (5, 11)),
}


def plumbing_periods(count: int, largest_q: float, seed: int) -> list[Row]:
    generator, rows = np.random.default_rng(seed), []
    for name, necks in _PAIRINGS.items():
        for _ in range(count):
            sizes, turns = generator.random((2, len(necks)))
            q = largest_q * (1 + sizes) / 2 * np.exp(2j * np.pi * turns)
            plumbed = plumb(necks, q)
            periods, oscillators = schottky_products(Channel(necks), q)
            where = {"method": "spectral", "pairing": name, "genus": plumbed.genus}
            where["q"] = " ".join(f"{value:.15g}" for value in q)
            for i, j in zip(*np.triu_indices(plumbed.genus), strict=True):
                entry = complex(np.exp(2j * np.pi * plumbed.period_matrix[i, j]))
                row = where | {"quantity": "periods", "entry": f"{i + 1}{j + 1}"}
                rows.append(row | sides(entry, complex(periods[i, j])))
            row = where | {"quantity": "oscillators"}
            rows.append(row | sides(plumbed.oscillator_partition_function, oscillators))
    return rows


def liouville_crossing(blocks: dict[str, Any], count: int, seed: int) -> list[Row]:
    """Compare the channels at each even level, on the wall where the two have equal |q₃|."""
    tables, generator = both_channels(Resolution(False, **blocks)), np.random.default_rng(seed)
    first, second = generator.uniform([-0.5, 1], [0.5, 1.6], (2, count, 2)) @ [1, 1j]
    across = np.log(0.5 + 1j * generator.uniform(-0.5, 0.5, count)) / (2j * np.pi)
    omega, highest = reduce_genus2(symmetric(first, across, second)), blocks["level"]
    levels = list(range(highest, 0, -2))[::-1]
    theta, dumbbell = (
        np.exp(log_invariants([(tables[name], n) for n in levels], name, omega)) for name in NAMED
    )
    return [
        {"method": "spectral", "surface": n + 1, "level": level}
        | {"period_matrix": " ".join(f"{entry:.15g}" for entry in omega[n][np.triu_indices(2)])}
        | sides(theta[i, n], dumbbell[i, n], in_summary=level == highest)
        for n in range(count)
        for i, level in enumerate(levels)
    ]
