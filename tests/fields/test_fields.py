import warnings
from itertools import product

import numpy as np
import pytest
from pytest import approx

import strebel
from examples import GENUS2, SEPARATING, TORUS, random_surface
from strebel.fields.free.boson import closed_form_log_z
from strebel.fields.free.continuum import GAMMA, alpha, fit_divergences
from strebel.fields.free.flat_torus import log_flat_partition_function, weyl_action
from strebel.fields.free.integrand import log_integrand
from strebel.fields.free.lattice_boson import integrate_sites, torus_log_det
from strebel.fields.free.mumford import igusa_correlator
from strebel.special.modular_forms import even_theta_constants
from strebel.special.siegel import siegel_reduce
from strebel.surfaces.disks import glue

POINTS = np.array([0.08 + 0.12j, -0.14 + 0.36j, 0.39 - 0.09j, 0.5 + 0.3j, -0.46 - 0.1j, -0.4j])


@pytest.mark.parametrize("genus", [1, 2, 3])
def test_weight_one_gives_the_determinant_of_the_one_forms(genus):
    surface, b = random_surface(genus, 0), POINTS[:genus]
    correlator = strebel.bc_correlator(surface, b, [0.2 - 0.5j], weight=1)
    assert correlator == approx(np.linalg.det(surface.one_forms(b)), rel=1e-8)


def test_weight_one_half_obeys_wicks_theorem():
    """This is Fay's trisecant identity."""
    surface, spin = random_surface(2, 0), [[0.5, 0], [0, 0.5]]

    def correlator(b, c):
        return strebel.bc_correlator(surface, b, c, 0.5, spin)

    b, c = POINTS[:2], POINTS[2:4]
    vacuum = strebel.riemann_theta([0, 0], surface.period_matrix, spin)
    pairs = np.linalg.det([[correlator(z, w) for w in c] for z in b])
    assert correlator(b, c[::-1]) * vacuum == approx(pairs, rel=1e-8)


def test_weight_three_halves_is_holomorphic_and_antisymmetric():
    surface, spin = random_surface(2, 0), [[0, 0], [0, 0.5]]

    def correlator(z, w):
        return strebel.bc_correlator(surface, [z, w], [], 1.5, spin)

    z, w = POINTS[:2]
    circle = z + 0.05 * np.exp(2j * np.pi * np.arange(8) / 8)
    assert correlator(w, z) / correlator(z, w) == approx(-1, rel=1e-8)
    assert np.mean([correlator(x, w) for x in circle]) / correlator(z, w) == approx(1, rel=1e-6)


@pytest.mark.parametrize("genus", [2, 3])
def test_weight_two_gives_igusas_form_with_its_constant(genus):
    surface, b = random_surface(genus, 1), POINTS[: 3 * genus - 3]
    ratio = abs(strebel.bc_correlator(surface, b)) / igusa_correlator(surface, b)
    assert ratio == approx(1, rel=1e-8)


def test_ghost_number_is_enforced():
    with pytest.raises(ValueError, match="n − m = 3"):
        strebel.bc_correlator(random_surface(2, 0), POINTS[:2])


@pytest.mark.parametrize("genus", [1, 2, 3])
def test_integrand_and_log_z_ignore_scale_and_starting_point(genus):
    surface = random_surface(genus, 6)
    rotated = strebel.RibbonGraph.from_word(np.roll(surface.graph.word, 5))
    other = strebel.solve(rotated, 7 * surface.lengths)
    assert strebel.string_integrand(other) / strebel.string_integrand(surface) == approx(1, 1e-8)
    log_z = strebel.log_partition_function(surface)
    assert strebel.log_partition_function(other) == approx(log_z, abs=1e-8)


def test_integrand_is_smooth_through_a_hyperelliptic_curve():
    """There χ₁₈ vanishes, and the products of one-forms do not span the quadratic differentials."""
    graphs = strebel.enumerate_graphs(3)
    surfaces = (strebel.solve(g, np.ones(15)) for g in graphs if g.automorphism_count % 2 == 0)
    curve = next(s for s in surfaces if smallest_theta_constant(s) < 1e-9)
    step = 1e-4 * np.random.default_rng(0).normal(size=15)
    beside = [strebel.string_integrand(strebel.solve(curve.graph, 1 + s)) for s in (step, -step)]
    assert strebel.string_integrand(curve) / np.mean(beside) == approx(1, rel=1e-5)


def smallest_theta_constant(surface):
    return np.abs(even_theta_constants(surface.period_matrix)).min()


def test_integrand_says_when_it_overflows():
    with pytest.warns(strebel.AccuracyWarning, match="overflows"):
        strebel.string_integrand(strebel.solve(TORUS, [1, 1e-90, 1e-90]))


@pytest.mark.parametrize("ratio", [1e-3, 1e-8])
def test_log_z_of_a_torus_is_the_weyl_anomaly(ratio):
    tori = strebel.solve(TORUS, [1, 1, ratio]), strebel.solve(TORUS, [1, 1, 1])
    flat = [log_flat_partition_function(t.period_matrix[0, 0]) + weyl_action(t) for t in tori]
    assert np.diff([strebel.log_partition_function(t) for t in tori]) == approx(
        np.diff(flat), abs=1e-7
    )


def test_log_z_keeps_its_digits_when_two_vertices_nearly_meet():
    """There Z is a power of the short edge, which two shallower solves by theta functions fix."""
    ratios = 1e-7, 1e-8, 1e-30
    tori = [strebel.solve(TORUS, [1, 1, ratio]) for ratio in ratios]
    first, second = map(closed_form_log_z, tori[:2])
    assert strebel.log_partition_function(tori[2]) == approx(
        first + 23 * (second - first), abs=1e-4
    )


