import os
import re

import pytest
from local_slurm import why_no_slurm
from runs import only, snakemake, tables

from examples import ROOT
from strebel.workflow.job_status import status

PROFILES = ROOT / "workflow" / "profiles"
JOBS = "--snakefile", ROOT / "Snakefile", "--seconds-between-status-checks", "1"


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


@pytest.mark.skipif(bool(why_no_slurm()), reason=why_no_slurm())
def test_the_whole_quick_preset_ran_on_slurm(finished):
    """The other tests of `finished` judge its results, and compare them with local runs."""
    jobs = (finished.parent / "completed.txt").read_text().splitlines()
    assert all("JobState=COMPLETED" in job and "Tres=cpu=1," in job for job in jobs)
    calls = (finished.parent / "calls.txt").read_text().split()
    assert 4 < calls.count("sbatch") == len(jobs) < 20
    assert calls.count("srun") == 1  # the user's surfaces are in no batch
    assert (finished / "results" / "passed").exists()


def test_the_slurm_profile_groups_the_small_jobs_alone(tmp_path):
    plan = snakemake(tmp_path, "--dry-run", *JOBS, "--profile", PROFILES / "slurm")
    assert set(re.findall(r"Group job (\w+)", plan)) == {"caches", "tables"}
    assert {"moduli_chunk", "moduli_pilot", "torus_measure_chunk"} <= set(
        re.findall(r"^rule (\w+):", plan, re.MULTILINE)
    )
