import numpy as np
import pytest
from pytest import approx

import strebel
from examples import REFERENCES
from strebel import FreeBoson, MinimalModel, exact, string_amplitude
from strebel.checks.integrals import gravity_rows
from strebel.exact.bosonic import exact_virasoro_shapiro
from strebel.theories import paths

pytestmark = pytest.mark.xdist_group("plumbed")
TURN, KNOWN = np.sqrt(1j), REFERENCES["backgrounds"]


def meets(name, *arguments, precision, errors=3, **options):
    found = getattr(strebel, name)(*arguments, **options)
    known = getattr(exact, name)(
        *arguments, **{key: options[key] for key in options.keys() & {"radius"}}
    )
    return np.all(
        (abs(found.value - known) < errors * found.error) & (found.error < precision * abs(known))
    )


@pytest.mark.parametrize("case", KNOWN["minimal_string"])
def test_the_exact_volumes(case):
    found = exact.minimal_string_volume(case["genus"], case["momenta"], case["c"])
    assert found == approx(case["value"], rel=1e-10, abs=0)


@pytest.mark.parametrize("case", KNOWN["complex_liouville_string"])
def test_the_exact_complex_string(case):
    momenta, b = TURN * np.array(case["momenta_over_phase"]), TURN * case["b_over_phase"]
    found = exact.complex_liouville_amplitude(case["genus"], momenta, b)
    assert found == approx(complex(*case["value"]), rel=1e-10, abs=0)


def test_painleve_gives_the_published_ratios():
    found = [exact.pure_gravity(1, 1), exact.pure_gravity(2), exact.pure_gravity(3)]
    assert found == approx([1 / 24, 7 / 1440, 500 * (7 / 1440) ** 2])


@pytest.mark.parametrize(("genus", "momenta"), [(1, [0.3]), (0, [0, 0.2, 0.3j, 0.35])], ids=str)
def test_both_strings_with_one_modulus(genus, momenta):
    options = {"precision": 1e-6, "errors": 1}
    assert meets("minimal_string_volume", genus, momenta, [25, 40], **options)
    assert meets(
        "complex_liouville_amplitude", genus, TURN * (np.abs(momenta) + 0.02), 1.3 * TURN, **options
    )


@pytest.mark.parametrize(
    ("name", "arguments", "precision"),
    [
        ("minimal_string_volume", (1, [[0.2, 0.5], [0, 0.1j]]), 0.01),
        ("minimal_string_volume", (2, [], [25, 30]), 0.015),
        ("minimal_string_volume", (0, [0.1, 0.2, 0.3, 0.4, 0.5, 0.1], 27), 0.02),
        ("minimal_string_volume", (0, [0.1, 0.2, 0.3, 0.4]), 0.01),
        ("complex_liouville_amplitude", (1, [0.2 * TURN, 0.3 * TURN], TURN), 0.01),
        ("complex_liouville_amplitude", (2, [], 1.1 * TURN), 0.015),
    ],
    ids=str,
)
def test_both_strings_by_the_sampler(name, arguments, precision):
    assert meets(name, *arguments, precision=precision, method="sampler", samples=2**14)


def test_the_timelike_contour_may_be_moved(monkeypatch):
    before = (
        strebel.minimal_string_volume(1, [0.3]),
        strebel.minimal_string_volume(2, samples=2**14),
    )
    for name, value in {"_TURN": 0.3, "_HEIGHT": 0.5}.items():
        monkeypatch.setattr(paths, name, value)
    monkeypatch.setattr(
        paths.AbovePoles, "quantiles", staticmethod(paths.AbovePoles.quantiles.__wrapped__)
    )
    after = strebel.minimal_string_volume(1, [0.3]), strebel.minimal_string_volume(2, samples=2**14)
    for one, other in zip(before, after, strict=True):
        assert 0 < abs(one.value - other.value) < 2 * other.error < 0.03 * one.value


def tachyons(e12, e13):
    products = np.array([4, e12, e13, -4 - e12 - e13])[np.arange(4) ^ np.arange(4)[:, None]]
    values, vectors = np.linalg.eigh(products)
    return FreeBoson((vectors * np.sqrt(values + 0j))[:, abs(values) > 1e-9]) * FreeBoson() ** 23


