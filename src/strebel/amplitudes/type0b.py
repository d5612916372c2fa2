"""Tachyons of the two-dimensional type 0B string, at tree level (docs/fermions.md)."""

import numpy as np
from numpy.typing import ArrayLike

from strebel.amplitudes.backgrounds import Background, estimated
from strebel.amplitudes.c1_scattering import signed_energies
from strebel.fields.virasoro.graded import GradedNetwork, Layout, allowed_parities
from strebel.graphs.channels import Channel
from strebel.montecarlo.effort import Effort
from strebel.montecarlo.estimate import Estimate
from strebel.special.double_gamma import rounding
from strebel.special.power_series import exponential, logarithm, product
from strebel.support.arrays import ComplexArray, IntArray, RealArray
from strebel.support.errors import PoleError, require_integer
from strebel.support.limits import MAX_TYPE0B_ENERGY
from strebel.surfaces.plumbing.plumbed_surface import PlumbedSurface
from strebel.theories.free_boson import FreeBoson
from strebel.theories.super_couplings import log_spheres
from strebel.theories.super_liouville import SuperLiouville, continuous_terms, neck_nodes
from strebel.theories.theory import Accuracy, NeckRule, NeckTerms, Scaled, Theory

_RAISED, _PLAIN = [0, 1], [2, 3]  # the punctures with G₋½, and those without
_GENERIC = np.array([0.3, 0.4, -0.9, 0.2])  # momenta of a free superfield, with no null state
_DEPTH = 30.0  # below the largest logarithm, from which a node adds nothing
_NEAREST = 1e-3  # of two energies' sum to the first pole


def type0b_amplitude(
    incoming: ArrayLike, outgoing: ArrayLike, genus: int = 0, *, target_error: float | None = None
) -> Estimate:
    r"""Return a tree amplitude of the type 0B string's tachyons, from the worldsheet.

    .. math:: \mu^{n-2} A = i \prod_j \omega_j \times W(\omega)

    The delta function is left out, and α′ = 2. See docs/fermions.md.

    Parameters
    ----------
    incoming, outgoing : array_like
        Three or four energies in all, with the same sum on both sides. All are positive, or all are
        positive imaginary. With four, a real one is at most 3, and any two imaginary ones add up
        to less than i. With three, each imaginary one is below i.
    genus : int
        Only 0.
    target_error : float, optional
        A relative error above this gets a warning.

    Returns
    -------
    Estimate
        The amplitude, which is complex.

    References
    ----------
    B. Balthazar, V. A. Rodriguez and X. Yin, arXiv:2201.05621.

    Examples
    --------
    >>> print(f"{strebel.type0b_amplitude([0.5], [0.2, 0.3]).value.imag:.6f}")  # the product of all
    0.030000
    """
    effort = Effort.checked(2**17, target_error, 0, 1, None)
    return estimated([background(incoming, outgoing, genus)], (), effort, "quadrature")


def background(incoming: ArrayLike, outgoing: ArrayLike, genus: int = 0) -> Background:
    energies = signed_energies(incoming, outgoing)
    if require_integer("genus", genus, 0) or len(energies) > 4:
        raise ValueError(
            "type 0B has only trees of three or four tachyons here: loops, and more tachyons, "
            "need a rule for the odd moduli on the walls of the tile"
        )
    if len(energies) < 3:
        raise ValueError("1 → 1 at genus 0 is not stable: a sphere needs 3 punctures")
    sizes = np.sort(np.abs(energies))
    if len(energies) == 4 and sizes[-1] > MAX_TYPE0B_ENERGY:
        raise ValueError(f"the energy {sizes[-1]:g} is past the limit of {MAX_TYPE0B_ENERGY}")
    if energies.imag.any() and sizes[2:].sum() > 1 - _NEAREST:
        raise PoleError(
            f"{' + '.join(f'{size:g}i' for size in sizes[2:])} is not short of the first pole of "
            f"Liouville theory; it must be below {1 - _NEAREST}i"
        )
    matter = FreeBoson(1j * np.sqrt(2) * energies) * Superpartners(energies)
    constant = 1j / np.pi**1.5 if len(energies) == 3 else 2j / np.pi**3
    # The amplitude is linear in the energy on a neck, but a weight holds only its square.
    flows = np.abs(np.add.outer(energies, energies))
    blur = 4 * flows[flows < 1e-7].max(initial=0)
    name = "type0b(energies={})", np.round(energies, 12).tolist()
    return Background(matter, 0, len(energies), *name, constant, blur=blur)


