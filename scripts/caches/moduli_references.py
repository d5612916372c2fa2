"""Compute the cut vacuum amplitude at two loops from modular forms."""

from strebel.checks.integrals.modular_routes import two_loop_amplitude
from strebel.support.storage import write_arrays
from strebel.workflow.jobs import logged

with logged(snakemake):
    params = snakemake.params
    amplitudes = {
        "two_loop": two_loop_amplitude(params.chi10_cut, params.points, params.seed),
    }
    write_arrays(snakemake.output[0], "amplitudes", amplitudes)
