"""The sum over momenta and windings, compiled. It gets shorter as a neck gets longer."""

from math import gamma

import numpy as np
from numpy.typing import NDArray

from strebel.support.arrays import ComplexArray, RealArray
from strebel.support.compiling import compiled


def log_circle_sums(
    x: NDArray, y: NDArray, genus: int, radius: float, depth: float, k: RealArray | None = None
) -> ComplexArray:
    """Return log Σ exp(−π pYp − πR² wYw + 2πiR wXp), over the terms within exp(−depth) of the top.

    X and Y pair the flows, with the cycles first. p is n/R on those, and `k` on the others.
    """
    k = np.zeros((len(y), 0)) if k is None else k
    cycles, legs = slice(genus), slice(genus, genus + k.shape[1])
    pull, turn = (np.matvec(own[:, legs, cycles].mT, k) for own in (y, x))
    logs = -np.pi * np.einsum("ni,nij,nj->n", k, y[:, legs, legs], k) + 0j
    if not genus:
        return logs
    x, y = (np.ascontiguousarray(own[:, cycles, cycles]) for own in (x, y))
    centres = np.zeros((len(y), genus))
    if k.size:
        centres = -radius * np.linalg.solve(y.real, pull.real[..., None])[..., 0]
    tops, sums = _sums(x, y, np.ascontiguousarray(y.real), pull, turn, centres, radius, depth)
    with np.errstate(divide="ignore"):
        return logs + tops + np.log(sums + 0j)


def term_counts(y: RealArray, radius: float, depth: float) -> RealArray:
    """Estimate the pairs (n, w), from the volumes of their ellipsoids."""
    genus, pivots = y.shape[-1], np.einsum("nii->ni", np.linalg.cholesky(y))
    ball = np.pi ** (genus / 2) / gamma(genus / 2 + 1)
    widths = (np.sqrt(depth / np.pi) * own / pivots for own in (radius, 1 / radius))
    return np.prod([np.maximum(ball * np.maximum(own, 0.5).prod(axis=1), 1) for own in widths], 0)


@compiled
def _sums(
    x: NDArray,
    y: NDArray,
    real: RealArray,
    pull: NDArray,
    turn: NDArray,
    centres: RealArray,
    radius: float,
    depth: float,
) -> tuple[NDArray, NDArray]:
    """Return the exponent of the largest term, and the sum in units of that term."""
    count, genus = centres.shape
    tops, sums, angles = (
        np.zeros(count, y.dtype),
        np.zeros(count, y.dtype),
        np.zeros(genus, y.dtype),
    )
    n, w, origin = np.empty((256, genus + 1)), np.empty((256, genus + 1)), np.zeros(genus)
    sizes, scratch = np.empty(256, y.dtype), np.empty((genus + 3, genus + 1))
    for row in range(count):
        n, momenta = _near_vectors(real[row], centres[row], np.pi / radius**2, depth, n, scratch)
        w, windings = _near_vectors(real[row], origin, np.pi * radius**2, depth, w, scratch)
        if len(sizes) < momenta:
            sizes = np.empty(len(n), y.dtype)
        top = 0
        for a in range(momenta):
            sizes[a] = -np.pi * _form(y[row], n[a]) / radius**2
            for i in range(genus):
                sizes[a] -= 2 * np.pi * n[a, i] * pull[row, i] / radius
            top = a if n[a, genus] < n[top, genus] else top
        tops[row] = sizes[top]
        for a in range(momenta):
            sizes[a] = np.exp(sizes[a] - tops[row])
            sums[row] += sizes[a]
        # The vectors come in order, so the first half are the negatives of the second.
        for b in range(windings // 2):
            start, total = 0 * angles[0], 0 * angles[0]
            for j in range(genus):
                start += 2 * np.pi * radius * w[b, j] * turn[row, j]
                angles[j] = 0
                for i in range(genus):
                    angles[j] += 2 * np.pi * w[b, i] * x[row, i, j]
            for a in range(momenta):
                if n[a, genus] + w[b, genus] < depth:
                    angle = start
                    for j in range(genus):
                        angle += angles[j] * n[a, j]
                    total += sizes[a] * np.cos(angle)
            sums[row] += 2 * total * np.exp(-np.pi * radius**2 * _form(y[row], w[b]))
    return tops, sums


@compiled
def _form(y: NDArray, n: RealArray) -> complex:
    total = 0 * y[0, 0]
    for i in range(len(y)):
        for j in range(len(y)):
            total += n[i] * y[i, j] * n[j]
    return total


@compiled
def _near_vectors(
    y: RealArray,
    centre: RealArray,
    scale: float,
    depth: float,
    found: RealArray,
    scratch: RealArray,
) -> tuple[RealArray, int]:
    """List the n whose action, scale × (n − centre)Y(n − centre), is within `depth` of the least.

    This is the search of Fincke and Pohst, with nYn = Σ d_i (n_i + Σ_{j>i} u_ij n_j)². Each row of
    `found` ends with its action above the least.
    """
    genus = len(y)
    u, n, middles, used = scratch, scratch[genus], scratch[genus + 1], scratch[genus + 2]
    for i in range(genus):
        for j in range(i, genus):
            u[i, j] = scale * y[i, j]
    for i in range(genus):  # d goes on the diagonal
        for j in range(i + 1, genus):
            for k in range(j, genus):
                u[j, k] -= u[i, j] * u[i, k] / u[i, i]
            u[i, j] /= u[i, i]
    least = 0.0
    for i in range(genus - 1, -1, -1):  # Babai's point is a first bound
        middle = _middle(u, n, centre, i)
        n[i] = np.rint(middle)
        least += u[i, i] * (n[i] - middle) ** 2
    i, count, used[genus], descend = genus, 0, 0.0, True
    while descend or i < genus:
        if descend:
            i -= 1
            middles[i] = _middle(u, n, centre, i)
            n[i] = np.floor(middles[i] - np.sqrt((least + depth - used[i + 1]) / u[i, i]))
        n[i] += 1
        used[i] = used[i + 1] + u[i, i] * (n[i] - middles[i]) ** 2
        inside = used[i] < least + depth
        descend = inside and i > 0
        if inside and not i:
            if count == len(found):
                found = np.vstack((found, found))
            for j in range(genus):
                found[count, j] = n[j]
            found[count, genus], least, count = used[0], min(least, used[0]), count + 1
        elif not inside and n[i] >= middles[i]:
            i += 1
    for row in range(count):
        found[row, genus] -= least
    return found, count


@compiled
def _middle(u: RealArray, n: RealArray, centre: RealArray, i: int) -> float:
    """Return the n_i at which the action is least, given those that follow."""
    middle = centre[i]
    for j in range(i + 1, len(centre)):
        middle -= u[i, j] * (n[j] - centre[j])
    return middle
