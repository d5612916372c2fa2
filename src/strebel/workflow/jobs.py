"""What every script of the workflow does round its work."""

import gc
import resource
import sys
import time
import traceback
import warnings
from collections.abc import Iterator
from contextlib import contextmanager, redirect_stderr
from io import TextIOBase
from pathlib import Path
from typing import Any, TextIO, cast

from strebel.workflow.edits import CodeGuard
from strebel.workflow.records import digests, write_record


class _Tee(TextIOBase):
    def __init__(self, *streams: TextIO) -> None:
        self._streams = streams

    def write(self, text: str) -> int:
        for stream in self._streams:
            stream.write(text)
            stream.flush()
        return len(text)


@contextmanager
def logged(job: Any) -> Iterator[None]:
    """Copy messages to the log, and end it with the job's cost. Bad input gets one line.

    `job` is the object `snakemake`. If all goes well, its record is written too.
    """
    gc.freeze()  # collecting the imported modules at exit would take longer than many a job
    log_file, inputs = job.log[0], digests(job.input)

    def show_warning(message: Warning | str, *_: Any, **__: Any) -> None:
        print(f"warning ({Path(log_file).stem}): {message}", file=sys.stderr)

    start, refuse_edited_code = time.monotonic(), CodeGuard()
    with Path(log_file).open("w", encoding="utf-8") as log, warnings.catch_warnings():
        warnings.showwarning = show_warning
        try:
            with redirect_stderr(cast(TextIO, _Tee(sys.stderr, log))):
                refuse_edited_code()
                yield
                refuse_edited_code()
        except Exception as error:
            traceback.print_exc(file=log)
            if not isinstance(error, ValueError):
                raise
            sys.exit(f"error: {error}")
        if job.output:
            write_record(job, inputs)
        peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss
        megabytes = peak / (2**20 if sys.platform == "darwin" else 2**10)
        print(f"took {time.monotonic() - start:.1f} s and {megabytes:.0f} MB", file=log)
