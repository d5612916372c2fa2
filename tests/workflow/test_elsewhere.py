"""The workflow outside its checkout."""

import json
import os
import sys

import pytest
from runs import copy_checkout, only, run, snakemake, tables

from examples import ROOT

CHECK = only("special_curves")


def test_with_directory_and_snakefile(finished, tmp_path):
    snakefile = os.path.relpath(finished / "Snakefile", tmp_path)
    snakemake(tmp_path, "-c1", "-s", snakefile, "-d", "out put", *CHECK)
    assert tables(tmp_path / "out put") == {
        "special_curves.csv": tables(finished)["special_curves.csv"]
    }


def test_as_a_module(tmp_path):
    (tmp_path / "Snakefile").write_text(
        f"module strings:\n    snakefile: {str(ROOT / 'Snakefile')!r}\n    prefix: 'strings'\n"
        "    config: {'checks': ['special_curves', 'graph_counts'], 'illustrations': False}\n\n"
        "use rule * from strings as strings_*\n"
    )
    snakemake(tmp_path, "--cores", "all")
    assert set(tables(tmp_path / "strings")) == {"special_curves.csv", "graph_counts.csv"}
    assert (tmp_path / "strings" / "results" / "passed").exists()


@pytest.mark.parametrize("source", ["wheel", "git"])
def test_an_installed_copy_runs_its_bundled_workflow(source, tmp_path):
    checkout, site = copy_checkout(tmp_path / "checkout"), tmp_path / "site"
    pip, offline = (
        [sys.executable, "-m", "pip"],
        ["--no-deps", "--no-build-isolation", "--no-index"],
    )
    commit = None
    if source == "wheel":
        run([*pip, "wheel", *offline, checkout], tmp_path)
        (package,) = tmp_path.glob("strebel-*.whl")
    else:
        git = ["git", "-c", "user.name=test", "-c", "user.email=test@localhost"]
        for step in ["init"], ["add", "."], ["commit", "--message=test"]:
            run([*git, *step], checkout)
        commit, package = (
            run([*git, "rev-parse", "HEAD"], checkout).strip(),
            f"git+{checkout.as_uri()}",
        )
    run([*pip, "install", *offline, "--target", site, package], tmp_path)
    checkout.rename(tmp_path / "gone")

    command = [site / "bin" / "strebel", "run", "--directory", "my run", "--preset", "quick"]
    command += ["--config", *CHECK[2:]]
    env = os.environ | {"PYTHONPATH": str(site)}
    assert str(site / "strebel" / "bundled") in run(
        [*command, "--dry-run", "--verbose"], tmp_path, env=env
    )
    run(command, tmp_path, env=env)
    record = json.loads((tmp_path / "my run" / "results" / "provenance.json").read_text())
    assert (record["config"]["preset"], record["commit"]) == ("quick", commit)
    assert set(tables(tmp_path / "my run")) == {"special_curves.csv"}
