"""Each check passes as it stands, and fails once one of its sides is spoiled."""

from functools import cache

import numpy as np
import pytest

from examples import ROOT, sample_chunk
from strebel import solve
from strebel.amplitudes import contact
from strebel.checks.arakelov import invariants
from strebel.checks.cft import block_identities, ising
from strebel.checks.cft import plumbing_frame as plumbing
from strebel.checks.cft.crossing import correlator_crossing
from strebel.checks.cft.crossing_kernels import crossing_kernels
from strebel.checks.cft.lattices import lattices
from strebel.checks.cft.ribbon_correlators import ribbon_correlators
from strebel.checks.cft.super_crossing import super_crossing
from strebel.checks.geometry import (
    degenerations,
    hyperbolic,
    invariance,
    inverse_map,
    log_z,
    period_matrices,
    punctures,
    short_edges,
)
from strebel.checks.integrals import amplitude_rows, one_loop, torus_integrands
from strebel.checks.integrals.modular_integrals import modular_integrals
from strebel.checks.paper import compact_boson, graph_sums, igusa, one_point, torus_measure, weyl
from strebel.checks.paper.families import shapes_of
from strebel.checks.summary import summarise
from strebel.fields.free.lattice_boson import integrate_sites
from strebel.fields.virasoro import graded, kernels
from strebel.graphs.enumeration import one_face_diagrams
from strebel.hyperbolic import pants
from strebel.support.storage import write_rows
from strebel.surfaces.disks import glue
from strebel.surfaces.lattice.polynomials import solve_lattice
from strebel.theories import lattice, liouville, ribbon_frame
from strebel.workflow.settings import load_settings

QUICK = load_settings(ROOT, {"preset": "quick"})


@cache
def solved(family, kind):
    shapes = shapes_of(QUICK["families"][family])
    if kind == "spectral":
        return [[solve(graph, lattices[-1])] for graph, lattices in shapes]
    solver = solve_lattice if kind == "paper" else integrate_sites
    return [[solver(glue(graph, lengths)) for lengths in lattices] for graph, lattices in shapes]


def caches(family, kinds="paper spectral bosons"):
    return [solved(family, kind) for kind in kinds.split()]


def scaled(original):
    return lambda *arguments, **options: 1.05 * original(*arguments, **options)


def shifted_tau(original):
    return lambda tau: original(tau + 0.05j)


def biased_by_shape(original):
    """An error that neither a ratio nor a fitted constant can hide."""
    return lambda s, *rest, **options: (
        original(s, *rest, **options) * (1 + s.disks.scaled_lengths[0])
    )


def determinants(genus):
    families = [f"lattices_g{g}" for g in sorted({1, 2, genus})]
    both = (
        [shape for f in families for shape in solved(f, kind)] for kind in ("spectral", "bosons")
    )
    return log_z.determinant(*both, genus)


def igusa_form(name, family):
    return igusa.igusa_form(*caches(family, "paper spectral"), **QUICK[name])


def along_family():
    return igusa.measure_along_family(*caches("long_edge_g2", "paper spectral"))


def with_determinant():
    write_rows("chunk.npz", torus_measure.grid_chunk(0, 900, 60, 150, 10, 50))
    return torus_measure.with_determinant(["chunk.npz"])


def crossing():
    return plumbing.liouville_crossing(QUICK["liouville_crossing"]["blocks"], 2, 0)


def one_channel_off(original):
    return lambda table, channel, *rest: (
        original(table, channel, *rest) + 0.01 * (channel == "theta")
    )


@cache
def quintic_samples():
    return sample_chunk(contact.sampler(5, 1e-3), 1024, [0])


