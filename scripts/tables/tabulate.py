"""Call a check on the files that are the rule's inputs, and write its table."""

from importlib import import_module
from typing import Any

from strebel.fields.free.lattice_boson import load_bosons
from strebel.graphs.diagrams import load_diagrams
from strebel.support.tables import read_table, write_table
from strebel.surfaces.cache import load_surfaces
from strebel.workflow.jobs import logged


def load(name: str, files: str | list[str]) -> Any:
    """An input whose name is not one of these is a file that the check reads itself."""
    paths = [files] if isinstance(files, str) else files
    if name == "table":
        return read_table(paths[0])
    if name == "graphs":
        return [load_diagrams(path) for path in paths]
    if name.endswith(("paper", "spectral", "bosons")):
        load_groups = load_bosons if name.endswith("bosons") else load_surfaces
        return [group for path in paths for group in load_groups(path)]
    return files


with logged(snakemake):
    call = snakemake.params.call
    check = getattr(import_module(call["module"]), call["function"])
    inputs = {name: load(name, files) for name, files in snakemake.input.items()}
    write_table(snakemake.output[0], check(**inputs, **call["arguments"]))
