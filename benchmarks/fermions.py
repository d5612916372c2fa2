"""The time and the error of N = 1 Liouville theory, from four points to genus 3."""

import time

import numpy as np
from threadpoolctl import threadpool_limits

import strebel
from measuring import report
from strebel.support.tables import Row
from strebel.surfaces.plumbing.search.finding import in_another_schottky_group

OMEGA = np.array([[0.1 + 1j, 0.2 + 0.35j], [0.2 + 0.35j, -0.2 + 1.15j]])
KLEIN = strebel.RibbonGraph.from_word("1 6 2 7 3 1 4 2 5 3 6 4 7 5")


def timed(name: str, theory: strebel.Theory, surface: object, **options: float) -> Row:
    start = time.process_time()
    error = strebel.correlator(theory, surface, **options).relative_error
    return {"surface": name, "seconds": time.process_time() - start, "relative_error": error}


if __name__ == "__main__":
    plane, vacuum = strebel.flat_surface([0, 0.3 + 0.1j, 1, np.inf]), strebel.SuperLiouville(15)
    with threadpool_limits(1):
        rows = [
            timed(sectors, strebel.SuperLiouville(15, [0.3, 0.5, 0.2, 0.7], sectors), plane)
            for sectors in ("NS NS NS NS", "R R NS NS", "R NS R NS", "R R R R")
        ]
        for surface in strebel.find_plumbing(OMEGA), in_another_schottky_group(OMEGA):
            name = f"genus 2, |q| up to {np.abs(surface.q).max():.2f}"
            rows.append(timed(name, vacuum, surface, tolerance=1e-5))
        rows.append(timed("genus 3", vacuum, strebel.solve(KLEIN, np.ones(7))))
    report("fermions", rows)
