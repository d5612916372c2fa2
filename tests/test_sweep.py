"""Every public function, with its arguments swept over many decades.

A property takes a positive scale, and gives two values that must agree and the error that is
allowed. At each scale they agree, or the library warns, or it refuses with a ValueError of its own.
Between 1/40 and 4, where users work, only a limit that is named may refuse one. The amplitudes are
swept at random points in amplitudes/test_quadrature.py.
"""

import re
import traceback
import warnings
from functools import cache
from pathlib import Path

import mpmath
import numpy as np
import pytest
from scipy.special import hyp2f1

import strebel
from examples import DATA, GENUS2, TORUS, random_surface
from strebel import correlator, flat_surface, plumb, solve
from strebel.exact.bosonic import exact_virasoro_shapiro
from strebel.special.modular_forms import dedekind_eta, torus_prime_form
from strebel.surfaces.plumbing.flat_frame import flat_torus

PROPERTIES, COVERED = {}, set()
EXPONENTS = -300, -100, -30, -15, -9, -4, -1.5, -0.5, 0.5, 1.5, 4, 9, 15, 30, 100, 300
STATED = (
    "limit|must be an integer|whole numbers|between 0 and 1|closed unit disk|overlaps a puncture"
    "|less than 2i|first massive level"
)
TWO_BASES = (1.2j, 1), (1j / 1.2, 1 / 1.2j)
LENGTHS = np.arange(1.0, 10)
genus2 = cache(lambda: random_surface(2, 0))


def sweeps(*names, exponents=EXPONENTS):
    def register(function):
        PROPERTIES[function.__name__] = function, exponents
        COVERED.update(names)
        return function

    return register


def relative(one, other, tolerance):
    return one, other, tolerance * np.abs(other)


def within_errors(one, other, factor=1):
    return one.value, factor * other.value, one.error + abs(factor) * other.error


def as_integer(scale):
    return int(scale) if scale > 1 else scale


@sweeps("RibbonGraph", "random_graph", "enumerate_graphs", "Channel", "enumerate_channels")
def graphs_of_any_size(s):
    if s > 5:
        return len(strebel.enumerate_channels(int(s), 1)), len(strebel.enumerate_graphs(int(s))), 0
    return strebel.random_graph(as_integer(s), 7).genus, int(s), 0


@sweeps("solve", "Surface")
def all_lengths_rescaled(s):
    return relative(
        solve(GENUS2, s * LENGTHS).period_matrix, solve(GENUS2, LENGTHS).period_matrix, 1e-11
    )


@sweeps("solve")
def a_loose_solve(s):
    loose = solve(GENUS2, LENGTHS, tolerance=s)
    exact = solve(GENUS2, LENGTHS).period_matrix
    return loose.period_matrix, exact, (loose.error_estimate + 1e-12) * np.abs(exact).max()


@sweeps("find_surface")
def a_torus_with_any_tau(s):
    return relative(strebel.find_surface(tau=1j * s).period_matrix, 1j * s, 1e-9)


@sweeps("find_surface")
def punctures_rescaled(s):
    found = strebel.find_surface(punctures=s * np.array([0, 1, 2j, 3]))
    return relative(found.punctures[3], 3 * (1 - 2j) / (3 - 2j), 1e-9)


@sweeps("find_surface", "winding_sum")
def a_branch_point_anywhere(s):
    one, other = (strebel.find_surface(branch_points=[0, 1, -own]) for own in (s, 1 / s))
    return relative(*(strebel.winding_sum(own.period_matrix) for own in (one, other)), 1e-8)


@sweeps("winding_sum")
def a_winding_sum_at_any_tau(s):
    return relative(*strebel.winding_sum([[[1j * s]], [[1j / s]]], 1.3), 1e-10)


@sweeps("winding_sum", "compact_partition_function")
def a_circle_of_any_radius(s):
    batch = strebel.compact_partition_function(genus2(), [s, 1.5])
    return relative(batch[0], strebel.compact_partition_function(genus2(), s), 1e-10)


@sweeps("riemann_theta")
def theta_at_any_tau(s):
    one, other = (strebel.riemann_theta([0], [[1j * own]]) for own in (s, 1 / s))
    return relative(one * np.sqrt(s), other, 1e-12)


