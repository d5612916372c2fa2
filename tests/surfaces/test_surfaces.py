import numpy as np
import pytest
from pytest import approx

from examples import GENUS2, TORUS, random_surface
from strebel import AccuracyWarning, RibbonGraph, random_graph, riemann_theta, solve, winding_sum
from strebel.special.siegel import reduced_tau
from strebel.surfaces.lattice.matching import Matching
from strebel.surfaces.lattice.sites import lattice_sites
from strebel.surfaces.spectral.nodes import Resolution, place_nodes
from strebel.surfaces.spectral.periods import solve_periods

POINTS = np.array([0.3 + 0.1j, -0.2 + 0.4j, 0.1 - 0.7j])
LATTICE_LENGTHS = [90, 120, 150, 80, 110, 140, 100, 130, 160]


def test_the_hexagonal_and_the_square_torus():
    hexagonal = reduced_tau(solve(TORUS, [1, 1, 1]).period_matrix)
    assert complex(abs(hexagonal.real), hexagonal.imag) == approx(np.exp(1j * np.pi / 3), rel=1e-12)
    assert solve(RibbonGraph.from_word("a b a b"), [1, 1]).period_matrix == approx(1j, rel=1e-12)


@pytest.mark.parametrize("genus", [1, 2, 3])
def test_rescaling_relabelling_and_rotating_keep_the_surface(genus):
    surface = random_surface(genus, seed=genus)
    graph, omega = surface.graph, surface.period_matrix
    assert solve(graph, 1e200 * surface.lengths).period_matrix == approx(omega, abs=1e-11)
    mirrored_labels = [graph.edge_count + 1 - label for label in graph.word]
    other = solve(RibbonGraph.from_word(np.roll(mirrored_labels, 4)), surface.lengths[::-1])
    assert winding_sum(other.period_matrix) == approx(winding_sum(omega), rel=1e-11)


@pytest.mark.parametrize(("genus", "ratio"), [(1, 1e-30), (2, 1e-3), (2, 1e-30), (3, 1e-12)])
@pytest.mark.parametrize("tolerance", [1e-4, 1e-8, 1e-12])
def test_error_estimate_is_honest(genus, ratio, tolerance):
    surface = random_surface(genus, 5, ratio, tolerance=tolerance)
    truth = solve_periods(place_nodes(surface.disks, Resolution(0.45, 42)))[0]
    error = np.abs(surface.period_matrix - truth).max() / np.abs(truth).max()
    assert error <= 3 * surface.error_estimate <= 3 * tolerance


def test_both_methods_give_the_same_surface():
    lattice, spectral = (solve(GENUS2, LATTICE_LENGTHS, method) for method in ("paper", "spectral"))
    assert lattice.period_matrix == approx(spectral.period_matrix, abs=1e-5)
    assert lattice.one_forms(POINTS) == approx(spectral.one_forms(POINTS), abs=1e-5)
    assert lattice.abel_map(POINTS) == approx(spectral.abel_map(POINTS), abs=1e-5)
    assert lattice.period_derivatives() == approx(spectral.period_derivatives(), abs=1e-6)


def test_fast_lattice_solver_finds_the_kernel_of_the_dense_matrix():
    surface = solve(GENUS2, [40] * 9, "paper")
    matrix = Matching(lattice_sites(surface.disks), surface.disks.corner_exponents).dense()
    kernel = np.linalg.svd(matrix)[2][-2:].conj().T
    outside = surface.coefficients - kernel @ (kernel.conj().T @ surface.coefficients)
    assert np.abs(outside).max() < 1e-4 * np.abs(surface.coefficients).max()


def test_period_derivatives_against_finite_differences():
    surface = random_surface(2, 3, 1e-3)
    for edge, step in enumerate(1e-4 * np.diag(surface.lengths)):
        up, down = (solve(surface.graph, surface.lengths + s).period_matrix for s in (step, -step))
        assert surface.period_derivatives()[edge] * step[edge] == approx((up - down) / 2, abs=1e-11)


@pytest.mark.parametrize("short", [1e-12, 1e-30, 1e-90])
def test_period_derivatives_on_a_tiny_edge(short):
    """Re τ grows as ℓ log ℓ, so the slope is linear in log ℓ; finite differences give that line."""

    def slope(length):
        up, down = (solve(TORUS, [1, 2, length * s], tolerance=1e-13) for s in (1.01, 0.99))
        return (up.period_matrix - down.period_matrix).item() / (0.02 * length)

    line = slope(1e-5) + (slope(1e-6) - slope(1e-5)) * np.log10(1e-5 / short)
    assert solve(TORUS, [1, 2, short]).period_derivatives()[2].item() == approx(line, rel=1e-3)


