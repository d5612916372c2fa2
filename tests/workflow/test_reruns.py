"""What a run leaves, and what a second one repeats, on a small graph of jobs."""

import json
import os
import re
import shlex
import shutil
import signal
import subprocess
import sys
import time
from contextlib import contextmanager

import pytest
from runs import (
    QUICK,
    SMALL,
    SNAKEMAKE,
    chunks,
    copy_checkout,
    only,
    planned_rules,
    run,
    snakemake,
    tables,
)

import strebel
from examples import DATA, ROOT
from strebel.support.tables import read_table

ELSEWHERE = "--cores", "all", "--snakefile", ROOT / "Snakefile"
AGAIN = *ELSEWHERE[2:], *QUICK
VOLUMES = "results/tables/moduli_integrals.csv"
SIEGEL = "results/cache/moduli/siegel_g2"
DRAWING = {"moduli_chunk", "moduli_pilot"}


@contextmanager
def edited(file, line=b"EDITED = True\n"):
    text = file.read_bytes()
    file.write_bytes(text + line)
    try:
        yield
    finally:
        file.write_bytes(text)


@pytest.fixture
def copied(finished, tmp_path):
    """The results and the table of surfaces, with new dates and without .snakemake/."""
    shutil.copytree(finished / "results", tmp_path / "results", copy_function=shutil.copy)
    shutil.copy(finished / "my surfaces.csv", tmp_path)
    return tmp_path


@pytest.fixture
def checkout(finished, tmp_path):
    """A copy of the checkout that holds the results, with their dates."""
    folder = copy_checkout(tmp_path / "my checkout")
    shutil.copytree(finished / "results", folder / "results")
    shutil.copy2(finished / "my surfaces.csv", folder)
    return folder


def test_the_summary_the_provenance_and_the_latex(finished):
    results = finished / "results"
    summary = list(read_table(results / "summary.csv"))
    assert (
        " ".join(summary[0]) == "check method points max_error tolerance paper_error passed route"
    )
    assert {(row["check"], row["passed"]) for row in summary} == {
        (c, "True") for c in SMALL.split(",")
    }
    record = json.loads((results / "provenance.json").read_text())
    assert record["config"]["preset"] == "quick"
    assert record["blas"]["numpy"] and record["packages"]["scipy"]
    assert r"\SchottkySpectralError" in (results / "latex/macros.tex").read_text()
    assert "special\\_curves & spectral" in (results / "latex/summary.tex").read_text()


def test_the_users_surfaces_get_a_table_and_pictures(finished):
    rows = list(read_table(finished / "results" / "tables" / "surfaces.csv"))
    assert [(row["lengths"], row["genus"]) for row in rows] == [("0.1 3 6", "1"), ("1 1 1 1", "2")]
    pictures = finished.glob("results/figures/surfaces/*.png")
    assert {file.stem for file in pictures} == {"b_thin_b_torus", "Bolza"}


def test_a_second_run_does_nothing(finished):
    assert "Nothing to be done" in snakemake(finished, *AGAIN)


def test_a_log_has_the_command_by_hand_and_the_jobs_own_memory(copied):
    first, *_, last = (copied / "results/logs/graph_counts.log").read_text().splitlines()
    table = copied / "results/tables/graph_counts.csv"
    before = table.read_bytes()
    table.unlink()
    run([sys.executable, *shlex.split(first)[1:]], copied)
    assert table.read_bytes() == before
    assert 10 < int(re.fullmatch(r"took .* s and (\d+) MB", last)[1]) < 150


def test_an_edit_reruns_what_uses_it(checkout):
    def planned(*path, line=b"EDITED = True\n"):
        with edited(checkout.joinpath(*path), line):
            return set(planned_rules(checkout, *QUICK)) - {"provenance", "verdict", "all"}

    assert (
        planned("src", "strebel", "montecarlo", "chart.py", line=b'# new\n"""Text."""\n') == set()
    )
    assert planned("scripts", "figures", "schottky.py") == {"present_4"}
    assert not planned("src", "strebel", "drawing", "style.py") & {*DRAWING, "schottky"}
    assert not planned("src", "strebel", "fields", "virasoro", "verma.py") & DRAWING
    after_the_kernel = planned("src", "strebel", "surfaces", "spectral", "batches", "kernel.py")
    assert "moduli_chunk" in after_the_kernel and "graph_counts" not in after_the_kernel