# For each check: how to make its table, the function to spoil, and how.
CASES = {
    "weyl_anomaly": (
        lambda: weyl.weyl_anomaly(*caches("tori"), **QUICK["weyl_anomaly"]),
        (weyl, "weyl_action", scaled),
    ),
    "torus_measure": (
        lambda: (
            torus_measure.grid_chunk(0, 900, 60, 150, 10, 50)
            + torus_measure.spectral_chunk(0, 900, 60, 150, 10)
        ),
        (torus_measure, "period_matrix_integrand", scaled),
    ),
    **{
        f"torus_one_point_{operator}": (
            lambda operator=operator: one_point.torus_one_point(*caches("tori"), operator, 800),
            (one_point, "flat_one_point", shifted_tau),
        )
        for operator in ("holomorphic", "mixed")
    },
    **{
        f"compact_boson_g{genus}": (
            lambda g=genus: compact_boson.compact_boson(*caches(f"equal_g{g}"), [1.6], 1),
            (compact_boson, "winding_sum", lambda f: lambda omega, r, e: f(omega, 1.05 * r, e)),
        )
        for genus in range(2, 7)
    },
    "igusa_chi10": (
        lambda: igusa_form("igusa_chi10", "long_edge_g2"),
        (igusa, "igusa_correlator", biased_by_shape),
    ),
    "igusa_chi18": (
        lambda: igusa_form("igusa_chi18", "long_edge_g3"),
        (igusa, "igusa_correlator", biased_by_shape),
    ),
    "genus2_measure": (
        lambda: igusa.ratios_to_last(along_family()),
        (igusa, "period_matrix_integrand", biased_by_shape),
    ),
    "genus2_normalisation": (
        lambda: igusa.absolute_measure(solved("random_g2", "spectral")),
        (igusa, "period_matrix_integrand", scaled),
    ),
    "genus3_measure": (
        lambda: igusa.absolute_measure(solved("random_g3", "spectral")),
        (igusa, "period_matrix_integrand", scaled),
    ),
    **{
        f"determinant_g{genus}": (
            lambda genus=genus: determinants(genus),
            (log_z, "closed_form_log_z", scaled),
        )
        for genus in range(1, 5)
    },
    "schottky": (
        lambda: period_matrices.schottky(solved("random_g4", "spectral"), []),
        (period_matrices, "schottky_sides", lambda f: lambda omega: f(omega + 0.01j * np.eye(4))),
    ),
    "special_curves": (
        period_matrices.special_curves,
        (period_matrices, "solve", lambda f: lambda g, ones: f(g, ones + np.cumsum(ones) / 100)),
    ),
    "short_edges": (
        lambda: short_edges.short_edges(["1 2 3 1 2 3"], 600, [20], [1e-6]),
        (short_edges, "period_matrix_integrand", scaled),
    ),
    "integrand_invariance": (
        lambda: invariance.integrand_invariance(solved("invariance_g4", "spectral")),
        (invariance, "solve", lambda f: lambda graph, lengths: f(graph, lengths + 1e-4)),
    ),
    "degenerations": (
        lambda: degenerations.degenerations([2], [0.003, 0.001], 0),
        (degenerations, "log_integrand", scaled),
    ),
    "torus_measure_determinant": (
        with_determinant,
        (torus_measure, "weyl_action", lambda f: lambda torus: 2 * f(torus)),
    ),
    "genus2_measure_absolute": (along_family, (igusa, "period_matrix_integrand", scaled)),
    "puncture_separations": (
        lambda: punctures.puncture_separations(**QUICK["puncture_separations"]),
        (punctures, "separation", scaled),
    ),
    "determinant_direct": (
        lambda: log_z.determinant_direct(solved("lattices_g3", "spectral"), 1),
        (log_z, "closed_form_log_z", scaled),
    ),
    "polyakov_measure": (
        lambda: punctures.polyakov_measure(**QUICK["polyakov_measure"]),
        (punctures, "known_measure", scaled),
    ),
    "inverse_map": (
        lambda: inverse_map.inverse_map(1, 0),
        (inverse_map, "solve", lambda f: lambda g, lengths, **o: f(g, lengths**1.000001, **o)),
    ),
    "plumbing_periods": (
        lambda: plumbing.plumbing_periods(**QUICK["plumbing_periods"]),
        (plumbing, "schottky_products", lambda f: lambda pairing, q: f(pairing, 1.000001 * q)),
    ),
    "liouville_crossing": (crossing, (plumbing, "log_invariants", one_channel_off)),
    "block_identities": (
        lambda: block_identities.block_identities(**QUICK["block_identities"]),
        (
            block_identities,
            "virasoro_block",
            lambda f: lambda ch, c, *a, **o: f(ch, c + 1e-3, *a, **o),
        ),
    ),
    "crossing_kernels": (
        lambda: crossing_kernels(**QUICK["crossing_kernels"]),
        (kernels, "log_double_sine", lambda f: lambda b, x: f(b + 1e-3, x)),
    ),
    "correlator_crossing": (
        lambda: correlator_crossing(**QUICK["correlator_crossing"]),
        (liouville, "log_couplings", lambda f: lambda c, *rest, **how: f(c + 0.01, *rest, **how)),
    ),
    "ribbon_correlators": (
        lambda: ribbon_correlators(**QUICK["ribbon_correlators"]),
        (ribbon_frame, "log_partition_function", lambda f: lambda surface: f(surface) + 1e-5),
    ),
    "ising_spin_structures": (
        lambda: ising.ising_spin_structures(**QUICK["ising_spin_structures"]),
        (ising, "couplings", lambda f: lambda: f() ** 1.0001),
    ),
    "super_crossing": (
        lambda: super_crossing(**QUICK["super_crossing"]),
        (graded, "graded_phase", lambda f: lambda *a: f(*a) * (-1) ** a[1].necks[:2].prod()),
    ),
    "lattices": (
        lambda: lattices(**QUICK["lattices"]),
        (lattice, "bare_x", lambda f: lambda batch: f(batch) * (1 + 1e-6)),
    ),
    "modular_integrals": (
        lambda: modular_integrals(**QUICK["modular_integrals"]),
        (torus_integrands, "height", lambda f: lambda *moduli: f(*moduli) + 1e-8),
    ),
    "hyperbolic_surfaces": (
        lambda: hyperbolic.hyperbolic_surfaces(**QUICK["hyperbolic_surfaces"]),
        (pants, "action", lambda f: lambda lengths: f(lengths) + 1e-6),
    ),
    "kawazumi_zhang": (
        lambda: invariants.kawazumi_zhang_check(**QUICK["kawazumi_zhang"]),
        (invariants, "pioline_phi", lambda f: lambda omega: f(omega + 1e-6j * np.eye(2))),
    ),
    "faltings_delta": (
        lambda: invariants.faltings_delta_check(**QUICK["faltings_delta"]),
        (invariants, "wilms_delta", lambda f: lambda omega, phi, *a: f(omega, 2 * phi, *a)),
    ),
    "amplitudes": (
        lambda: amplitude_rows.contact_term(quintic_samples()),
        (amplitude_rows, "CONTACT_TERMS", lambda known: known | {5: (1.1 * known[5][0], 0)}),
    ),
    "moduli_integrals": (
        lambda: [found.row() for found in one_loop.siegel_at_genus_1(1e-5, [1.5])],
        (one_loop, "winding_sum", scaled),
    ),
}
EXACT = {
    "graph_counts": graph_sums.graph_counts,
    "kontsevich_volumes": graph_sums.kontsevich_volumes,
}