class Superpartners(Theory):
    """All but the time boson and the ghosts b and c: Liouville theory, time's fermion, β and γ.

        Z = Σ_labels ∫ ρ dP C C |4q|^(2h) |F(G, G) + k₁k₂ S₁₂ F|² |S₃₄|²

    G₋½ acts on the first two tachyons, both times in Liouville theory or both times in time. S is
    one fermion's propagator, which for the other two is the correlator of β and γ.
    """

    c = 25

    def __init__(self, energies: ComplexArray) -> None:
        self._k = -1j * energies
        momenta = np.abs(energies) * (1j if energies.imag.any() else 1)
        self._liouville = SuperLiouville(13.5, momenta)
        self.weights = self._liouville.weights + 0.5

    def require_sampling(self, *, contour: bool) -> None:
        raise ValueError("the type 0B string is not sampled; say method: quadrature")

    def correlator(self, plumbed: PlumbedSurface, accuracy: Accuracy) -> Scaled:
        """Of three tachyons one has G₋½, which picks the label 1."""
        liouville = self._liouville
        logs = log_spheres(1, liouville.momenta[:, None], liouville.ramond)[1] + liouville.log_legs
        error = 64 * rounding(1, np.abs(self._k).sum(keepdims=True)) + 1e-14 / _NEAREST
        return Scaled(np.ones(1), error, logs)

    def neck_terms(self, channel: Channel, rule: NeckRule) -> NeckTerms:
        sector = self._liouville.sector(channel, np.zeros(0, dtype=np.int64))
        momenta, steps = neck_nodes(sector, rule)
        logs, ratios = sector.log_couplings(momenta[None])
        logs = logs + np.log(steps + 0j) + self._liouville.log_legs
        kept = (momenta.real < 1) | (logs.real + momenta.real**2 > logs.real.max() - _DEPTH)
        momenta, logs, ratios = momenta[kept], logs[kept], ratios[..., kept]
        level = rule.level // 2 if rule.bend else rule.level  # only the far neck has a bent path
        network, parts = sector.network(momenta[None], level), []
        time, ghosts = (_propagator(sector.layout, pair, level) for pair in (_RAISED, _PLAIN))
        for label in 0, 1:
            plain, raised = (_block(network, odd, label, level) for odd in ([], _RAISED))
            whole = product(ghosts, raised + self._k[_RAISED].prod() * product(time, plain))
            odd = int(not whole[::2].any())
            # Its phase is a constant, which the modulus drops.
            series = (whole[odd::2] / 1j**odd)[:level, None]
            couplings = logs + np.log(ratios[:, label].prod(axis=0) + 0j) - odd * np.log(4)
            parts.append(continuous_terms(0.5 + odd / 2, momenta, couplings[None], series))
        return NeckTerms.joined(parts)


def _block(network: GradedNetwork, odd: list[int], label: int, level: int) -> ComplexArray:
    """Return the coefficients of the powers of √q, for each set of weights."""
    choices = allowed_parities(network.layout, [], odd)
    phase, levels, coefficients = network.terms(next(c for c in choices if c.spheres[0] == label))
    series = np.zeros((2 * level + 1, coefficients.shape[2]), dtype=complex)
    series[(2 * levels[:, 0]).astype(int)] = phase * coefficients[:, 0] / 2 ** (len(odd) / 2)
    return series


def _propagator(layout: Layout, pair: list[int], level: int) -> ComplexArray:
    """A free superfield's block with G₋½ on two punctures is p p′ S times its plain block."""
    channel = layout.channel
    flows: RealArray = channel.flows[channel.necks[0][0]] @ _GENERIC
    weights = np.append(flows, _GENERIC)[:, None] ** 2 / 2
    labels: IntArray = np.zeros((1, 2), dtype=np.int64)
    network = GradedNetwork(layout, 1.5, weights, labels, level, regular=True)
    plain, raised = (_block(network, odd, 0, level)[:, 0] for odd in ([], pair))
    return (product(raised, exponential(-logarithm(plain))) / _GENERIC[pair].prod())[:, None]
