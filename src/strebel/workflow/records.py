"""What a job read and wrote, by content. The records travel with results/, as dates do not."""

import hashlib
import json
import os
from collections.abc import Sequence
from functools import cache
from pathlib import Path

from strebel.support.atomic import replacing


def write_record(record: Path, inputs: list[str | None], outputs: Sequence[str]) -> None:
    """The `inputs` were hashed before the job started."""
    written = {os.path.relpath(file, record.parents[1]): _digest(Path(file)) for file in outputs}
    record.parent.mkdir(parents=True, exist_ok=True)
    with replacing(record) as partial:
        partial.write_text(json.dumps({"format_version": 2, "input": inputs, "output": written}))


def is_current(record: Path, inputs: Sequence[str]) -> bool:
    try:
        recorded = json.loads(record.read_bytes())
    except (OSError, ValueError):
        return False
    return recorded["input"] == digests(inputs) and all(
        _digest(record.parents[1] / file) == known for file, known in recorded["output"].items()
    )


def digests(paths: Sequence[str]) -> list[str | None]:
    return [_digest(Path(path)) for path in paths]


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
