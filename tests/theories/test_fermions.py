from dataclasses import replace

import numpy as np
import pytest
from pytest import approx

import strebel
from examples import random_cell, random_surface
from strebel import Fermion, FreeBoson, SuperLiouville, correlator, flat_surface, plumb
from strebel.amplitudes.neck_terms import log_sum
from strebel.surfaces.plumbing.flat_frame import flat_torus, flipped
from strebel.surfaces.plumbing.spin_structures import all_bits
from strebel.text.theory_text import parse_theory
from strebel.theories.batch import Batch
from strebel.theories.theory import NeckRule

MOMENTA, Q = [0.3, 0.5, 0.2, 0.7], [0.001, 0.002j, -0.0015]


def agree(one, other, relative, factor=1):
    miss = abs(one.value - factor * other.value)
    return miss <= one.error + factor * other.error and miss < relative * abs(one.value)


@pytest.mark.parametrize("tau", [0.2 + 1.1j, 0.3j, 0.5 + 1j, -0.5 + 1j, 3.37 + 0.21j, -1.6 + 0.05j])
@pytest.mark.parametrize("places", [[0], [0, 0.01 + 0.02j, 0.3]])
def test_on_a_flat_torus_the_bits_belong_to_the_given_tau(tau, places):
    for bits in all_bits(1):
        known = abs(strebel.riemann_theta([0], [[tau]], bits=bits) / strebel.dedekind_eta(tau))
        found = correlator(Fermion(), flat_surface(places, tau), bits=bits)
        assert abs(found.value - known) <= found.error + 1e-14 < 1e-9


@pytest.mark.parametrize(("genus", "faces"), [(1, 1), (1, 2), (2, 1), (2, 2), (3, 1), (4, 1)])
def test_on_a_ribbon_graph_the_bits_belong_to_its_period_matrix(genus, faces):
    random = np.random.default_rng(genus + faces)
    surface = random_surface(genus, 1, 0.3)
    if faces > 1:
        surface = strebel.solve(*random_cell(genus, faces, 1, 0.3))
    omega, boson = surface.period_matrix, np.exp(strebel.log_partition_function(surface))
    operators = FreeBoson([0] * faces) if genus < 3 else FreeBoson()
    for bits in random.permutation(all_bits(genus))[: 6 if genus < 3 else 3]:
        theta = abs(strebel.riemann_theta(np.zeros(genus), omega, bits=bits))
        known = theta * boson**1.5 * np.linalg.det(omega.imag) ** 0.25
        found = correlator(Fermion() * operators, surface, bits=bits)
        assert found.value == approx(known, rel=1e-7, abs=1e-12 * boson**1.5)


@pytest.mark.parametrize("genus", [1, 2, 3, 4])
def test_summed_fermions_are_the_ising_model_and_a_circle(genus):
    channel = strebel.enumerate_channels(genus, int(genus == 1))[-1]
    surface = plumb(channel, 0.003 * np.exp(1j * np.arange(len(channel.necks))))
    ising = correlator(strebel.MinimalModel(3, 4), surface, tolerance=1e-6)
    assert agree(correlator(Fermion(), surface), ising, 1e-6)
    circle, root = correlator(strebel.Circle(np.sqrt(2)), surface), np.sqrt(2) ** (genus - 1)
    assert agree(correlator(Fermion() * Fermion(), surface), circle, 1e-12, root)


def test_fermionic_factors_share_one_spin_structure():
    torus, liouville = flat_surface(tau=0.2 + 1.1j), SuperLiouville(15, [0.4])
    each = [
        correlator(liouville, torus, bits=bits).value
        * correlator(Fermion(), torus, bits=bits).value ** 2
        for bits in all_bits(1)
    ]
    product = Fermion() * FreeBoson() * (liouville * Fermion())
    known = sum(each) / 2 * correlator(FreeBoson(), torus).value
    assert correlator(product, torus).value == approx(known, rel=1e-8)
    assert repr(parse_theory(repr(product))) == repr(product)
    assert product.c == 17


def test_a_summed_fermion_works_in_amplitudes():
    one, other = (
        strebel.string_amplitude(matter * FreeBoson() ** 25, 1)
        for matter in (Fermion() ** 2, strebel.Circle(np.sqrt(2)))
    )
    assert one.value == approx(other.value, rel=1e-9)
    gravity = strebel.Liouville(25.5, [np.sqrt(-1 / 48 + 0j)])
    one, other = (
        strebel.string_amplitude(matter * gravity, 1)
        for matter in (Fermion(), strebel.MinimalModel(3, 4))
    )
    assert one.value == approx(other.value, rel=1e-7)
    one, other = (
        strebel.string_amplitude(matter.dressed(), 2, samples=4096)
        for matter in (Fermion(), strebel.MinimalModel(3, 4))
    )
    assert abs(one.value - other.value) < 3 * np.hypot(one.error, other.error) < 0.3 * one.value


@pytest.mark.parametrize(
    ("sectors", "known"),
    [("NS NS NS NS", 4.3129), ("R R NS NS", 8.4874), ("R NS R NS", 12.2647), ("R R R R", 15.5005)],
)
def test_four_points_have_the_values_of_an_independent_program(sectors, known):
    plane = flat_surface([0, 0.3 + 0.1j, 1, np.inf])
    found = correlator(SuperLiouville(15, MOMENTA, sectors), plane, tolerance=1e-6)
    assert found.value == approx(known, abs=1e-4)


