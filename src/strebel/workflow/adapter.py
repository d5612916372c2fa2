"""Two changes to Snakemake, for which it has no option. STREBEL_NO_PATCHES=1 switches them off.

It puts the interpreter's path into shell commands without quotes. And it decides what is up to
date by dates and by .snakemake/, where these rules need the contents of their files.
"""

import gc
import inspect
import math
import os
import shlex
import sys
from collections.abc import AsyncIterator
from functools import cache
from importlib import import_module
from pathlib import Path
from typing import Any

from strebel.workflow import job_status
from strebel.workflow.records import backdate_doubtful_results, is_current

# Or glibc hands each large array of a job back to the system, which must clear it for the next.
_HEAP = {"MALLOC_MMAP_THRESHOLD_": str(2**25), "MALLOC_TRIM_THRESHOLD_": str(2**28)}


class ChangedError(Exception):
    """Snakemake is no longer as a patch expects."""


@cache
def adapt_snakemake(root: Path, is_main_process: bool) -> None:
    """Where this workflow is a module of another, the rules of that one keep Snakemake's ways."""
    os.environ.pop("MPLBACKEND", None)  # a notebook's backend need not exist here
    os.environ.update(_HEAP | os.environ)
    gc.freeze()  # or parsing the library would make the collector walk all of Snakemake, often
    try:
        _quote_the_interpreter()
    except ChangedError as change:
        _step_aside(change, "the path of Python must have no space", is_main_process)
    try:
        _decide_by_content(root)
    except ChangedError as change:
        _step_aside(change, "dates decide what is rerun, which may be more", is_main_process)
        if is_main_process:
            backdate_doubtful_results()


def _step_aside(change: ChangedError, consequence: str, is_main_process: bool) -> None:
    if is_main_process:
        print(f"warning: {change}, so {consequence}", file=sys.stderr)


def _expected(place: str, name: str, *words: str) -> tuple[Any, Any]:
    """Return a class and its method, if the source of that still has these words."""
    if os.environ.get("STREBEL_NO_PATCHES"):
        raise ChangedError("the patches of Snakemake are switched off")
    module, _, owner = place.rpartition(".")
    try:
        import_module("snakemake.api")  # its modules import each other, and need this one first
        found = getattr(import_module(module), owner)
        method = inspect.getattr_static(found, name)
        source = inspect.getsource(getattr(method, "fget", method))
    except (ImportError, AttributeError, OSError, TypeError):
        raise ChangedError(f"this Snakemake has no {owner}.{name}") from None
    if not all(word in source for word in words):
        raise ChangedError(f"this Snakemake has another {owner}.{name}")
    return found, method


@cache
def _quote_the_interpreter() -> None:
    _expected("snakemake.script.PythonScript", "execute_script", "{py_exec}", "_execute_cmd(")
    scripts, run_script = _expected(
        "snakemake.script.PythonScript", "_execute_cmd", "(self, cmd, **"
    )
    executors, format_job = _expected(
        "snakemake_interface_executor_plugins.executors.real.RealExecutor",
        "format_job_exec",
        "(self, job",
        "get_python_executable()",
    )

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

    scripts._execute_cmd, executors.format_job_exec = run_quoted, format_quoted


def _decide_by_content(root: Path) -> None:
    too_old = "outputs_older_than_script_or_notebook"
    plans, update = _expected(
        "snakemake.dag.DAG",
        "update_needrun",
        "async def",
        "self.forcefiles",
        ".output_mintime",
        too_old,
    )
    jobs, oldest_output = _expected(
        "snakemake.jobs.Job", "output_mintime", "@property", "async def"
    )
    _, older_than_script = _expected("snakemake.jobs.Job", too_old, "async def", "yield")
    current: set[Any] = set()

    async def update_by_content(dag: Any, *arguments: Any, **options: Any) -> None:
        for job in dag.jobs if dag.workflow.is_main_process else ():
            ours = Path(str(job.rule.basedir)).absolute().is_relative_to(root)
            if job.is_script and job.output and ours:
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

    plans.update_needrun, jobs.output_mintime = update_by_content, property(oldest_unless_current)
    setattr(jobs, too_old, older_unless_current)
