"""Samples of Siegel's fundamental domain at genus 2, with a power tail on every neck."""

from collections.abc import Sequence

import numpy as np

from strebel.amplitudes.two_loops import Worldsheet
from strebel.moduli.charts.cells.proposal import sobol_points
from strebel.moduli.problem import Terms
from strebel.montecarlo.chart import BLOCKS, Blocks, audit_mask, block_tasks
from strebel.montecarlo.samples import Samples, concatenate
from strebel.special.genus2 import in_siegel_domain, symmetric
from strebel.support.arrays import ComplexArray, RealArray

_DISC = 0.25  # inside |Ω₁₂| = this, the variable is log Ω₁₂
_DEEPEST = 20.0  # past this logarithm, the narrowing of Ω₁₂ is kept apart
_OFFSET, _DISC_OFFSET = 0.1, 1.2  # of the power laws, from the lengths of the necks
_BATCH = 1024


def domain_chunk(
    worldsheet: Worldsheet, audit: Worldsheet, count: int, seed: Sequence[int]
) -> Samples:
    """These samples have no graph, and `log_lengths` holds their necks' lengths, as gaps."""
    tasks = block_tasks(count, list(seed), BLOCKS)[0]
    return concatenate([_task(worldsheet, audit, blocks) for blocks in tasks])


def _task(worldsheet: Worldsheet, audit: Worldsheet, blocks: Blocks) -> Samples:
    sizes = [size for size, _ in blocks]
    cube = np.vstack([sobol_points(7, size, np.random.default_rng(seed)) for size, seed in blocks])
    omega, narrowing, volumes = _from_cube(cube)
    audited = audit_mask(sizes)

    def terms(sheet: Worldsheet, rows: slice | np.ndarray) -> Terms:
        own, logs = omega[rows], np.zeros(len(volumes[rows]))
        inside = np.flatnonzero(volumes[rows])
        for batch in np.array_split(inside, 1 + len(inside) // _BATCH):
            logs[batch] = sheet.log_density(own[batch], narrowing[rows][batch])
        weights = np.where(np.isnan(logs), np.nan, volumes[rows])
        return Terms(own, np.zeros((len(own), 1, 1)), weights, np.nan_to_num(logs), logs > np.inf)

    necks = np.column_stack([0 * narrowing, omega.imag[:, [0, 1], [0, 1]], narrowing])
    name = "minimal" if len(worldsheet.theories) > 1 else "c = 1"
    return Samples(
        f"the {name} string on Siegel's domain",
        np.zeros((len(cube), 0), dtype=np.uint8),
        np.zeros((len(cube), 1), dtype=np.uint8),
        -np.cumsum(necks, axis=1),
        np.repeat(np.arange(len(sizes)), sizes),
        audited,
        terms(worldsheet, slice(None)),
        terms(audit, audited),
    )


def _from_cube(cube: RealArray) -> tuple[ComplexArray, RealArray, RealArray]:
    """Return Ω, the narrowing that its Ω₁₂ lacks, and the volume of each point.

    Each length t has the tail t^(−3/2). In order of size, the three then have the tails t^(−5/2),
    t^−2 and t^(−3/2).
    """
    in_disc, (radial, first, second), (x12, x11, x22) = (
        cube[:, 0] < 0.5,
        1 - cube[:, 1:4].T,
        cube[:, 4:].T - 0.5,
    )
    depth, by_depth = _power_law(0.0, _DISC_OFFSET, 0.5, radial)
    radius = _DISC * np.exp(-np.minimum(depth, _DEEPEST))
    y12, by_y12 = _power_law(np.sqrt(np.maximum(_DISC**2 - x12**2, 0)), 0.5, 1.5, radial)
    across = np.where(in_disc, 1j * radius * np.exp(1j * np.pi * x12), x12 + 1j * y12)
    volumes = 2 * np.where(in_disc, np.pi * radius**2 * by_depth, by_y12)
    y12 = across.imag
    y1, by_y1 = _power_law(np.maximum(y12, np.sqrt(1 - x11**2) - y12), _OFFSET, 1.0, first)
    y2, by_y2 = _power_law(np.maximum(y1, np.sqrt(1 - x22**2) - y12), _OFFSET, 0.5, second)
    omega = symmetric(x11 + 1j * (y1 + y12), across, x22 + 1j * (y2 + y12))
    narrowing = in_disc * np.maximum(depth - _DEEPEST, 0)
    return omega, narrowing, volumes * by_y1 * by_y2 * in_siegel_domain(omega)


def _power_law(
    least: RealArray | float, offset: float, power: float, uniform: RealArray
) -> tuple[RealArray, RealArray]:
    """Return x ≥ least, with the chance (x + offset)^−power of more; and one over its density."""
    shifted = (least + offset) * uniform ** (-1 / power)
    return shifted - offset, shifted / (power * uniform)