def test_one_and_two_handles_have_the_values_of_an_independent_program():
    torus, theory = flat_surface(tau=0.2 + 1.1j), SuperLiouville(15)
    found = [correlator(SuperLiouville(15, [0.4]), torus, bits=b).value for b in all_bits(1)]
    assert found == approx([2.501136, 2.375842, 2.231452, 1.744999], abs=1e-6)
    found = [1e11 * correlator(theory, plumb("theta", Q), bits=b).value for b in all_bits(2)]
    known = [
        [3.125742, 3.139494, 3.140478, 3.154231],
        [2.529367, 2.532076, 2.626832, 2.680485],
        [2.481933, 2.482695, 2.559582, 2.610306],
        [2.500203, 2.501674, 2.612023, 2.613660],
    ]
    assert np.sort(np.reshape(found, (4, 4))) == approx(np.array(known), abs=1.5e-6)
    found = [
        1e11 * correlator(theory, plumb("dumbbell", Q), bits=b).value for b in all_bits(2)[12:]
    ]
    # That program stopped at level 2, which moves the first of these by 3e-6 here too.
    assert found == approx([3.674247, 2.678608, 2.812733, 2.061249], abs=4e-6)


@pytest.mark.parametrize(
    ("c", "momenta", "sectors"),
    [
        (2.5, MOMENTA, "NS R R NS"),
        (13.5, [0.3j, 0.5, 0.4j, 0.7], "NS NS NS NS"),
        (40, [0.1j, 0, 0.2, 1.5], "R R R R"),
        (8 + 3j, [0.3, 0.5 + 0.1j, 0.2, 0.7], "R R NS NS"),
    ],
)
def test_four_points_cross(c, momenta, sectors):
    plane, theory = flat_surface([0, 0.45 + 0.1j, 1, np.inf]), SuperLiouville(c, momenta, sectors)
    both = (correlator(theory, side, tolerance=1e-6) for side in (plane, flipped(plane, 0)))
    assert agree(*both, 1e-7)


def test_two_ramond_operators_on_a_torus_are_modular():
    tau, places = 0.1 + 1.02j, np.array([0, 0.3 + 0.35j])
    theory = SuperLiouville(10, [0.3, 0.5], "R R")
    first = correlator(theory, flat_surface(places, tau), tolerance=1e-4)
    other = flat_torus(places, -1 / tau, 1 / tau)
    assert agree(first, correlator(theory, other, tolerance=1e-4), 1e-5)


@pytest.mark.parametrize("sectors", ["NS NS NS", "R NS R"])
@pytest.mark.parametrize("c", [5, 13.5, 20])
def test_it_is_continuous_in_c(c, sectors):
    sphere = flat_surface([0, 1, np.inf])
    values = [
        correlator(SuperLiouville(c + step, [0.3, 0.2j, 0.6], sectors), sphere).value
        for step in (0, 1e-10, -1e-10, 1e-10j, -1e-10j)
    ]
    assert values == approx([values[0]] * 5, rel=1e-8)


def test_the_samples_and_the_terms_of_a_neck_give_the_correlator():
    theory = SuperLiouville(15, [0.4])
    surface = plumb(strebel.Channel([(1, 2)], [0]), [0.002 + 0.001j])
    known = correlator(theory, surface).value
    rule = NeckRule(0.3, 10, 5, 20)
    logs = log_sum(theory.neck_terms(surface.graph, rule), surface.log_q)
    assert np.exp(logs[0]) == approx([known], rel=1e-8)
    for product in theory, theory * Fermion():
        batch = Batch.of(surface, 1e-8).take(np.zeros(512, int))
        batch = replace(batch, uniforms=(np.arange(512)[:, None] + 0.5) / 512)
        mean = np.exp(product.log_value(batch)).mean()
        assert mean == approx(correlator(product, surface).value, rel=2e-3)


def test_an_amplitude_of_summed_super_liouville_theory_by_both_routes():
    matter = SuperLiouville(25.5, [1j]) * strebel.MinimalModel(3, 4, [(1, 3)])
    exact, sampled = (
        strebel.string_amplitude(matter, 1, method=method, samples=4096)
        for method in ("quadrature", "sampler")
    )
    assert abs(exact.value - sampled.value) < 3 * sampled.error < 0.1 * abs(exact.value)


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: SuperLiouville(1.5), "c > 3/2"),
        (lambda: SuperLiouville(5, [0.1, 0.2], ["R", "NS"]), "must be even"),
        (lambda: SuperLiouville(5, [0.1, 0.2], ["R"]), "for each of the 2 operators"),
        (lambda: SuperLiouville(5, [0.1, 0.2], "R R") * Fermion(), "R in all or in none"),
        (lambda: correlator(FreeBoson(), flat_surface(tau=1j), bits=(0, 0)), "no fermions"),
        (lambda: correlator(Fermion(), flat_surface(tau=1j), bits=(0.5, 0)), "whole numbers"),
        (lambda: correlator(Fermion(), plumb("theta", Q), bits=(0, 0)), "length 2"),
        (lambda: correlator(SuperLiouville(5), flat_surface(tau=1j)), "no identity"),
        (lambda: correlator(SuperLiouville(5), random_surface(4, 0)), "genus 3"),
        (lambda: correlator(SuperLiouville(13.5, [1j]), flat_surface(tau=1j)), "first pole"),
        (
            lambda: correlator(
                SuperLiouville(5, [1, 1], "R R"), flat_surface([0, 0.5], 1j), bits=(0, 0)
            ),
            "leave out the bits",
        ),
    ],
)
def test_bad_input_is_named(call, message):
    with pytest.raises(ValueError, match=message):
        call()
