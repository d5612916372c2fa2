"""Both solvers beside the dense SVD, in one run and on one thread."""

from functools import partial

import numpy as np
import pandas as pd
from threadpoolctl import threadpool_limits

from measuring import FOLDER, cost, dense_svd, period_error, report, seconds
from strebel import RibbonGraph, random_graph, solve
from strebel.drawing.style import METHODS, panels, save, styled
from strebel.graphs.ribbon import TORUS
from strebel.support.tables import Row
from strebel.surfaces.disks import glue

GENUS2 = RibbonGraph.from_word("1 4 5 8 9 6 4 7 8 2 3 9 7 1 2 5 6 3")
FAMILY = np.array([200] * 8 + [1100])
STYLES = METHODS | {"baseline": {"color": "0.4", "marker": "s", "label": "dense SVD"}}


def costs(graph: RibbonGraph, lengths: list[float], methods: str, **where: float) -> list[Row]:
    work = {
        "baseline": lambda: dense_svd(glue(graph, lengths)),
        "paper": partial(solve, graph, lengths, "paper", 0.5),
        "spectral": partial(solve, graph, lengths),
    }
    return [where | {"method": method} | cost(work[method]) for method in methods.split()]


def speed_ups() -> list[Row]:
    rows = []
    for graph, lengths in (TORUS, [150, 450, 900]), (GENUS2, FAMILY):
        timings = costs(graph, lengths, "baseline paper spectral", genus=graph.genus)
        rows += [row | {"speed_up": timings[0]["seconds"] / row["seconds"]} for row in timings]
    return rows


def error_against_time() -> list[Row]:
    runs = [("paper", FAMILY * k // 20, 0.5) for k in (1, 2, 5, 10, 20, 40, 70)]
    runs += [("spectral", FAMILY, 10.0**-digits) for digits in range(3, 14)]
    rows = []
    for method, lengths, tolerance in runs:
        work = partial(solve, GENUS2, lengths, method, tolerance)
        error = period_error(work().period_matrix, glue(GENUS2, lengths))
        rows.append({"method": method, "seconds": seconds(work), "error": error})
    return rows


def against_genus() -> list[Row]:
    """Equal edges and L ≈ 3600, as in the paper's compact boson."""
    rows = []
    for genus in range(1, 11):
        edges = 6 * genus - 3
        lengths = [round(1800 / edges)] * edges
        rows += costs(random_graph(genus), lengths, "baseline paper spectral", genus=genus)
    return rows


def against_ratio() -> list[Row]:
    """Genus 2 with one short edge. The lattice gives it two sites, so L grows as it shrinks."""
    rows = []
    for long in 20, 60, 200, 600:
        methods = "baseline paper" if long <= 200 else "paper"
        rows += costs(GENUS2, [2] + [long] * 8, methods, ratio=2 / long)
    for digits in 1, 2, 3, 6, 10, 20, 30:
        rows += costs(GENUS2, [10.0**-digits] + [1] * 8, "spectral", ratio=10.0**-digits)
    return rows


def draw(tables: dict[str, list[Row]]) -> None:
    figure, grid = panels(3, 2, height=4.4)
    plots = {
        (0, 0): ("error_against_time", "seconds", "error"),
        (0, 1): ("against_genus", "genus", "seconds"),
        (1, 1): ("against_genus", "genus", "megabytes"),
        (0, 2): ("against_ratio", "ratio", "seconds"),
        (1, 2): ("against_ratio", "ratio", "megabytes"),
    }
    names = {"error": r"error in $\Omega$", "ratio": "shortest edge / longest edge"}
    for place, (name, x, y) in plots.items():
        for method, rows in pd.DataFrame(tables[name]).groupby("method"):
            grid[place].semilogy(rows[x], rows[y], **STYLES[method])
        scale = "linear" if x == "genus" else "log"
        grid[place].set(xlabel=names.get(x, x), ylabel=names.get(y, y), xscale=scale)
    for axes in grid[:, 1]:
        axes.set_xticks(range(1, 11))
    grid[1, 0].legend(*grid[0, 1].get_legend_handles_labels(), loc="center")
    grid[1, 0].set_axis_off()
    save(figure, FOLDER / "solvers.png", FOLDER / "solvers.pdf")


if __name__ == "__main__":
    tables = {}
    with threadpool_limits(1):
        for benchmark in speed_ups, error_against_time, against_genus, against_ratio:
            tables[benchmark.__name__] = benchmark()
            report(benchmark.__name__, tables[benchmark.__name__])
    with styled():
        draw(tables)
