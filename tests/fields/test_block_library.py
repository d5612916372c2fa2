"""Degenerate weights, batches, any precision, coefficients and crossing kernels."""

from decimal import Decimal
from fractions import Fraction

import flint
import mpmath
import numpy as np
import pytest
from pytest import approx

import strebel
from examples import REFERENCES
from strebel import Channel, fusion_kernel, modular_kernel, nome_series, sphere_block, torus_block
from strebel.checks.cft.block_identities import _on_sphere, _on_torus
from strebel.checks.cft.crossing_kernels import crossing_kernels
from strebel.special.modular_forms import dedekind_eta

X = np.array([0.3, 0.5 + 0.866j, -20 + 1j, 0.95 - 0.01j])


def test_the_vacuum_block():
    assert sphere_block(30, [1, 1, 3, 3], 0, 0.3).value == approx(11.3972572, abs=1e-7)
    found = sphere_block(1e9, [1, 1, 3, 3], 0, 0.3).value * 0.09 - 1  # the stress tensor alone
    assert found == approx(6e-9 * 0.09 * float(mpmath.hyp2f1(2, 2, 4, 0.3)), rel=1e-4)


def test_the_blocks_of_the_ising_model():
    root, front = np.sqrt(1 - X), X**-0.125 * (1 - X) ** -0.125
    spins = sphere_block(0.5, [1 / 16] * 4, [[0], [0.5]], X).value
    assert spins[0] == approx(front * np.sqrt((1 + root) / 2), rel=1e-12)
    assert spins[1] == approx(front * np.sqrt(2 * X / (1 + root)), rel=1e-12)
    energies = sphere_block(0.5, [0.5] * 4, 0, X).value
    assert energies == approx((1 - X + X * X) / (X * (1 - X)), rel=1e-12)
    mixed = sphere_block(0.5, [1 / 16, 1 / 16, 0.5, 0.5], 0, X).value
    assert mixed == approx(X**-0.125 * (1 - X / 2) / root, rel=1e-12)


@pytest.mark.parametrize("tau", [1j, 0.1 + 0.3j])
def test_the_characters_of_the_ising_model_and_its_energy_on_the_torus(tau):
    three, four, two = (
        np.sqrt(strebel.riemann_theta([0], [[tau]], bits=([a], [b])) / dedekind_eta(tau))
        for a, b in ((0, 0), (0, 1), (1, 0))
    )
    known = [(three + four) / 2, (three - four) / 2, two / np.sqrt(2)]
    assert torus_block(0.5, 0, [0, 0.5, 1 / 16], tau).value == approx(known, rel=1e-12)
    assert torus_block(0.5, 0.5, 1 / 16, tau).value == approx(dedekind_eta(tau), rel=1e-12)


@pytest.mark.parametrize(("p", "q"), [(2, 3), (2, 5), (3, 5), (4, 5), (5, 6)])
def test_characters_are_those_of_rocha_caridi(p, q):
    model = strebel.MinimalModel(p, q)
    for (r, s), h in zip(model.labels, model.spectrum, strict=True):
        known = np.zeros(3000)
        for k in range(-3, 4):
            known[k * k * p * q + k * (r * q - s * p)] += 1
            known[(k * p + r) * (k * q + s)] -= 1
        assert nome_series(model.c, 0, h, 24) == approx(known[:25], abs=1e-11)


@pytest.mark.parametrize(("p", "q"), [(2, 5), (4, 5), (3, 5)])
def test_the_recursion_leaves_out_the_null_states_that_gram_matrices_do(p, q):
    model, place, tried = strebel.MinimalModel(p, q), 0.02 + 0.01j, 0
    for i, j, k in np.argwhere(model.coefficients)[::3]:
        first, second, inner = model.spectrum[[i, j, k]]
        external, channel = [first, second, second, first], Channel([(0, 3)], [1, 2, 5, 4])
        found = strebel.virasoro_block(channel, model.c, [inner], [place], 9, external=external)
        assert found.value == approx(_on_sphere(model.c, external, inner, place), rel=1e-11)
    for i, k in np.argwhere(np.einsum("ikk->ik", model.coefficients)):
        outer, inner = model.spectrum[[i, k]]
        found = strebel.virasoro_block(
            Channel([(1, 2)], [0]), model.c, [inner], [place / 4], 10, external=[outer]
        )
        assert found.value == approx(_on_torus(model.c, [outer], inner, place / 4), rel=1e-11)
        tried += bool(outer)
    assert tried


