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
    Scheduler(
        r"(?:Your job(?:-array)? |^)(\d+)(?:\.\d+-\d+:\d+)?(?: |$)",
        "qstat -j",
        r"^error reason",
        r"do not exist",
    ),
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
    """A bare number may be Grid Engine's or PBS's. Each rejects the other's use of `qstat`."""
    matches = [
        (scheduler, re.search(scheduler.submitted, submission.strip())) for scheduler in known()
    ]
    queries = [
        (scheduler, [*scheduler.query.split(), found[1]]) for scheduler, found in matches if found
    ]
    if not queries:
        sys.exit(f"cannot read a job id in {submission!r}; set --cluster-generic-status-cmd")
    for scheduler, query in queries:
        if query[0] == queries[0][1][0]:
            done = subprocess.run(query, capture_output=True)
            answer = (done.stdout + done.stderr).decode(errors="replace").strip()
            if re.search(scheduler.failed, answer, re.MULTILINE):
                return "failed"
            if re.search(scheduler.ended, answer, re.MULTILINE):
                return "success"
    return "running"  # any other answer, such as that of a busy server, is a reason to ask again


if __name__ == "__main__":
    print(status(sys.argv[1]))
