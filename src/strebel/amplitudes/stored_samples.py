"""Loading the samples of any release (docs/formats.md)."""

import re
from ast import literal_eval
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from pathlib import Path
from typing import NamedTuple

import numpy as np

from strebel.montecarlo.chunk import Chunk
from strebel.montecarlo.control import Control
from strebel.montecarlo.samples import Samples
from strebel.montecarlo.tally import Mean
from strebel.montecarlo.terms import weighted_terms
from strebel.support.errors import warn_inaccurate
from strebel.support.storage import Record, read_arrays

_CURRENT = "current"  # the file that names the folder of a sampler's latest run
_DEEP_GAP = 24.0
# Version 2 names an integral by these words.
_KEYS = {
    "Siegel()": "siegel",
    "Hodge()": "hodge",
    "Kontsevich()": "kontsevich",
    "Polyakov()": "polyakov",
    "String()": "string",
    "Contact()": "contact",
    "OverGraphs()": "c1_graphs",
    "the c = 1 string": "c1",
    "the minimal string": "minimal",
}
_LOW = "samples of c1_graphs in format version 2 are about 0.2 % low; draw them again"


def load_samples(paths: Iterable[str | Path] | str | Path) -> Samples:
    """Join the chunks of samples that the workflow has stored for one integral.

    Parameters
    ----------
    paths : path or sequence of paths
        Files, or a folder of the workflow. A sampler's folder gives the chunks of its latest run,
        and leaves those that other code or other settings wrote. A repeat, a damaged file or
        another integral's chunk is refused.

    Returns
    -------
    Samples
        They stay in their files, and are read one file at a time.

    Examples
    --------
    >>> volume = strebel.load_samples("results/cache/moduli/siegel_g2").integral()  # after a run
    >>> bool(abs(volume.value - np.pi**3 / 540) < 4 * volume.error)
    True
    """
    if isinstance(paths, str | Path) and Path(paths).is_dir():
        every = list(map(_label, _files_in(Path(paths))))
        labels = [label for label in every if label.origin == every[0].origin]
    else:
        labels = list(map(_label, [paths] if isinstance(paths, str | Path) else paths))
    if not labels:
        raise ValueError("no chunks given")
    _require_one_integral(labels)
    doubts = [doubt for label in labels for doubt in label.doubts] + _mixed_runs(labels)
    key, count = max(label.key for label in labels), sum(label.samples for label in labels)
    chunks = _Files([label.file for label in labels])
    return Samples(key, count, chunks, tuple(dict.fromkeys(doubts)), _control(key))


class _Label(NamedTuple):
    file: Path
    key: str
    origin: str
    samples: int
    doubts: tuple[str, ...]
    starts: set[bytes]  # the first point of each replicate


class _Files:
    def __init__(self, files: Sequence[Path]) -> None:
        self._files = files
        self._only = _read(files[0])[0] if len(files) == 1 else None

    def __call__(self) -> Iterator[Chunk]:
        return iter([self._only]) if self._only else (_read(file)[0] for file in self._files)


def _files_in(folder: Path) -> list[Path]:
    if (folder / _CURRENT).is_file():
        folder /= (folder / _CURRENT).read_text(encoding="utf-8").strip()
    return sorted(folder.glob("*.npz"), key=lambda file: (len(file.name), file.name))


def _label(file: str | Path) -> _Label:
    chunk, origin = _read(file)
    rows = np.flatnonzero(np.diff(chunk.replicates, prepend=-1))
    points = np.hstack(
        [column[rows].reshape(len(rows), -1) for column in chunk.coordinates.values()]
    )
    starts = {point.tobytes() for point in points.astype(np.complex64)}
    count = len(chunk.replicates)
    return _Label(Path(file).absolute(), chunk.key, origin, count, chunk.doubts, starts)