@sweeps("riemann_theta")
def an_odd_theta_at_any_z(s):
    found = strebel.riemann_theta([s], [[1j]], bits=([1], [1]))
    return relative(
        abs(found), abs(torus_prime_form(s % 2, 1j) * 2 * np.pi * dedekind_eta(1j) ** 3), 1e-9
    )


@sweeps("log_partition_function", "log_string_measure", "string_integrand", "kawazumi_zhang")
def one_edge_of_any_length(s):
    """The other side is the same graph, read from another corner."""
    surfaces = (
        solve(strebel.RibbonGraph.from_word(word), [1, 2, s]) for word in ("123123", "231231")
    )
    functions = strebel.log_partition_function, strebel.log_string_measure, strebel.kawazumi_zhang
    one, other = (
        [*(f(own) for f in functions), np.log(abs(strebel.string_integrand(own)))]
        for own in surfaces
    )
    return one, other, 1e-7 * (1 + np.abs(other))


@sweeps("faltings_delta", "one_point_functions", "OnePoint")
def invariants_of_a_long_torus(s):
    torus = strebel.find_surface(tau=0.2 + 1j * s)
    tau = torus.period_matrix.item()
    exact = -6 * np.log(tau.imag * abs(dedekind_eta(tau)) ** 4) - 8 * np.log(2 * np.pi)
    found = strebel.faltings_delta(torus), abs(strebel.one_point_functions(torus).mixed)
    return relative(found, [exact, 1 / (2 * tau.imag)], 1e-7)


@sweeps("arakelov_green")
def the_green_function_at_any_distance(s):
    torus = solve(TORUS, [1, 2, 3])
    regular = strebel.arakelov_green(torus, 1e-8, 0) - np.log(1e-8)
    return strebel.arakelov_green(torus, 0, s), regular + np.log(s), 1e-7 + 2 * s


@sweeps("bc_correlator")
def two_ghosts_at_any_distance(s):
    found, near = (strebel.bc_correlator(genus2(), [0, own, 0.3j]) / own for own in (s, 1e-5))
    return relative(found, near, 1e-3 + 20 * s)


@sweeps("lattice_boson", "LatticeBoson")
def a_lattice_of_any_size(s):
    sites = np.array([5, 6, as_integer(s)], dtype=float)
    one, other = (
        strebel.lattice_boson(TORUS, own).log_det_a_prime for own in (sites, np.roll(sites, 1))
    )
    return relative(one, other, 1e-9)


@sweeps("plumb", "PlumbedSurface")
def a_neck_of_any_width(s):
    batch = plumb(strebel.Channel([(0, 3)], [2, 4, 5, 1]), [[s], [0.1]])
    return relative(batch.punctures[0, 3], 4 * s / (1 + s) ** 2, 1e-9)


@sweeps("find_plumbing")
def a_separating_neck_of_any_width(s):
    omega = np.array([[1.1j, 0.1j * s], [0.1j * s, 1.4j]])
    sums = (strebel.winding_sum(own) for own in (strebel.find_plumbing(omega).period_matrix, omega))
    return relative(*sums, 1e-9)


@sweeps("log_liouville")
def liouville_theory_at_any_period(s):
    omega = np.array([[1j * (1 + s), 0.2j], [0.2j, 1.4j]])
    batch = strebel.log_liouville([omega, omega[::-1, ::-1]], level=6)
    return batch[1], strebel.log_liouville(omega, level=6), 1e-4 + 1e-12 * s


@sweeps("flat_surface", "log_free_boson")
def a_puncture_anywhere(s):
    found = strebel.log_free_boson(flat_surface([0, -s, 1, np.inf]), [1, 2, 1, -4])
    return found, 2 * np.log(s) + 2 * np.log1p(s), 1e-11


@sweeps("FreeBoson", "correlator", "Correlator", "Theory", "Batch")
def bosons_of_any_momentum(s):
    found = correlator(strebel.FreeBoson([s, s, s, -3 * s]) ** 2, flat_surface([0, 2, 3, np.inf]))
    return found.log, 2 * s * s * np.log(6), found.relative_error


