"""The generic profile's status command: prints running, success or failed for a job's id.

A job that the scheduler has forgotten counts as a success, and Snakemake then looks for its files.
"""

import re
import shutil
import subprocess
import sys
from typing import NamedTuple


class Scheduler(NamedTuple):
    """Patterns for what the submit command prints, and for the answers to the query."""

    submitted: str
    query: str
    failed: str
    ended: str


_SCHEDULERS = (
    Scheduler(r"Job <(\d+)>", "bjobs -noheader -o stat", r"^(EXIT|ZOMBI)", r"^DONE|is not found"),
    Scheduler(r"Your job (\d+)", "qstat -j", r"^error reason", r"do not exist"),
    Scheduler(
        r"^(\d+(?:\.\S+)?)$",
        "qstat -f",
        r"(?i:exit_status) = (?!0$)",
        r"job_state = [CF]|Unknown Job|Job has finished",
    ),
    Scheduler(
        r"^(?:Submitted batch job )?(\d+)",
        "squeue --noheader --states=all --format=%T --job",
        r"^(FAILED|CANCELLED|TIMEOUT|OUT_OF_MEMORY|NODE_FAIL|BOOT_FAIL|DEADLINE)",
        r"^COMPLETED|Invalid job id|\A\Z",
    ),
)


def known() -> list[Scheduler]:
    """Return those of LSF, Grid Engine, PBS and Slurm whose query command is installed."""
    return [scheduler for scheduler in _SCHEDULERS if shutil.which(scheduler.query.split()[0])]


def status(submission: str) -> str:
    for scheduler in known():
        if found := re.search(scheduler.submitted, submission.strip()):
            done = subprocess.run([*scheduler.query.split(), found[1]], capture_output=True)
            answer = (done.stdout + done.stderr).decode(errors="replace").strip()
            if re.search(scheduler.failed, answer, re.MULTILINE):
                return "failed"
            # Any other answer, such as that of a busy server, is a reason to ask again.
            return "success" if re.search(scheduler.ended, answer, re.MULTILINE) else "running"
    sys.exit(f"cannot read a job id in {submission!r}; set --cluster-generic-status-cmd")


if __name__ == "__main__":
    print(status(sys.argv[1]))
