"""Pictures of the user's surfaces, and the files that hold them."""

import re
from collections.abc import Iterable
from pathlib import Path

from strebel.drawing.portrait import picture
from strebel.surfaces.disks import glue
from strebel.text.surface_table import Entry

_LONGEST_STEM = 60


def draw(entry: Entry, *files: Path) -> None:
    disks = glue(entry.graph, entry.lengths)
    picture(disks.graph, disks.lengths, *files, title=entry.name[:_LONGEST_STEM])


def draw_each(entries: Iterable[Entry], folder: Path) -> None:
    """Name the files after the surfaces, as far as is safe, and never two alike."""
    folder.mkdir(parents=True, exist_ok=True)
    taken = set()
    for entry in entries:
        base = stem = re.sub(r"[^\w-]+", "_", entry.name)[:_LONGEST_STEM].strip("_-") or "surface"
        copy = 1
        while stem.casefold() in taken:
            copy += 1
            stem = f"{base}_{copy}"
        taken.add(stem.casefold())
        draw(entry, folder / f"{stem}.png", folder / f"{stem}.pdf")
