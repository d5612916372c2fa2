from itertools import permutations, product

import numpy as np
import pytest
from pytest import approx

import strebel
from examples import NECKS, random_q
from strebel.checks.cft import ising
from strebel.special.modular_forms import dedekind_eta, even_theta_constants, torus_prime_form
from strebel.theories import spectrum_sum


def free_boson(radius, most):
    """Return the primaries of a circle below the weight 4, and their couplings in a real basis."""
    momenta = np.arange(-most, most + 1) / radius
    one, currents = most, len(momenta) + np.arange(3)
    weights = [(k * k / 4,) * 2 for k in momenta] + [(1, 0), (0, 1), (1, 1)]
    couplings = np.zeros((len(weights),) * 3)
    for i, j, k in product(range(len(momenta)), repeat=3):
        couplings[i, j, k] = i + j + k == 3 * most
    for i, k in enumerate(momenta):
        for current, charge in zip(currents, (k / 2**0.5, k / 2**0.5, k * k / 2), strict=True):
            for turn in range(3):
                couplings[tuple(np.roll([current, i, 2 * most - i], turn))] = charge
    for triple in [currents, *((one, current, current) for current in currents)]:
        for order in permutations(triple):
            couplings[order] = 1
    basis = np.eye(len(weights), dtype=complex)
    for pair in ([i, 2 * most - i] for i in range(most)):
        basis[np.ix_(pair, pair)] = np.array([[1, 1], [1j, -1j]]) / 2**0.5
    return weights, np.einsum("ai,bj,ck,ijk->abc", basis, basis, basis, couplings, optimize=True)


@pytest.mark.parametrize("channel", NECKS)
def test_the_free_boson_from_its_spectrum(channel):
    plumbed, radius = strebel.plumb(channel, NECKS[channel]), 3.7
    found = strebel.cft_partition_function(plumbed, 1, *free_boson(radius, 12), level=6)
    k = np.array(list(product(range(-30, 31), repeat=2))) / radius
    momenta = np.exp(-np.pi * np.vecdot(k, k @ plumbed.period_matrix.imag)).sum()
    assert found.value == approx(
        abs(plumbed.oscillator_partition_function) ** 2 * momenta, rel=1e-6
    )


@pytest.mark.parametrize("channel", NECKS)
def test_the_ising_model_is_the_sum_over_spin_structures(channel):
    plumbed = strebel.plumb(channel, NECKS[channel])
    known = {(0, 0, 0): 1, (0, 1, 1): 1, (0, 2, 2): 1, (1, 1, 2): 0.5}
    found = strebel.cft_partition_function(
        plumbed, 0.5, [0, 1 / 16, 1 / 2], lambda *ijk: known.get(tuple(sorted(ijk)), 0)
    )
    thetas = np.abs(even_theta_constants(plumbed.period_matrix)).sum() / 4
    assert abs(found.value - abs(plumbed.oscillator_partition_function) * thetas) < found.error
    assert found.error < 1e-7


ISING = 0.5, ising.WEIGHTS, ising.couplings()


def minimal_model(p, q):
    """Return c, the weights, and 1 for each triple that fuses: enough to test the null states."""
    labels = [(r, s) for r in range(1, p) for s in range(1, q) if r * q > s * p]

    def fuse(a, b, c, top):
        return (a + b + c) % 2 and abs(a - b) < c < min(a + b, 2 * top - a - b)

    def coupling(*places):
        (r1, s1), (r2, s2), (r, s) = (labels[i] for i in places)
        return any(fuse(r1, r2, a, p) and fuse(s1, s2, b, q) for a, b in ((r, s), (p - r, q - s)))

    weights = [((r * q - s * p) ** 2 - (p - q) ** 2) / (4 * p * q) for r, s in labels]
    return 1 - 6 * (p - q) ** 2 / (p * q), weights, coupling


@pytest.mark.parametrize("level", [9, 14])
def test_the_ising_model_at_high_levels(level):
    found = strebel.cft_partition_function(
        strebel.plumb("dumbbell", [0.02, 0.01, 0.02]), *ISING, level
    )
    assert abs(found.value - 2.83478165) < found.error + 5e-9 < 1e-5


@pytest.mark.parametrize("model", [(2, 5), (3, 5), (4, 5), (5, 6), (6, 7), (7, 8)], ids=str)
@pytest.mark.parametrize("channel", NECKS)
def test_minimal_models_converge(model, channel):
    plumbed = strebel.plumb(channel, NECKS[channel])
    low, high = (strebel.cft_partition_function(plumbed, *minimal_model(*model), n) for n in (4, 8))
    assert abs(low.value - high.value) < low.error
    assert high.error < 1e-8 * abs(high.value)


def test_weights_with_ten_digits_work_and_fewer_are_named():
    c, weights, coupling = minimal_model(5, 6)
    plumbed = strebel.plumb("dumbbell", NECKS["dumbbell"])
    exact, typed = (
        strebel.cft_partition_function(plumbed, c, own, coupling).value
        for own in (weights, np.round(weights, 10))
    )
    assert typed == approx(exact, rel=1e-12)
    with pytest.raises(ValueError, match=r"does not decouple.*more digits"):
        strebel.cft_partition_function(plumbed, c, np.round(weights, 4), coupling)