def test_a_copy_draws_and_solves_nothing_until_the_config_changes(copied):
    costly = {*DRAWING, "solve_random_g4", "list_graphs", "special_curves"}
    assert not costly & set(planned_rules(copied, *AGAIN))
    planned = set(planned_rules(copied, *AGAIN, "schottky={perturbations: [0.01]}"))
    assert {"schottky", "present_4", "summary"} <= planned and not planned & costly


def test_deleted_altered_and_backdated_files_are_noticed(copied):
    (copied / "results/tables/schottky.csv").unlink()
    (copied / "results/tables/special_curves.csv").write_text("curve\n")
    (copied / "my surfaces.csv").write_text("name,word,lengths\nt,1 2 1 2,1 2\n")
    os.utime(copied / "my surfaces.csv", (1e9, 1e9))
    next(copied.glob(f"{SIEGEL}/*/1.npz")).unlink()
    planned = planned_rules(copied, *AGAIN)
    assert {"schottky", "special_curves", "solve_surfaces", "plot_surfaces"} <= set(planned)
    assert planned.count("moduli_chunk") == 1


def test_other_settings_keep_the_samples_and_going_back_draws_none(finished, copied):
    shutil.copy(DATA / "v4" / "siegel_g2.npz", copied / SIEGEL / "0.npz")  # an earlier release's
    before, other = chunks(copied), "moduli_integrals={samplers: {siegel_g2: {chunk_samples: 512}}}"
    snakemake(copied, VOLUMES, *AGAIN, other)
    assert before.items() < chunks(copied).items()
    assert len(strebel.load_samples(copied / SIEGEL).weights) == 1024
    assert not DRAWING & set(planned_rules(copied, VOLUMES, *AGAIN))
    snakemake(copied, VOLUMES, *AGAIN)
    assert tables(copied).items() >= tables(finished).items()
    assert (
        strebel.load_samples(copied / SIEGEL).count == strebel.load_samples(finished / SIEGEL).count
    )
    assert strebel.load_samples(copied.glob(f"{SIEGEL}/*.npz")).count == 256

    everything, listing = chunks(copied), snakemake(copied, "unused", *AGAIN)
    assert (
        re.findall(r"MB  .*: (\d) chunk", listing).count("2") == 1 and chunks(copied) == everything
    )
    snakemake(copied, "delete_unused", *AGAIN)
    assert chunks(copied).keys() == chunks(finished).keys()


def test_more_samples_add_chunks_even_if_the_pilot_is_gone(copied):
    more = "moduli_integrals={samplers: {siegel_g2: {chunks: 3}}}"
    planned = planned_rules(copied, *AGAIN, more)
    assert (planned.count("moduli_chunk"), planned.count("moduli_pilot")) == (1, 0)
    next(copied.glob(f"{SIEGEL}.*.proposal.npz")).unlink()
    planned = planned_rules(copied, *AGAIN, more)
    assert (planned.count("moduli_chunk"), planned.count("moduli_pilot")) == (1, 1)


def test_a_damaged_chunk_is_named_and_a_damaged_cache_is_made_again(finished, copied):
    for pattern in f"{SIEGEL}/*/1.npz", "results/cache/random_g4.spectral.npz":
        file = next(copied.glob(pattern))
        file.write_bytes(file.read_bytes()[:-100])
    (copied / VOLUMES).unlink()
    schottky = "results/tables/schottky.csv"
    output = snakemake(copied, VOLUMES, schottky, "--keep-going", *AGAIN, succeeds=False)
    assert (
        re.search(r"siegel_g2/\w+/1.npz is truncated", output) and "rule solve_random_g4" in output
    )
    assert tables(copied)["schottky.csv"] == tables(finished)["schottky.csv"]
    assert "moduli_integrals.csv" not in tables(copied)


