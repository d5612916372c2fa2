"""Judge each check by its table, and write the summary."""

from pathlib import Path

from strebel.checks.summary import COLUMNS, summarise
from strebel.support.tables import Row, read_table, write_table
from strebel.text.latex import macros
from strebel.text.typeset import markdown_table
from strebel.workflow.jobs import logged


def judged(check: str, table: str) -> list[Row]:
    """The integrals say in a table of their own whether they are trusted."""
    if check != "moduli_integrals":
        return list(read_table(table))
    pairs = zip(read_table(table), read_table(snakemake.input.diagnostics[0]), strict=True)
    return [row | {name: own[name] for name in ("trusted", "ceiling")} for row, own in pairs]


with logged(snakemake):
    tolerances = snakemake.params.tolerances
    tables = dict(zip(tolerances, snakemake.input.tables, strict=True))
    rows = [
        row
        for check, table in tables.items()
        for row in summarise(
            check,
            judged(check, table),
            tolerances[check],
            snakemake.params.ceilings,
            snakemake.params.routes[check],
        )
    ]
    write_table(snakemake.output.csv, rows, COLUMNS)
    summary = list(read_table(snakemake.output.csv))
    Path(snakemake.output.markdown).write_text(markdown_table(summary, COLUMNS), encoding="utf-8")
    integrals = [
        row
        for check in ("moduli_integrals", "amplitudes")
        if check in tables
        for row in read_table(tables[check])
    ]
    Path(snakemake.output.macros).write_text(macros(summary, integrals), encoding="utf-8")
