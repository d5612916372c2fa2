"""The string integrand from determinants and from theta functions, from the lengths on."""

import numpy as np
from threadpoolctl import threadpool_limits

from measuring import cost, report, seconds
from strebel import random_graph, solve, string_integrand
from strebel.fields.free.integrand import log_integrand
from strebel.support.limits import MAX_THETA_GENUS
from strebel.support.tables import Row


def at_genus(genus: int) -> Row:
    graph = random_graph(genus)
    lengths = np.random.default_rng(0).uniform(0.3, 1, graph.edge_count)
    row = {"genus": genus} | cost(lambda: string_integrand(solve(graph, lengths)))
    if genus <= MAX_THETA_GENUS:
        row["theta_seconds"] = seconds(lambda: log_integrand(solve(graph, lengths)))
        row["speed_up"] = row["theta_seconds"] / row["seconds"]
    return row


if __name__ == "__main__":
    with threadpool_limits(1):
        report("integrand", [at_genus(genus) for genus in (1, 2, 4, 6, 8, 12)])
