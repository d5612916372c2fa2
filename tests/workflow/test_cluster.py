import io
import ipaddress
import os
import socket
import tempfile
from pathlib import Path

import pandas as pd
import pytest
from local_slurm import local_slurm
from runs import only, snakemake, tables

from examples import ROOT

PROFILES = ROOT / "workflow" / "profiles"
JOBS = "--snakefile", ROOT / "Snakefile", "--seconds-between-status-checks", "1"


def test_generic_profile_hands_its_resources_to_the_submit_command(finished, tmp_path):
    qsub = tmp_path / "qsub"
    qsub.write_text(
        '#!/bin/sh\necho "$@" >>submitted\nfor job; do :; done\nsh "$job" >&2\necho 1\n'
    )
    qsub.chmod(0o755)
    env = os.environ | {"PATH": f"{tmp_path}:{os.environ['PATH']}"}
    snakemake(tmp_path, *JOBS, "--profile", PROFILES / "generic", *only("schottky"), env=env)
    submitted = (tmp_path / "submitted").read_text().splitlines()
    assert len(submitted) == 2  # a solve and a table; the rest is local
    assert all("ncpus=1:mem=" in line and "walltime=0:" in line for line in submitted)
    assert tables(tmp_path)["schottky.csv"] == tables(finished)["schottky.csv"]


@pytest.mark.skipif(not os.environ.get("STREBEL_TEST_SLURM"), reason="set STREBEL_TEST_SLURM=1")
def test_slurm_profile(finished, tmp_path):
    if not ipaddress.ip_address(socket.gethostbyname(socket.gethostname())).is_loopback:
        pytest.skip("Slurm listens on the address of the host's name, which is not loopback here")
    options = "--slurm-status-command squeue --slurm-no-account"
    options += " --slurm-init-seconds-before-status-checks 2"
    checks = only("torus_measure", "igusa_chi10")
    # A short path, because munge's socket lies in it.
    with tempfile.TemporaryDirectory() as folder, local_slurm(Path(folder)) as env:
        snakemake(
            tmp_path, *JOBS, "--profile", PROFILES / "slurm", *options.split(), *checks, env=env
        )
        completed = (Path(folder) / "completed.txt").read_text()
    assert completed.count("JobState=COMPLETED") == 6
    for name in "torus_measure.csv", "igusa_chi10.csv":
        ours, local = (pd.read_csv(io.BytesIO(tables(f)[name])) for f in (tmp_path, finished))
        pd.testing.assert_frame_equal(ours, local, rtol=1e-12, atol=1e-30)
