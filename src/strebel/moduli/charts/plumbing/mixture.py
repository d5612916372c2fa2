"""A density of the lengths of the necks, which is learned from weighted samples.

Each length is ℓ = a(u⁻² − 1), so that a uniform u gives the tail ℓ^(−3/2). The density of u is a
mixture of products of histograms. One product cannot follow a cycle, whose necks may be short but
not all at once; a mixture can. Each product comes with its images under the graph's symmetries.
"""

from dataclasses import dataclass
from functools import cached_property
from pathlib import Path

import numpy as np

from strebel.graphs.channel_lists import channel_shapes, shape_symmetries
from strebel.graphs.channels import Channel
from strebel.support.arrays import IntArray, RealArray
from strebel.support.compiling import compiled
from strebel.support.storage import read_arrays, write_arrays

BINS = 24
_SCALE = 3.0
_LEAST = 1e-5  # of u, so that ℓ stays below 3e10 and differences of lengths keep five digits
_DEFENCE = 0.05  # the share of uniform points, which bounds every weight
_FLOOR = 0.02  # likewise, of each histogram
_EVEN = 0.15  # of the samples, shared evenly among the shapes
_SMOOTHING = 0.12
_MOST_POINTS = 20_000  # in one fit


@dataclass(frozen=True, eq=False)
class Mixture:
    genus: int
    punctures: int
    shares: RealArray  # (shapes, products), and the first product of each shape is uniform
    histograms: RealArray  # (shapes, products, necks, bins), each with the sum 1

    @classmethod
    def uniform(cls, genus: int, punctures: int) -> "Mixture":
        shapes, necks = len(channel_shapes(genus, punctures)), 3 * genus - 3 + punctures
        histograms = np.full((shapes, 1, necks, BINS), 1 / BINS)
        return cls(genus, punctures, np.full((shapes, 1), 1 / shapes), histograms)

    @classmethod
    def load(cls, path: str | Path) -> "Mixture":
        arrays = read_arrays(path, "mixture")
        return cls(int(arrays.pop("genus")), int(arrays.pop("punctures")), **arrays)

    def save(self, path: str | Path) -> None:
        names = "genus", "punctures", "shares", "histograms"
        write_arrays(path, "mixture", {name: getattr(self, name) for name in names})

    @cached_property
    def shapes(self) -> list[Channel]:
        return channel_shapes(self.genus, self.punctures)

    @cached_property
    def symmetries(self) -> list[list[list[int]]]:
        return [shape_symmetries(shape) for shape in self.shapes]

    @cached_property
    def images(self) -> list[IntArray]:
        """The distinct permutations of the necks of each shape."""
        necks = self.histograms.shape[2]
        return [np.unique(np.array(group)[:, :necks], axis=0) for group in self.symmetries]

    def draw(self, choices: RealArray, cube: RealArray) -> tuple[IntArray, RealArray, RealArray]:
        """Return the shape, u and the density, from one uniform number and one for each neck."""
        ends = np.cumsum(self.shares)
        chosen = np.searchsorted(ends[:-1], choices * ends[-1], side="right")
        sums = np.cumsum(self.histograms.reshape(-1, *self.histograms.shape[2:]), axis=2)
        shapes, u = (
            chosen // self.shares.shape[1],
            _inverted(sums, chosen, np.ascontiguousarray(cube)),
        )
        return shapes, u, self.density(shapes, u)

    def density(self, shapes: IntArray, u: RealArray) -> RealArray:
        """Average over the images, which is right for a symmetric integrand."""
        densities = np.empty(len(u))
        for shape in np.unique(shapes):
            rows = shapes == shape
            table, shares = _expanded(
                self.histograms[shape], self.shares[shape], self.images[shape]
            )
            densities[rows] = _densities(table, shares, _bins(u[rows]), np.zeros(0), 0 * table)
        return densities

    def refitted(
        self, shapes: IntArray, u: RealArray, sizes: RealArray, densities: RealArray, products: int
    ) -> "Mixture":
        """Fit |integrand|, which is `sizes` times the `densities` that drew the points."""
        generator, fits, spreads = np.random.default_rng(0), [], np.zeros(len(self.shapes))
        for shape, images in enumerate(self.images):
            rows = np.flatnonzero((shapes == shape) & (sizes > 0))
            fit = self.histograms[shape], self.shares[shape] / self.shares[shape].sum()
            if len(fit[1]) != products + 1:
                fit = _started(_bins(u[rows]), sizes[rows], products, generator)
            if len(rows):
                found = _fitted(*fit, images, u[rows], sizes[rows], densities[rows])
                fit, spreads[shape] = found[:2], found[2]
            fits.append(fit)
        # The variance is least when each shape is drawn as the root of its mean square.
        spreads = spreads / spreads.sum() if spreads.any() else 1 / len(spreads) + spreads
        histograms, shares = map(np.array, zip(*fits, strict=True))
        shares = shares * ((1 - _EVEN) * spreads + _EVEN / len(spreads))[:, None]
        return Mixture(self.genus, self.punctures, shares, histograms)


