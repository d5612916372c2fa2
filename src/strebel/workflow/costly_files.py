"""Housekeeping of the files that are named by their content."""

import zipfile
import zlib
from collections.abc import Iterable
from contextlib import suppress
from pathlib import Path

from strebel.support.atomic import replacing


def spare_of(file: Path) -> Path:
    """A second name for a costly file, which takes no room.

    Snakemake deletes the files of a job that it did not see end, as when it is killed, or when
    another job of its batch fails.
    """
    return file.with_name(f".{file.name}.spare")


def keep_spare(file: Path) -> None:
    spare_of(file).unlink(missing_ok=True)
    with suppress(OSError):  # some file systems have no hard links
        spare_of(file).hardlink_to(file)


def restored(file: Path) -> bool:
    with (
        suppress(OSError, zipfile.BadZipFile, zlib.error),
        zipfile.ZipFile(spare_of(file)) as spare,
    ):
        if spare.testzip() is None:
            file.hardlink_to(spare_of(file))
            return True
    return False


def mark_as_current(chunk: Path) -> None:
    """Make `load_samples` of the sampler's folder give the run that this chunk is from."""
    with replacing(chunk.parents[1] / "current") as partial:
        partial.write_text(chunk.parent.name + "\n")


def by_key(chunks: Iterable[Path]) -> dict[str, list[Path]]:
    """Sort the chunks that a table reads. Snakemake has seen their jobs end, so spares can go."""
    runs: dict[str, list[Path]] = {}
    for chunk in chunks:
        runs.setdefault(chunk.parent.name, []).append(chunk)
        spare_of(chunk).unlink(missing_ok=True)
    for first, *_ in runs.values():
        mark_as_current(first)
    return runs
