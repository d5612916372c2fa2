"""The minimal models of the diagonal series."""

from functools import lru_cache
from itertools import product
from math import gcd

import numpy as np
from numpy.typing import ArrayLike

from strebel.special.double_gamma import log_double_gamma
from strebel.support.arrays import BoolArray, ComplexArray, IntArray, real_array
from strebel.support.errors import require_integer
from strebel.support.limits import MAX_PRIMARIES
from strebel.theories.cft import CFT


class MinimalModel(CFT):
    r"""The diagonal minimal model, unitary or not.

    .. math:: c = 1 - \frac{6 (p - q)^2}{pq}, \qquad h_{r,s} = \frac{(rq - sp)^2 - (p - q)^2}{4pq}

    All two-point functions are 1, so a model that is not unitary has some imaginary coefficients.

    Parameters
    ----------
    p, q : int
        Coprime, and with at most 200 primaries. The Ising model is (3, 4).
    operators : sequence of pairs
        (r, s) at each puncture, with 0 < r < p and 0 < s < q. With none, it is the identity.

    Attributes
    ----------
    labels, spectrum
        The pair and the weight of each primary.
    coefficients : ndarray
        :math:`C_{ijk}`.

    Methods
    -------
    dressed()
        This times the Liouville theory that makes c = 26 and puts each operator on shell.

    Examples
    --------
    >>> ising = strebel.MinimalModel(3, 4)
    >>> ising.spectrum.tolist(), round(ising.coefficients[1, 1, 2].item(), 9)
    ([0.0, 0.0625, 0.5], 0.5)
    """

    def __init__(self, p: int, q: int, operators: ArrayLike = ()) -> None:
        self.p, self.q = p, q = require_integer("p", p, 2), require_integer("q", q, 2)
        if gcd(p, q) > 1:
            raise ValueError(f"a minimal model needs coprime p and q, not {p} and {q}")
        if (count := (p - 1) * (q - 1) // 2) > MAX_PRIMARIES:
            raise ValueError(f"{count} primaries are past the limit of {MAX_PRIMARIES}")
        self.labels, self.operators = _kac_labels(p, q), _checked_pairs(p, q, operators)
        places = [self.labels.index(min((r, s), (p - r, q - s))) for r, s in self.operators]
        weights = [((r * q - s * p) ** 2 - (p - q) ** 2) / (4 * p * q) for r, s in self.labels]
        super().__init__(1 - 6 * (p - q) ** 2 / (p * q), weights, _couplings(p, q), places)

    def __repr__(self) -> str:
        return f"MinimalModel({self.p}, {self.q}{f', {self.operators}' * bool(self.operators)})"


def _kac_labels(p: int, q: int) -> list[tuple[int, int]]:
    """(r, s) and (p − r, q − s) are one primary."""
    return [(r, s) for r in range(1, p) for s in range(1, q) if (r, s) < (p - r, q - s)]


def _checked_pairs(p: int, q: int, operators: ArrayLike) -> list[tuple[int, int]]:
    pairs = real_array("the operators", operators)
    if pairs.size and pairs.shape[1:] != (2,):
        raise ValueError(f"the operators must be a list of pairs (r, s), not {operators!r}")
    for r, s in pairs.reshape(-1, 2).tolist():
        if r not in range(1, p) or s not in range(1, q):
            raise ValueError(
                f"({r:g}, {s:g}) is not in Kac's table, which has integers 0 < r < {p}, 0 < s < {q}"
            )
    return [(int(r), int(s)) for r, s in pairs.reshape(-1, 2)]


@lru_cache(maxsize=8)
def _couplings(p: int, q: int) -> ComplexArray:
    """C = 1/∏Γ_β(β/2 + 1/2β ± P₁ ± P₂ ± P₃) where the three fuse, with β² = q/p.

    Here P = (rq − sp)/2√(pq), and the couplings to the identity are the two-point functions
    (Ribault, "Conformal field theory on the plane").
    """
    r, s = np.array(_kac_labels(p, q)).T
    triples = np.array(np.nonzero(_fuse(r, s, p, q)))
    signs = np.array(list(product((1, -1), repeat=3)))
    numerators, which = np.unique(p + q + signs @ (r * q - s * p)[triples], return_inverse=True)
    logs = np.full((len(r),) * 3, -np.inf + 0j)
    gammas = log_double_gamma(np.sqrt(q / p), numerators / (2 * np.sqrt(p * q)))
    logs[*triples] = -gammas[which].sum(axis=0)
    logs -= logs[0, 0, 0]
    norms = logs[0].diagonal()
    roots = norms.real / 2 + 0.5j * np.pi * (np.rint(norms.imag / np.pi) % 2)
    couplings = np.exp(logs - roots[:, None, None] - roots[:, None] - roots)
    # The sign of each field is free, and in a unitary model it can make every coupling positive.
    phases = 1 + 0j if abs(p - q) == 1 else np.rint(np.exp(-1j * np.angle(couplings)))
    return np.abs(couplings) * phases


def _fuse(r: IntArray, s: IntArray, p: int, q: int) -> BoolArray:
    def allowed(labels: IntArray, third: IntArray, top: int) -> BoolArray:
        a, b = labels[:, None, None], labels[:, None]
        inside = (np.abs(a - b) < third) & (third < np.minimum(a + b, 2 * top - a - b))
        return inside & ((a + b + third) % 2 == 1)

    return (allowed(r, r, p) & allowed(s, s, q)) | (allowed(r, p - r, p) & allowed(s, q - s, q))
