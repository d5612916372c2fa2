import json
import os
import re
import shutil
import signal
import subprocess
import time
from contextlib import contextmanager

import pytest
from runs import (
    CHECKS,
    QUICK,
    SNAKEMAKE,
    copy_checkout,
    environment,
    only,
    planned_rules,
    snakemake,
    tables,
)

from examples import ROOT
from strebel.support.tables import read_table
from strebel.text.yaml_text import read_yaml

ELSEWHERE = "--cores", "all", "--snakefile", ROOT / "Snakefile"


@contextmanager
def edited(file, line=b"EDITED = True\n"):
    text, status = file.read_bytes(), file.stat()
    file.write_bytes(text + line)
    try:
        yield
    finally:
        file.write_bytes(text)
        os.utime(file, ns=(status.st_atime_ns, status.st_mtime_ns))


@pytest.fixture
def cached(finished, tmp_path):
    """A working directory that starts with the caches of the finished run."""
    for folder in "cache", "records":
        shutil.copytree(finished / "results" / folder, tmp_path / "results" / folder)
    return tmp_path


def test_each_check_of_the_run_passes_and_has_a_table_and_a_figure(finished):
    results = finished / "results"
    summary = list(read_table(results / "summary.csv"))
    assert (
        " ".join(summary[0]) == "check method points max_error tolerance paper_error passed route"
    )
    assert {row["check"] for row in summary} == set(CHECKS)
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
    with edited(finished / "src" / "strebel" / "fields" / "free" / "ghosts.py"):
        planned = set(planned_rules(finished, *QUICK))
    assert {"igusa_chi10", "torus_measure_chunk"} <= planned
    assert not {"solve_spectral", "solve_paper", "lattice_bosons", "compact_boson"} & planned


def test_a_comment_in_the_library_reruns_nothing(finished):
    with edited(finished / "src" / "strebel" / "montecarlo" / "chart.py", b'# new\n"""Text."""\n'):
        assert not planned_rules(finished, *QUICK)


@pytest.fixture
def copied(finished, tmp_path):
    """The results and the table of surfaces, with new dates and without .snakemake/."""
    shutil.copytree(finished / "results", tmp_path / "results", copy_function=shutil.copy)
    shutil.copy(finished / "my surfaces.csv", tmp_path)
    return lambda *more: set(planned_rules(tmp_path, *ELSEWHERE[2:], *QUICK, *more))


def test_copied_results_are_kept_until_the_config_changes(copied):
    assert copied() <= {"provenance", "verdict", "all"}  # these name the checkout
    planned = copied("schottky={perturbations: [0.01]}")
    assert {"schottky", "plot_schottky", "summary"} <= planned
    assert "solve_spectral" not in planned


def test_without_its_patches_the_workflow_still_reruns_what_is_stale(finished, tmp_path):
    shutil.copytree(finished, tmp_path / "copy")
    folder = tmp_path / "copy"
    env, table = (
        environment(folder) | {"STREBEL_NO_PATCHES": "1"},
        "results/tables/special_curves.csv",
    )

    def planned():
        return "rule special_curves" in snakemake(folder, table, "--dry-run", *QUICK, env=env)

    assert not planned()
    (folder / table).write_text("curve\n")
    assert planned()
    shutil.copy(finished / table, folder / table)
    shutil.rmtree(folder / ".snakemake")
    assert planned()


def test_a_patch_steps_aside_if_snakemake_has_changed(tmp_path):
    (tmp_path / "Snakefile").write_text(
        "import snakemake.dag\nold = snakemake.dag.DAG.update_needrun\n"
        "snakemake.dag.DAG.update_needrun = eval('lambda *a, **k: old(*a, **k)', {'old': old})\n"
        f"include: {str(ROOT / 'Snakefile')!r}\n"
    )
    output = snakemake(tmp_path, "--cores", "1", "results/tables/special_curves.csv")
    assert "warning: this Snakemake has no DAG.update_needrun" in output
    assert "special_curves.csv" in tables(tmp_path)


def test_provenance_alone_is_one_job(tmp_path):
    assert planned_rules(tmp_path, "results/provenance.json", *ELSEWHERE) == ["provenance"]


def test_each_row_says_where_it_comes_from(finished):
    rows = read_table(finished / "results/tables/amplitudes.csv")
    named = {(row["declaration"], row["ceiling"], row["route"]) for row in rows}
    assert {("c1_g3", "c1_g3", "plumbing"), ("c1_domain", "c1", "Siegel's domain")} <= named
    assert ("tachyons_n4", "virasoro_shapiro_line", "ribbon graphs") in named
    routes = {row["check"]: row["route"] for row in read_table(finished / "results/summary.csv")}
    assert (routes["block_identities"], routes["schottky"]) == ("plumbing", "ribbon graphs")