@sweeps("Circle")
def a_circle_is_dual_to_its_inverse(s):
    return within_errors(
        *(correlator(strebel.Circle(own), flat_surface(tau=1.3j)) for own in (s, 1 / s))
    )


@sweeps("MinimalModel")
def spins_at_any_cross_ratio(s):
    found = correlator(
        strebel.MinimalModel(3, 4, [(1, 2)] * 4), flat_surface([0, -s, 1, np.inf]), tolerance=1e-4
    )
    return found.value, np.sqrt(1 + s) / (s**0.25 * (1 + s) ** 0.25), found.error


@sweeps("CFT", "cft_partition_function", exponents=EXPONENTS[5:])  # a smaller one counts as 0
def a_primary_of_any_weight(s):
    found = strebel.cft_partition_function(
        flat_surface(tau=1j), 2, [0, s], lambda *ijk: sum(ijk) in (0, 2), 4
    )
    exact = (
        ((1 - np.exp(-2 * np.pi)) ** 2 + np.exp(-4 * np.pi * s))
        * np.exp(np.pi / 6)
        / abs(dedekind_eta(1j)) ** 2
    )
    return found.value, exact, found.error


@sweeps("sphere_block", "Series", exponents=(*EXPONENTS[:10], 3))
def a_sphere_block_at_any_x(s):
    found, batch = (strebel.sphere_block(1e17, [1] * 4, 2, own) for own in (-s, [-s, 0.3]))
    return [found.value, batch.value[0]], hyp2f1(2, 2, 4, -s), max(found.error, batch.error[0])


@sweeps("sphere_block", "virasoro_block")
def a_block_at_any_c(s):
    q, channel = 0.01, strebel.Channel([(0, 3)], [4, 5, 2, 1])
    plumbed = strebel.virasoro_block(channel, s, [1.3], [q], 6, external=[0.5] * 4)
    factor = (4 * q) ** -0.3 / (1 + q) ** 2
    return within_errors(
        plumbed, strebel.sphere_block(s, [0.5] * 4, 1.3, 4 * q / (1 + q) ** 2), factor
    )


@sweeps("torus_block")
def a_character_of_any_weight(s):
    found = strebel.torus_block(25, 0, s, 1j)
    return found.value, np.exp(2 * np.pi * (1 - s)) / dedekind_eta(1j), found.error


@sweeps("liouville_structure_constant")
def a_structure_constant_of_any_momenta(s):
    a, b = np.float32(0.3) * 2.0 ** np.rint(np.log2(s)) * np.array([1, 2])
    return relative(strebel.liouville_structure_constant(a, [b], a + b), 8 * a * b * (a + b), 1e-9)


@sweeps("liouville_structure_constant", "Liouville")
def three_points_at_any_c(s):
    found = correlator(strebel.Liouville(1 + s, [0.2, 0.3, 0.4]), flat_surface([0, 1, np.inf]))
    return found.value, strebel.liouville_structure_constant(0.4, 0.2, 0.3, 1 + s), found.error


@sweeps("liouville_correlator", exponents=(-30, -7, -2, -0.3, 1))
def a_loose_correlator(s):
    torus = flat_surface([0, 0.4], 1.2j)
    return within_errors(
        *(strebel.liouville_correlator(torus, [0.3, 0.2], tolerance=own) for own in (s, 1e-4))
    )


@sweeps("liouville_correlator", exponents=(-300, -15, -4, -0.5, 0.7, 4, 300))
def a_torus_with_any_momentum(s):
    surfaces = (flat_surface(tau=tau) for tau in (1.2j, 1j / 1.2))
    return within_errors(
        *(strebel.liouville_correlator(own, [s]) for own in surfaces), 1.2 ** (-2 - 2 * s * s)
    )


@sweeps("integrate", "Estimate")
def an_integrand_of_any_size(s):
    found = strebel.integrate(lambda _: s, 1, tolerance=1e-4)
    return found.value, s * np.pi / 6, found.error


