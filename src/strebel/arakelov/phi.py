"""The invariant of Kawazumi and Zhang."""

import numpy as np

from strebel.arakelov.seams import Seams, disks_and_tolerance
from strebel.support.arrays import ComplexArray, RealArray
from strebel.support.errors import verdict, warn_inaccurate
from strebel.surfaces.spectral.nodes import Resolution, TaperedNodes, place_nodes
from strebel.surfaces.surface import Surface


def kawazumi_zhang(surface: Surface) -> float:
    r"""Return the invariant φ of Kawazumi and Zhang.

    .. math:: \varphi = 4\pi \sum_{m,n} \int |\nabla u_{mn}|^2

    Here −∇²u is the traceless part of A′Ā′ᵀ, for orthonormal one-forms dA.

    Parameters
    ----------
    surface : Surface
        Of genus 1 to 12.

    Returns
    -------
    float
        φ, which depends on the curve alone, and is 0 on a torus.

    References
    ----------
    E. D'Hoker and M. B. Green, arXiv:1308.4597, for its place in the superstring.

    Examples
    --------
    >>> bolza = strebel.solve(strebel.RibbonGraph.from_word("1 2 3 4 1 2 3 4"), [1, 1, 1, 1])
    >>> print(f"{strebel.kawazumi_zhang(bolza) / np.log(2):.10f}")
    0.7500000000
    """
    disks_and_tolerance(surface, "φ")
    return surface.continued(_phi) if surface.genus > 1 else 0.0


def _phi(surface: Surface) -> float:
    disks, tolerance = disks_and_tolerance(surface, "φ")
    return phi_on(place_nodes(disks, Resolution.for_periods(tolerance)), tolerance)


def phi_on(nodes: TaperedNodes, tolerance: float = 1.0) -> float:
    seams = Seams(nodes)
    genus, a, da = seams.genus, seams.a[..., :, None], seams.da[..., :, None]
    if (defect := seams.periods.defect) > max(1e-9, 100 * tolerance):
        warn_inaccurate(f"φ {verdict(defect)}")
    # On each disk u⁰ = −A Āᵀ/4 is a solution. Its outward flux is σ⁰.
    u = _traceless(-a * a.conj().mT / 4)
    sigma = _traceless(0.25j * (da * a.conj().mT - a * da.conj().mT))
    harmonic = seams.mended(u[0] - u[1], sigma[0] + sigma[1])
    alpha = a * da.mT
    paired = (matrix.reshape(2, -1, genus**2) for matrix in (alpha, alpha.mT - alpha / genus))
    # By Green's identity, ∫|∇u|² = −∫u⁰∇²u⁰ + ∮(u⁰ ∂h − h σ⁰), where h = u − u⁰.
    bulk = -seams.overlaps(*paired).sum().real / 4
    return float(4 * np.pi * (bulk + np.sum(u * harmonic.flux - sigma * seams.on_seams(harmonic))))


def _traceless(hermitian: ComplexArray) -> RealArray:
    """Remove the trace, and return g² real numbers with the same sum of squares."""
    *shape, genus, _ = hermitian.shape
    entries = (hermitian.real + hermitian.imag).reshape(*shape, genus**2)
    entries[..., :: genus + 1] -= entries[..., :: genus + 1].mean(axis=-1, keepdims=True)
    return entries
