import shutil
import tempfile
from pathlib import Path

import pytest
from local_slurm import local_slurm, why_no_slurm
from runs import CONFIG, QUICK, copy_checkout, environment, snakemake

ON_SLURM = """
    --profile workflow/profiles/slurm --slurm-status-command squeue --slurm-no-account
    --slurm-init-seconds-before-status-checks 1 --seconds-between-status-checks 1
    --group-components caches=25 pilots=4 chunks=10 tables=25
""".split()  # noqa: SIM905


@pytest.fixture(scope="session")
def finished(tmp_path_factory):
    """A copy of the checkout, with a space in its path, after a run of the whole quick preset.

    That run is on Slurm if it can be, and then lists of its jobs and calls lie beside it.
    """
    checkout = copy_checkout(tmp_path_factory.mktemp("quick") / "my strings")
    (checkout / "my surfaces.csv").write_text(
        "Name;Word;Lengths\n<b>thin</b> torus;a b c a b c;0,1 3 6\nBolza;12341234;1 1 1 1\n",
        encoding="utf-16",
    )
    if why_no_slurm():
        snakemake(checkout, *QUICK)
        return checkout
    # A short path, because munge's socket lies in it.
    with tempfile.TemporaryDirectory() as folder, local_slurm(Path(folder)) as env:
        snakemake(checkout, *ON_SLURM, *CONFIG, env=environment(checkout, env), timeout=1800)
        for name in "completed.txt", "calls.txt":
            shutil.copy(Path(folder) / name, checkout.parent)
    return checkout