def test_an_older_table_of_surfaces_is_not_ignored(copied, tmp_path):
    (tmp_path / "my surfaces.csv").write_text("name,word,lengths\nt,1 2 1 2,1 2\n")
    os.utime(tmp_path / "my surfaces.csv", (1e9, 1e9))
    assert {"solve_surfaces", "plot_surfaces"} <= copied()


def test_deleted_and_altered_files_are_made_again(copied, tmp_path):
    (tmp_path / "results/tables/schottky.csv").unlink()
    (tmp_path / "results/tables/special_curves.csv").write_text("curve\n")
    assert {"schottky", "special_curves"} <= copied()


def test_the_paper_target_makes_each_item_of_the_table_and_no_other_figure(finished, tmp_path):
    page = (ROOT / "results" / "README.md").read_text()
    rows = re.findall(
        r"^\| ((?:Figure|Table) \d+) \| (.*?) \|.*\| `(.*)` \| `(.*)` \|$", page, re.M
    )
    catalogue = read_yaml(ROOT / "workflow" / "report" / "catalogue.yaml").values()
    places = [entry["paper"] for entry in catalogue if "paper" in entry]
    assert [f"{item}, {section}" for item, section, _, _ in rows] == places
    assert {row[0] for row in rows} == {"Table 1", *(f"Figure {n}" for n in range(1, 16))}
    planned = set(planned_rules(tmp_path, "paper", *ELSEWHERE))
    for _, _, file, rule in rows:
        assert (finished / "results" / file).stat().st_size
        assert rule in planned
    assert {rule for rule in planned if rule.startswith(("plot", "moduli"))} <= {r[3] for r in rows}


def test_each_amplitude_is_a_target_of_its_own(finished, tmp_path):
    header = (finished / "results/tables/amplitudes.csv").read_text()
    assert header.startswith("amplitude,genus,punctures,estimate,error,exact,samples")
    planned = planned_rules(tmp_path, "dotsenko_fateev", *ELSEWHERE)
    assert sorted(planned) == ["dotsenko_fateev", "moduli_chunk", "moduli_pilot"]


def test_more_samples_add_chunks(finished):
    more = "moduli_integrals={samplers: {siegel_g2: {chunks: 3}}}"
    planned = planned_rules(finished, *QUICK, more)
    assert (planned.count("moduli_chunk"), planned.count("moduli_pilot")) == (1, 0)


def test_publishing(finished):
    snakemake(finished, "publish", *QUICK)
    published = finished / "results" / "published" / "quick"
    assert (published / "summary.csv").read_text() == (finished / "results/summary.csv").read_text()
    assert (published / "schottky.png").exists()
    assert all(row["commit"] for row in read_table(published / "amplitudes.csv"))


def test_a_failed_check_leaves_its_results_and_is_named(cached):
    strict = "tolerances={schottky: {spectral: 1e-30}}"
    output = snakemake(cached, *ELSEWHERE, *only("schottky"), strict, succeeds=False)
    assert "checks failed: schottky" in output
    assert [row["passed"] for row in read_table(cached / "results/summary.csv")] == ["False"]
    assert (cached / "results/figures/schottky.png").exists()
    assert "schottky.csv" in tables(cached)


def test_a_truncated_cache_is_made_again(finished, cached):
    file = cached / "results" / "cache" / "random_g4.spectral.npz"
    file.write_bytes(file.read_bytes()[:-100])
    snakemake(cached, *ELSEWHERE, *only("schottky"))
    assert tables(cached)["schottky.csv"] == tables(finished)["schottky.csv"]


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
    wanted = [f"results/tables/{name}.csv" for name in ("torus_measure", "moduli_integrals")]
    arguments = *wanted, *ELSEWHERE[2:], "--cores", "1", *only("torus_measure", "moduli_integrals")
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
    assert "moduli_integrals.csv" not in tables(cached)
    snakemake(cached, "--unlock", *arguments)
    snakemake(cached, "--rerun-incomplete", *arguments)
    assert len(tables(cached)) == 5
    assert tables(cached).items() <= tables(finished).items()


def test_an_edit_to_the_blocks_keeps_the_samples_that_use_none(finished):
    def sampled_again(*path):
        with edited(finished.joinpath("src", "strebel", *path)):
            plan = snakemake(finished, "--dry-run", *QUICK)
        return set(re.findall(r"output: results/cache/moduli/(\w+)/\d+\.npz", plan))

    assert sampled_again("fields", "virasoro", "verma.py") & {"hodge_g2", "tachyons_n4"} == set()
    assert sampled_again("drawing", "style.py") == set()
    assert {"hodge_g2", "tachyons_n4"} <= sampled_again(
        "surfaces", "spectral", "batches", "kernel.py"
    )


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
    assert "period_matrices.py was edited after this run was planned" in output
    (checkout / module).write_text(text)
    assert planned_rules(checkout, table) == ["special_curves"]
