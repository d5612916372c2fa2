"""Estimate every observable from the stored samples."""

from strebel.checks.integrals.volumes import Integral, cell_shares, convergence, siegel_integrals
from strebel.moduli.stored_samples import load_samples
from strebel.support.storage import read_arrays, read_rows
from strebel.support.tables import write_table
from strebel.workflow.jobs import logged

with logged(snakemake):
    files, radii = snakemake.input, snakemake.params.radii
    references = read_arrays(files.references, "amplitudes")
    tori = read_rows(files.siegel_g1) + read_rows(files.string_g1)
    rows, diagnostics = ([own[part] for own in tori] for part in ("row", "diagnostics"))
    histories, shares = [], []
    for sampler in "siegel_g2", "string_g2", "siegel_g3":
        samples = load_samples(files[sampler])
        if sampler == "string_g2":
            found = [
                Integral(2, "bosonic_cutoff", samples.integral(), *references["two_loop"].tolist())
            ]
        else:
            found = list(siegel_integrals(samples, radii))
        rows += [own.row() for own in found]
        diagnostics += [own.diagnostics(sampler) for own in found]
        histories += convergence(samples, found[0])
        if found[0].genus == 2:
            shares += cell_shares(samples, found[0].observable)

    write_table(snakemake.output.integrals, rows)
    write_table(snakemake.output.diagnostics, diagnostics)
    write_table(snakemake.output.convergence, histories)
    write_table(snakemake.output.cells, shares)
