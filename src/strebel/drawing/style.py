"""One look for all figures, at the width of a journal's page."""

from contextlib import AbstractContextManager
from io import BytesIO
from pathlib import Path
from typing import Any, Literal

import numpy as np
from matplotlib import style
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from numpy.typing import ArrayLike

# Okabe and Ito's colours, which stay apart for colour-blind readers.
COLOURS = "#0072B2", "#D55E00", "#009E73", "#CC79A7", "#E69F00", "#56B4E9"
MARKERS = "os^Dv<"
METHODS: dict[str, dict[str, Any]] = {
    "paper": {"color": COLOURS[1], "marker": "o", "mfc": "none", "label": "paper's method"},
    "spectral": {"color": COLOURS[0], "marker": "x", "label": "spectral"},
}
_ROUNDING = 1e-16

_STYLE: dict[Any, Any] = {
    "font.family": ["STIXGeneral", "DejaVu Sans"],
    "mathtext.fontset": "stix",
    "font.size": 9,
    "axes.titlesize": 9,
    "axes.linewidth": 0.6,
    "axes.formatter.use_mathtext": True,
    "legend.fontsize": 8,
    "legend.frameon": False,
    "lines.linewidth": 1,
    "lines.markersize": 4,
    "lines.markeredgewidth": 0.8,
    "xtick.direction": "in",
    "ytick.direction": "in",
    "savefig.dpi": 200,
    "pdf.fonttype": 42,
}


class Picture(Figure):
    """A figure that a notebook shows without pyplot."""

    def _repr_png_(self) -> bytes:
        stream = BytesIO()
        with styled():
            self.savefig(stream, format="png", dpi=110)
        return stream.getvalue()


def styled() -> AbstractContextManager[None]:
    """Draw and save inside this. It sets aside the user's matplotlibrc, and then restores it."""
    return style.context(["default", _STYLE])


def panels(
    columns: int = 2, rows: int = 1, height: float = 2.7, **options: Any
) -> tuple[Figure, Any]:
    figure = Picture((6.5 if columns > 1 else 4.2, height), layout="constrained")
    return figure, figure.subplots(rows, columns, **options)


def series(index: int) -> dict[str, Any]:
    return {"color": COLOURS[index % len(COLOURS)], "marker": MARKERS[index % len(MARKERS)]}


def plot_errors(axes: Axes, x: ArrayLike, errors: ArrayLike, **options: Any) -> None:
    """Use a logarithmic axis, on which exact agreement is drawn at the level of rounding."""
    axes.semilogy(x, np.maximum(errors, _ROUNDING), **options)
    axes.set_ylabel("relative difference")


def whole_decades(axes: Axes, axis: Literal["x", "y"] = "y", margin: float = 0.2) -> None:
    """Widen a logarithmic axis, so that a few nearly equal errors do not look scattered."""
    low, high = np.log10(axes.get_xlim() if axis == "x" else axes.get_ylim())
    axes.set(**{f"{axis}lim": (10 ** np.floor(low - margin), 10 ** np.ceil(high + margin))})


def save(figure: Figure, *files: str | Path) -> None:
    """The layout is slow to find, so that of the first file serves them all."""
    engine = figure.get_layout_engine()
    for file in files:
        undated = {"CreationDate": None} if Path(file).suffix == ".pdf" else None
        figure.savefig(file, metadata=undated)
        figure.set_layout_engine(None)
    figure.set_layout_engine(engine)
