import numpy as np
import pytest
from pytest import approx

import strebel
from examples import random_period_matrix
from strebel.special.hyperelliptic import hyperelliptic_periods
from strebel.special.siegel import reduced_tau

HEXAGONAL = np.exp(1j * np.pi / 3)


@pytest.mark.parametrize(
    "tau", [0.3 + 1.2j, -7.4 + 0.02j, 1e-9 + 2j, HEXAGONAL, 0.5 + 3j, 0.2 + 40j]
)
def test_a_torus_is_found(tau):
    found = strebel.find_surface(tau=tau, perimeters=[5])
    assert (found.period_matrix.item(), found.perimeters.item()) == approx((tau, 5), rel=1e-9)
    again = strebel.solve(found.graph, found.lengths).period_matrix
    assert reduced_tau(again).imag == approx(reduced_tau(np.array([[tau]])).imag, rel=1e-9)


def test_symmetric_points_have_their_known_graphs():
    square = strebel.find_surface(tau=1j)
    assert square.lengths == approx([0.25, 0.25])
    tetrahedron = strebel.find_surface(punctures=[0, 1, np.inf, HEXAGONAL])
    assert tetrahedron.lengths == approx([1 / 3] * 6)
    assert not strebel.find_surface(punctures=[0, 1, np.inf, 0.5]).graph.is_trivalent


@pytest.mark.parametrize(
    "punctures",
    [
        [2, 1j, -1],
        [0, 1, np.inf, 1e-6j],
        [np.inf, 3, 1j, 3 + 1e-6, -2],
        [5, 1, 2j, -1, 0.3, 2 - 1j],
    ],
)
def test_a_sphere_is_found(punctures):
    perimeters = np.random.default_rng(len(punctures)).uniform(0.3, 3, len(punctures))
    found = strebel.find_surface(punctures=punctures, perimeters=perimeters)
    again = strebel.solve(found.graph, found.lengths)
    a, b, c, *rest = np.where(np.isinf(punctures), 1e30, punctures)
    expected = [(z - a) * (b - c) / ((z - c) * (b - a)) for z in rest]
    assert again.punctures[3:] == approx(expected, rel=1e-8, abs=0)
    assert again.perimeters == approx(perimeters, rel=1e-10)


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        ({}, "either"),
        ({"tau": -1j}, "Im τ > 0"),
        ({"tau": 1e3j}, "limit"),
        ({"punctures": [0, 1]}, "stable"),
        ({"punctures": [0, 1, np.inf, 1]}, "1 and 3 coincide"),
        ({"punctures": [0, 1, np.inf, -np.inf]}, "2 and 3 coincide"),
        ({"punctures": range(13)}, "limit of 12"),
        ({"punctures": [0, 1, 2], "perimeters": [1, 0, 1]}, "perimeter 1 is 0"),
        ({"punctures": [0, 1, 2], "perimeters": [1, 1]}, "as many perimeters"),
    ],
)
def test_bad_input_names_its_cause(arguments, cause):
    with pytest.raises(ValueError, match=cause):
        strebel.find_surface(**arguments)


def test_a_torus_with_a_tiny_im_tau_keeps_its_digits_and_warns_of_rounding():
    tau = 0.618033988749895 + 1e-12j
    with pytest.warns(strebel.AccuracyWarning, match="rounding of Re τ"):
        found = strebel.find_surface(tau=tau)
    assert found.period_matrix.imag.item() / tau.imag == approx(1, rel=1e-11)
    assert found.period_matrix.real.item() == approx(tau.real, rel=1e-15)
    plain = strebel.solve(found.graph, found.lengths)
    assert strebel.log_partition_function(found) == approx(strebel.log_partition_function(plain))
    canonical = [abs(s.one_forms(0.3).item()) ** 2 / s.period_matrix.imag for s in (found, plain)]
    assert canonical[0] == approx(canonical[1], rel=1e-9)


@pytest.mark.parametrize("tau", [0.618033988749895 + 1e-17j, 0.3 + 1e-300j, 1e18 + 1j])
def test_a_torus_that_rounding_decides_is_refused(tau):
    with pytest.raises(ValueError, match=r"rounding|limit"):
        strebel.find_surface(tau=tau)


def test_punctures_that_nearly_meet():
    lengths = np.sort(strebel.find_surface(punctures=[0, 1, np.inf, 1e-14 + 1e-14j]).lengths)
    assert lengths[[0, 2]] == approx([1.849549e-8, 6.267687e-8], rel=1e-6, abs=0)


@pytest.mark.parametrize("rest", [[1e-20j], [-3e13 + 1e14j], [1e-12j, 2e-12]])
def test_other_long_necks_at_equal_perimeters(rest):
    found = strebel.find_surface(punctures=[0, 1, np.inf, *rest])
    assert strebel.solve(found.graph, found.lengths).punctures[3:] == approx(rest, rel=1e-8, abs=0)