@pytest.mark.parametrize(
    ("exponents", "precision"),
    [((-1.2, -1.5), 1e-10), ((-4.5, 0.3), 1e-8), ((-7, 1.4), 1e-7), ((-4 + 1e-6, 0.3), 1e-6)],
    ids=str,
)
def test_tachyons_scatter_at_physical_energies(exponents, precision):
    found = string_amplitude(tachyons(*exponents), 0)
    known = exact_virasoro_shapiro(*exponents) / (2 * np.pi)
    assert abs(found.value - known) < found.error < precision * abs(known)


def test_a_pole_of_the_amplitude_is_named():
    with pytest.raises(ValueError, match="on a pole"):
        string_amplitude(tachyons(-6, 0.3), 0)


@pytest.mark.parametrize(
    ("incoming", "outgoing"),
    [
        ([0.4, 0.6], [0.3, 0.7]),
        ([3], [0.5, 1, 1.5]),
        ([1.7j], [0.5j, 0.55j, 0.65j]),
        ([1.5j], [0.5j] * 3),  # the poles lie on the contour
        ([1.8j], [0.2j, 0.4j, 1.2j]),  # two of them meet
    ],
    ids=str,
)
def test_the_c1_string_at_any_energy_with_one_modulus(incoming, outgoing):
    assert meets("c1_amplitude", incoming, outgoing, precision=1e-6, errors=1)


@pytest.mark.parametrize(
    ("outgoing", "genus", "radius", "precision"),
    [([0.625j], 1, 1.6, 0.005), ([0.25j, 0.5j], 1, 4, 0.02), ([0.25j] * 3, 0, 4, 1e-7)],
    ids=str,
)
def test_the_c1_string_at_a_temperature(outgoing, genus, radius, precision):
    assert meets(
        "c1_amplitude",
        sum(outgoing),
        outgoing,
        genus,
        precision=precision,
        radius=radius,
        samples=2**14,
    )


def test_the_ratios_of_minimal_gravity():
    for row in gravity_rows.one_modulus():
        assert abs(row["estimate"] - row["exact"]) < row["error"] < 1e-6 * abs(row["exact"])


def test_every_operator_of_the_ising_model_is_dressed():
    """⟨σσε⟩ goes as μ^(1/3), and ⟨111⟩ as μ^(−2/3)."""
    spins, ones = [(1, 2), (1, 2), (1, 3)], [(1, 1)] * 3
    a, b, c, d = (
        string_amplitude(MinimalModel(3, 4, own).dressed(), 0).value
        for own in ([*spins, (1, 1)], spins, [*ones, (1, 1)], ones)
    )
    assert (a / b) / (c / d) == approx(-1 / 2, rel=1e-6)


ENERGIES = MinimalModel(3, 4, [(1, 3), (1, 3), (1, 1), (1, 1)]).dressed()


@pytest.mark.parametrize(
    ("call", "cause"),
    [
        (lambda: string_amplitude(ENERGIES, 1), "only with one modulus"),
        (lambda: string_amplitude(ENERGIES, 0, method="sampler"), "not by the sampler"),
        (lambda: string_amplitude(MinimalModel(3, 4, [(1, 3)] * 4).dressed(), 0), "resonance"),
        (lambda: strebel.minimal_string_volume(2, method="quadrature"), "this space has 3"),
        (lambda: strebel.minimal_string_volume(2, c=24), "c ≥ 25"),
        (lambda: strebel.minimal_string_volume(1, [[0.1]] * 2, [25] * 3), "do not broadcast"),
        (lambda: strebel.minimal_string_volume(0, [0.6j, 0.6j, 0, 0.1]), "second spectrum"),
        (lambda: strebel.complex_liouville_amplitude(2, [], 1.1), r"multiple of exp\(iπ/4\)"),
        (lambda: strebel.complex_liouville_amplitude(1, [0.6 * TURN] * 2, TURN), "first pole"),
        (lambda: strebel.c1_amplitude(0.5j, 0.5j, 1, radius=3), "multiple of 1/R"),
        (lambda: strebel.c1_amplitude(0.5, 0.5, 1, radius=2), "i times"),
        (lambda: strebel.TimelikeLiouville(2), "c ≤ 1"),
    ],
)
def test_what_is_out_of_reach_is_named(call, cause):
    with pytest.raises(ValueError, match=cause):
        call()