def test_the_vacuum_on_a_separating_neck_gives_a_product():
    loop, q = Channel([(1, 2)], [0]), [0.01, 0.02j]
    tori = strebel.virasoro_block(loop, 30, [[0], [1.3]], np.c_[q], external=[0]).value
    assert strebel.virasoro_block("dumbbell", 30, [0, 1.3, 0], [*q, 1e-12]).value == approx(
        tori.prod()
    )


@pytest.mark.parametrize(
    ("function", "arguments", "cause"),
    [
        (sphere_block, (30, [1, 1.1, 3, 3], 0, 0.3), "pole.*weights 1 and 1.1"),
        (sphere_block, (30, [1, 1, 3, 3.1], 0, 0.3), "pole"),
        (sphere_block, (0.5, [0.3] * 4, 0, 0.3), "level 6.*pole"),
        (sphere_block, (0, [0.3] * 4, 0, 0.3), "level 2.*pole"),
        (torus_block, (25, 0, 1e-13, 1j), "or nearly"),
        (strebel.virasoro_block, ("theta", 30, [0, 1, 1.2], [0.01] * 3), "pole"),
        (strebel.virasoro_block, ("theta", 30, [1e-13, 1, 1], [0.01] * 3), "or nearly"),
        (strebel.block_coefficients, ("theta", 30, [0, 1, 1.2], 2), "pole"),
        (strebel.sphere_block_in_nome, (30, [1] * 4, 1, 1), "nome"),
        (nome_series, (30, [1, 2], 1, 5), "four external"),
        (nome_series, (30, [1] * 4, 1, 5000), "limit"),
        (nome_series, (30, [1] * 4, "one", 5), "finite numbers"),
        (fusion_kernel, (0.5, [0.1] * 4, 0.2, 0.3), "Re b > 0"),
        (fusion_kernel, (25, [0.1, 0.2, 0.3, 0.3], 1j, 0.3), "equal in pairs"),
        (fusion_kernel, (25, [0.6j] * 4, 0.9j, 0.9j), "no straight line"),
        (fusion_kernel, (25, [0.1] * 4, [1, 2], [1, 2, 3]), "broadcast"),
        (modular_kernel, (25, 0.3, 1j, 0.3), "identity"),
        (modular_kernel, (25, 0.3, 100, 0.3), "limit"),
        (strebel.double_gamma, ([1, -2], 1), "x = -2.* pole"),
        (strebel.double_sine, (0, 1.3), "pole"),
        (strebel.upsilon, (1, 1j), "Re b > 0"),
        (strebel.c_from_b, (0,), "limit"),
    ],
)
def test_poles_and_bad_input_are_refused_by_name(function, arguments, cause):
    with pytest.raises(ValueError, match=cause):
        function(*arguments)


@pytest.mark.parametrize("c", [25, 1, 25.001, 7 + 2j, 0.5])
def test_a_batch_of_inner_weights_is_one_at_a_time(c):
    weights = np.append(np.geomspace(1e-6, 40, 12), [0, -0.3 + 1j, -1.25 + 1e-7, -2.9])
    weights = weights[(weights != 0) | (c != 0.5)]
    batch = sphere_block(c, [0.7, 0.7, 1.2, 1.2], weights, 0.4 + 0.3j)
    for weight, value, error in zip(weights, *batch, strict=True):
        single = sphere_block(c, [0.7, 0.7, 1.2, 1.2], weight, 0.4 + 0.3j)
        assert abs(value - single.value) <= error < 1e-10 * abs(value)