@pytest.mark.parametrize("level", [1, 2, 3, 5])
@pytest.mark.parametrize("spectrum", [[0], [0, 9]])
@pytest.mark.filterwarnings("ignore:the correlator")
def test_the_vacuum_has_an_error_before_its_first_term(level, spectrum):
    plumbed = strebel.plumb("theta", [0.05] * 3)
    found = strebel.cft_partition_function(
        plumbed, 24, spectrum, lambda *ijk: sum(ijk) % 2 == 0, level
    )
    assert abs(found.value - 1.01735) < found.error < 0.2


def test_coefficients_without_their_symmetry_are_refused():
    plumbed, known = strebel.plumb("theta", NECKS["theta"]), {(0, 0, 0): 1, (0, 1, 1): 1}
    with pytest.raises(ValueError, match=r"symmetry.*C\[0, 1, 1\] = 1 and C\[1, 0, 1\] = 0"):
        strebel.cft_partition_function(plumbed, *ISING[:2], lambda *ijk: known.get(ijk, 0))
    weights, couplings = free_boson(3.7, 1)
    with pytest.raises(ValueError, match="opposite, since the total spin is odd"):
        strebel.cft_partition_function(plumbed, 1, weights, np.abs(couplings))


@pytest.mark.parametrize("seed", range(3))
def test_operators_with_spin_in_the_plane(seed):
    z = np.random.default_rng(seed).normal(size=(4, 2)) @ [1, 1j]
    weights, couplings = free_boson(3.7, 0)
    mixed = strebel.cft_partition_function(
        strebel.flat_surface([z[0], z[0] + 0.3 * z[1], z[2] + 5, z[3] + 5]),
        *(1, weights, couplings, 12),
        external=[1, 1, 2, 2],
    )
    assert mixed.value == approx(((0.3 * z[1]) * (z[2] - z[3]).conj()) ** -2, rel=1e-8)
    three = strebel.cft_partition_function(
        strebel.flat_surface(z[:3]), 1, weights, couplings, external=[1, 2, 3]
    )
    assert three.value == approx(((z[0] - z[2]) * (z[1] - z[2]).conj()) ** -2, rel=1e-12)


@pytest.mark.parametrize("tau", [0.2 + 1.1j, 0.4 + 0.3j, -3.1 + 0.05j])
def test_the_ising_model_on_a_flat_torus(tau):
    thetas, eta = np.abs(even_theta_constants([[tau]])), abs(dedekind_eta(tau))
    one, energy = (
        strebel.cft_partition_function(strebel.flat_surface(tau=tau), *ISING, external=[i]).value
        for i in (0, 2)
    )
    assert one == approx(thetas.sum() / (2 * eta), rel=1e-10)
    assert energy == approx(np.pi * eta**2, rel=1e-10)
    z = 0.21 + 0.1 * tau
    spins = strebel.cft_partition_function(
        strebel.flat_surface([0, z], tau), *ISING, 12, external=[1, 1]
    )
    bits = product([[0], [1]], repeat=2)
    halves = sum(abs(strebel.riemann_theta([z / 2], [[tau]], bits=own)) for own in bits)
    assert spins.value == approx(halves / (2 * eta * abs(torus_prime_form(z, tau)) ** 0.25), 1e-7)


def random_theory(count):
    generator = np.random.default_rng(count)
    weights = generator.uniform(0.2, 0.6, (count, 1)) + np.eye(count, 2)
    couplings = generator.normal(size=(count,) * 3)
    odd = (
        np.add.outer(np.add.outer(*[np.arange(count) < 2] * 2, dtype=int), np.arange(count) < 2) % 2
    )
    signs = [1, 1 - 2 * odd, 1 - 2 * odd, 1, 1, 1 - 2 * odd]
    orders = permutations(range(3))
    return 5, weights, sum(s * couplings.transpose(o) for s, o in zip(signs, orders, strict=True))


@pytest.mark.parametrize(
    ("space", "number"), [((3, 0), 0), ((3, 0), 4), ((0, 7), 9), ((2, 1), 0), ((1, 4), 3)]
)
def test_sphere_by_sphere_is_block_by_block(space, number, monkeypatch):
    channel = strebel.enumerate_channels(*space)[number]
    plumbed = strebel.plumb(channel, random_q(channel, np.random.default_rng(0), 2, size=0.002))
    arguments, external, found = (
        (plumbed, *random_theory(4), 4),
        [0, 2, 1, 3, 3, 2, 0][: space[1]],
        [],
    )
    for dear in "network_cost", "block_cost":
        with monkeypatch.context() as patch:
            cost = getattr(spectrum_sum, dear)
            patch.setattr(
                spectrum_sum, dear, lambda *a, cost=cost: cost(*a)._replace(operations=1e11)
            )
            found.append(strebel.cft_partition_function(*arguments, external=external))
    blocks, network = found
    assert (blocks.value != network.value).all()
    assert (np.abs(blocks.value - network.value) < network.error).all()
    assert (network.error < 1e-5 * np.abs(network.value)).all()


