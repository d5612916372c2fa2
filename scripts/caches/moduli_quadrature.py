"""Integrate over the torus, by the adaptive rule."""

from strebel.checks.integrals.one_loop import siegel_at_genus_1, string_at_genus_1
from strebel.support.storage import write_rows
from strebel.workflow.jobs import logged

with logged(snakemake):
    integrate = {"siegel": siegel_at_genus_1, "string": string_at_genus_1}
    integrals = integrate[snakemake.wildcards.measure](**snakemake.params.arguments)
    name = f"{snakemake.wildcards.measure}_g1"
    rows = [{"row": own.row(), "diagnostics": own.diagnostics(name)} for own in integrals]
    write_rows(snakemake.output[0], rows)
