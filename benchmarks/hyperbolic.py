"""The stages of one hyperbolic solve on the tile, and the spectra of one surface, by genus."""

import time
from collections.abc import Callable
from functools import partial

import numpy as np
from threadpoolctl import threadpool_limits

import strebel
from measuring import report
from strebel.hyperbolic import monodromy
from strebel.hyperbolic.differential import couplings, cuts_of
from strebel.hyperbolic.pants import rough_lengths
from strebel.hyperbolic.uniformise import ROUGH, on_legs, solved_roughly
from strebel.moduli.charts.plumbing.neck_chart import Truncation, in_tile
from strebel.support.tables import Row


def seconds(function: Callable) -> float:
    """The first call may compile."""
    function()
    start = time.process_time()
    function()
    return time.process_time() - start


def stages(genus: int) -> Row:
    channel, generator = strebel.enumerate_channels(genus)[-1], np.random.default_rng(genus)
    shape, partners = (400, 3 * genus - 3), channel.partners
    drawn = -np.log(3) - generator.exponential(6, shape) + 2j * np.pi * generator.random(shape)
    log_q = drawn[in_tile(channel, drawn, Truncation())[0]]
    none, legs = np.zeros((len(log_q), 0)), on_legs(channel, log_q)
    kappa = solved_roughly(channel, log_q, none).kappa

    def modes() -> list:
        return [cuts_of(partners, row, ROUGH[0], couplings(32)) for row in legs]

    def newton_step(cuts: list) -> list:
        rows = zip(legs, cuts, kappa, strict=True)
        return [monodromy.linearised(partners, *row, ROUGH[1]) for row in rows]

    parts = {
        "rough lengths": partial(rough_lengths, channel, log_q.real, none),
        "modes": modes,
        "one Newton step": partial(newton_step, modes()),
        "whole solve": partial(solved_roughly, channel, log_q, none),
    }
    row: Row = {name: seconds(part) / len(log_q) for name, part in parts.items()}
    graph = strebel.random_graph(genus, 1)
    glued = strebel.solve(graph, np.exp(-generator.random(graph.edge_count)))
    row["from a graph"] = seconds(partial(strebel.find_hyperbolic, glued))
    row["20 eigenvalues"] = seconds(partial(strebel.find_hyperbolic(glued).laplace_spectrum, 20))
    return {"genus": genus} | row


if __name__ == "__main__":
    with threadpool_limits(1):
        report("hyperbolic", [stages(genus) for genus in (2, 3)])
