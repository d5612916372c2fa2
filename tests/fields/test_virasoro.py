from itertools import permutations, product

import numpy as np
import pytest
from pytest import approx

import strebel
from examples import REFERENCES
from strebel.special.modular_forms import even_theta_constants

NECKS = {
    "theta": [0.004 + 0.002j, -0.003 + 0.004j, 0.005 - 0.001j],
    "dumbbell": [0.002 + 0.001j, -0.001 + 0.003j, 0.01 + 0.008j],
}
OMEGA = (np.array(REFERENCES["liouville"][0]["omega"]) @ [1, 1j])[[[0, 1], [1, 2]],]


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


@pytest.mark.parametrize("channel", NECKS)
def test_the_truncation_error_of_a_block_is_honest(channel):
    q = 2 * np.array(NECKS[channel])
    low, high = (strebel.virasoro_block(channel, 7.5 + 1j, [0.4, 1.1, 2], q, n) for n in (5, 10))
    assert 1e-4 * low.error < abs(low.value - high.value) < low.error


@pytest.mark.parametrize(
    ("c", "weights", "level", "cause"),
    [
        (0.5, [1 / 16, 1.3, 1.7], 4, "0.0625 is degenerate at level 2"),
        (25, [1.3, 0, 1.7], 4, "degenerate at level 1"),
        (25, [1.3, 1.5, 1.7], 15, "level"),
        (25, [1.3, 1.5], 4, "three weights"),
    ],
)
def test_bad_blocks_are_refused(c, weights, level, cause):
    with pytest.raises(ValueError, match=cause):
        strebel.virasoro_block("theta", c, weights, NECKS["theta"], level)


def test_liouville_theory_takes_any_basis_and_batches():
    shear = np.array([[1, 2], [0, 1]])
    images = [OMEGA, -np.linalg.inv(OMEGA + 1), shear @ OMEGA @ shear.T, -OMEGA.conj()]
    logs = strebel.log_liouville(np.reshape(images, (2, 2, 2, 2)))
    assert logs == approx(np.full((2, 2), REFERENCES["liouville"][0]["log_liouville"]), abs=1e-4)


def test_liouville_theory_refuses_what_is_no_surface_of_genus_2():
    for omega, cause in ([[1j]], "genus 2"), (1j * np.eye(2), "two separate tori"):
        with pytest.raises(ValueError, match=cause):
            strebel.log_liouville(omega)
