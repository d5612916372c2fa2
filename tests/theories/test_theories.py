import numpy as np
import pytest
from pytest import approx

import strebel
from examples import random_q
from strebel import Circle, FreeBoson, Liouville, MinimalModel, correlator, flat_surface
from strebel.graphs.channel_lists import channel_shapes
from strebel.special.modular_forms import dedekind_eta
from strebel.surfaces.plumbing.flat_frame import flat_torus, flipped
from strebel.theories.batch import Batch

FOUR = strebel.Channel([(0, 3)], [1, 2, 4, 5])


def test_ising_times_liouville():
    x, momenta = 0.3 + 0.4j, [0.1, 0.2, 0.3, 0.4]
    plane, root = flat_surface([0, x, 1, np.inf]), np.sqrt(1 - x)
    both = MinimalModel(3, 4, [(1, 2)] * 4) * Liouville(25, momenta)
    spins = (abs(1 + root) + abs(1 - root)) / (2 * abs(x * (1 - x)) ** 0.25)
    exact = spins * strebel.liouville_correlator(plane, momenta).value
    found = correlator(both, plane)
    assert abs(found.value - exact) < found.error < 1e-8 * exact
    assert (both.c, found.log) == approx((25.5, np.log(exact)))
    assert both.weights == approx(1 + 1 / 16 + np.square(momenta))


@pytest.mark.parametrize(
    "model",
    [(2, 5), (2, 7), (3, 4), (3, 5), (5, 3), (3, 8), (4, 5), (5, 6), (5, 7), (6, 7), (7, 8)],
    ids=str,
)
@pytest.mark.filterwarnings("ignore:the correlator is good")  # the heaviest converge slowly
def test_minimal_models_cross(model):
    generator, labels = np.random.default_rng(model), MinimalModel(*model).labels
    first, compared, misses = strebel.plumb(FOUR, [0.17 + 0.02j]), 0, []
    while compared < 4:
        theory = MinimalModel(
            *model, [labels[i] for i in generator.integers(1, len(labels), size=4)]
        )
        one, other = (correlator(theory, own, tolerance=1e-3) for own in (first, flipped(first, 0)))
        assert abs(one.value - other.value) <= one.error + other.error
        compared += one.error + other.error < 1e-3 * abs(one.value)  # four must be sharp
        misses.append(abs(one.value - other.value) / (abs(one.value) or 1))
    # The blocks of four heavy operators converge slowly, as docs/theories.md says.
    assert max(misses) < (1.3e-3 if model == (7, 8) else 1e-3)


def test_any_theory_is_dressed():
    both = MinimalModel(3, 4, [(1, 2), (1, 2), (1, 3)]) * MinimalModel(2, 5, [(1, 2)] * 3)
    for matter in MinimalModel(3, 4) ** 2, both, strebel.FreeBoson([1, 1, -2]):
        dressed = matter.dressed()
        assert dressed.c == approx(26)
        assert dressed.weights == approx(np.ones(len(matter.weights)))


@pytest.mark.parametrize("grow", [lambda big: big**1000, lambda big: big * big, lambda big: big**2])
def test_a_power_of_a_power_has_the_limit_too(grow):
    with pytest.raises(ValueError, match="past the limit of 1000"):
        grow(strebel.FreeBoson() ** 1000)


def test_known_couplings():
    assert MinimalModel(2, 5).coefficients[1, 1, 1] == approx(1.9113126990j, rel=1e-9)
    tricritical = MinimalModel(4, 5)
    sigma, energy, other = (
        np.isclose(tricritical.spectrum, h).argmax() for h in (3 / 80, 1 / 10, 7 / 16)
    )
    assert tricritical.coefficients[sigma, energy, other] == approx(1 / 2)


def test_the_lee_yang_torus_is_modular():
    theory, tau, origin = MinimalModel(2, 5, [(1, 2)]), 0.1 + 1.1j, np.zeros(1, complex)
    found = correlator(theory, flat_torus(origin, tau, 1))
    assert found.value == approx(correlator(theory, flat_torus(origin, -1 / tau, 1 / tau)).value)
    assert abs(found.value) == approx(
        1.9113126990 * abs(2 * np.pi * dedekind_eta(tau) ** 2) ** -0.4
    )


