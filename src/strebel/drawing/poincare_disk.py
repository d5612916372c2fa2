"""A fundamental domain of a hyperbolic surface, as two hexagons for each pair of pants."""

from pathlib import Path

import numpy as np
from matplotlib.figure import Figure
from matplotlib.patches import Circle
from numpy.typing import NDArray

from strebel.drawing.style import COLOURS, Picture, save, styled
from strebel.hyperbolic.group import Group, determinant, following, inverse, moved, traceless


def picture(group: Group, *files: str | Path) -> Figure:
    _, lengths, twists, _ = group.coordinates  # whole turns change no surface
    group = Group(group.coordinates._replace(twists=twists - lengths * np.rint(twists / lengths)))
    hexagons = _hexagons(group)
    corners = np.concatenate([points for _, points in hexagons])
    inside = corners[determinant(corners) > 0.5]
    centring = _to_the_centre(inside.sum(axis=0) if len(inside) else corners.sum(axis=0))
    with styled():
        figure = Picture((3.6, 3.6), layout="constrained")
        axes = figure.subplots()
        axes.add_patch(Circle((0, 0), 1, fill=False, linewidth=0.6))
        for sphere, points in hexagons:
            points = moved(centring, points)
            sides = [_segment(points[i - 1], points[i]) for i in range(6)]
            outline = np.concatenate(sides)
            axes.fill(outline.real, outline.imag, color="0.93", linewidth=0)
            for i, side in enumerate(sides):
                line = group.channel.lines[3 * sphere + i // 2]
                look: dict = {"color": "0.55", "linewidth": 0.4}
                if i % 2:
                    is_neck = line < len(group.pairs)
                    name = f"neck {line}" if is_neck else "boundary"
                    look = {
                        "color": COLOURS[line % len(COLOURS)] if is_neck else "k",
                        "label": name,
                    }
                    look |= {"linestyle": ["-", "--", ":"][line // len(COLOURS) % 3 * is_neck]}
                axes.plot(side.real, side.imag, **look)
        entries = dict(
            sorted(zip(*axes.get_legend_handles_labels()[::-1], strict=True), key=lambda e: e[0])
        )
        figure.legend(entries.values(), entries, loc="outside lower center", ncols=3)
        axes.set(xlim=(-1.02, 1.02), ylim=(-1.02, 1.02), aspect=1)
        axes.set_axis_off()
        save(figure, *files)
    return figure


def _hexagons(group: Group) -> list[tuple[int, NDArray]]:
    """A point is the traceless matrix that turns round it. Each leg has two corners in a row."""
    legs = np.arange(len(group.loops))
    axes, seams = traceless(group.loops), group.seams
    ends = np.stack([seams[following(legs)], seams[following(following(legs))]], axis=1)
    crossings = axes[:, None] @ ends - ends @ axes[:, None]
    has_side = (determinant(axes) < -1e-14)[:, None, None, None]
    corners = _unit(np.where(has_side, crossings, axes[:, None])).reshape(-1, 6, 2, 2)
    places, entered = {0: np.eye(2)}, {0: 0}
    for known, new in group.channel.tree:
        # Slide the new pair of pants along the neck, until it lies against the old one.
        slides = [np.eye(2), group.loops[known], inverse(group.loops[known])]
        choices = np.array(slides) @ group.gluings[known]
        near = corners[known // 3, 2 * (known % 3) :][:2].sum(axis=0)
        gaps = np.einsum("ij,nji->n", -near, moved(choices, corners[new // 3, 2 * (new % 3) + 1]))
        places[new // 3] = (
            places[known // 3] @ choices[np.nan_to_num(np.abs(gaps), nan=np.inf).argmin()]
        )
        entered[new // 3] = new % 3
    return [
        (sphere, _unit(moved(place @ mirror, corners[sphere])).astype(float))
        for sphere, place in places.items()
        for mirror in (np.eye(2), seams[3 * sphere + (entered[sphere] + 2) % 3])
    ]


def _unit(points: NDArray) -> NDArray:
    """Put them on the upper sheet of the hyperboloid. A cusp stays on the cone."""
    heights, sizes = points[..., 0, 1] - points[..., 1, 0], determinant(points)
    at_cusp = sizes < 1e-13 * heights**2
    return (
        points * (np.sign(heights) / np.sqrt(np.where(at_cusp, heights**2, sizes)))[..., None, None]
    )


def _to_the_centre(point: NDArray) -> NDArray:
    (a, _), (c, _) = point / np.sqrt(determinant(point))
    return inverse(np.array([[1, -a], [0, -c]]) / np.sqrt(-c))


def _segment(start: NDArray, stop: NDArray) -> NDArray:
    """A geodesic is straight in Klein's model."""
    ends = [((m[0, 1] + m[1, 0]) + 2j * m[0, 0]) / (m[0, 1] - m[1, 0]) for m in (start, stop)]
    klein = ends[0] + (ends[1] - ends[0]) * (1 - np.cos(np.linspace(0, np.pi, 60))) / 2
    return klein / (1 + np.sqrt(np.maximum(1 - np.abs(klein) ** 2, 0)))