def test_the_cost_is_not_the_spectrum_to_the_power_of_the_necks():
    """Forty primaries on seven necks would be 10¹¹ blocks."""
    necks = [(3 * i + 2, 3 * i + 3) for i in range(7)]
    channel = strebel.Channel(necks, [0, *range(1, 24, 3), 23])
    c, weights, couplings = random_theory(40)
    found = strebel.cft_partition_function(
        strebel.plumb(channel, [1e-9] * 7), c, weights, couplings, 2, external=[5] * 10
    )
    neck = (-1) ** np.rint(weights[:, 0] - weights[:, 1]) * 4e-9 ** weights.sum(axis=1)
    chain = np.linalg.matrix_power(couplings[:, 5] * neck, 7) @ couplings[:, 5]
    assert found.value == approx(chain[5, 5], rel=1e-6, abs=0)


@pytest.mark.parametrize(
    ("external", "cause"),
    [([1, 1, 1], "4 punctures"), ([1, 1, 1, 3], "0 to 2"), ([1, 1, 1, 1 / 16], "position")],
)
def test_bad_operators_are_refused(external, cause):
    with pytest.raises(ValueError, match=cause):
        strebel.cft_partition_function(
            strebel.flat_surface([0, 1, 2, 4]), *ISING, external=external
        )


def test_a_correlator_that_the_couplings_forbid_is_zero():
    plane = strebel.flat_surface([0, 1, 2, 4])
    assert strebel.cft_partition_function(plane, *ISING, external=[1, 1, 1, 2]) == (0, 0)


def z3_theory(norm=1.0):
    """The identity, and two conjugate fields with this two-point function."""
    return (
        0.8,
        [0, 1 / 15, 1 / 15],
        lambda *ijk: {(0, 0, 0): 1, (0, 1, 2): norm}.get(tuple(sorted(ijk)), 0),
    )


@pytest.mark.parametrize("norm", [1, -1, 3, 0.2j])
def test_a_charged_basis(norm):
    torus, z = strebel.flat_surface(tau=1j), [0, 0.3j, 1, 2]
    found = strebel.cft_partition_function(torus, *z3_theory(norm), external=[0])
    assert found.value == approx(2.840771, abs=1e-6)
    two = strebel.cft_partition_function(
        strebel.flat_surface(z), *z3_theory(norm), external=[1, 0, 0, 2]
    )
    assert two.value == approx(norm * 2 ** (-4 / 15), rel=1e-6)


def test_a_rescaled_basis_gives_rescaled_correlators():
    scales, plane = np.array([1, 2j, -3]), strebel.flat_surface([0, 0.3j, 1, 2])
    couplings = ISING[2] * np.einsum("i,j,k", scales, scales, scales)
    plain, scaled = (
        strebel.cft_partition_function(plane, *ISING[:2], own, external=[1, 2, 1, 2]).value
        for own in (ISING[2], couplings)
    )
    assert scaled == approx(-36 * plain, rel=1e-12)


def test_a_coupling_to_the_identity_that_is_left_out_is_one():
    couplings, torus = ISING[2].copy(), strebel.flat_surface(tau=1j)
    couplings[0, 2, 2] = couplings[2, 0, 2] = couplings[2, 2, 0] = 0
    found = strebel.cft_partition_function(torus, *ISING[:2], couplings)
    assert found.value == approx(strebel.cft_partition_function(torus, *ISING, external=[0]).value)


@pytest.mark.parametrize(
    ("weights", "coupled", "cause"),
    [
        ([0, 0.3, 0.4], [(1, 2)], "weights differ"),
        ([0, 0.3, 0.3], [(1, 1), (1, 2), (2, 2)], "singular"),
    ],
)
def test_impossible_two_point_functions_are_refused(weights, coupled, cause):
    with pytest.raises(ValueError, match=cause):
        strebel.CFT(
            2, weights, lambda *ijk: min(ijk) == 0 and tuple(sorted(ijk))[1:] in [(0, 0), *coupled]
        )


def test_a_spectrum_may_mix_numbers_and_pairs():
    (weights, couplings), torus = free_boson(3.7, 1), strebel.flat_surface(tau=1.3j)
    mixed = [h if h == other else (h, other) for h, other in weights]
    found = (strebel.cft_partition_function(torus, 1, own, couplings) for own in (mixed, weights))
    assert next(found) == next(found)


@pytest.mark.parametrize(("c", "weight"), [(1e300, 1), (2, 1e300), (-1e300, 1)])
def test_a_huge_c_or_weight_is_refused(c, weight):
    with pytest.raises(ValueError, match="past the limit"):
        strebel.cft_partition_function(
            strebel.flat_surface(tau=1j), c, [0, weight], np.ones((2,) * 3)
        )