@sweeps("load_samples", "Samples")
def an_observable_of_any_size(s):
    samples = strebel.load_samples(DATA / "v3" / "contact_n5.npz")
    found, one = (
        samples.integral(lambda omega, _, own=own: np.full(len(omega), own)) for own in (s, 1)
    )
    return relative([found.value, found.error], [s * one.value, s * one.error], 1e-12)


@sweeps("tachyon_amplitude", exponents=(-15, -4, -0.2, 4, 300))
def tachyons_near_a_pole(s):
    pairs = np.array([0, s - 2, -1 - s / 2, -1 - s / 2])[np.arange(4) ^ np.arange(4)[:, None]]
    found = strebel.tachyon_amplitude(pairs, 4096)
    return found.value, exact_virasoro_shapiro(*pairs[0, 1:3]), 4 * found.error


@sweeps("c1_amplitude", "exact", exponents=(-300, -30, -9, -4, -0.5, 0.5, 1.3, 4, 300))
def real_energies_of_any_size(s):
    sides = [s], [s / 4, s / 4, s / 2]
    found = strebel.c1_amplitude(*sides, samples=4096)
    return found.value, strebel.exact.c1_amplitude(*sides), 4 * found.error


@sweeps("c1_amplitude")
def imaginary_energies_of_any_size(s):
    found = strebel.c1_amplitude(1j * s, 1j * s, 1, samples=4096)
    return found.value, strebel.exact.c1_amplitude(1j * s, 1j * s, 1), 4 * found.error


@sweeps("c1_free_energy")
def a_free_energy_at_any_radius(s):
    found = strebel.c1_free_energy(2, s, samples=4096)
    return found.value, strebel.exact.c1_free_energy(2, s), 4 * found.error


@sweeps("string_amplitude", exponents=(-250, -30, 0, 30, 250))
def matter_of_any_size(s):
    found, one = (
        strebel.string_amplitude(
            lambda batch, own=own: own * np.exp(-batch.t[:, 0]), 0, 4, samples=2048
        )
        for own in (s, 1)
    )
    return [found.value, found.error], [s * one.value, s * one.error], found.error / 10


@sweeps("TimelikeLiouville")
def a_timelike_torus_at_any_c(s):
    theory = strebel.TimelikeLiouville(1 - s, [0.1j])
    one, other = (correlator(theory, flat_torus(np.zeros(1, complex), *own)) for own in TWO_BASES)
    return one.log, other.log, one.relative_error + other.relative_error


@sweeps("minimal_string_volume", exponents=(-300, -9, 0, 0.6, 9))
def a_volume_with_any_momentum(s):
    found = strebel.minimal_string_volume(1, [s])
    return found.value, strebel.exact.minimal_string_volume(1, [s]), found.error


@sweeps("complex_liouville_amplitude")
def the_complex_string_at_any_b_and_momentum(s):
    arguments = (
        0,
        np.sqrt(1j) * np.array([0.2, 0.3, min(s, 0.4)]),
        np.sqrt(1j) * np.clip(s, 0.3, 1e9),
    )
    found = strebel.complex_liouville_amplitude(*arguments)
    return found.value, strebel.exact.complex_liouville_amplitude(*arguments), found.error


@sweeps("graviton_amplitude", exponents=(-300, -30, -4, -1.5, -0.5, 0.5, 300))
def gravitons_of_any_energy(s):
    found = strebel.graviton_amplitude(s, -s / 3, 1, samples=4096)
    return np.imag(found.value), strebel.exact.graviton_imaginary_part(s, -s / 3), 4 * found.error


@sweeps("graviton_amplitude", exponents=(-300, -30, -9, -4, -0.5, 0.5))
def gravitons_at_tree_level(s):
    found = strebel.graviton_amplitude(0.5, -s / 3, 0)
    return found.value, strebel.exact.graviton_amplitude(0.5, -s / 3, 0), found.error


@sweeps("find_plumbing", "correlator", exponents=EXPONENTS[:-2])
def a_circle_on_a_graph_with_any_edge(s):
    surface = solve(GENUS2, [*LENGTHS[:8], s])
    found = correlator(strebel.Circle(1.3), surface)
    return found.value, strebel.compact_partition_function(surface, 1.3) / (2 * np.pi), found.error


