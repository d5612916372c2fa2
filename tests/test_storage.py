"""tests/data/v1 to v4 hold files of earlier releases, which every release must read."""

import numpy as np
import pytest
from pytest import approx

import strebel
from examples import DATA, GENUS2, ROOT
from strebel.fields.free.lattice_boson import load_bosons
from strebel.graphs.diagrams import graph_of, load_diagrams
from strebel.moduli.charts.cells.proposal import Proposal
from strebel.moduli.charts.plumbing.mixture import Mixture
from strebel.montecarlo.replicates import Replicate
from strebel.support.storage import read_arrays, read_groups, read_rows, write_rows
from strebel.support.tables import read_table
from strebel.surfaces.cache import load_surfaces, save_surfaces
from strebel.text.yaml_text import read_yaml
from strebel.theories.genus2_tables import Resolution, both_channels
from strebel.workflow.settings import load_settings

V1, V2, V3, V4 = (DATA / f"v{version}" for version in (1, 2, 3, 4))


@pytest.mark.parametrize("method", ["paper", "spectral"])
def test_a_cached_surface_is_the_same_surface(method, tmp_path):
    surface = strebel.solve(GENUS2, np.arange(40, 49), method)
    save_surfaces(tmp_path / "cache.npz", [[surface]])
    ((loaded,),) = load_surfaces(tmp_path / "cache.npz")
    assert (loaded.one_forms(0.3j) == surface.one_forms(0.3j)).all()
    assert (loaded.period_derivatives() == surface.period_derivatives()).all()


def test_version_1_surfaces_and_bosons():
    for surface in load_surfaces(V1 / "surfaces.npz")[0]:
        assert strebel.winding_sum(surface.period_matrix) == approx(1.19760483346, rel=1e-5)
        assert strebel.log_partition_function(surface) == approx(-0.70330921, abs=1e-3)
    assert load_bosons(V1 / "bosons.npz")[0][0].log_det_a_prime == approx(-194.784185953)


def test_version_1_graphs_and_samples():
    assert list(map(graph_of, load_diagrams(V1 / "graphs.npz"))) == strebel.enumerate_graphs(2)
    proposal = Proposal.load(V1 / "proposal.npz")
    assert proposal.draw([Replicate(3, [0])]).gaps.shape == (3, 8)
    with pytest.warns(strebel.AccuracyWarning):
        volume = strebel.load_samples(V1 / "samples.npz").integral()
    assert abs(volume.value - np.pi**3 / 540) < 3 * volume.error


@pytest.mark.parametrize("folder", [V1, V2, V3, V4], ids=["v1", "v2", "v3", "v4"])
def test_earlier_configs(folder):
    stored = read_yaml(folder / "config.yaml")
    settings = load_settings(ROOT, stored)
    assert stored["families"].items() <= settings["families"].items()


@pytest.mark.parametrize("kept", [0, 0.1, 0.5, 0.99])
def test_a_truncated_file_is_named(kept, tmp_path):
    file = tmp_path / "chunk.npz"
    write_rows(file, [{"x": 0.1}])
    assert read_rows(file) == [{"x": 0.1}]
    file.write_bytes(file.read_bytes()[: int(kept * file.stat().st_size)])
    with pytest.raises(ValueError, match=r"chunk\.npz is truncated"):
        read_rows(file)


def test_other_kinds_and_later_versions_are_refused(tmp_path):
    with pytest.raises(ValueError, match="holds graphs, not samples"):
        strebel.load_samples(V1 / "graphs.npz")
    np.savez(tmp_path / "new.npz", format_version=99, kind="samples")
    with pytest.raises(ValueError, match="version 99"):
        read_arrays(tmp_path / "new.npz", "samples")


# What each file gave for its total when it was written.
V2_TOTALS = {
    "siegel_g2": 0.056594302468296866,
    "string_g2": 7.895954038265508e-31,
    "hodge_g2": 0.000334226659774976,
    "tachyons_n4": 4.669671134579656e105,
    "contact_n5": 1165.850108129598,
    "c1_domain": 0.9788769881363445,
    "c1_graphs": 0.9830682478468773,
    "minimal_domain": 0.0002028018643549411,
}


@pytest.mark.filterwarnings("ignore::strebel.AccuracyWarning")  # the samples are few
@pytest.mark.parametrize("name", V2_TOTALS)
def test_version_2_samples(name):
    total = strebel.load_samples(V2 / f"{name}.npz").integral()
    assert (total.value / V2_TOTALS[name], total.samples) == approx((1, 256), rel=1e-12)