def verdicts(check, rows):
    return {row["passed"] for row in summarise(check, rows, QUICK["tolerances"][check])}


def test_no_check_is_left_out():
    assert {*CASES, *EXACT} == set(QUICK["checks"])


@pytest.mark.parametrize("check", CASES)
def test_a_spoiled_side_fails_with_every_method(check, monkeypatch, tmp_path):
    monkeypatch.chdir(tmp_path)
    table, (module, name, spoil) = CASES[check]
    assert verdicts(check, table()) == {True}
    monkeypatch.setattr(module, name, spoil(getattr(module, name)))
    assert verdicts(check, table()) == {False}


@pytest.mark.parametrize("check", EXACT)
def test_a_missing_graph_fails(check):
    genus1, genus2 = one_face_diagrams(1), one_face_diagrams(2)
    assert verdicts(check, EXACT[check]([genus1, genus2])) == {True}
    assert verdicts(check, EXACT[check]([genus1, genus2[1:]])) == {False}


@pytest.mark.parametrize("errors", [[], [0, np.nan], [np.nan, 0], [np.inf]])
def test_no_points_or_a_nan_is_a_failure(errors):
    assert verdicts("schottky", [{"relative_difference": error} for error in errors]) == {False}


KNOWN = {"genus": 3, "observable": "volume", "estimate": 1, "error": 1e-3, "exact": 1.001}


@pytest.mark.filterwarnings("ignore:the error bar of")
@pytest.mark.parametrize("trusted", [False, "False"])
@pytest.mark.parametrize("exact", [1, ""])
def test_a_row_that_is_not_trusted_fails(trusted, exact):
    assert verdicts("amplitudes", [KNOWN]) == {True}
    assert verdicts("amplitudes", [KNOWN, KNOWN | {"trusted": trusted, "exact": exact}]) == {False}


def test_a_row_with_no_known_value_is_no_point():
    unknown = KNOWN | {"exact": ""}
    assert summarise("amplitudes", [KNOWN, unknown], {"spectral": 3.5})[0]["points"] == 1
    assert verdicts("amplitudes", [unknown]) == {False}


@pytest.mark.filterwarnings("ignore:the error of")
@pytest.mark.parametrize(
    ("check", "row"),
    [
        ("moduli_integrals", {"genus": 2, "ceiling": "siegel_g2", "exact": 1}),
        ("moduli_integrals", {"genus": 2, "ceiling": "string_g2", "exact": 1}),
        ("amplitudes", {"ceiling": "c1", "exact": 1}),
        ("amplitudes", {"ceiling": "contact_term_v6", "exact": ""}),
    ],
)
def test_a_wide_error_bar_fails(check, row):
    for error, passed in (1e-3, True), (0.5, False):
        rows = [row | {"estimate": 1, "error": error}, KNOWN]
        assert summarise(check, rows, {"spectral": 3.5}, QUICK["ceilings"])[0]["passed"] == passed


def test_each_torus_of_the_grid_has_the_modulus_of_its_own_order_of_edges():
    lattice = torus_measure.grid_chunk(0, 900, 60, 70, 30, 50)
    spectral = torus_measure.spectral_chunk(0, 900, 60, 70, 30)
    assert len({tuple(np.argsort([row["l1"], row["l2"], row["l3"]])) for row in lattice}) == 6
    for name in "l1", "l2", "l3", "tau_re", "tau_im":
        assert [row[name] for row in lattice] == pytest.approx([row[name] for row in spectral])
