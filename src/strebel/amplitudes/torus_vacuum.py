"""The vacuum amplitude on the torus, ∫ |η|⁴ Z dx dy/2y, of any matter (docs/lattices.md)."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from strebel.graphs.channels import Channel
from strebel.moduli.charts.plumbing.one_modulus import surfaces_at
from strebel.moduli.modular_integral import modular_integral
from strebel.montecarlo.estimate import Estimate, make_estimate
from strebel.support.arrays import ComplexArray
from strebel.surfaces.plumbing.plumbed_surface import PlumbedSurface
from strebel.theories.batch import Batch
from strebel.theories.free_boson import FreeBoson
from strebel.theories.liouville import Liouville
from strebel.theories.theory import Theory, log_values

_TORUS, _BOSON = Channel([(1, 2)], [0]), FreeBoson()


def vacuum_amplitudes(matters: Sequence[Theory], shape: tuple[int, ...], name: str) -> Estimate:
    each = [_amplitude(matter) for matter in matters]
    values = np.reshape([part.value for part in each], shape)
    doubts = [text for part in each for text in part.doubts]
    found = make_estimate(values, values[None], bias=[part.error for part in each], integral=name)
    return replace(found, samples=max(part.samples for part in each)).doubted(doubts)


def _amplitude(matter: Theory) -> Estimate:
    """With no operator, Liouville theory is ∫ dP/π over its characters: one boson, over 4π."""
    factors, constant = Counter[Theory](), 1.0
    for factor in matter.factors:
        if isinstance(factor, Liouville):
            constant, factor = constant / (4 * np.pi), _BOSON
        elif factor.random_numbers(1):
            raise ValueError(f"{factor!r} has no exact values on a torus with no operator")
        factors[factor] += 1
    c, c_bar = (
        sum(getattr(factor, side) * n for factor, n in factors.items()) for side in ("c", "c_bar")
    )

    def integrand(tau: ComplexArray, tau_bar: ComplexArray) -> ComplexArray:
        batch = Batch.of(_plumbed(tau))
        if (tau_bar != tau.conj()).any():
            batch = replace(batch, right=_plumbed(tau_bar.conj()), on_contour=True)
        logs = sum(power * log_values(factor, batch) for factor, power in factors.items())
        logs = logs + 2j * np.pi * (tau_bar * (c_bar - 2) - tau * (c - 2)) / 24
        ghosts = np.exp(-2 * batch.log_oscillators)
        return constant * np.exp(logs) * ghosts * (tau - tau_bar) / 4j

    return modular_integral(integrand)


def _plumbed(tau: ComplexArray) -> PlumbedSurface:
    """One neck has the multiplier k = exp(2πiτ), where k/(1 + k)² = −4q/(1 − 3q)²."""
    k = np.exp(2j * np.pi * tau)
    kappa = k / (1 + k) ** 2
    rest = (1 + k) ** 2 * (2 - 3 * kappa + 2 * np.sqrt(1 - 3 * kappa))
    return surfaces_at(_TORUS, 2j * np.pi * (tau + 0.5) - np.log(rest))
