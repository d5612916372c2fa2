import json

import numpy as np
import pytest
from pytest import approx

import strebel
from examples import DATA
from strebel.fields.lattice_boson import integrate_sites
from strebel.special.winding import gaussian_sums
from strebel.surfaces.disks import glue

REFERENCES = json.loads((DATA / "reference_values.json").read_text())


@pytest.mark.parametrize("case", REFERENCES["continuum"], ids=lambda case: case["name"])
def test_continuum(case):
    surface = strebel.solve(strebel.RibbonGraph.from_word(case["word"]), case["lengths"])

    def bergman(z, w):
        inverse = np.linalg.inv(surface.period_matrix.imag)
        return surface.one_forms(z) @ inverse @ surface.one_forms(w).conj()

    assert strebel.winding_sum(surface.period_matrix) == approx(case["winding_sum"], rel=1e-10)
    assert abs(bergman(0, 0) - case["bergman_origin"]) < 1e-9
    off_centre = complex(case["bergman_re"], case["bergman_im"])
    assert abs(bergman(0.3 + 0.1j, -0.2 + 0.4j) - off_centre) < 1e-9
    if "string_integrand" in case:
        assert abs(strebel.string_integrand(surface) / case["string_integrand"] - 1) < 1e-7
        assert abs(strebel.log_partition_function(surface) - case["closed_form_log_z"]) < 2e-7


@pytest.mark.parametrize("case", REFERENCES["lattice"], ids=lambda case: case["name"])
def test_lattice(case):
    boson = integrate_sites(glue(strebel.RibbonGraph.from_word(case["word"]), case["lengths"]))
    winding = gaussian_sums(4 * boson.t_prime[None], np.ones(1), 1e-13).item()
    assert winding == approx(case["winding_sum"], rel=1e-9)
    assert abs(boson.log_det_a_prime - case["log_det_a_prime"]) < 1e-8
    assert abs(boson.x1_xminus1 - case["x1_xminus1"]) < 1e-8
    assert abs(boson.x1_x1 - complex(case["x1_x1_re"], case["x1_x1_im"])) < 1e-8