def test_external_weights_broadcast():
    outer, inner = np.random.default_rng(0).uniform(0.3, 2, (2, 1, 4)), [0.4, 0.9, 1.4]
    assert (
        sphere_block(7, outer, inner, X[:3]).value[1, 2]
        == sphere_block(7, outer[1, 0], 1.4, X[2]).value
    )
    assert torus_block(7, outer[:, :, 0], inner, 1j).value[1, 0] == approx(
        torus_block(7, outer[1, 0, 0], 0.4, 1j).value, 1e-14
    )
    channel, q = Channel([(0, 3)], [1, 2, 5, 4]), np.c_[[0.01, 0.02, 0.03j]]
    batch = strebel.virasoro_block(channel, 7, np.c_[inner], q, external=outer)
    single = strebel.virasoro_block(channel, 7, [0.9], q[1], external=outer[1, 0])
    assert (batch.value[1, 1], batch.error[1, 1]) == approx(tuple(single), rel=1e-9)


@pytest.mark.parametrize(
    ("c", "outer", "power", "thetas"), [(1, "1/16", -1, 1), (25, "15/16", -7, 3)]
)
def test_the_elementary_blocks_to_100_digits(c, outer, power, thetas):
    found = sphere_block(c, [outer] * 4, "4/3", "0.3+0.1i", digits=100)
    with mpmath.workdps(120):
        x, h = mpmath.mpc("0.3", "0.1"), mpmath.mpf(4) / 3
        q = mpmath.qfrom(m=x)
        known = (16 * q) ** (h - mpmath.mpf(c - 1) / 24) * (x * (1 - x)) ** (mpmath.mpf(power) / 8)
        known /= mpmath.jtheta(3, 0, q) ** thetas
        assert abs(found.value - known) <= found.error < 1e-100 * abs(known)
    in_doubles = sphere_block(c, [float(Fraction(outer))] * 4, 4 / 3, 0.3 + 0.1j)
    assert in_doubles.value == approx(complex(known), rel=1e-12)


def test_degenerate_blocks_to_many_digits():
    spins = sphere_block("1/2", ["1/16"] * 4, 0, "0.3", digits=40)
    energy = torus_block("1/2", "1/2", "1/16", "1.1i", digits=40)
    with mpmath.workdps(60):
        x = mpmath.mpf("0.3")
        known = mpmath.sqrt((1 + mpmath.sqrt(1 - x)) / 2) * (x * (1 - x)) ** -0.125
        assert abs(spins.value - known) <= spins.error < 1e-40
        assert abs(energy.value - mpmath.eta(mpmath.mpc(0, "1.1"))) <= energy.error < 1e-40


def test_every_kind_of_number_is_taken_exactly():
    def block(weight):
        return sphere_block(7, [1, 2, 3, 4], weight, "-1/4 + 1e-1i", digits=30).value

    with mpmath.workdps(60), flint.ctx.workprec(200):
        tenths = (
            Fraction(1, 10),
            Decimal("0.1"),
            "1/10",
            flint.fmpq(1, 10),
            flint.arb(1) / 10,
            flint.acb(1) / 10,
            mpmath.mpf("0.1"),
            mpmath.mpc("0.1"),
        )
        wanted = block("0.1")
        assert all(abs(block(own) / wanted - 1) < 1e-30 for own in tenths)
        assert 1e-19 < abs(block(0.1) / wanted - 1) < 1e-15
    assert complex(wanted) == approx(sphere_block(7, [1, 2, 3, 4], 0.1, -0.25 + 0.1j).value, 1e-12)


def test_an_exact_weight_beside_the_vacuum_is_not_the_vacuum():
    found = torus_block(25, 0, ["1e-40", 0], "i", digits=20).value
    assert complex(found[1] / found[0]) == approx(1 - np.exp(-2 * np.pi), 1e-14)


@pytest.mark.parametrize("digits", [None, 17])
def test_the_nome_continues_past_the_cut(digits):
    """Round x = 1, the root of the Ising model's block changes its sign."""
    x = 0.6 + 0.3j
    tau = complex(mpmath.taufrom(m=x))
    for turned, sign in (tau, 1), (tau / (1 + 2 * tau), -1):
        nome = np.exp(1j * np.pi * turned)
        found = strebel.sphere_block_in_nome(
            0.5, [1 / 16] * 4, 0, nome, digits=digits if sign > 0 else None
        )
        known = np.sqrt((1 + sign * np.sqrt(1 - x)) / 2) / (x * (1 - x)) ** 0.125
        assert complex(found.value) ** 8 == approx(known**8, rel=1e-9)