@sweeps("sphere_block_in_nome", "nome_series", exponents=EXPONENTS[:9])
def a_vacuum_block_at_any_nome(s):
    found = strebel.sphere_block_in_nome(0.5, [0.5] * 4, 0, s)
    x = complex(mpmath.mfrom(q=s))
    return (
        found.value,
        (1 - x + x * x) / (x * (1 - x)),
        found.error + 1e-15 * abs(found.value / (1 - x)),
    )


@sweeps("sphere_block", "nome_series", "block_coefficients")
def coefficients_at_any_weight(s):
    channel = strebel.Channel([(0, 3)], [1, 2, 5, 4])
    first = strebel.block_coefficients(channel, 7, [s], 1, external=[1, 2, 3, 5])[1]
    return relative(abs(first), abs(strebel.nome_series(7, [1, 2, 3, 5], s, 1)[1]) / 4, 1e-9)


@sweeps("sphere_block", exponents=(-300, -30, -9, -1.5, 0.5, 1.5, 300))
def a_precise_block_of_any_weight(s):
    precise, plain = (
        strebel.sphere_block(7, [1, 1, 2, 3], s, 0.1, digits=own) for own in (20, None)
    )
    return complex(precise.value), plain.value, plain.error


@sweeps("fusion_kernel")
def a_fusion_kernel_at_any_momentum(s):
    """Turning the sphere over exchanges the operators in pairs."""
    orders = [0.1, 0.2, 0.3, s], [0.2, 0.1, s, 0.3]
    return within_errors(*(strebel.fusion_kernel(30, own, 0.4, 0.7) for own in orders))


@sweeps("modular_kernel", "c_from_b", "b_from_c", exponents=(-300, -9, -3, -1, -0.5, 0.5, 1, 300))
def a_modular_kernel_at_any_b(s):
    c = strebel.c_from_b(s)
    return within_errors(
        strebel.modular_kernel(c, 0.3, 0.4, 0.7),
        strebel.modular_kernel(strebel.c_from_b(strebel.b_from_c(c)), -0.3, 0.4, 0.7),
    )


@sweeps("weight_from_momentum", "momentum_from_weight")
def a_weight_of_any_size(s):
    return strebel.weight_from_momentum(strebel.momentum_from_weight(s, 7), 7), s, 1e-15 * (1 + s)


@sweeps("double_gamma", "double_sine", "upsilon")
def barnes_functions_at_any_x(s):
    functions = strebel.double_gamma, strebel.double_sine, strebel.upsilon
    gamma, sine, upsilon = (function(s * (1 + 1j), 0.8) for function in functions)
    shifted = strebel.double_sine(s * (1 + 1j) + 0.8, 0.8) / (
        2 * np.sin(0.8 * np.pi * s * (1 + 1j))
    )
    return relative([sine, sine], np.array([gamma * upsilon * gamma, shifted]), 1e-8)


@sweeps("hyperbolic_surface", "find_hyperbolic", "HyperbolicSurface")
def a_hyperbolic_neck_of_any_length(s):
    surface = strebel.hyperbolic_surface(strebel.Channel([(0, 1)], [2]), [s], [0.3 * s], [1])
    again = strebel.find_hyperbolic(surface.plumbing, [1])
    return relative(again.systole, surface.systole, 1e-9)


@sweeps("hyperbolic_integral", exponents=(-300, -9, -0.5, 1.1, 4))
def a_volume_with_any_boundary(s):
    found = strebel.hyperbolic_integral(None, 1, [s], samples=2048)
    return found.value, strebel.exact.weil_petersson_volume(1, [s]), 4 * found.error


@sweeps("string_vertex")
def a_cubic_vertex_of_any_length(s):
    found = strebel.string_vertex(strebel.FreeBoson() ** 26, 0, s, 3)
    pants = strebel.hyperbolic_surface(strebel.Channel([], [0, 1, 2]), [], [], [s] * 3)
    return relative(found.value, np.prod(pants.mapping_radii**-2.0), 1e-8)


@sweeps("Lattice")
def a_torus_of_any_size_is_dual_to_its_inverse(s):
    surface = plumb("theta", [0.01, 0.02j, -0.01])
    return within_errors(
        *(correlator(strebel.Lattice.narain([[own]]), surface) for own in (s, 1 / s))
    )


