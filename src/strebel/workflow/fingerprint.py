"""A hash of the code that a rule runs. Snakemake itself does not look past the script."""

import ast
import hashlib
from functools import cache
from importlib import metadata
from pathlib import Path
from typing import NamedTuple

from strebel import _MODULE_OF

_PACKAGE = Path(__file__).parents[1]
# The libraries whose releases can change a number or a figure, by the name that is imported.
_LIBRARIES = {
    name: name for name in ("matplotlib", "networkx", "numba", "numpy", "pandas", "scipy")
}
_LIBRARIES["flint"] = "python-flint"


class _Module(NamedTuple):
    digest: str
    files: list[Path]
    libraries: set[str]


_hashed: dict[Path, tuple[int, str]] = {}


def fingerprint(script: Path, *modules: str) -> str:
    """Hash a script, the named modules, all that they import, and the libraries' versions."""
    files = [script, *(file for name in modules for file in _files_of(name))]
    for file in files:
        files += [imported for imported in _parsed(file).files if imported not in files]
    parts = {_parsed(file).digest for file in files}
    parts |= {f"{name} {_version(name)}" for file in files for name in _parsed(file).libraries}
    return hashlib.sha256("\n".join(sorted(parts)).encode()).hexdigest()[:16]


def hashed_files() -> dict[Path, tuple[int, str]]:
    """Return the time of change and the digest of each file, as the fingerprints saw it."""
    return _hashed


def syntax_digest(file: Path) -> str:
    return _parsed(file).digest


@cache
def _parsed(file: Path) -> _Module:
    """Comments, docstrings, layout and imports for the type checker do not count."""
    names: set[str] = set()
    tokens: list[str] = []

    def visit(node: object) -> None:
        if isinstance(node, ast.Expr) and isinstance(node.value, ast.Constant):
            return
        if isinstance(node, ast.If) and getattr(node.test, "id", "") == "TYPE_CHECKING":
            return
        if isinstance(node, ast.Import):
            names.update(alias.name for alias in node.names)
        elif isinstance(node, ast.ImportFrom):
            source = ".".join(filter(None, [_package_of(file, node.level), node.module]))
            names.update([source, *(f"{source}.{alias.name}" for alias in node.names)])
        elif isinstance(node, ast.Attribute) and getattr(node.value, "id", "") == _PACKAGE.name:
            names.add(f"{_PACKAGE.name}.{node.attr}")
        if isinstance(node, ast.AST | list):
            tokens.append(f"({type(node).__name__}")
            for child in node if isinstance(node, list) else dict(ast.iter_fields(node)).values():
                visit(child)
            tokens.append(")")
        else:
            tokens.append(repr(node))

    changed = file.stat().st_ctime_ns
    visit(ast.parse(file.read_bytes(), file))
    files = sorted({found for name in names for found in _files_of(name)})
    libraries = {name.partition(".")[0] for name in names} & _LIBRARIES.keys()
    digest = hashlib.sha256(" ".join(tokens).encode()).hexdigest()[:16]
    _hashed[file] = changed, digest
    return _Module(digest, files, libraries)


def _package_of(file: Path, level: int) -> str:
    """Return the package from which a relative import with so many dots starts."""
    if not level or not file.is_relative_to(_PACKAGE):
        return ""
    return ".".join(file.parents[level - 1].relative_to(_PACKAGE.parent).parts)


def _files_of(module: str) -> list[Path]:
    """Importing a module also runs the __init__ of each package above it."""
    package, *parts = module.split(".")
    if package != _PACKAGE.name:
        return []
    if len(parts) == 1 and parts[0] in _MODULE_OF:
        parts = _MODULE_OF[parts[0]].split(".")
    paths = [_PACKAGE.joinpath(*parts[:depth]) for depth in range(len(parts) + 1)]
    candidates = [path / "__init__.py" for path in paths] + [paths[-1].with_suffix(".py")]
    return [file for file in candidates if file.is_file()]


@cache
def _version(library: str) -> str:
    try:
        return metadata.version(_LIBRARIES[library])
    except metadata.PackageNotFoundError:
        return "absent"
