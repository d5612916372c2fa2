"""The contraction of blocks, against the recursion and the closed forms of a free boson."""

import numpy as np

from strebel.checks.rows import listed, sides
from strebel.fields.virasoro.blocks import virasoro_block
from strebel.fields.virasoro.classic import sphere_block, torus_block
from strebel.graphs.channel_lists import channel_shapes
from strebel.graphs.channels import Channel
from strebel.support.arrays import ComplexArray, RealArray
from strebel.support.tables import Row
from strebel.surfaces.plumbing.couplings import flow_constants
from strebel.surfaces.plumbing.plumb import plumb

_CHARGES = 0.5, 1, 7.5 + 2j, 25, 30
_SPHERE, _TORUS = Channel([(0, 3)], [1, 2, 5, 4]), Channel([(1, 2)], [0])


def block_identities(level: int, largest_q: float, seed: int) -> list[Row]:
    generator, rows = np.random.default_rng(seed), []

    def random_q(necks: int) -> ComplexArray:
        sizes, turns = generator.random((2, necks))
        return largest_q * (1 + sizes) / 2 * np.exp(2j * np.pi * turns)

    for c in _CHARGES:
        for channel, recursion in (_SPHERE, _on_sphere), (_TORUS, _on_torus):
            h, *external = generator.uniform(0.3, 2, 1 + len(channel.legs))
            q = random_q(1)
            found = virasoro_block(channel, c, [h], q, level, external=external).value
            where = _columns("recursion", channel, c, q)
            rows.append(where | sides(found, recursion(c, external, h, q.item())))
    for space in (0, 6), (1, 3), (2, 1), (3, 0):
        for channel in channel_shapes(*space):
            flow, q = generator.normal(size=sum(space)), random_q(len(channel.necks))
            # A neck that no cycle or path crosses would carry the degenerate weight 0.
            if not channel.neck_flows.any(axis=1).all():
                continue
            weights, on_legs = (channel.neck_flows @ flow) ** 2, (channel.flows @ flow) ** 2
            found = virasoro_block(channel, 1, weights, q, level, external=on_legs[[*channel.legs]])
            where = _columns("free boson", channel, 1, q)
            rows.append(where | sides(found.value, _of_free_boson(channel, flow, q)))
    return rows


def _columns(against: str, channel: Channel, c: complex, q: ComplexArray) -> Row:
    surface = f"({channel.genus}, {len(channel.legs)})"
    return {"method": "spectral", "against": against, "surface": surface, "c": f"{c:g}"} | {
        "necks": " ".join(f"{first}-{second}" for first, second in channel.necks),
        "q": listed(q),
    }


def _on_sphere(c: complex, external: list[float], h: float, q: complex) -> complex:
    """z = 2q(w + 1)/(1 + q)(w + q) takes the punctures at w = 1, −1, −q, q to x, 0, ∞, 1."""
    h1, h2, h3, h4 = external
    x = 4 * q / (1 + q) ** 2
    frame = (1 + q) ** (2 * h + h1 - h2 - h3 + h4) * (1 - q) ** (h2 + h3 - h1 - h4)
    return complex(sphere_block(c, external, h, x).value / (x ** (h - h1 - h2) * frame))


def _on_torus(c: complex, external: list[float], h: float, q: complex) -> complex:
    """The loop's generator has the fixed points w = ±√((1 + q)/(1 + 9q)), and the multiplier k."""
    fixed = np.sqrt((1 + q) / (1 + 9 * q))
    k = np.exp(2j * np.pi * (tau := plumb(_TORUS, [q]).period_matrix.item()))
    series = torus_block(c, external, h, tau).value / np.exp(2j * np.pi * tau * (h - c / 24))
    return complex(series * (k / (-4 * q)) ** h / fixed ** external[0])


def _of_free_boson(channel: Channel, flow: RealArray, q: ComplexArray) -> complex:
    """With h = p², p conserved and c = 1, it is Z_osc exp(what the modes add to ⟨p, p⟩)."""
    plumbed = plumb(channel, q)
    modes = flow @ (plumbed.pairings - flow_constants(channel)) @ flow
    modes -= (channel.neck_flows @ flow) ** 2 @ plumbed.log_q
    return complex(plumbed.oscillator_partition_function * np.exp(modes))
