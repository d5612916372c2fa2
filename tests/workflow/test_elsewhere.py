"""The workflow outside its checkout."""

import json
import os
import re
import sys

import pytest
from runs import copy_checkout, environment_in, only, run, snakemake, tables

from examples import ROOT

CHECK = only("special_curves")
AWKWARD = """My "work" (it's new) [2]"""


def test_with_directory_and_snakefile(finished, tmp_path):
    snakefile = os.path.relpath(ROOT / "Snakefile", tmp_path)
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
    assert "Nothing to be done" in snakemake(tmp_path, "--cores", "all")


@pytest.mark.parametrize("source", ["wheel", "git"])
def test_an_installed_copy_runs_its_bundled_workflow(source, tmp_path):
    checkout, python = copy_checkout(tmp_path / "checkout"), environment_in(tmp_path / AWKWARD)
    pip, offline = [python, "-m", "pip"], ["--no-deps", "--no-build-isolation", "--no-index"]
    commit = None
    if source == "wheel":
        run([*pip, "wheel", *offline, checkout], tmp_path)
        (package,) = tmp_path.glob("strebel-*.whl")
    else:
        git = ["git", "-c", "user.name=test", "-c", "user.email=test@localhost"]
        for step in ["init"], ["add", "."], ["commit", "--message=test"]:
            run([*git, *step], checkout)
        commit = run([*git, "rev-parse", "HEAD"], checkout).strip()
        package = f"git+{checkout.as_uri()}"
    run([*pip, "install", *offline, "--ignore-installed", package], tmp_path)
    checkout.rename(tmp_path / "gone")

    command = [python, python.with_name("strebel"), "run", "--directory", "my run"]
    command += ["--preset", "quick", "--config", *CHECK[2:]]
    plan = run([*command, "--dry-run", "--printshellcmds"], tmp_path)
    assert re.search(r"new\) \[2\]/\S*/strebel/bundled", plan)
    run(command, tmp_path)
    record = json.loads((tmp_path / "my run" / "results" / "provenance.json").read_text())
    assert (record["config"]["preset"], record["commit"]) == ("quick", commit)
    assert set(tables(tmp_path / "my run")) == {"special_curves.csv"}


def test_a_users_own_set_up_changes_nothing(finished, tmp_path):
    """The home is a file, which even root cannot write into; and PuLP's solver fails."""
    (tmp_path / "home").touch()
    (tmp_path / "matplotlibrc").write_text("text.usetex: True\nfont.size: 30\nsavefig.dpi: 20\n")
    (tmp_path / "sitecustomize.py").write_text("import pulp\npulp.LpProblem.solve = None\n")
    config = "preset: “quick”\r\nillustrations:\u00a0false\r\nchecks:\r\n\t- special_curves\r\n"
    (tmp_path / "my config.yaml").write_text(config, encoding="utf-16")
    env = {name: value for name, value in os.environ.items() if not name.startswith(("XDG", "MPL"))}
    env |= {"HOME": str(tmp_path / "home"), "MPLBACKEND": "no such backend"}
    env |= {"MATPLOTLIBRC": str(tmp_path), "PYTHONPATH": str(tmp_path)}
    command = [sys.executable, "-c", "from strebel.cli.main import main; exit(main())"]
    run([*command, "run", "--configfile", "my config.yaml"], tmp_path, env=env)
    figure = "results/figures/special_curves.png"
    assert (tmp_path / figure).read_bytes() == (finished / figure).read_bytes()