@pytest.mark.parametrize("gap", [1e-5, 1e-9, 1e-13, 1e-16])
@pytest.mark.parametrize("genus", [1, 2])
def test_prime_form_of_close_points(genus, gap):
    z = 0.3 + gap
    assert random_surface(genus, 4).prime_form(z, 0.3) == approx(z - 0.3, rel=1e-8, abs=0)


@pytest.mark.parametrize("genus", [1, 2, 3])
def test_one_forms_agree_across_the_seams(genus):
    surface = random_surface(genus, 7, 1e-3)
    starts, spans = surface.disks.corner_angles, surface.disks.segment_angles
    first, second = np.array(surface.graph.edge_segments).T
    for along in 0.1, 0.5, 0.77:
        z = np.exp(1j * (starts[first] + along * spans[first]))
        w = np.exp(1j * (starts[second] + (1 - along) * spans[second]))
        here, there = z[:, None] * surface.one_forms(z), -w[:, None] * surface.one_forms(w)
        assert here == approx(there, rel=1e-8, abs=1e-9)


def test_abel_map_integrates_the_one_forms():
    surface, z = random_surface(2, 1, 1e-2), 0.9 * np.exp(2j)
    x, weights = np.polynomial.legendre.leggauss(80)
    integral = z * weights @ surface.one_forms(z * (x + 1) / 2) / 2
    assert surface.abel_map(z) == approx(integral, abs=1e-11)


@pytest.mark.parametrize("genus", [2, 3, 4])
def test_riemann_vanishing(genus):
    surface = random_surface(genus, 2)
    divisor = surface.abel_map(POINTS[: genus - 1]).sum(axis=0) - surface.riemann_constant
    on, off = (abs(riemann_theta(divisor + shift, surface.period_matrix)) for shift in (0, 0.2))
    assert on < 1e-9 * off


def test_prime_form_of_a_torus():
    torus = solve(TORUS, [1, 3, 6])
    tau, odd, z, w = torus.period_matrix, [[0.5], [0.5]], *POINTS[:2]
    flat = riemann_theta(torus.abel_map(z) - torus.abel_map(w), tau, odd)
    flat /= riemann_theta([0], tau, odd, gradient=True)[0]
    squared = flat**2 / (torus.one_forms(z) * torus.one_forms(w))[0]
    assert torus.prime_form(z, w) ** 2 == approx(squared, rel=1e-10)


@pytest.mark.parametrize("genus", [1, 2, 3])
def test_prime_form_is_odd_and_starts_as_a_difference(genus):
    surface, z = random_surface(genus, 4), np.append(0, 0.8 * np.exp(1j * np.arange(7)))
    matrix = surface.prime_form(z[:, None], z)
    assert matrix == approx(-matrix.T, abs=1e-10)
    assert surface.prime_form(z + 1e-4, z) == approx(1e-4, rel=1e-5)
    assert (matrix[1:, 0] / z[1:]).real.min() > 0


def test_a_zero_length_is_the_limit_of_a_short_one():
    lengths = np.array(LATTICE_LENGTHS, dtype=float)
    lengths[[0, 4]] = 0
    contracted, nearly = solve(GENUS2, lengths), solve(GENUS2, lengths + 1e-12)
    assert contracted.graph.edge_count == 7
    assert contracted.period_matrix == approx(nearly.period_matrix, abs=1e-10)


@pytest.mark.parametrize("options", [{"tolerance": 1e-17}, {"method": "paper"}])
def test_a_missed_tolerance_warns(options):
    with pytest.warns(AccuracyWarning, match="short of the tolerance"):
        solve(TORUS, [1, 3, 6], **options)


@pytest.mark.parametrize(
    ("graph", "lengths", "method", "cause"),
    [
        (TORUS, [1, 2], "spectral", "3 edges"),
        (TORUS, [1, -2, 1], "spectral", "edge 2 is negative"),
        (TORUS, [1, 1, np.nan], "spectral", "edge 3 is NaN"),
        (TORUS, [np.inf, 1, 1], "spectral", "edge 1 is infinite"),
        (TORUS, [0, 0, 1], "spectral", "pinch a cycle"),
        (TORUS, [1e-200, 1, 1], "spectral", "edge ratio"),
        (TORUS, [1.5, 2, 3], "paper", "whole numbers"),
        (TORUS, [1e6, 1e6, 1e6], "paper", "past the limit"),
        (GENUS2, [1] * 8 + [1400], "paper", "too coarse"),
        (RibbonGraph.from_word([1, 2, 1, 2, *np.arange(6, 200) // 2]), [1], "spectral", "99 edges"),
        (TORUS, [1, 1, 1], "svd", "method must be"),
        (RibbonGraph.from_word("1 1 2 2"), [1, 1], "spectral", "genus 0"),
        (random_graph(12), np.resize([1, 1e-99], 69), "spectral", "nodes, past the limit"),
    ],
)
def test_bad_input_names_its_cause(graph, lengths, method, cause):
    with pytest.raises(ValueError, match=cause):
        solve(graph, lengths, method)
