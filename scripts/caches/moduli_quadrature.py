"""Integrate over the torus, by the adaptive rule."""

from pathlib import Path
from typing import Any

from strebel.checks.integrals.one_loop import siegel_at_genus_1, string_at_genus_1
from strebel.support.storage import write_rows
from strebel.workflow.command_line import call_with_flags


def main(measure: str, arguments: dict[str, Any], file: Path) -> None:
    integrals = {"siegel": siegel_at_genus_1, "string": string_at_genus_1}[measure](**arguments)
    name = f"{measure}_g1"
    write_rows(
        file, [{"row": one.row(), "diagnostics": one.diagnostics(name)} for one in integrals]
    )


if __name__ == "__main__":
    call_with_flags(main)
