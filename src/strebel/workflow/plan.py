"""How stock Snakemake comes to decide by content (docs/architecture.md).

A job's key is a hash of its code, its arguments and the names of its inputs. A costly file has the
key in its path, and is made once. A job whose files have fixed names leaves a record under its key,
and has a stamp among its inputs, which is new whenever that record does not match.
"""

import json
import os
import time
from collections.abc import Callable, Mapping, Sequence
from pathlib import Path
from typing import Any, NamedTuple

from strebel.workflow.command_line import flags
from strebel.workflow.fingerprint import digest, fingerprint
from strebel.workflow.records import is_current

Files = Mapping[str, str | list[str]]
_LONG_AGO = 1


class Order(NamedTuple):
    script: Path
    arguments: Mapping[str, Any]
    sources: Sequence[str | Path]  # modules and files that the script uses without importing them
    label: Any = None  # tells apart jobs that differ only in their outputs

    @property
    def key(self) -> str:
        return digest([self.code, self.arguments, self.label])

    @property
    def code(self) -> str:
        return fingerprint(self.script, *self.sources)

    def command(self, files: Files, **ticket: Any) -> list[str]:
        """Return the arguments of strebel.workflow.job."""
        ticket["modules"] = [source for source in self.sources if isinstance(source, str)]
        ticket["files"] = [str(source) for source in self.sources if isinstance(source, Path)]
        ticket["code"] = self.code
        return [json.dumps(ticket), str(self.script), *flags(files, self.arguments)]


class Plan:
    def __init__(self, root: Path, results: Callable[[], Path], is_main_process: bool) -> None:
        """`results` gives that folder, which a host's prefix moves if this is a module."""
        self.root, self.results, self.is_main_process = root, results, is_main_process
        self._stamped: dict[str, tuple[Order, list[str]]] = {}

    def order(self, script: str, arguments: Mapping[str, Any], *sources: str | Path) -> Order:
        return Order(self.root / "scripts" / f"{script}.py", arguments, sources)

    def on_disk(self, file: str) -> Path:
        return self.results().parent / file

    def stamp(self, order: Order, inputs: Files, chunks: Sequence[str]) -> str:
        """The `chunks` are known by their names, and the other inputs by their contents."""
        names = [
            name
            for files in inputs.values()
            for name in ([files] if isinstance(files, str) else files)
        ]
        key = digest([order.key, [Path(name).name for name in names], chunks])
        # Snakemake lists a folder once, and would miss a later stamp in the same one.
        stamp = Path(
            ".snakemake/stamps", f"{digest(str(self.results()))[:4]}-{key}", key
        ).absolute()
        if str(stamp) not in self._stamped:
            compared = [str(self.on_disk(name)) for name in names]
            self._stamped[str(stamp)] = order, compared
            if self.is_main_process:
                whole = all(self.on_disk(chunk).exists() for chunk in chunks)
                _date(stamp, whole and is_current(self._record(stamp), compared))
            elif not stamp.exists():
                raise SystemExit(
                    "error: the config or the code was edited after the run was planned"
                )
        return str(stamp)

    def command(self, inputs: Any, outputs: Any) -> list[str]:
        """Take a job's `input` and `output`."""
        order, compared = self._stamped[str(inputs.stamp)]
        files = dict([*inputs.items(), *outputs.items()])
        record = str(self._record(Path(files.pop("stamp"))))
        return order.command(files, record=record, inputs=compared, outputs=list(map(str, outputs)))

    def _record(self, stamp: Path) -> Path:
        return self.results() / "records" / f"{stamp.name}.json"


def is_unchanged(stamp: str) -> bool:
    return Path(stamp).stat().st_mtime == _LONG_AGO


def _date(stamp: Path, is_current: bool) -> None:
    if not (is_current and stamp.exists()):
        stamp.parent.mkdir(parents=True, exist_ok=True)
        stamp.write_text(str(time.time_ns()))  # Snakemake overlooks a new date on the same text
    if is_current:
        os.utime(stamp, (_LONG_AGO, _LONG_AGO))