def test_after_a_kill_no_chunk_is_drawn_twice_and_the_bytes_are_the_same(finished, copied):
    """The first run had all cores and this has one, so results do not depend on their number."""
    shutil.rmtree(copied / SIEGEL)
    arguments = VOLUMES, *AGAIN[:2], "--cores", "1", *AGAIN[4:]
    command = [*SNAKEMAKE, *arguments]
    with subprocess.Popen(
        command, cwd=copied, stderr=subprocess.DEVNULL, start_new_session=True
    ) as process:
        while process.poll() is None and not list(copied.glob(f"{SIEGEL}/*/.*.spare")):
            time.sleep(0.005)
        os.killpg(process.pid, signal.SIGKILL)  # before Snakemake has seen that job end
    before = chunks(copied)
    snakemake(copied, "--unlock", *arguments)
    snakemake(copied, "--rerun-incomplete", *arguments)
    assert before.items() < chunks(copied).items()
    assert tables(copied) == tables(finished)


def test_targets_by_name_plan_only_what_they_need(tmp_path):
    wanted = "results/provenance.json", "dotsenko_fateev", "plot_special_curves"
    planned = planned_rules(
        tmp_path,
        *wanted,
        "results/html/special_curves.html",
        "results/figures/tiles.png",
        *ELSEWHERE,
    )
    expected = "dotsenko_fateev moduli_chunk plot_special_curves plot_tiles provenance"
    assert sorted(planned) == [*expected.split(), "special_curves", "typeset"]


def test_the_paper_target_plans_each_item_of_its_table_and_no_other(tmp_path):
    page = (ROOT / "results" / "README.md").read_text()
    rows = re.findall(r"^\| ((?:Figure|Table) \d+) \|.*\| `(.*)` \| `(.*)` \|$", page, re.M)
    assert {row[0] for row in rows} == {"Table 1", *(f"Figure {n}" for n in range(1, 16))}
    plan = snakemake(tmp_path, "--dry-run", "paper", *ELSEWHERE)
    assert set(re.findall(r"figures/\w+\.pdf", plan)) == {row[1] for row in rows if "Fig" in row[0]}
    assert "tables/graph_counts.csv" in plan and "moduli" not in plan
    assert {row[2] for row in rows} <= set(
        planned_rules(tmp_path, *(row[2] for row in rows), *ELSEWHERE)
    )


@pytest.mark.parametrize(
    "preset", ["null", *sorted(file.stem for file in ROOT.glob("workflow/presets/*"))]
)
def test_no_job_of_a_preset_asks_for_more_than_an_ordinary_node_has(preset, tmp_path):
    profile = "--profile", ROOT / "workflow/profiles/slurm"
    plan = snakemake(
        tmp_path, "--dry-run", *ELSEWHERE[2:], *profile, "--config", f"preset={preset}"
    )
    assert max(map(int, re.findall(r"mem_mb=(\d+)", plan))) <= 4000
    assert max(map(int, re.findall(r"runtime=(\d+)", plan))) <= 120


def test_publishing(copied):
    snakemake(copied, "publish", *AGAIN)
    published = copied / "results" / "published" / "quick"
    assert (published / "summary.csv").read_text() == (copied / "results/summary.csv").read_text()
    assert (published / "schottky.png").exists()
    assert all(row["commit"] for row in read_table(published / "moduli_integrals.csv"))


def test_a_failed_check_leaves_its_results_and_is_named(copied):
    shutil.rmtree(copied / "results" / "figures")
    strict = "tolerances={schottky: {spectral: 1e-30}}"
    output = snakemake(copied, *ELSEWHERE, *only("schottky"), strict, succeeds=False)
    assert "checks failed: schottky" in output
    assert [row["passed"] for row in read_table(copied / "results/summary.csv")] == ["False"]
    assert (copied / "results/figures/schottky.png").exists()
    assert "schottky.csv" in tables(copied)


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


def test_an_edit_after_the_plan_leaves_no_result(tmp_path):
    """A first job edits the library, so the edit falls between the plan and the check's job."""
    checkout = copy_checkout(tmp_path / "checkout")
    module = "src/strebel/checks/geometry/period_matrices.py"
    with (checkout / "Snakefile").open("a") as snakefile:
        snakefile.write(
            f"rule edit:\n    output: touch('edited')\n    priority: 9\n"
            f"    shell: 'echo EDITED = True >> {module}'\n"
        )
    table, text = "results/tables/special_curves.csv", (checkout / module).read_text()
    output = snakemake(checkout, "--cores", "1", "edited", table, succeeds=False)
    assert "code was edited after the run was planned" in output
    (checkout / module).write_text(text)
    assert planned_rules(checkout, table) == ["special_curves"]
