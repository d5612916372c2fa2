"""The picture of a channel: spheres, the necks between them, and the open legs."""

from pathlib import Path

import networkx as nx
import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from scipy.interpolate import CubicSpline

from strebel.drawing.style import COLOURS, Picture, save, styled
from strebel.graphs.channels import Channel


def picture(channel: Channel, *files: str | Path) -> Figure:
    with styled():
        side = 2.2 + 0.6 * np.sqrt(channel.spheres)
        figure = Picture((side, side), layout="constrained")
        draw_channel(figure.add_subplot(), channel)
        save(figure, *files)
    return figure


def draw_channel(axes: Axes, channel: Channel) -> None:
    """Necks are labelled by the place of their q, and open legs by that of their puncture."""
    # With a node for each leg, loops and parallel necks get room of their own.
    paths = [[a // 3, ("leg", a), ("leg", b), b // 3] for a, b in channel.necks]
    paths += [[leg // 3, ("leg", leg), ("end", leg)] for leg in channel.legs]
    graph = nx.Graph()
    for path in paths:
        nx.add_path(graph, path)
    places = nx.kamada_kawai_layout(graph)
    blank = {"boxstyle": "circle,pad=0.1", "color": "white"}
    for line, path in enumerate(paths):
        curve = CubicSpline(np.linspace(0, 1, len(path)), [places[node] for node in path])
        puncture = line - len(channel.necks)
        axes.plot(*curve(np.linspace(0, 1)).T, color=COLOURS[puncture >= 0], linewidth=1.5)
        text, where = (f"$q_{{{line + 1}}}$", 0.5) if puncture < 0 else (f"{puncture + 1}", 1)
        x, y = curve(where)
        axes.text(x, y, text, ha="center", va="center", bbox=blank)
    axes.plot(*np.transpose([places[s] for s in range(channel.spheres)]), "ko", markersize=8)
    axes.set_aspect("equal")
    axes.set_axis_off()
