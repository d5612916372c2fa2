"""The phases of a lattice's operators on a plumbed surface (docs/lattices.md)."""

import numpy as np
from numpy.typing import NDArray

from strebel.graphs.channels import Channel
from strebel.support.arrays import RealArray
from strebel.surfaces.plumbing.few_modes import bosons
from strebel.theories.batch import Batch

_WIDE = 0.25  # the sum of all |q|, from which the modes may turn a pairing by much


def bare_x(batch: Batch) -> NDArray:
    """Return X without the half-integers that the spheres put into it."""
    channel, left = batch.channel, batch.left
    flows = channel.neck_flows
    expected = np.einsum("ne,ea,eb->nab", left.log_q.imag, flows, flows)
    if (wide := np.abs(left.q).sum(axis=1) > _WIDE).any():
        log_q = left.log_q[wide]
        some, none = (bosons(channel, log_q, np.full(log_q.shape, modes))[0] for modes in (2, 0))
        expected[wide] += (some - none).imag
    return batch.x - np.rint((left.pairings.imag - expected) / np.pi) / 2


def sign_form(channel: Channel, gram: RealArray) -> RealArray:
    """Return the symmetric S for which the spheres give the sign exp(iπ vSv), over all flows.

    A sphere with the charges a and b on its first two legs gives ε(a, b) ε(a, a) ε(b, b).
    """
    a, b = channel.flows[0::3], channel.flows[1::3]
    epsilon = np.triu(gram, 1) + np.diag(gram.diagonal() / 2)
    form = np.kron(a.T @ b + a.T @ a + b.T @ b, epsilon) % 2
    return (form + form.T) / 2
