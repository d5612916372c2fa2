import os
import re
import shutil
import tempfile
from pathlib import Path

import pytest
from local_slurm import local_slurm, why_no_slurm
from runs import copy_checkout, environment, only, snakemake, tables

from examples import ROOT
from strebel.workflow.job_status import status

PROFILES = ROOT / "workflow" / "profiles"
JOBS = "--snakefile", ROOT / "Snakefile", "--seconds-between-status-checks", "1"
ON_SLURM = (
    *("--profile", PROFILES / "slurm", "--slurm-status-command", "squeue", "--slurm-no-account"),
    *("--slurm-init-seconds-before-status-checks", "1"),
)


def test_generic_profile_hands_its_resources_to_the_submit_command(finished, tmp_path):
    command(tmp_path, "qsub", 'echo "$@" >>submitted; for job; do :; done; sh "$job" >&2; echo 1')
    command(tmp_path, "qstat", "echo 'qstat: Unknown Job Id'")
    env = os.environ | {"PATH": f"{tmp_path}:{os.environ['PATH']}"}
    snakemake(tmp_path, *JOBS, "--profile", PROFILES / "generic", *only("schottky"), env=env)
    submitted = (tmp_path / "submitted").read_text().splitlines()
    assert len(submitted) == 2  # a solve and a table; the rest is local
    assert all("ncpus=1:mem=" in line and "walltime=0:" in line for line in submitted)
    assert tables(tmp_path)["schottky.csv"] == tables(finished)["schottky.csv"]


def command(folder, name, script):
    (folder / name).write_text(f"#!/bin/sh\n{script}\n")
    (folder / name).chmod(0o755)


def test_a_job_that_the_scheduler_kills_ends_the_run(tmp_path):
    command(tmp_path, "qsub", "echo 17.server")
    command(tmp_path, "qstat", "echo 'job_state = C'; echo 'exit_status = 271'")
    env = os.environ | {"PATH": f"{tmp_path}:{os.environ['PATH']}"}
    arguments = *JOBS, "--profile", PROFILES / "generic", *only("special_curves")
    output = snakemake(tmp_path, *arguments, env=env, succeeds=False, timeout=200)
    assert "Error in rule special_curves" in output


@pytest.mark.parametrize(
    ("query", "submission", "answer", "expected"),
    [
        ("bjobs", "Job <12> is submitted to queue <normal>.", "PEND", "running"),
        ("bjobs", "Job <12> is submitted to queue <normal>.", "EXIT", "failed"),
        ("bjobs", "Job <12> is submitted to queue <normal>.", "DONE", "success"),
        ("qstat", "12.server", "job_state = R", "running"),
        ("qstat", "12.server", "cannot connect to server", "running"),
        ("qstat", "12.server", "qstat: Unknown Job Id 12.server", "success"),
        ("qstat", "Your job 12 has been submitted", "Following jobs do not exist", "success"),
        ("squeue", "Submitted batch job 12", "TIMEOUT", "failed"),
    ],
)
def test_the_status_of_a_job(query, submission, answer, expected, tmp_path, monkeypatch):
    command(tmp_path, query, f"echo '{answer}'")
    monkeypatch.setenv("PATH", str(tmp_path))
    assert status(submission) == expected


@pytest.mark.parametrize("submission", ["12", "12.1-4:1", 'Your job-array 12.1-4:1 ("job") has'])
@pytest.mark.parametrize(
    ("answer", "expected"),
    [
        ("Following jobs do not exist", "success"),
        ("job_number: 12", "running"),
        ("error reason 1", "failed"),
    ],
)
def test_a_terse_id_of_grid_engine(submission, answer, expected, tmp_path, monkeypatch):
    command(tmp_path, "qstat", f"[ $1 = -j ] && echo '{answer}' || echo 'queuename qtype'")
    monkeypatch.setenv("PATH", str(tmp_path))
    assert status(submission) == expected


def test_a_bare_id_of_pbs(tmp_path, monkeypatch):
    command(tmp_path, "qstat", "[ $1 = -f ] && echo 'job_state = F' || echo 'invalid option -- j'")
    monkeypatch.setenv("PATH", str(tmp_path))
    assert status("12") == "success"


@pytest.mark.parametrize(
    "edit",
    [
        "echo EDITED = True >> src/strebel/checks/geometry/period_matrices.py",
        "sed -i 's/^  perturbations: .*/  perturbations: [0.5]/' config.yaml",
    ],
)
def test_an_edit_while_a_job_waits_leaves_no_result(edit, finished, tmp_path):
    """The job gets a clean environment, as on a cluster that passes no variables."""
    checkout = copy_checkout(tmp_path / "checkout")
    for folder in "cache", "records":
        shutil.copytree(finished / "results" / folder, checkout / "results" / folder)
    start = 'env -i PATH="$PATH" HOME="$HOME" PYTHONPATH="$PYTHONPATH" sh "$job"'
    command(tmp_path, "qsub", f"{edit}; for job; do :; done; {start} >job.log 2>&1; echo 1")
    command(tmp_path, "qstat", "echo 'job_state = C'; echo 'exit_status = 1'")
    env = environment(checkout) | {"PATH": f"{tmp_path}:{os.environ['PATH']}"}
    arguments = "--profile", PROFILES / "generic", "--latency-wait", "0", *JOBS[2:]
    snakemake(checkout, "schottky", *arguments, *only("schottky"), env=env, succeeds=False)
    assert "edited after the run was planned" in (checkout / "job.log").read_text()
    assert not tables(checkout)


@pytest.mark.skipif(bool(why_no_slurm()), reason=why_no_slurm())
def test_a_job_of_each_kind_runs_on_slurm(finished, declared, tmp_path):
    """Those are a cache, a table, a pilot and a chunk, alone and in a batch."""
    for name in "backgrounds.py", "couplings.py", "curves.py", "mine.yaml":
        shutil.copy(declared / name, tmp_path)
    # A short path, because munge's socket lies in it.
    with tempfile.TemporaryDirectory() as folder, local_slurm(Path(folder)) as env:
        arguments = *JOBS, *ON_SLURM, "--configfile", "mine.yaml", *only("schottky")
        snakemake(tmp_path, *arguments, env=env, timeout=1800)
        jobs = Path(folder, "completed.txt").read_text().splitlines()
    assert len(jobs) > 4
    assert all("JobState=COMPLETED" in job and "Tres=cpu=1," in job for job in jobs)
    assert tables(tmp_path)["schottky.csv"] == tables(finished)["schottky.csv"]
    assert tables(tmp_path, "processes") == tables(declared, "processes")


def test_the_slurm_profile_groups_the_small_jobs_alone(tmp_path):
    plan = snakemake(tmp_path, "--dry-run", *JOBS, "--profile", PROFILES / "slurm")
    assert set(re.findall(r"Group job (\w+)", plan)) == {"caches", "tables"}
    assert {"moduli_chunk", "moduli_pilot", "torus_measure_chunk"} <= set(
        re.findall(r"^rule (\w+):", plan, re.MULTILINE)
    )