def test_log_z_warns_where_theta_functions_lose_digits():
    lengths = [1, 1e-30, 1, 1, 0, 1, 1, 1, 1]
    with pytest.warns(strebel.AccuracyWarning, match="log Z") as caught:
        strebel.log_partition_function(strebel.solve(GENUS2, lengths))
    assert caught[0].filename == __file__


@pytest.mark.parametrize("genus", [1, 2, 3, 4])
def test_the_integrand_from_determinants_is_that_from_theta_functions(genus):
    surface = random_surface(genus, 3)
    assert np.log(strebel.string_integrand(surface)) == approx(log_integrand(surface), abs=2e-8)


def test_log_z_and_the_measure_pass_the_genus_of_theta_functions():
    surface = random_surface(9, 0, 0.5, tolerance=1e-7)
    rotated = strebel.RibbonGraph.from_word(np.roll(surface.graph.word, 7))
    other = strebel.solve(rotated, surface.lengths, tolerance=1e-8)
    for quantity in strebel.log_partition_function, strebel.log_string_measure:
        assert quantity(other) == approx(quantity(surface), abs=1e-3)


@pytest.mark.parametrize("ratio", [1e-2, 1e-4, 1e-6, 1e-8, 1e-12])
def test_a_theta_quotient_is_right_or_warns_near_a_separating_neck(ratio):
    surface, z = strebel.solve(SEPARATING, [1] * 5 + [ratio] * 4), [0.1, 0.3j]
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        correlator = strebel.bc_correlator(surface, z, [-0.2], weight=1)
    error = abs(correlator / np.linalg.det(surface.one_forms(z)) - 1)
    assert error > 1e-9 if caught else error < 1e-6
    assert ratio < 1e-2 or not caught


@pytest.mark.parametrize(
    "quantity",
    [
        strebel.string_integrand,
        strebel.log_partition_function,
        lambda surface: surface.period_derivatives(),
    ],
)
def test_the_lattice_warns_of_edges_that_it_does_not_resolve(quantity):
    fine = strebel.solve(TORUS, [400, 500, 600], "paper")
    assert quantity(fine) == approx(quantity(strebel.solve(TORUS, fine.lengths)), rel=3e-3, abs=0)
    with pytest.warns(strebel.AccuracyWarning, match="does not resolve"):
        quantity(strebel.solve(TORUS, [2, 2, 1496], "paper", tolerance=0.5))


def test_five_sites_on_an_edge_do_not_give_the_integrand():
    with pytest.warns(strebel.AccuracyWarning, match="does not resolve"):
        strebel.string_integrand(strebel.solve(TORUS, [5, 5, 1490], "paper"))


@pytest.mark.parametrize(("method", "error"), [("spectral", 1e-9), ("paper", 1e-3)])
def test_one_point_functions(method, error):
    torus = strebel.solve(TORUS, [150, 450, 900], method)
    tau = torus.period_matrix[0, 0]
    n = np.arange(1, 200)
    powers = np.exp(2j * np.pi * tau * n)
    eisenstein = 1 - 24 * np.sum(n * powers / (1 - powers))
    exact = np.pi / (2 * tau.imag) - np.pi**2 * eisenstein / 6, 1 / (2 * tau.imag)
    assert strebel.one_point_functions(torus) == approx(exact, rel=error)


def test_integrand_needs_a_trivalent_graph():
    with pytest.raises(ValueError, match="trivalent"):
        strebel.string_integrand(strebel.solve(TORUS, [1, 1, 0]))


def test_integrand_warns_where_the_lattice_breaks_down():
    lattice = strebel.solve(GENUS2, [5] * 8 + [1460], "paper", tolerance=0.5)
    with pytest.warns(strebel.AccuracyWarning, match="does not resolve"):
        strebel.string_integrand(lattice)


@pytest.mark.parametrize("genus", [1, 2])
def test_compact_boson_is_the_sum_over_a_box_of_windings(genus):
    """The box knows nothing of T-duality, which the library uses below R = 1."""
    surface, radii = random_surface(genus, 0), np.array([0.7, 2, 20])
    omega = siegel_reduce(surface.period_matrix)[0]
    m, n = np.hsplit(np.array(list(product(range(-8, 9), repeat=2 * genus))), 2)
    actions = np.vecdot(m + n @ omega, (m + n @ omega) @ np.linalg.inv(omega.imag)).real
    boxes = np.exp(-np.pi * np.outer(radii**2, actions)).sum(axis=1)
    expected = 2 * np.pi * radii * np.exp(strebel.log_partition_function(surface)) * boxes
    assert strebel.compact_partition_function(surface, radii.tolist()) == approx(
        expected, rel=1e-10
    )


@pytest.mark.parametrize("graph", [TORUS, GENUS2], ids=str)
def test_fitted_divergences_are_the_exact_ones(graph):
    edges = np.arange(2, 9) * 180 // graph.edge_count
    fit = fit_divergences([integrate_sites(glue(graph, [n] * graph.edge_count)) for n in edges])
    assert fit == approx((GAMMA, alpha(graph.genus)), abs=1e-6)


@pytest.mark.parametrize("lengths", [(1, 2, 4), (30, 31, 55), (40, 20, 60)])
def test_the_torus_determinant_from_its_halves(lengths):
    whole = strebel.lattice_boson(TORUS, lengths).log_det_a_prime
    assert torus_log_det(lengths) == approx(whole, abs=1e-11)
