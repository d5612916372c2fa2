"""The tiles of M_{0,4} and M_{1,1}, from the test that the integrals use."""

from pathlib import Path
from typing import Any

import numpy as np
from matplotlib.figure import Figure
from matplotlib.lines import Line2D

from strebel.drawing.style import COLOURS, panels
from strebel.graphs.channel_lists import enumerate_channels
from strebel.graphs.channels import Channel
from strebel.moduli.charts.plumbing.neck_chart import Truncation, in_tile, plumbed_roughly
from strebel.moduli.charts.plumbing.tile import WIDEST

ANGLES = np.linspace(0, 2 * np.pi, 241)
TRUNCATION = Truncation(modes=1e-6)


def shortest_necks(channel: Channel) -> np.ndarray:
    """Bisect for the largest log|q| in the tile, at each angle."""
    inside, outside = np.full(len(ANGLES), -9.0), np.full(len(ANGLES), np.log(WIDEST))
    for _ in range(20):
        middle = (inside + outside) / 2
        kept = np.isin(
            np.arange(len(ANGLES)), in_tile(channel, (middle + 1j * ANGLES)[:, None], TRUNCATION)[0]
        )
        inside, outside = np.where(kept, middle, inside), np.where(kept, outside, middle)
    return inside


def place(channel: Channel, log_q: np.ndarray) -> np.ndarray:
    surfaces = plumbed_roughly(channel, log_q[:, None], TRUNCATION)
    if channel.genus:
        return surfaces.period_matrix[:, 0, 0]
    return surfaces.punctures[:, 3]


def circles(channel: Channel, wall: np.ndarray, logs: np.ndarray) -> np.ndarray:
    """Return a column for each circle of constant |q|, with gaps where it leaves the tile."""
    lines = [np.where(log <= wall, place(channel, log + 1j * ANGLES), np.nan) for log in logs]
    return np.transpose(lines)


def draw(tables: list[Path], options: dict[str, Any]) -> Figure:
    figure, (sphere, torus) = panels(height=3.5, width_ratios=[1.25, 1])
    keys = [Line2D([], [], color="k", linewidth=0.8, label="wall of a tile")]
    for colour, channel in zip(COLOURS, enumerate_channels(0, 4), strict=False):
        wall = shortest_necks(channel)
        rings = np.array(
            [place(channel, wall - depth + 1j * ANGLES) for depth in np.linspace(0, 5, 21)]
        )
        sphere.plot(rings[0].real, rings[0].imag, color="k", linewidth=0.8, zorder=3)
        for lines in circles(channel, wall, np.arange(-6.5, -1.4, 0.5)), rings[:, :-1:15]:
            sphere.plot(lines.real, lines.imag, color=colour, linewidth=0.5)
        cusp = rings[-1, 0]
        limit = r"\infty" if abs(cusp) > 2 else round(cusp.real)
        keys.append(Line2D([], [], color=colour, label=rf"channel $x \to {limit}$"))
    sphere.plot([0, 1], [0, 0], "k.")
    sphere.set(xlim=(-1.7, 2.7), ylim=(-2, 2), xlabel="Re $x$", ylabel="Im $x$", aspect="equal")
    (channel,) = enumerate_channels(1, 1)
    wall = shortest_necks(channel)
    rings = np.array(
        [place(channel, wall - depth + 1j * ANGLES) for depth in np.linspace(0, 10, 21)]
    )
    rings -= (shift := np.rint(rings[0, len(ANGLES) // 2].real))
    torus.plot(rings[0].real, rings[0].imag, color="k", linewidth=0.8, zorder=3)
    for lines in circles(channel, wall, np.arange(-17.0, -6)) - shift, rings[:, ::30]:
        torus.plot(lines.real, lines.imag, color=COLOURS[3], linewidth=0.5)
    torus.set(
        xlim=(-0.75, 0.75),
        ylim=(0.6, 2.3),
        xlabel=r"Re $\tau$",
        ylabel=r"Im $\tau$",
        aspect="equal",
    )
    keys.append(Line2D([], [], color=COLOURS[3], label=r"channel $\tau \to i\infty$"))
    sphere.set_title("sphere, four punctures")
    torus.set_title("torus, one puncture")
    title = r"Thin lines have constant $|q|$ or constant $\arg q$"
    figure.legend(handles=keys, loc="outside lower center", ncols=5, title=title, title_fontsize=8)
    return figure
