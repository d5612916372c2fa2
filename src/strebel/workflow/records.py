"""What each job read and wrote, by content. The records travel with results/, as dates do not."""

import hashlib
import json
import os
from collections.abc import Iterable
from functools import cache
from pathlib import Path
from typing import Any

_TWINS = Path(".snakemake/strebel")  # of the records, which do not travel


def write_record(job: Any, inputs: list[str | None]) -> None:
    """`job` has Snakemake's `params` and `output`. `inputs` were hashed before it started."""
    text = _record(job, inputs)
    for file in _record_file(job), _TWINS / _record_file(job).relative_to(_record_file(job).anchor):
        file.parent.mkdir(parents=True, exist_ok=True)
        file.write_text(text, encoding="utf-8")


def backdate_doubtful_results() -> None:
    """Make Snakemake's own rules rerun what has changed, or was not made beside this .snakemake/.

    It would take those as up to date, but it reruns a job whose output is older than its script.
    """
    for folder in *Path().glob("results/records"), *Path().glob("*/results/records"):
        for record in folder.rglob("*.json"):
            output, twin = (
                folder.parent / record.relative_to(folder).with_suffix(""),
                _TWINS / record,
            )
            made_here = twin.exists() and twin.read_bytes() == record.read_bytes()
            if output.exists() and not (made_here and str(_digest(output)) in twin.read_text()):
                os.utime(output, (1, 1))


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
