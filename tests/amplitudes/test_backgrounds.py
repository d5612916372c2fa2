import numpy as np
import pytest
from pytest import approx

import strebel
from strebel import Circle, FreeBoson, Liouville, MinimalModel, exact, string_amplitude
from strebel.exact.bosonic import exact_virasoro_shapiro

pytestmark = pytest.mark.xdist_group("plumbed")
TETRAHEDRON = np.array([[1, 1, 1], [1, -1, -1], [-1, 1, -1], [-1, -1, 1]]) * np.sqrt(4 / 3)


def agrees(found, known, precision):
    return abs(found.value - known) < 3 * found.error < 3 * precision * abs(known)


def test_26_bosons_with_four_tachyons():
    matter = FreeBoson(TETRAHEDRON) * FreeBoson() ** 23
    found = string_amplitude(matter, 0, method="sampler", samples=2**14)
    assert agrees(found, exact_virasoro_shapiro(-4 / 3, -4 / 3) / (2 * np.pi), 3e-3)


def test_a_circle_times_liouville_theory():
    radii = 1, 1.7
    found = string_amplitude([Circle(own) * Liouville(25) for own in radii], 2, samples=2**15)
    assert all(agrees(found[i], exact.c1_free_energy(2, radii[i]), 0.01) for i in (0, 1))


class TimeDirection(strebel.Theory):
    """A user's timelike boson on a sphere, which relies on getting its operators in order."""

    c = 1

    def __init__(self, energies):
        self.energies, self.weights = np.array(energies), -np.square(energies) / 4

    def log_value(self, batch):
        return np.pi * batch.y @ self.energies @ self.energies


@pytest.mark.parametrize("time", [TimeDirection, lambda energies: FreeBoson(1j * energies)])
@pytest.mark.parametrize(("method", "precision"), [("sampler", 0.01), ("quadrature", 1e-7)])
def test_the_contour_serves_any_theory(time, method, precision):
    energies = np.array([0.8, -0.1, -0.3, -0.4])
    found = string_amplitude(
        time(energies) * Liouville(25, np.abs(energies) / 2), 0, method=method, samples=2**14
    )
    assert agrees(found, exact.c1_amplitude(0.8, [0.1, 0.3, 0.4]) / 1j, precision)


def test_a_contour_that_is_not_needed_changes_nothing():
    matter = MinimalModel(2, 5) * Liouville(30.4)
    plain, turned = (
        string_amplitude(matter, 2, contour=own, samples=2**14) for own in (None, True)
    )
    assert isinstance(plain.value, float)
    assert (
        abs(plain.value - turned.value)
        < 3 * np.hypot(plain.error, turned.error)
        < 0.2 * abs(plain.value)
    )


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        ((FreeBoson() ** 25, 2), r"c = 26, but FreeBoson\(\) \*\* 25 has 25"),
        ((FreeBoson() ** 26, 1, 1), r"operator 0 is off shell: its weights are \(0, 0\)"),
        ((FreeBoson(1.01 * TETRAHEDRON) * FreeBoson() ** 23, 0), "off shell"),
        ((FreeBoson(TETRAHEDRON) * FreeBoson() ** 23, 0, 5), "5 punctures"),
        ((Circle(1) * Liouville(25), 0), "not stable"),
    ],
)
def test_matter_that_is_no_string_is_refused(arguments, cause):
    with pytest.raises(ValueError, match=cause):
        string_amplitude(*arguments)


ESTIMATES = {
    "plumbing": lambda **options: strebel.c1_free_energy(2, [1, 2], **options),
    "graphs": lambda **options: strebel.integrate(lambda _: 1, 2, measure="kontsevich", **options),
    "tachyons": lambda **options: strebel.tachyon_amplitude(4 / 3 * (np.eye(4) - 1), **options),
}


@pytest.mark.parametrize("kind", ESTIMATES)
def test_a_target_error_stops_the_sampling(kind):
    found = ESTIMATES[kind](target_error=0.01, samples=10**12)
    assert found.trusted and found.samples < 2**15
    assert np.all(found.error <= 0.01 * found.value)
    with pytest.warns(strebel.AccuracyWarning, match="misses the target of 1e-06"):
        assert ESTIMATES[kind](target_error=1e-6, samples=5000).samples == 5000


def test_estimates_merge():
    one, two, three = (ESTIMATES["plumbing"](samples=2**13 * n, seed=n) for n in (1, 2, 3))
    merged = one.merge(two).merge(three)
    assert (merged.samples, merged.seed, merged.version) == (
        6 * 2**13,
        (1, 2, 3),
        strebel.__version__,
    )
    assert merged.value == approx((one.value + 2 * two.value + 3 * three.value) / 6, rel=1e-14)
    errors = np.array([one.error, 2 * two.error, 3 * three.error]) / 6
    assert merged.error == approx(np.hypot.reduce(errors), rel=0.02)
    assert merged.covariance.diagonal() == approx(merged.error**2, rel=1e-12, abs=0)
    for other, cause in [
        (merged, "the seed 1"),
        (strebel.c1_free_energy(2, [1, 3], samples=2**13, seed=4), "different integrals"),
    ]:
        with pytest.raises(ValueError, match=cause):
            one.merge(other)
