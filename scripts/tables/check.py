"""Call a function of strebel.checks, such as geometry.log_z.determinant, and write its rows."""

from importlib import import_module
from pathlib import Path
from typing import Any

from strebel.support.tables import write_table
from strebel.workflow.command_line import call_with_flags


def main(
    function: str,
    arguments: dict[str, Any],
    table: Path,
    spectral: tuple[Path, ...] = (),
    bosons: tuple[Path, ...] = (),
    graphs: tuple[Path, ...] = (),
) -> None:
    """The function gets the contents of each kind of file that is given, under the same name."""
    if spectral:
        from strebel.surfaces.cache import load_surfaces

        arguments["spectral"] = [shape for file in spectral for shape in load_surfaces(file)]
    if bosons:
        from strebel.fields.free.lattice_boson import load_bosons

        arguments["bosons"] = [shape for file in bosons for shape in load_bosons(file)]
    if graphs:
        from strebel.graphs.diagrams import load_diagrams

        arguments["graphs"] = list(map(load_diagrams, graphs))
    module, name = f"strebel.checks.{function}".rsplit(".", 1)
    write_table(table, getattr(import_module(module), name)(**arguments))


if __name__ == "__main__":
    call_with_flags(main)