def _require_one_integral(labels: Sequence[_Label]) -> None:
    first = max(labels, key=lambda label: bool(label.key))
    owners: dict[bytes, _Label] = {}
    for label in labels:
        if label is not first and (difference := _difference(first, label)):
            raise ValueError(
                f"{first.file} and {label.file} are not of the same integral: {difference}"
            )
        for start in label.starts:  # two runs with one seed start alike, whatever their sizes
            if (owner := owners.setdefault(start, label)) is not label:
                raise ValueError(f"{owner.file} and {label.file} hold the same samples")


def _difference(first: _Label, other: _Label) -> str:
    if first.key and other.key:
        return "" if first.key == other.key else f"{first.key} and {other.key}"
    # Version 1 does not name its integral, so only the shapes and the totals can tell.
    chunks = [_read(label.file)[0] for label in (first, other)]
    one, two = (
        {name: column.shape[1:] for name, column in (c.coordinates | c.terms.observed).items()}
        for c in chunks
    )
    if one != two:
        return "they must have the same genus and number of faces"
    means = [Mean.of(weighted_terms(None, chunk.terms), chunk.replicates) for chunk in chunks]
    low, high = sorted(abs(mean.value[0]) for mean in means)
    if high - low > 6 * np.hypot(*(mean.error[0] for mean in means)) or high > 1e3 * low > 0:
        return f"their totals are {low:.3g} and {high:.3g}"
    return ""


def _mixed_runs(labels: Sequence[_Label]) -> list[str]:
    """A folder is one run's. Chunks from several folders were put together on purpose."""
    by_folder: dict[Path, _Label] = {}
    for label in labels:
        if (other := by_folder.setdefault(label.file.parent, label)).origin != label.origin:
            doubt = f"{other.file} and {label.file} come from different code or settings"
            warn_inaccurate(f"{doubt}; give load_samples their folder to get the latest run alone")
            return [doubt]
    return []


def _control(key: str) -> Control | None:
    """Gravitons are stored less their limit of low energy, and their name has all that it needs."""
    if not (named := re.fullmatch(r"gravitons\(s, t=(.*)\) on plumbed M\((\d), 4\)", key)):
        return None
    from strebel.amplitudes.graviton_integrand import low_energy_control  # it loads Numba

    s, t = np.transpose(literal_eval(named[1]))
    return low_energy_control(int(named[2]), np.column_stack([s, t, -s - t]))


def _read(file: str | Path) -> tuple[Chunk, str]:
    arrays = read_arrays(file, "samples")
    if "key" in arrays:
        return Chunk.from_arrays(arrays), str(arrays["origin"])
    chunk = Chunk.from_arrays(_from_version_2(_from_version_1(arrays)))
    return replace(chunk, doubts=(_LOW,) * chunk.key.startswith("c1_graphs")), ""


def _from_version_1(arrays: Record) -> Record:
    """Version 1 has independent samples of one face, with their whole weights."""
    count, segments = arrays["words"].shape
    lacking = {"problem": "", "blocks": np.arange(count)}
    lacking["face_sizes"] = np.full((count, 1), segments, dtype=np.uint8)
    for prefix in "", "audit_":
        size = len(arrays[f"{prefix}weights"])
        lacking |= {f"{prefix}log_scales": np.zeros(size), f"{prefix}frozen": np.zeros(size, bool)}
    return lacking | arrays


def _from_version_2(arrays: Record) -> Record:
    name, on, space = str(arrays["problem"]).partition(" on ")
    name = _KEYS.get(name, name.replace("CutString(chi10_cut=", "string(chi10_cut="))
    gaps = np.diff(np.sort(arrays["log_lengths"]), axis=1)
    lacking = {"key": name + on + space, "depths": gaps.max(axis=1) / _DEEP_GAP}
    lacking["observed"] = ["period_matrices", "log_separations"][: arrays["face_sizes"].shape[1]]
    if arrays["words"].size:
        return arrays | lacking | {"coordinates": ["words", "face_sizes", "log_lengths"]}
    necks = np.abs(np.diff(arrays["log_lengths"], axis=1))
    return arrays | lacking | {"coordinates": ["neck_lengths"], "neck_lengths": necks}
