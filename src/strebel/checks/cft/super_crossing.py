"""N = 1 blocks against theta functions, and N = 1 Liouville theory in two channels."""

from itertools import compress, product

import numpy as np

from strebel.checks.rows import sides, surface_columns
from strebel.fields.virasoro.super_blocks import super_block
from strebel.graphs.channels import Channel, read_channel
from strebel.graphs.ribbon import RibbonGraph
from strebel.special.theta import riemann_theta
from strebel.support.arrays import ComplexArray, IntArray, RealArray
from strebel.support.tables import Row
from strebel.surfaces.plumbing.flat_frame import flat_surface, flipped
from strebel.surfaces.plumbing.plumb import plumb
from strebel.surfaces.plumbing.search.finding import in_another_schottky_group
from strebel.surfaces.plumbing.spin_structures import all_bits, bit_rows, ramond_lines, ramond_loops
from strebel.surfaces.solve import solve
from strebel.theories.correlators import correlator
from strebel.theories.ribbon_frame import on_disks, with_anomaly
from strebel.theories.super_liouville import SuperLiouville


def super_crossing(c: float, word: str | None, tolerance: float, seed: int) -> list[Row]:
    """The correlators aim at the `tolerance`. With no `word`, genus 2 is left out."""
    generator, rows, theta = np.random.default_rng(seed), [], read_channel("theta")
    q, flow = 0.002 * np.exp(2j * np.pi * generator.random(3)), generator.uniform(0.1, 0.4, 2)
    for bits in all_bits(2):
        if not bits[0] @ bits[1] % 2:
            known = abs(riemann_theta([0, 0], plumb(theta, q).period_matrix, bits=bits))
            found = theta_from_blocks(theta, q, flow, bits, 4)
            rows.append(_row("free superfield", _name(bits), found, known))

    plane = flat_surface([0, 0.45 + 0.1j * generator.random(), 1, np.inf])
    momenta = generator.uniform(0.1, 0.8, 4)
    for sectors in product(("NS", "R"), repeat=4):
        if sectors.count("R") % 2 == 0:
            theory = SuperLiouville(c, momenta, sectors)
            both = (
                correlator(theory, side, tolerance=tolerance) for side in (plane, flipped(plane, 0))
            )
            rows.append(_row("four points", " ".join(sectors), *(side.value for side in both)))
    if word is None:
        return rows

    # With nearly equal edges, a second set of α cycles has narrow necks too.
    graph, theory = RibbonGraph.from_word(word), SuperLiouville(c)
    surface = solve(graph, generator.uniform(0.9, 1.1, graph.edge_count))
    second = with_anomaly(in_another_schottky_group(surface.period_matrix), surface)
    groups = on_disks(surface, punctured=False), second
    for bits in all_bits(2):
        both = (correlator(theory, group, bits=bits, tolerance=tolerance) for group in groups)
        rows.append(_row("two Schottky groups", _name(bits), *(side.value for side in both)))
    return rows


def theta_from_blocks(
    channel: Channel, q: ComplexArray, flow: RealArray, bits: IntArray, level: int
) -> float:
    """Return |θ[δ]| from the blocks of a free superfield, with this flow of momentum.

    Σ_marks |F|² ∏|4q|^(2h) = 2^(R loops) |Z_osc|³ |θ[δ]| exp(−2π pYp)
    """
    momenta, necks = channel.flows @ flow, len(channel.necks)
    ramond = ramond_lines(channel, bits[0], np.zeros(len(channel.legs)))
    weights = ramond / 16
    weights[channel.lines] += momenta**2 / 2
    # The label is 1 where the two R legs of a sphere have their momenta add.
    on_spheres = np.where(ramond[channel.lines], np.sign(momenta), 0).reshape(-1, 3)
    labels, loops = np.abs(on_spheres.sum(axis=1)) // 2, ramond_loops(channel, ramond)
    arguments = channel, 1.5, weights[:necks], q, level
    total = 0.0
    for marked in bit_rows(len(loops)):
        marks = [loop[0] for loop in compress(loops, marked)]
        block = super_block(
            *arguments, external=weights[necks:], labels=labels, bits=bits, marks=marks
        )
        total += abs(block.value) ** 2 * np.prod(np.abs(4 * q) ** (2 * weights[:necks]))
    surface = plumb(channel, q)
    boson = abs(surface.oscillator_partition_function) ** 3 * np.exp(
        flow @ surface.pairings.real @ flow
    )
    return total / 2 ** len(loops) / boson


def along_a_family(c: float, word: str, points: int, longest: float) -> list[Row]:
    """One edge grows, and the others have the length 1."""
    graph, theory, rows = RibbonGraph.from_word(word), SuperLiouville(c), []
    for edge in np.geomspace(1, longest, points):
        surface = solve(graph, [1] * (graph.edge_count - 1) + [edge])
        plumbed = on_disks(surface, punctured=False)
        for bits in all_bits(graph.genus):
            value, error = correlator(theory, plumbed, bits=bits, tolerance=1e-3)
            structure = {"bits": _name(bits), "parity": ("even", "odd")[bits[0] @ bits[1] % 2]}
            row = surface_columns(surface) | {"long_edge": edge} | structure
            rows.append(row | {"z": value, "error": error})
    return rows


def _name(bits: IntArray) -> str:
    return "a = {}, b = {}".format(*("".join(map(str, row)) for row in bits))


def _row(identity: str, case: str, found: float, known: float) -> Row:
    return {"method": "spectral", "identity": identity, "case": case} | sides(found, known)