@pytest.mark.filterwarnings("ignore::strebel.AccuracyWarning")
def test_version_2_samples_give_a_tachyon_amplitude():
    samples = strebel.load_samples(V2 / "tachyons_n4.npz")
    found = strebel.tachyon_amplitude(-4 / 3 * (1 - np.eye(4)), samples)
    assert found.value == approx(23.334484925287406, rel=1e-12)


def test_version_2_proposal_and_quadrature():
    proposal = Proposal.load(V2 / "proposal.npz")
    assert proposal.draw([Replicate(3, [0])]).gaps.shape == (3, 5)
    weights = read_arrays(V2 / "quadrature.npz", "quadrature")["weights"]
    assert weights.mean() / 3.80243850e-14 == approx(1)


def test_stored_blocks_are_those_of_today():
    (stored,) = read_groups(V2 / "blocks.npz", "blocks")
    for old, table in zip(stored, both_channels(Resolution(False, 2, 0.4)).values(), strict=True):
        assert old["coefficients"] == approx(table.coefficients, rel=1e-10)
        assert old["constants"] == approx(table.constants, rel=1e-9, abs=0)


V3_TOTALS = {
    "siegel_g2": 0.0559438516195052,
    "tachyons_n4": 1.1862168138171996e94,
    "contact_n5": 1117.8797408414298,
    "c1_domain": 0.980389580379683,
    "c1_g2": [0.004038697317047831, 0.0032863187004796507],
    "c1_1to3_real": [-0.0009605936656909715 + 0.0018459210675240549j],
}


@pytest.mark.filterwarnings("ignore::strebel.AccuracyWarning")
@pytest.mark.parametrize("name", V3_TOTALS)
def test_version_3_samples(name):
    total = strebel.load_samples(V3 / f"{name}.npz").integral()
    assert total.value == approx(V3_TOTALS[name], rel=1e-12, abs=0)
    assert total.samples == 256


V4_TOTALS = {
    "siegel_g2.npz": (0.060992453972586694, 0.004251403792087708),
    "tachyons_n4.npz": (4.5836827158234556e293, 4.5836827158234584e293),
    "minimal_scan.npz": (
        [0.019881350897026723, 0.03025572736200341],
        [0.0006719268278335876, 0.0010498067334271458],
    ),
    "mine": ([0.0012988601328436844], [4.763454630424251e-05]),
}


@pytest.mark.filterwarnings("ignore::strebel.AccuracyWarning")
@pytest.mark.parametrize("name", V4_TOTALS)
def test_version_4_samples(name):
    total, (value, error) = strebel.load_samples(V4 / name).integral(), V4_TOTALS[name]
    assert total.value == approx(value, rel=1e-12, abs=0)
    assert total.error == approx(error, rel=1e-3, abs=0)


@pytest.mark.filterwarnings("ignore::strebel.AccuracyWarning")
def test_stored_gravitons_give_the_amplitude_of_their_table():
    (row,) = read_table(V4 / "gravitons_g1.csv")
    found = strebel.load_samples(V4 / "gravitons_g1.npz").integral()
    assert found.value == approx([complex(float(row["estimate"]), float(row["estimate_im"]))])
    assert found.error == approx([float(row["error"])], rel=1e-3)
    two_loops = strebel.load_samples(V4 / "gravitons_g2.npz").integral()
    known = [0.0262667 + 0.0017929j, 0.12668 + 0.028473j, 0.33061 + 0.14532j]
    assert (np.abs(two_loops.value[1:] - known) < 4 * two_loops.error[1:]).all()


def test_version_4_processes_and_mixture():
    settings = load_settings(ROOT, read_yaml(V4 / "processes.yaml"))
    assert list(settings["processes"]) == ["mine", "gravitons", "scan"]
    assert Mixture.load(V4 / "mixture.npz").histograms.shape[2] == 3


def test_a_stored_mixture_is_still_a_density():
    cube = np.random.default_rng(0).random((20_000, 4))
    shapes, _, densities = Mixture.load(V3 / "mixture.npz").draw(cube[:, 0], cube[:, 1:])
    assert np.bincount(shapes, 1 / densities) / len(cube) == approx([1, 1], rel=0.15)