def scrambled(omega, generator):
    genus = len(omega)
    for _ in range(2):
        shift, shear = generator.integers(-1, 2, (2, genus, genus))
        shear = np.triu(shear, 1) + np.eye(genus)
        omega = -np.linalg.inv(shear @ omega @ shear.T + shift + shift.T)
    return (omega + omega.T) / 2


def same_curve(surface, omega):
    """Solve the graph afresh, and compare invariants."""
    again = strebel.solve(surface.graph, surface.lengths).period_matrix
    return strebel.winding_sum(again, [1, 1.4]) == approx(
        strebel.winding_sum(omega, [1, 1.4]), 1e-9
    )


@pytest.mark.parametrize("seed", range(5))
@pytest.mark.parametrize("genus", [1, 2, 3])
def test_a_curve_from_its_period_matrix_in_any_basis(genus, seed):
    generator = np.random.default_rng(seed)
    omega = scrambled(random_period_matrix(genus, generator), generator)
    surface = strebel.find_surface(period_matrix=omega, perimeters=3)
    assert surface.period_matrix == approx(omega, abs=1e-9)
    assert surface.perimeters == approx([3])
    assert same_curve(surface, omega)


KLEIN = np.array(
    [
        [-1 + 3j * 7**0.5, -2 - 2j * 7**0.5, -3 + 1j * 7**0.5],
        [0, 4 + 4j * 7**0.5, -2 - 2j * 7**0.5],
        [0, 0, 7 + 3j * 7**0.5],
    ]
)


@pytest.mark.parametrize(
    "omega",
    [
        (KLEIN + np.triu(KLEIN, 1).T) / 8,
        [[1.1j, 1e-6], [1e-6, 1.4j]],
        [[12j, 0.3 + 5j], [0.3 + 5j, 15j]],
        [[1.2j, 0, 0.1], [0, 1.1j, 0.2j], [0.1, 0.2j, 2j]],
    ],
)
def test_special_and_degenerate_period_matrices(omega):
    assert same_curve(strebel.find_surface(period_matrix=omega), omega)


@pytest.mark.parametrize(
    ("points", "word"),
    [
        ([0, 1, -1, 1j, -1j, np.inf], "1 2 3 4 " * 2),
        (np.exp(2j * np.pi * np.arange(5) / 5), "1 2 3 4 5 " * 2),
        (np.exp(2j * np.pi * np.arange(7) / 7), "1 2 3 4 5 6 7 " * 2),
        ([0, 1, -1], "1 2 1 2"),
    ],
)
def test_branch_points_and_their_mobius_images(points, word):
    graph = strebel.RibbonGraph.from_word(word)
    omega = strebel.solve(graph, np.ones(graph.edge_count)).period_matrix
    assert same_curve(strebel.find_surface(branch_points=points), omega)
    finite = np.array([z for z in points if np.isfinite(z)])
    assert same_curve(strebel.find_surface(branch_points=[0, *1 / (finite - 1.01)]), omega)


PRODUCT = np.array([[1.1j, 0.3, 0], [0.3, 1.2j, 0], [0, 0, 1.3j]])


@pytest.mark.parametrize(
    ("target", "cause"),
    [
        ({"period_matrix": np.diag([1j, 2j])}, "product of lower genera"),
        (
            {"period_matrix": scrambled(PRODUCT, np.random.default_rng(0))},
            "product of lower genera",
        ),
        ({"period_matrix": [[1j, 2j], [2j, 1j]]}, "not a period matrix: Im Ω must be positive"),
        ({"period_matrix": [[1j, 0.1], [0.2, 1j]]}, "not a period matrix: Ω must be symmetric"),
        ({"period_matrix": 1j * np.eye(4) + 0.1}, "limit of 3"),
        ({"period_matrix": [[1j, 0.1], [0.1, 99j]]}, "limit of 30"),
        ({"period_matrix": [[1j]], "tau": 1j}, "either"),
        ({"branch_points": [0, 1, 2, 3, 1]}, "1 and 4 coincide"),
        ({"branch_points": [0, 1, 2, 3, np.inf]}, "even"),
        ({"branch_points": range(9)}, "3 to 8"),
    ],
)
def test_what_is_no_curve_is_refused(target, cause):
    with pytest.raises(ValueError, match=cause):
        strebel.find_surface(**target)


@pytest.mark.parametrize(("points", "gap"), [([0, 1, 1 + 2**-30], 2**-30), ([0, 1e-30, 1], 1e-30)])
def test_branch_points_that_nearly_meet(points, gap):
    tau = reduced_tau(strebel.find_surface(branch_points=points).period_matrix)
    assert tau == approx(1j * np.log(16 / gap) / np.pi, rel=1e-9)


def test_a_cluster_of_branch_points_in_two_coordinates():
    points = np.array([0, 1e-9, 1e-9j, 1, 2j, -3, 4 + 1j])
    first = strebel.winding_sum(hyperelliptic_periods(points))
    other = hyperelliptic_periods(np.append(1 / points[1:], 0))
    assert strebel.winding_sum(other) == approx(first, rel=1e-9)