@pytest.mark.parametrize("space", [(0, 5), (1, 2), (2, 1)])
def test_a_spectrum_inside_an_integral_is_the_correlator(space):
    theory = MinimalModel(2, 7, [(1, 2), (1, 3), (1, 3), (1, 2), (1, 3)][: space[1]])
    for channel in channel_shapes(*space):
        plumbed = strebel.plumb(channel, random_q(channel, np.random.default_rng(0), 2, size=0.004))
        sampled = np.exp(theory.log_value(Batch.of(plumbed, 1e-2)))
        assert sampled == approx(correlator(theory, plumbed, level=6).value, rel=1e-6)


def test_a_circle_with_momenta_is_modular():
    theory, tau, z = Circle(1.15, [1, 2, -3]), 0.2 + 1.05j, np.array([0, 0.3 + 0.1j, 0.1 + 0.6j])
    one, other = (
        correlator(theory, flat_torus(z, *own)) for own in ((tau, 1), (-1 / tau, 1 / tau))
    )
    assert one.value == approx(other.value, rel=1e-11)


def test_a_large_circle_with_momenta_is_the_line():
    plumbed = strebel.plumb(channel_shapes(2, 2)[3], [0.01, 0.02j, -0.01, 0.005, 0.01])
    line = correlator(FreeBoson([0.7, -0.7]), plumbed).value
    assert correlator(Circle(10, [7, -7]), plumbed).value == approx(10 * line, rel=1e-11)


def test_powers_and_logarithms_past_the_range_of_doubles():
    torus = flat_surface(tau=90j)
    found, one = (correlator(FreeBoson() ** n, torus) for n in (26, 1))
    assert found.log == approx(26 * np.log(one.value))
    with pytest.warns(strebel.AccuracyWarning, match="past the range"):
        assert np.isinf(found.value)


def test_a_batch_is_its_surfaces():
    channel = channel_shapes(1, 2)[0]
    theory = MinimalModel(3, 4) * Liouville(10, [0.3, 0.1]) * Circle(2)
    q = random_q(channel, np.random.default_rng(0), 2, 1)
    batch, one = (correlator(theory, strebel.plumb(channel, own), level=4) for own in (q, q[1, 0]))
    assert batch.value.shape == batch.log.shape == (2, 1)
    assert batch.value[1, 0] == approx(one.value, rel=1e-12)


class NoisyBoson(strebel.Theory):
    c = 1

    def random_numbers(self, necks):
        return 1

    def log_value(self, batch):
        return strebel.log_free_boson(batch.left) + np.log(2 * batch.uniforms[:, 0])


def test_a_users_theory_with_random_numbers():
    torus = flat_surface(tau=1.3j)
    found, exact = (correlator(own**2, torus) for own in (NoisyBoson(), FreeBoson()))
    assert 0 < abs(found.value - exact.value) < found.error < 1e-3 * exact.value


@pytest.mark.parametrize(
    ("make", "cause"),
    [
        (lambda: MinimalModel(2, 4), "coprime"),
        (lambda: MinimalModel(3, 4, [(3, 1)]), "Kac's table"),
        (lambda: MinimalModel(3, 4, (1, 2)), "pairs"),
        (lambda: MinimalModel(30, 31), "limit"),
        (lambda: Circle(1, [0.5, -0.5]), "integers"),
        (lambda: Circle(1, [1, 1]), "add up"),
        (lambda: FreeBoson([1, -1]) * Liouville(25, [1, 2, 3]), "2 and 3 operators"),
        (lambda: FreeBoson() ** -1, "at least 0"),
        (lambda: correlator(Liouville(25), flat_surface(tau=1j)), "no identity"),
        (lambda: correlator(FreeBoson([1, -1]), flat_surface(tau=1j)), "1 punctures"),
        (lambda: correlator(flat_surface(tau=1j), FreeBoson()), "must be a theory"),
        (lambda: correlator(strebel.Theory(), flat_surface(tau=1j)), "the c of"),
    ],
)
def test_bad_theories_are_named(make, cause):
    with pytest.raises(ValueError, match=cause):
        make()
