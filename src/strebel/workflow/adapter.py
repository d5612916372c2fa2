"""Four changes to Snakemake, for which it has no option.

It puts the interpreter's path into shell commands without quotes. It decides what is up to date by
dates and by .snakemake/, where these rules need the contents of their files. It starts a new
interpreter for each job, where a fork would save the imports. And on Slurm it starts itself afresh
for each job of a group.
"""

import gc
import math
import os
import re
import shlex
import sys
from collections.abc import AsyncIterator
from contextlib import nullcontext
from functools import cache
from pathlib import Path
from typing import Any

import snakemake.api  # noqa: F401 (the modules below import each other, and need this one first)
from snakemake.benchmark import benchmarked
from snakemake.dag import DAG
from snakemake.jobs import Job
from snakemake.script import PythonScript
from snakemake_interface_executor_plugins.executors.real import RealExecutor

from strebel.workflow import job_status
from strebel.workflow.forked_jobs import run_forked
from strebel.workflow.records import is_current


@cache
def adapt_snakemake(root: Path) -> None:
    """Where this workflow is a module of another, the rules of that one keep Snakemake's ways."""
    os.environ.pop("MPLBACKEND", None)  # a notebook's backend need not exist here
    gc.freeze()  # or parsing the library would make the collector walk all of Snakemake, often
    _quote_the_interpreter()
    _decide_by_content(root)
    _run_groups_in_one_process(root)
    if sys.platform == "linux" and not os.environ.get("STREBEL_NO_FORK"):
        _fork_the_jobs()


@cache
def _fork_the_jobs() -> None:
    start_afresh = PythonScript._execute_cmd

    def start(script: Any, command: str, **values: Any) -> Any:
        elsewhere = script.conda_env or script.container_img or script.env_modules
        ours = values.get("is_python_script") and "strebel.workflow.jobs" in script.source
        if not ours or elsewhere or script.threads != 1:
            return start_afresh(script, command, **values)

        def watch(process: int) -> Any:
            record = script.bench_record
            return nullcontext() if record is None else benchmarked(process, record)

        scratch = script.resources.get("tmpdir")
        return run_forked(str(values["fname"]), {"TMPDIR": scratch} if scratch else {}, watch)

    PythonScript._execute_cmd = start


@cache
def _quote_the_interpreter() -> None:
    run_script, format_job = PythonScript._execute_cmd, RealExecutor.format_job_exec

    def run_quoted(script: Any, command: str, **values: Any) -> Any:
        return run_script(script, command.replace("{py_exec}", "{py_exec:q}"), **values)

    def format_quoted(executor: Any, job: Any) -> str:
        python, settings = shlex.quote(sys.executable), executor.workflow.executor_settings
        if getattr(settings, "status_cmd", None) == f"python -m {job_status.__name__}":
            # With no scheduler that it knows, Snakemake's marker files are the better witness.
            settings.status_cmd = (
                f"{python} -m {job_status.__name__}" if job_status.known() else None
            )
        return format_job(executor, job).replace(f"{sys.executable} -m ", f"{python} -m ", 1)

    PythonScript._execute_cmd, RealExecutor.format_job_exec = run_quoted, format_quoted


def _run_groups_in_one_process(root: Path) -> None:
    """Without the executor of job steps, a group runs in its allocation as a local run does."""
    format_job = RealExecutor.format_job_exec

    def format_without_steps(executor: Any, job: Any) -> str:
        command = format_job(executor, job)
        if job.is_group() and all(_is_ours(member, root) for member in job):
            return re.sub(r" --executor slurm-jobstep --jobs 1( --slurm-jobstep\S+)*", "", command)
        return command

    RealExecutor.format_job_exec = format_without_steps


def _is_ours(job: Any, root: Path) -> bool:
    return Path(str(job.rule.basedir)).absolute().is_relative_to(root)


def _decide_by_content(root: Path) -> None:
    update, oldest_output = DAG.update_needrun, Job.output_mintime
    older_than_script = Job.outputs_older_than_script_or_notebook
    current: set[Any] = set()

    async def update_by_content(dag: Any, *arguments: Any, **options: Any) -> None:
        for job in dag.jobs if dag.workflow.is_main_process else ():
            if job.is_script and job.output and _is_ours(job, root):
                if is_current(job):
                    current.add(job)
                else:
                    dag.forcefiles.update(job.output)
        await update(dag, *arguments, **options)

    async def oldest_unless_current(job: Any) -> float | None:
        return math.inf if job in current else await oldest_output.fget(job)

    async def older_unless_current(job: Any) -> AsyncIterator[Any]:
        if job not in current:
            async for file in older_than_script(job):
                yield file

    DAG.update_needrun, Job.output_mintime = update_by_content, property(oldest_unless_current)
    Job.outputs_older_than_script_or_notebook = older_unless_current
