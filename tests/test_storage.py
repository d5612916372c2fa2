"""tests/data/v1 holds files of format version 1, which every release must read."""

import numpy as np
import pytest
from pytest import approx

import strebel
from examples import DATA, GENUS2, ROOT
from strebel.fields.lattice_boson import load_bosons
from strebel.graphs.diagrams import graph_of, load_diagrams
from strebel.moduli.proposal import Proposal
from strebel.storage import read_arrays, read_rows, write_rows
from strebel.surfaces.cache import load_surfaces, save_surfaces
from strebel.workflow.settings import load_settings
from strebel.workflow.yaml_text import read_yaml

V1 = DATA / "v1"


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
    assert proposal.draw([3], [np.random.default_rng(0)]).gaps.shape == (3, 8)
    with pytest.warns(strebel.AccuracyWarning):
        volume = strebel.load_samples(V1 / "samples.npz").integral()
    assert abs(volume.value - np.pi**3 / 540) < 3 * volume.error


def test_version_1_config():
    stored = read_yaml(V1 / "config.yaml")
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
