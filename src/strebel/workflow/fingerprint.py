"""A hash of the code that a rule runs. Snakemake itself does not look past the script."""

import ast
import hashlib
from functools import cache
from importlib import metadata
from pathlib import Path
from typing import Any, NamedTuple

from strebel import _MODULE_OF

_PACKAGE = Path(__file__).parents[1]
# The libraries whose releases can change a number or a figure, by the name that is imported.
_LIBRARIES = {
    name: name for name in ("matplotlib", "networkx", "numba", "numpy", "pandas", "scipy")
}
_LIBRARIES["flint"] = "python-flint"
# Most nodes are none of these, and every start of Snakemake visits them all.
_SPECIAL = {ast.Attribute, ast.Expr, ast.If, ast.Import, ast.ImportFrom}


class _Module(NamedTuple):
    digest: str
    files: set[Path]
    libraries: set[str]


_hashed: dict[Path, tuple[int, str]] = {}


def fingerprint(script: Path, *others: str | Path) -> str:
    """Hash a script, other modules or files, all that they import, and the libraries' versions."""
    named = ([own] if isinstance(own, Path) else _files_of(own) for own in others)
    files, new = set[Path](), {script}.union(*named)
    while new:
        files |= new
        new = set().union(*(_parsed(file).files for file in new)) - files
    parts = {_parsed(file).digest for file in files}
    parts |= {f"{name} {_version(name)}" for file in files for name in _parsed(file).libraries}
    return hashlib.sha256("\n".join(sorted(parts)).encode()).hexdigest()[:16]


def library_files(package: str = "") -> list[Path]:
    return sorted((_PACKAGE / package).rglob("*.py"))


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

    def visit(node: Any) -> None:
        kind = type(node)
        if kind is list:
            children = node
        elif not isinstance(node, ast.AST):
            tokens.append(repr(node))
            return
        elif kind in _SPECIAL and _is_idle(node):
            return
        else:
            children = [getattr(node, field, None) for field in node._fields]
            if kind in _SPECIAL:
                names.update(_modules_named(node, file))
        tokens.append(f"({kind.__name__}")
        for child in children:
            visit(child)
        tokens.append(")")

    changed = file.stat().st_ctime_ns
    visit(ast.parse(file.read_bytes(), file))
    files = {found for name in names for found in _files_of(name)}
    if not file.is_relative_to(_PACKAGE):  # a user's file may import its neighbours
        paths = (file.parent.joinpath(*name.split(".")) for name in names)
        beside = [own for path in paths for own in (path / "__init__.py", Path(f"{path}.py"))]
        files |= {own for own in beside if own.is_file()}
    libraries = {name.partition(".")[0] for name in names} & _LIBRARIES.keys()
    digest = hashlib.sha256(" ".join(tokens).encode()).hexdigest()[:16]
    _hashed[file] = changed, digest
    return _Module(digest, files, libraries)


def _is_idle(node: ast.AST) -> bool:
    if isinstance(node, ast.If):
        return getattr(node.test, "id", "") == "TYPE_CHECKING"
    return isinstance(node, ast.Expr) and isinstance(node.value, ast.Constant)


def _modules_named(node: ast.AST, file: Path) -> list[str]:
    if isinstance(node, ast.Import):
        return [alias.name for alias in node.names]
    if isinstance(node, ast.ImportFrom):
        source = ".".join(filter(None, [_package_of(file, node.level), node.module]))
        return [source, *(f"{source}.{alias.name}" for alias in node.names)]
    if isinstance(node, ast.Attribute) and getattr(node.value, "id", "") == _PACKAGE.name:
        return [f"{_PACKAGE.name}.{node.attr}"]
    return []


def _package_of(file: Path, level: int) -> str:
    """Return the package from which a relative import with so many dots starts."""
    if not level or not file.is_relative_to(_PACKAGE):
        return ""
    return ".".join(file.parents[level - 1].relative_to(_PACKAGE.parent).parts)


@cache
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
