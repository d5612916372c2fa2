import numpy as np
import pytest
from pytest import approx

import strebel
from examples import REFERENCES
from strebel.special.winding import gaussian_sums
from strebel.surfaces.plumbing.modes import ghost_determinants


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
    boson = strebel.lattice_boson(strebel.RibbonGraph.from_word(case["word"]), case["lengths"])
    winding = gaussian_sums(4 * boson.t_prime[None], np.ones(1), 1e-13).item()
    assert winding == approx(case["winding_sum"], rel=1e-9)
    assert abs(boson.log_det_a_prime - case["log_det_a_prime"]) < 1e-8
    assert abs(boson.x1_xminus1 - case["x1_xminus1"]) < 1e-8
    assert abs(boson.x1_x1 - complex(case["x1_x1_re"], case["x1_x1_im"])) < 1e-8


def complex_values(pairs):
    return np.array(pairs) @ [1, 1j]


@pytest.mark.parametrize("case", REFERENCES["punctures"], ids=lambda case: case["name"])
def test_punctures(case):
    surface = strebel.solve(strebel.RibbonGraph.from_faces(case["faces"]), case["lengths"])
    assert abs(strebel.log_string_measure(surface) - case["log_string_measure"]) < 2e-8
    assert surface.log_separations[0, 1:] == approx(case["log_separations"], abs=1e-9)
    if "points" in case:
        assert surface.punctures[3:] == approx(complex_values(case["points"]), abs=1e-9)
    if "winding_sum" in case:
        assert strebel.winding_sum(surface.period_matrix) == approx(case["winding_sum"], abs=1e-9)


@pytest.mark.filterwarnings("ignore:the block")  # the reference stops at the same low level
@pytest.mark.parametrize("case", REFERENCES["plumbing"], ids=lambda case: case["channel"])
def test_plumbing(case):
    q = complex_values(case["q"])
    plumbed = strebel.plumb(case["channel"], q)
    first, across, second = np.exp(2j * np.pi * plumbed.period_matrix[np.triu_indices(2)])
    expected = complex_values(case["exp_2pi_i_omega"])
    assert min(np.abs([first, across**s, second] - expected).max() for s in (1, -1)) < 1e-9
    assert abs(plumbed.oscillator_partition_function - complex_values(case["z_osc"])) < 1e-9
    block = strebel.virasoro_block(case["channel"], 25, [1.3, 1.7, 2.1], q, level=4)
    assert abs(block.value - complex_values(case["block_to_level_4"])) < 1e-9


@pytest.mark.parametrize("case", REFERENCES["liouville"])
def test_liouville(case):
    omega = complex_values(case["omega"])[[[0, 1], [1, 2]],]
    assert abs(strebel.log_liouville(omega) - case["log_liouville"]) < 1e-4
    assert abs(strebel.log_liouville(omega, timelike=True) - case["log_timelike"]) < 1e-3


@pytest.mark.parametrize("case", REFERENCES["channels"], ids=lambda case: str(case["necks"]))
def test_channels(case):
    channel, q = strebel.Channel(case["necks"], case["legs"]), complex_values(case["q"])
    plumbed, known = strebel.plumb(channel, q), case["block"]
    block = strebel.virasoro_block(
        channel, known["c"], known["weights"], q, external=known["external"]
    )
    assert abs(block.value - complex_values(known["value"])) < 1e-10
    boson = plumbed.oscillator_partition_function**-2
    assert abs(boson - complex_values(case["det_boson"])) < 1e-11
    ghosts = ghost_determinants(channel, plumbed.log_q[None], 10).item()
    assert abs(ghosts - complex_values(case["det_ghost"])) < 1e-11
    if "y_rest" in case:
        log_z = strebel.log_free_boson(plumbed, case["y_rest"]["momenta"])
        rest = (strebel.log_free_boson(plumbed) - log_z) / np.pi
        assert abs(rest - case["y_rest"]["value"]) < 1e-11
    for c in (10, 25, 40) if "liouville" in case else ():
        found = strebel.liouville_correlator(plumbed, case["liouville"]["momenta"], c)
        assert abs(found.value / case["liouville"][f"c{c}"] - 1) < 5e-8
        assert found.error < 2e-9 * found.value
