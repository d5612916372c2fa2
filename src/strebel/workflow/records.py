"""What each job read and wrote, by content. The records travel with results/, as dates do not."""

import hashlib
import json
from collections.abc import Iterable
from functools import cache
from pathlib import Path
from typing import Any


def write_record(job: Any, inputs: list[str | None]) -> None:
    """`job` has Snakemake's `params` and `output`. `inputs` were hashed before it started."""
    file = _record_file(job)
    file.parent.mkdir(parents=True, exist_ok=True)
    file.write_text(_record(job, inputs), encoding="utf-8")


def is_current(job: Any) -> bool:
    """Say whether the outputs are what these inputs and parameters gave."""
    try:
        return _record_file(job).read_bytes() == _record(job, digests(job.input)).encode()
    except OSError:
        return False


def origin(job: Any) -> str:
    """Hash a job's code, settings and inputs. The chunks of one run share all of those."""
    contents = [dict(job.params.items()), digests(job.input)]
    return hashlib.sha256(json.dumps(contents, sort_keys=True).encode()).hexdigest()[:16]


def digests(paths: Iterable[str]) -> list[str | None]:
    return [_digest(Path(str(path))) for path in paths]


def _record(job: Any, inputs: list[str | None]) -> str:
    contents = {"params": dict(job.params.items()), "input": inputs, "output": digests(job.output)}
    return json.dumps({"format_version": 1} | contents, sort_keys=True, default=str) + "\n"


def _record_file(job: Any) -> Path:
    prefix, _, name = str(job.output[0]).rpartition("results/")
    return Path(f"{prefix}results/records/{name}.json")


def _digest(path: Path) -> str | None:
    if path.is_dir():
        files = {file.name: _digest(file) for file in sorted(path.glob("[!.]*"))}
        return hashlib.sha256(json.dumps(files).encode()).hexdigest()
    if not path.exists():
        return None
    status = path.stat()
    return _file_digest(path, status.st_size, status.st_ctime_ns)


@cache
def _file_digest(path: Path, *_: int) -> str:
    with path.open("rb") as stream:
        return hashlib.file_digest(stream, "sha256").hexdigest()