def neck_lengths(u: RealArray) -> tuple[RealArray, RealArray]:
    """Return ℓ, and the product of |dℓ/du| over the necks."""
    inverse = 1 / np.maximum(u, _LEAST)
    return _SCALE * (inverse**2 - 1), (2 * _SCALE * inverse**3).prod(axis=1)


def _bins(u: RealArray) -> IntArray:
    return np.minimum((u * BINS).astype(np.int64), BINS - 1)


def _expanded(
    histograms: RealArray, shares: RealArray, images: IntArray
) -> tuple[RealArray, RealArray]:
    """Return densities of the shape (necks, bins, products × images), and the share of each."""
    table = BINS * histograms[:, images].reshape(-1, *histograms.shape[1:]).transpose(1, 2, 0)
    return np.ascontiguousarray(table), np.repeat(shares / len(images), len(images))


def _started(
    bins: IntArray, weights: RealArray, products: int, generator: np.random.Generator
) -> tuple[RealArray, RealArray]:
    """Centre broad products on some of the points."""
    histograms = np.ones((products + 1, bins.shape[1], BINS))
    if len(bins):
        centres = bins[
            generator.choice(len(bins), products, p=np.sqrt(weights) / np.sqrt(weights).sum())
        ]
        histograms[1:] = 0.1 + np.exp(
            -((np.arange(BINS) - centres[..., None]) ** 2) / (BINS**2 / 12)
        )
    shares = np.append(_DEFENCE, np.full(products, (1 - _DEFENCE) / products))
    return histograms / histograms.sum(axis=2, keepdims=True), shares


def _fitted(
    histograms: RealArray,
    shares: RealArray,
    images: IntArray,
    u: RealArray,
    sizes: RealArray,
    drawn_with: RealArray,
) -> tuple[RealArray, RealArray, float]:
    """Take steps of expectation and maximisation, with weights that lean toward the least variance.

    Also return the root of the mean square that the fit would give, up to a common factor.
    """
    chances = np.minimum(sizes * _MOST_POINTS / sizes.sum(), 1)
    kept = np.random.default_rng(0).random(len(sizes)) < chances
    bins, weights, values = _bins(u[kept]), (sizes / chances)[kept], (sizes * drawn_with)[kept]
    for _ in range(12):
        table, parts = _expanded(histograms, shares, images)
        counts = np.zeros_like(table)
        ratios = values / _densities(table, parts, bins, np.zeros(0), counts)
        leaning = np.sqrt(np.minimum(ratios, 10 * np.average(ratios, weights=weights)))
        _densities(table, parts, bins, weights * leaning, counts)
        by_image = counts.transpose(2, 0, 1).reshape(len(shares), len(images), *table.shape[:2])
        totals = np.sum(
            [by_image[1:, k][:, np.argsort(image)] for k, image in enumerate(images)], axis=0
        )
        masses = totals[:, 0].sum(axis=1) + 1e-9 * totals.sum()
        edged = np.pad(totals / masses[:, None, None], ((0, 0), (0, 0), (1, 1)), mode="edge")
        smooth = (
            _SMOOTHING * (edged[..., 2:] + edged[..., :-2])
            + (1 - 2 * _SMOOTHING) * edged[..., 1:-1]
        )
        histograms = np.concatenate([histograms[:1], smooth + _FLOOR / BINS])
        histograms /= histograms.sum(axis=2, keepdims=True)
        shares = np.append(_DEFENCE, (1 - _DEFENCE) * masses / masses.sum())
    return histograms, shares, float(np.sqrt(weights @ ratios))


@compiled
def _inverted(sums: RealArray, chosen: IntArray, cube: RealArray) -> RealArray:
    """Invert the cumulative sums of each point's histograms."""
    u = np.empty_like(cube)
    for row, product in enumerate(chosen):
        for neck in range(cube.shape[1]):
            x, place = cube[row, neck], 0
            for k in range(BINS - 1):
                place += sums[product, neck, k] <= x
            low = sums[product, neck, place - 1] if place else 0.0
            u[row, neck] = (place + (x - low) / (sums[product, neck, place] - low)) / BINS
    return u


@compiled
def _densities(
    table: RealArray, shares: RealArray, bins: IntArray, weights: RealArray, counts: RealArray
) -> RealArray:
    """Return the density at each point. Share any `weights` among the parts, into `counts`."""
    densities, parts = np.zeros(len(bins)), np.empty(len(shares))
    for row in range(len(bins)):
        for k in range(len(parts)):
            parts[k] = shares[k]
        for neck in range(bins.shape[1]):
            factors = table[neck, bins[row, neck]]
            for k in range(len(parts)):
                parts[k] *= factors[k]
        total = 0.0
        for k in range(len(parts)):
            total += parts[k]
        densities[row] = total
        for neck in range(bins.shape[1] if len(weights) else 0):
            in_bin, scale = counts[neck, bins[row, neck]], weights[row] / total
            for k in range(len(parts)):
                in_bin[k] += scale * parts[k]
    return densities
