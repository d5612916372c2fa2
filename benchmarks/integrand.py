"""The cost of one string integrand, from the lengths on, against that of Ω alone."""

import numpy as np
from threadpoolctl import threadpool_limits

from measuring import report, seconds
from strebel import random_graph, solve, string_integrand
from strebel.tables import Row


def at_genus(genus: int) -> Row:
    graph = random_graph(genus)
    lengths = np.random.default_rng(0).uniform(0.3, 1, graph.edge_count)
    periods = seconds(lambda: solve(graph, lengths))
    integrand = seconds(lambda: string_integrand(solve(graph, lengths)))
    return {"genus": genus, "seconds": integrand, "over_period_matrix": integrand / periods}


if __name__ == "__main__":
    with threadpool_limits(1):
        report("integrand", [at_genus(genus) for genus in range(1, 7)])
