import json
import os
import shutil
import signal
import subprocess
import time
from contextlib import contextmanager

import pytest
from runs import QUICK, SNAKEMAKE, environment, only, planned_rules, snakemake, tables

from examples import ROOT
from strebel.tables import read_table
from strebel.workflow.settings import load_settings

ELSEWHERE = "--cores", "all", "--snakefile", ROOT / "Snakefile"


@contextmanager
def edited(file):
    text, status = file.read_bytes(), file.stat()
    file.write_bytes(text + b"# edited\n")
    try:
        yield
    finally:
        file.write_bytes(text)
        os.utime(file, ns=(status.st_atime_ns, status.st_mtime_ns))


@pytest.fixture
def cached(finished, tmp_path):
    """A working directory that starts with the caches of the finished run."""
    shutil.copytree(finished / "results" / "cache", tmp_path / "results" / "cache")
    return tmp_path


def test_every_check_passes_and_has_a_table_and_a_figure(finished):
    results = finished / "results"
    summary = list(read_table(results / "summary.csv"))
    assert " ".join(summary[0]) == "check method points max_error tolerance paper_error passed"
    assert {row["check"] for row in summary} == set(load_settings(ROOT, {})["checks"])
    for row in summary:
        assert row["passed"] == "True"
        for pattern in "tables/{}.csv", "figures/{}.pdf", "figures/{}.png":
            assert (results / pattern.format(row["check"])).stat().st_size
    integrals = (results / "tables" / "moduli_integrals.csv").read_text()
    assert integrals.startswith("genus,observable,estimate,error,exact,samples\n")


def test_the_users_surfaces_get_a_table_and_pictures(finished):
    rows = list(read_table(finished / "results" / "tables" / "surfaces.csv"))
    assert [(row["lengths"], row["genus"]) for row in rows] == [("0.1 3 6", "1"), ("1 1 1 1", "2")]
    pictures = finished.glob("results/figures/surfaces/*.png")
    assert {file.stem for file in pictures} == {"b_thin_b_torus", "Bolza"}


def test_provenance_and_latex(finished):
    record = json.loads((finished / "results" / "provenance.json").read_text())
    assert record["config"]["preset"] == "quick"
    assert record["blas"]["numpy"] and record["packages"]["scipy"]
    assert r"\WeylAnomalyPaperError" in (finished / "results/latex/macros.tex").read_text()
    assert "weyl\\_anomaly & paper" in (finished / "results/latex/summary.tex").read_text()


def test_a_second_run_does_nothing(finished):
    assert "Nothing to be done" in snakemake(finished, *QUICK)


def test_editing_a_plot_script_only_redraws(finished):
    with edited(finished / "scripts" / "figures" / "schottky.py"):
        assert set(planned_rules(finished, *QUICK)) == {
            "plot_schottky",
            "provenance",
            "verdict",
            "all",
        }


def test_editing_the_library_reruns_what_uses_it(finished):
    with edited(finished / "src" / "strebel" / "fields" / "ghosts.py"):
        planned = set(planned_rules(finished, *QUICK))
    assert {"igusa_chi10", "torus_measure_chunk"} <= planned
    assert not {"solve_spectral", "solve_paper", "lattice_bosons", "compact_boson"} & planned


def test_more_samples_add_chunks(finished):
    more = "moduli_integrals={samplers: {siegel_g2: {chunks: 3}}}"
    planned = planned_rules(finished, *QUICK, more)
    assert (planned.count("moduli_chunk"), planned.count("moduli_pilot")) == (1, 0)


def test_publishing(finished):
    snakemake(finished, "publish", *QUICK)
    published = finished / "results" / "published" / "quick"
    assert (published / "summary.csv").read_text() == (finished / "results/summary.csv").read_text()
    assert (published / "short_edges.png").exists()


def test_a_failed_check_leaves_its_results_and_is_named(cached):
    strict = "tolerances={schottky: {spectral: 1e-30}}"
    output = snakemake(cached, *ELSEWHERE, *only("schottky"), strict, succeeds=False)
    assert "checks failed: schottky" in output
    assert [row["passed"] for row in read_table(cached / "results/summary.csv")] == ["False"]
    assert (cached / "results/figures/schottky.png").exists()
    assert "schottky.csv" in tables(cached)


def test_a_truncated_cache_is_named(cached):
    file = cached / "results" / "cache" / "random_g4.spectral.npz"
    file.write_bytes(file.read_bytes()[:-100])
    output = snakemake(cached, *ELSEWHERE, *only("schottky"), succeeds=False)
    assert "random_g4.spectral.npz is truncated" in output
    assert not tables(cached)


@pytest.mark.parametrize(
    ("setting", "cause"),
    [("surfacs=x", "did you mean 'surfaces'"), ("surfaces=bad.csv", "row 2 (t): the length of")],
)
def test_bad_input_stops_the_run_before_any_job(tmp_path, setting, cause):
    (tmp_path / "bad.csv").write_text("name,word,lengths\nt,1 2 3 1 2 3,1 -1 1\n")
    output = snakemake(tmp_path, *ELSEWHERE, "--config", setting, succeeds=False)
    assert sum(cause in line for line in output.splitlines()) == 1
    assert "Traceback" not in output
    assert not (tmp_path / "results").exists()


def test_after_a_kill_the_rerun_gives_the_same_bytes(finished, cached):
    """The first run had all cores and this has one, so results do not depend on their number."""
    for folder in "torus_measure", "moduli/siegel_g2":
        shutil.rmtree(cached / "results" / "cache" / folder)
    arguments = *ELSEWHERE[2:], "--cores", "1", *only("torus_measure", "moduli_integrals")
    with subprocess.Popen(
        [*SNAKEMAKE, *arguments],
        cwd=cached,
        env=environment(cached),
        stderr=subprocess.DEVNULL,
        start_new_session=True,
    ) as process:
        while process.poll() is None and not list(cached.glob("results/logs/moduli/siegel_g2/*")):
            time.sleep(0.05)
        os.killpg(process.pid, signal.SIGKILL)
    assert not (cached / "results" / "summary.csv").exists()
    snakemake(cached, "--unlock", *arguments)
    snakemake(cached, "--rerun-incomplete", *arguments)
    assert len(tables(cached)) == 5
    assert tables(cached).items() <= tables(finished).items()
