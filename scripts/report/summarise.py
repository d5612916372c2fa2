"""Judge each check by its table, and write the summary."""

from pathlib import Path
from typing import Any

from strebel.checks.summary import COLUMNS, summarise
from strebel.support.tables import Row, read_table, write_table
from strebel.text.latex import macros
from strebel.text.typeset import markdown_table
from strebel.workflow.command_line import call_with_flags


def main(
    tables: list[Path],
    checks: dict[str, Any],
    ceilings: dict[str, float],
    csv: Path,
    markdown: Path,
    latex: Path,
) -> None:
    """Each of the `checks` has its tolerances and its route."""
    table_of = {table.stem: table for table in tables}

    def judged(check: str) -> list[Row]:
        """The integrals say in a table of their own whether they are trusted."""
        if check != "moduli_integrals":
            return list(read_table(table_of[check]))
        pairs = zip(
            read_table(table_of[check]), read_table(table_of["moduli_diagnostics"]), strict=True
        )
        return [row | {name: more[name] for name in ("trusted", "ceiling")} for row, more in pairs]

    rows = [
        row
        for check, (tolerances, route) in checks.items()
        for row in summarise(check, judged(check), tolerances, ceilings, route)
    ]
    write_table(csv, rows, COLUMNS)
    summary = list(read_table(csv))
    markdown.write_text(markdown_table(summary, COLUMNS), encoding="utf-8")
    sampled = [check for check in ("moduli_integrals", "amplitudes") if check in checks]
    integrals = [row for check in sampled for row in read_table(table_of[check])]
    latex.write_text(macros(summary, integrals), encoding="utf-8")


if __name__ == "__main__":
    call_with_flags(main)
