"""Estimates beside an exact curve."""

from typing import Any

from matplotlib.axes import Axes


def plot_estimates(
    values: Axes, deviations: Axes, rows: Any, shift: float = 0.0, **style: Any
) -> None:
    """`rows` is a data frame with the columns of the table of amplitudes.

    `shift` moves the deviations sideways, clear of another series.
    """
    style |= {"linestyle": "", "mfc": "none"}
    values.errorbar(rows.parameter, rows.estimate, rows.error, **style)
    percent = 100 / rows.exact
    deviations.errorbar(
        rows.parameter + shift, rows.estimate * percent - 100, rows.error * percent, **style
    )
    deviations.axhline(0, color="0.5", linewidth=0.7, zorder=0)
    deviations.set_ylabel("estimate / exact $-$ 1, in %")
