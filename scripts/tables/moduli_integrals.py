"""Estimate every observable of the volumes, from their stored samples."""

from pathlib import Path

from strebel.amplitudes.stored_samples import load_samples
from strebel.checks.integrals.volumes import Integral, cell_shares, convergence, siegel_integrals
from strebel.support.storage import read_arrays, read_rows
from strebel.support.tables import write_table
from strebel.workflow.command_line import call_with_flags
from strebel.workflow.costly_files import by_key


def main(
    chunks: list[Path],
    tori: list[Path],
    references: Path,
    radii: list[float],
    integrals: Path,
    diagnostics: Path,
    histories: Path,
    cells: Path,
) -> None:
    quadratures = [entry for file in tori for entry in read_rows(file)]
    tables = {integrals: [entry["row"] for entry in quadratures], histories: [], cells: []}
    tables[diagnostics] = [entry["diagnostics"] for entry in quadratures]
    for files in by_key(chunks).values():
        samples, sampler = load_samples(files), files[0].parents[1].name
        if sampler == "string_g2":
            exact = read_arrays(references, "amplitudes")["two_loop"].tolist()
            found = [Integral(2, "bosonic_cutoff", samples.integral(), *exact)]
        else:
            found = list(siegel_integrals(samples, radii))
        tables[integrals] += [integral.row() for integral in found]
        tables[diagnostics] += [integral.diagnostics(sampler) for integral in found]
        tables[histories] += convergence(samples, found[0])
        if found[0].genus == 2:
            tables[cells] += cell_shares(samples, found[0].observable)
    for file, rows in tables.items():
        write_table(file, rows)


if __name__ == "__main__":
    call_with_flags(main)
