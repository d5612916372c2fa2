import re
import subprocess
import sys

import pytest

from examples import ROOT
from strebel.text.yaml_text import read_yaml
from strebel.workflow.settings import load_settings


@pytest.mark.parametrize("preset", sorted(ROOT.glob("workflow/presets/*")), ids=lambda p: p.stem)
def test_a_preset_is_the_same_by_name_and_as_a_file(preset):
    by_name = load_settings(ROOT, {"preset": preset.stem})
    assert by_name | {"preset": None} == load_settings(ROOT, read_yaml(preset))


def test_the_users_values_beat_the_preset_and_arrive_as_numbers():
    given = {"torus_measure": {"step": "7", "smallest_ratio": "1e-4"}, "illustrations": "false"}
    settings = load_settings(ROOT, given | {"preset": "quick", "checks": "schottky,graph_counts"})
    grid = settings["torus_measure"]
    assert (grid["step"], grid["smallest_ratio"], grid["sites"]) == (7, 1e-4, 900)
    assert (settings["checks"], settings["illustrations"]) == (["graph_counts", "schottky"], False)


@pytest.mark.parametrize(
    ("overrides", "message"),
    [
        ({"surfacse": "x"}, "did you mean 'surfaces'"),
        ({"torus_measure": {"setp": 1}}, "under torus_measure: 'setp'; did you mean 'step'"),
        ({"checks": ["shottky"]}, "did you mean 'schottky'"),
        ({"preset": "quik"}, "did you mean 'quick'"),
        ({"tolerances": {"schottky": {"paper": 1}}}, "unknown method of schottky"),
        (
            {"families": {"tori": {"ratios": [[1, 1, 1], [1, 2, 4]]}}},
            "1:1:1 does not divide L = 160",
        ),
        ({"families": {"equal_g2": {"edge": 5000}}}, "L = 90000 sites is past the limit"),
        ({"families": {"equal_g2": {"word": "1 2 3 1 2 3"}}}, "need genus 2"),
        ({"families": {"long_edge_g2": {"edges": [100, 400]}}}, "leave nothing"),
        ({"weyl_anomaly": {"summary_sites": 3002}}, "not among families.tori.sites"),
        ({"graphs": {"highest_genus": 5}}, "graphs.highest_genus: 5 is greater than the maximum"),
        ({"torus_measure": {"step": "many"}}, "torus_measure.step must be a finite number"),
        ({"torus_measure": 3}, "must be a block"),
        ({"amplitudes": {"blocks": {"level": 15}}}, "15 is greater than the maximum of 14"),
        ({"amplitudes": {"blocks": {"level": 6}}}, "two levels more"),
        ({"ceilings": {"hodge_2": 1}}, "did you mean 'hodge_g2'"),
        ({"version": 2}, "version"),
    ],
)
def test_bad_config_gets_one_line(overrides, message):
    with pytest.raises(ValueError, match=re.escape(message)) as caught:
        load_settings(ROOT, overrides)
    assert "\n" not in str(caught.value)


def test_what_the_snakefile_imports_leaves_numpy_alone():
    code = "import sys, strebel.workflow.sampling, strebel.workflow.job; print(*sys.modules)"
    assert "numpy" not in subprocess.check_output([sys.executable, "-c", code], text=True).split()


def test_the_conda_file_has_the_versions_of_the_lock():
    pins = read_yaml(ROOT / "envs" / "environment.yaml")["dependencies"][-1]["pip"]
    assert set(pins) <= set((ROOT / "envs" / "requirements.lock").read_text().split())


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "utf-16-le", "cp1252"])
def test_a_config_as_people_save_it(encoding, tmp_path):
    text = "preset:\u00a0“quick”\r\ntorus_measure:\r\n\tstep:\t7\r\nsurfaces: ‘é.csv’\r\n"
    (tmp_path / "mine.yaml").write_bytes(text.encode(encoding))
    expected = {"preset": "quick", "torus_measure": {"step": 7}, "surfaces": "é.csv"}
    assert read_yaml(tmp_path / "mine.yaml") == expected


@pytest.mark.parametrize("second_line", ["preset: precise", "checks: a: b"])
def test_a_faulty_line_is_named(second_line, tmp_path):
    (tmp_path / "mine.yaml").write_text(f"preset: quick\n{second_line}\n")
    with pytest.raises(ValueError, match="line 2"):
        read_yaml(tmp_path / "mine.yaml")


def test_tabs_beside_spaces_are_named(tmp_path):
    (file := tmp_path / "config.yaml").write_text("ceilings:\n\tc1: 0.05\n  c1_g3: 0.02\n")
    with pytest.raises(ValueError, match=r"line 3.*both tabs and spaces"):
        read_yaml(file)