@sweeps("dedekind_eta", "jacobi_theta", "reduce_period_matrix", exponents=EXPONENTS[6:10])
def jacobis_product_at_any_tau(s):
    tau = 0.3 + 1j * s
    reduced = strebel.reduce_period_matrix(tau)
    thetas = [strebel.jacobi_theta(k, tau) for k in (2, 3, 4)]
    known = 2 * abs(strebel.dedekind_eta(reduced)) ** 3 * (reduced.imag / s) ** 0.75
    return relative(abs(np.prod(thetas)), known, 1e-11)


@sweeps("modular_integral", exponents=(-250, -30, 0, 30, 250))
def a_modular_integrand_of_any_size(s):
    found = strebel.modular_integral(lambda tau, _: s / tau.imag)
    return found.value, s * np.log(3) / 2, found.error


@sweeps("Fermion")
def fermions_on_a_torus_of_any_shape(s):
    torus = flat_surface(tau=0.3 + 1j * s)
    circle = strebel.Lattice.narain([[2]])
    return within_errors(correlator(strebel.Fermion() ** 2, torus), correlator(circle, torus))


@sweeps("super_block", exponents=(-300, -15, -4, -1.5, -0.5, 0.5, 1.5, 4, 9, 15, 30))
def a_super_character_of_any_weight(s):
    torus = plumb(strebel.Channel([(1, 2)], [0]), [0.001])
    found = strebel.super_block(torus.graph, 3, [s], torus.q, external=[0], bits=(0, 0))
    root, n = np.exp(1j * np.pi * torus.period_matrix.item()), np.arange(1, 20)
    known = np.prod((1 + root ** (2 * n - 1)) / (1 - root ** (2 * n))) * (root**2 / -0.004) ** s
    return found.value, known, found.error + 1e-14 * (1 + s) * abs(known)


@sweeps("SuperLiouville", exponents=(-30, -4, -0.5, 0.5, 1.5, 4, 9))
def super_liouville_theory_is_modular_at_any_c_and_momentum(s):
    theory = strebel.SuperLiouville(1.6 + s, [min(s, 2)])
    tori = (flat_torus(np.zeros(1, complex), tau, scale) for tau, scale in TWO_BASES)
    return within_errors(*(correlator(theory, torus, tolerance=1e-5) for torus in tori))


@sweeps("type0b_amplitude", exponents=(-300, -30, -4, 0, 1.5, 9))
def three_type0b_tachyons_of_any_energy(s):
    found = strebel.type0b_amplitude([3 * s], [s, 2 * s])
    return found.value, 6j * s**3, found.error


def outcome(function, scale):
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        try:
            one, other, allowed = function(scale)
        except ValueError as error:
            frame = traceback.extract_tb(error.__traceback__)[-1]
            assert frame.line.startswith("raise") and "strebel" in Path(frame.filename).parts
            assert not 1 / 40 < scale < 4 or re.search(STATED, str(error)), (scale, error)
            return "refused"
    if any(own.category is strebel.AccuracyWarning for own in caught):
        return "warned"
    assert np.all(np.abs(np.subtract(one, other)) <= allowed), (scale, one, other, allowed)
    assert not [str(own.message) for own in caught if "strebel" in Path(own.filename).parts], scale
    assert np.isfinite(allowed).all() and (np.any(allowed) or np.any(one)), (
        scale
    )  # no silent underflow
    return "agreed"


@pytest.mark.parametrize("name", PROPERTIES)
def test_each_result_is_within_its_error_or_warns_or_is_refused(name):
    (function, exponents), generator = PROPERTIES[name], np.random.default_rng(list(name.encode()))
    scales = 10 ** (np.array(exponents) + generator.uniform(-0.1, 0.1, len(exponents)))
    assert "agreed" in [outcome(function, scale) for scale in scales.tolist()]


def test_no_public_name_is_left_out():
    assert set(strebel.__all__) - COVERED == {"AccuracyWarning"}


def test_the_version_is_that_of_the_project():
    assert f'version = "{strebel.__version__}"' in (DATA.parents[1] / "pyproject.toml").read_text()
