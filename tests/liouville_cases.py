"""Random four-point functions and tori of Liouville theory, against a fine and even rule."""

import warnings

import numpy as np
from scipy.special import logsumexp

import strebel
from strebel.fields.virasoro.classic import log_sphere_block
from strebel.support.errors import provisionally
from strebel.theories.dozz import log_structure_constants


def random_case(seed):
    generator = np.random.default_rng(seed)
    c, tolerance = np.exp(generator.uniform(np.log([1.5, 1e-8]), np.log([1000, 1e-2])))
    momenta = 10 ** generator.uniform(-2, 0.2, 1 if seed % 2 else 4)
    if seed % 2:
        place = generator.uniform(-0.5, 0.5) + 1j * 10 ** generator.uniform(-0.06, 0.8)
    else:
        place = 10 ** generator.uniform(-3, 0) * np.exp(2j * np.pi * generator.random())
    return place, momenta, c, tolerance


def miss_in_errors(place, momenta, c, tolerance):
    torus = len(momenta) == 1
    surface = strebel.flat_surface(*(([0], place) if torus else ([place, 0, np.inf, 1],)))
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        found = strebel.correlator(strebel.Liouville(c, momenta), surface, tolerance=tolerance)
    assert caught or found.relative_error <= tolerance
    return abs(np.expm1(found.log - log_by_even_rule(place, momenta, c))) / found.relative_error


def log_by_even_rule(place, momenta, c):
    """It takes the flat block and the exact Υ, with no plumbing and no table."""
    ground, step = (c - 1) / 24, min(np.sqrt((c - 1) / 24) / 12, 0.025)
    p = step * np.arange(1, 6 / step)
    inner, outer = ground + p**2 + 0j, ground + momenta**2 + 0j

    def log_constants(*three):
        return log_structure_constants(c, np.array(np.broadcast_arrays(*three)) + 0j).value.real

    if len(momenta) == 1:
        with provisionally(), np.errstate(divide="ignore"):  # the far blocks underflow
            logs = 2 * np.log(np.abs(strebel.torus_block(c, outer, inner, place).value))
        logs += log_constants(momenta[0], p, p) + 2 * outer.real[0] * np.log(2 * np.pi)
    else:
        logs = 2 * log_sphere_block(c, outer, inner, place + 0 * inner).value.real
        logs += log_constants(*momenta[:2], p) + log_constants(*momenta[2:], p)
    return logsumexp(logs) + np.log(step / np.pi)
