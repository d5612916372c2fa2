"""The disk with its glued segments, beside the ribbon graph."""

from pathlib import Path
from typing import Any

from matplotlib.figure import Figure

from strebel.drawing.portrait import picture
from strebel.graphs.ribbon import RibbonGraph


def draw(tables: list[Path], options: dict[str, Any]) -> Figure:
    return picture(RibbonGraph.from_word(options["word"]), None)
