"""The rules of docs/architecture.md."""

import ast
import re
import tomllib

import pytest

from examples import ROOT

PACKAGE = ROOT / "src" / "strebel"
ORDER = [
    "support",
    "exact",
    "montecarlo",
    "graphs",
    "special",
    "surfaces",
    "fields",
    "theories",
    "arakelov",
    "hyperbolic",
    "moduli",
    "amplitudes",
    "text",
    "drawing",
    "checks",
    "workflow",
    "cli",
]
MODULES = [file for file in sorted(PACKAGE.rglob("*.py")) if file.name != "__init__.py"]


def imported_packages(file):
    names = []
    tree = ast.parse(file.read_text())
    for node in ast.walk(tree):
        if isinstance(node, ast.FunctionDef) and node.name == "plot":
            node.body = []  # the one exception: an object's `plot` imports `drawing`
    for node in ast.walk(tree):
        if isinstance(node, ast.ImportFrom):
            names.append(node.module)
        elif isinstance(node, ast.Import):
            names += [alias.name for alias in node.names]
    return {name.split(".")[1] for name in names if name.startswith("strebel.")}


def test_imports_point_only_to_earlier_packages():
    backward = [
        (file.name, other)
        for file in MODULES
        for other in imported_packages(file)
        if ORDER.index(other) > ORDER.index(file.relative_to(PACKAGE).parts[0])
    ]
    assert backward == []


def test_the_workflow_does_not_import_the_command():
    files = [*ROOT.glob("scripts/*/*.py"), *ROOT.glob("workflow/rules/*.smk")]
    assert [file.name for file in files if "strebel.cli" in file.read_text()] == []


def test_the_exact_values_use_no_worldsheet_code():
    used = set().union(*map(imported_packages, PACKAGE.glob("exact/*.py")))
    assert used <= {"support", "exact"}


@pytest.mark.parametrize("extra", [None, "cluster"])
def test_every_dependency_has_a_floor(extra):
    project = tomllib.loads((ROOT / "pyproject.toml").read_text())["project"]
    wanted = project["optional-dependencies"][extra] if extra else project["dependencies"]
    assert [name for name in wanted if ">=" not in name] == []


def test_the_snakefile_asks_for_the_same_snakemake():
    floor = re.search(r"snakemake\[reports\]>=([\d.]+)", (ROOT / "pyproject.toml").read_text())[1]
    assert f'min_version("{floor}")' in (ROOT / "Snakefile").read_text()