def test_coefficients_sum_to_the_block_and_start_as_known():
    weights, q = [0.4, 1.1, 0], np.array([0.003, 0.005j, -0.015])
    series = strebel.block_coefficients("dumbbell", 7, weights, 5)
    assert series.shape == (6, 6, 6) and series.mask[3, 3, 0] and not series.mask[3, 2, 0]
    summed = np.polynomial.polynomial.polyval3d(*q, series.filled())
    assert summed == approx(strebel.virasoro_block("dumbbell", 7, weights, q, 5).value, rel=1e-13)
    # At first order H = 1 + 16q (h + h₁ − h₂)(h + h₄ − h₃)/2h, less its part that has no pole.
    assert nome_series(7, [1, 2, 3, 5], 0.4, 1) == approx([1, 8 * (1 - 2) * (5 - 3) / 0.4])


def test_high_orders_cross_the_tiles_of_the_recursion():
    """The Ising model's block of four energies is rational, and so its series is known."""
    series, q = nome_series("1/2", ["1/2"] * 4, 0, 110), 0.7j
    x, theta = complex(mpmath.mfrom(q=q)), complex(mpmath.jtheta(3, 0, q))
    front = abs(16 * q) ** (1 / 48) * abs(x * (1 - x)) ** (-1 / 48 - 1) * abs(theta) ** -8.25
    assert abs(np.polyval(series[::-1], q)) * front == approx(
        abs((1 - x + x * x) / (x * (1 - x))), rel=1e-9
    )


@pytest.mark.parametrize("known", REFERENCES["kernels"], ids=lambda own: str(own["b"]))
def test_the_kernels_have_the_reference_values(known):
    c, inner = strebel.c_from_b(complex(*known["b"])), (known["p_s"], known["p_t"])
    for function, own in (fusion_kernel, known["fusion"]), (modular_kernel, known["modular"]):
        assert function(c, own["external"], *inner).value == approx(own["value"], abs=1e-10)


def test_the_kernels_cross_the_blocks():
    rows = crossing_kernels([10, 25, 40], 1, 5)
    assert len(rows) == 9 and max(row["relative_difference"] for row in rows) < 1e-10


def test_complex_momenta_and_complex_c_cross_too():
    c = 13 + 9j
    outer = np.array([0.2j, 0.3, 0.1 + 0.1j, -0.25j])
    p_s = 0.3 + 0.1j
    momenta = 0.03 * np.arange(0.5, 130)
    weights, inner = (strebel.weight_from_momentum(own, c) for own in (outer, momenta))
    with np.errstate(all="ignore"):
        fused = (
            fusion_kernel(c, outer, p_s, momenta).value
            @ sphere_block(c, weights[[0, 3, 2, 1]], inner, 0.55).value
        )
    h = strebel.weight_from_momentum(p_s, c)
    assert 0.03 * fused == approx(sphere_block(c, weights, h, 0.45).value, rel=1e-9)
    turned = (
        modular_kernel(c, outer[0], p_s, momenta).value
        @ torus_block(c, weights[0], inner, 1j).value
    )
    assert 0.03 * turned == approx(torus_block(c, weights[0], h, 1j).value, rel=1e-9)


@pytest.mark.parametrize("p_s", [0.3, 1j * np.sqrt(29 / 24)])
def test_characters_cross(p_s):
    momenta, identity = 0.05 * np.arange(0.5, 90), 1j * np.sqrt(29 / 24)
    crossed = torus_block(30, 0, 29 / 24 + momenta**2, 1j / 1.2).value
    direct = torus_block(30, 0, 0 if np.imag(p_s) else 29 / 24 + 0.09, 1.2j).value
    assert 0.05 * modular_kernel(30, identity, p_s, momenta).value @ crossed == approx(
        direct, 1e-11
    )


