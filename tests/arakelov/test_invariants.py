import numpy as np
import pytest
from pytest import approx

import strebel
from examples import REFERENCES, SEPARATING, TORUS, random_cell, random_surface
from strebel import faltings_delta, kawazumi_zhang
from strebel.checks.arakelov.closed_forms import closed_form_delta, pioline_phi
from strebel.checks.arakelov.minima import smallest_phi
from strebel.moduli.measures import MEASURES
from strebel.moduli.problem import Problem


@pytest.mark.parametrize("case", REFERENCES["arakelov"], ids=lambda case: str(case["phi"]))
def test_reference_values(case):
    surface = strebel.solve(strebel.RibbonGraph.from_word(case["word"]), case["lengths"])
    assert abs(kawazumi_zhang(surface) - case["phi"]) < 1e-9
    assert "delta" not in case or abs(faltings_delta(surface) - case["delta"]) < 1e-9


@pytest.mark.parametrize(
    ("genus", "faces", "ratio"), [(1, 1, 1e-30), (1, 3, 1e-4), (2, 1, 1e-12), (2, 2, 0.1)]
)
def test_any_faces_and_short_edges(genus, faces, ratio):
    surface = strebel.solve(*random_cell(genus, faces, 1, ratio))
    phi = pioline_phi(surface.period_matrix) if genus == 2 else 0
    assert kawazumi_zhang(surface) == approx(phi, abs=1e-10)
    assert faltings_delta(surface) == approx(closed_form_delta(surface.period_matrix), abs=1e-9)


def separating(size):
    return np.linspace(1, 2, 9) * np.repeat([1, size], [5, 4])


def test_a_separating_neck_past_the_rounding_of_omega():
    """φ and δ grow as −log|q| and −2 log|q|, and q is the square of the short lengths."""
    near, far = (strebel.solve(SEPARATING, separating(size)) for size in (1e-12, 1e-30))
    assert kawazumi_zhang(far) - kawazumi_zhang(near) == approx(2 * np.log(1e18), abs=1e-9)
    assert faltings_delta(far) - faltings_delta(near) == approx(4 * np.log(1e18), abs=1e-9)


@pytest.mark.parametrize("genus", [3, 4])
def test_rotating_the_word_and_rescaling(genus):
    surface = random_surface(genus, 0)
    other = strebel.solve(
        strebel.RibbonGraph.from_word(np.roll(surface.graph.word, 7)), 3 * surface.lengths
    )
    for invariant in kawazumi_zhang, faltings_delta:
        assert invariant(other) == approx(invariant(surface), abs=1e-9)


def test_the_highest_genus():
    surface = random_surface(12, 0, 0.5)
    rough = strebel.solve(surface.graph, surface.lengths, tolerance=1e-6)
    assert kawazumi_zhang(rough) == approx(kawazumi_zhang(surface), rel=1e-5)
    with pytest.raises(ValueError, match="limit of 8"):
        faltings_delta(surface)


def test_the_papers_method_is_solved_again():
    surface = strebel.solve(TORUS, [100, 200, 300], "paper")
    exact = closed_form_delta(strebel.solve(TORUS, [1, 2, 3]).period_matrix)
    assert faltings_delta(surface) == approx(exact, abs=1e-9)


@pytest.mark.parametrize("invariant", [kawazumi_zhang, faltings_delta])
def test_what_has_no_invariant_is_refused(invariant):
    for surface, cause in (
        (strebel.solve(*random_cell(0, 3, 0)), "genus 1 or more"),
        (1j, "needs a surface"),
    ):
        with pytest.raises(ValueError, match=cause):
            invariant(surface)


@pytest.mark.parametrize("gap", [30, 100, 3000])
@pytest.mark.parametrize("short", [[5, 6, 7, 8], [1, 2, 3], [0, 1, 2, 3, 5, 6, 7, 8]], ids=str)
def test_integrals_continue_them_into_the_cusps(short, gap):
    def ratios(surface):
        held = gap > 300 and len(short) > 3  # there Ω₁₂ would underflow, and φ is −log|q|
        seen.append(
            kawazumi_zhang(surface)
            / (len(short) / 2 * gap if held else pioline_phi(surface.period_matrix))
        )
        return 1

    order, gaps, seen = [*short, *(e for e in range(9) if e not in short)], np.full((1, 8), 0.1), []
    gaps[0, len(short) - 1] = gap
    terms = Problem(2, 1, MEASURES["kontsevich"], 1e-6, ratios).terms(
        [SEPARATING], np.array([order]), gaps
    )
    assert seen[0] == approx(1, rel=2e-3)
    assert not terms.evaluated_at_cut.any() or gap > 300


@pytest.mark.parametrize("gap", [30, 3000])
def test_delta_on_a_long_torus(gap):
    def miss(surface):
        y = surface.period_matrix.item().imag
        return faltings_delta(surface) / (2 * np.pi * y - 6 * np.log(y) - 8 * np.log(2 * np.pi))

    points = [TORUS], np.array([[0, 1, 2]]), np.array([[0.3, gap]])
    found, one = (Problem(1, 1, MEASURES["siegel"], 1e-7, f).terms(*points) for f in (miss, None))
    assert found.weights / one.weights == approx(1, rel=1e-5)


def test_the_search_finds_the_bolza_curve():
    (end,) = smallest_phi([2], 2, 0)
    assert (end["starts"], end["phi"]) == (2, approx(0.75 * np.log(2), abs=1e-7))