@pytest.mark.parametrize(
    ("function", "outer"), [(fusion_kernel, [0.1, 0.2, 0.3, 0.4]), (modular_kernel, 0.3)]
)
def test_a_grid_of_kernels_is_one_at_a_time_and_real(function, outer):
    momenta = np.linspace(0, 2, 40)
    grid = function(28, outer, momenta[:, None], momenta)
    assert (np.abs(grid.value.imag) <= grid.error).all() and not grid.value[:, 0].any()
    for i, j in (0, 5), (39, 1), (17, 39):
        single = function(28, outer, -momenta[i], momenta[j])
        assert abs(grid.value[i, j] - single.value) <= grid.error[i, j] + single.error


def test_the_special_functions():
    for known in REFERENCES["backgrounds"]["gamma_b"]:
        b, x, value = (complex(*known[key]) for key in ("b", "x", "value"))
        assert strebel.double_gamma(x, b) == approx(value, rel=1e-9)
    x = np.array([0.3, -1.4, 2.5 + 1j])
    barnes = np.array([complex(mpmath.barnesg(own) * mpmath.barnesg(2 - own)) for own in x])
    assert strebel.upsilon(x, 1) == approx(barnes, rel=1e-12)
    ratio = strebel.double_sine(x + 0.8, 0.8) / strebel.double_sine(x, 0.8)
    assert ratio == approx(2 * np.sin(0.8 * np.pi * x), rel=1e-12)
    assert strebel.upsilon([0, 2, -3], 1).tolist() == [0, 0, 0]
    with pytest.warns(strebel.AccuracyWarning, match="beside a zero"):
        strebel.upsilon(-1 + 1e-9, 1)


def test_the_conversions_invert_each_other():
    c = np.array([0.5, 1, 10, 25, 40, 13 + 5j])
    assert strebel.c_from_b(strebel.b_from_c(c)) == approx(c)
    assert strebel.weight_from_momentum(strebel.momentum_from_weight(0.3, c), c) == approx(0.3)
    assert (strebel.b_from_c(25), strebel.momentum_from_weight(0, 25)) == (1, 1j)


@pytest.mark.parametrize(("outer", "inner"), [("0", "1/10"), ("3/5", "3/80"), ("0", "7/16")])
def test_a_float_on_kacs_table_drops_its_null_state(outer, inner):
    exact = torus_block("7/10", outer, inner, 0.3j, digits=20)
    for kind in float, mpmath.mpf:
        rounded = (kind(float(Fraction(text))) for text in ("7/10", outer, inner))
        assert abs(torus_block(*rounded, 0.3j, digits=20).value - exact.value) < 1e-20


def test_floats_on_kacs_table_in_a_series_and_at_generic_c():
    precise = strebel.nome_series(0.7, [3 / 80] * 4, 0.1, 6, digits=20)
    assert precise.astype(complex) == approx(strebel.nome_series(0.7, [3 / 80] * 4, 0.1, 6))
    b = strebel.b_from_c(26.5)
    weight = strebel.weight_from_momentum(0.5j * (2 * b + 1 / b), 26.5)
    precise = torus_block(26.5, 0, weight, 0.5j, digits=20).value
    assert complex(precise) == approx(torus_block(26.5, 0, weight, 0.5j).value, rel=1e-12)


def test_a_precise_block_prints_its_digits_and_takes_flints_fractions():
    found = torus_block(
        flint.fmpq(7, 10), flint.fmpz(0), flint.fmpq(1, 10), "0.3i", digits=flint.fmpz(30)
    )
    for text in str(found.value), repr(found), str(found.value.real):
        assert "1.03592698497816600956" in text


@pytest.mark.parametrize(
    ("c", "r", "s"), [(25, 1, 2), (25, 2, 2), (25, 1, 3), (31.7, 2, 1), (9, 1, 2)]
)
def test_the_kernel_of_a_degenerate_character(c, r, s):
    b, p, ground = strebel.b_from_c(c), np.arange(0.02, 6, 0.04), (c - 1) / 24
    inner = 0.5j * (r * b + s / b)
    kernel = strebel.modular_kernel(c, 1j * ground**0.5, inner, p).value
    crossed = 0.04 * kernel @ torus_block(c, 0, ground + p**2, 2j).value
    assert crossed == approx(torus_block(c, 0, ground + inner**2, 0.5j).value, rel=1e-10)
