"""A hash of the code that a job runs. Snakemake itself does not look past a rule's text."""

import ast
import hashlib
import json
import sys
from contextlib import suppress
from functools import cache
from importlib import metadata
from pathlib import Path
from typing import Any

from platformdirs import user_cache_path

from strebel import _MODULE_OF
from strebel.support.atomic import replacing

_PACKAGE = Path(__file__).parents[1]
# The libraries whose releases can change a number or a figure, by the name that is imported.
_LIBRARIES = {
    name: name for name in ("matplotlib", "networkx", "numba", "numpy", "pandas", "scipy")
}
_LIBRARIES["flint"] = "python-flint"


def digest(contents: Any) -> str:
    data = contents if isinstance(contents, bytes) else json.dumps(contents).encode()
    return hashlib.sha256(data).hexdigest()[:16]


def fingerprint(*sources: str | Path) -> str:
    """Hash files and modules, all that they import of this library, and the versions of others."""
    files = set[Path]()
    new = files.union(*([s] if isinstance(s, Path) else _files_of(s) for s in sources))
    while new:
        files |= new
        names = {name for file in new for name in parsed(file)[1]}
        new = set().union(*map(_files_of, names)) - files
    imported = {name.partition(".")[0] for file in files for name in parsed(file)[1]}
    versions = [[name, _version(name)] for name in sorted(imported & _LIBRARIES.keys())]
    return digest([sorted({(file.name, parsed(file)[0]) for file in files}), versions])


def library_files(package: str = "") -> list[Path]:
    return sorted((_PACKAGE / package).rglob("*.py"))


@cache
def parsed(file: Path) -> tuple[str, list[str]]:
    """Return a hash of a file, and the modules that it names.

    Every job asks this of a hundred files, so the answers are kept, under the hash of the text.
    """
    text = file.read_bytes()
    if file.suffix != ".py":
        return digest(text), []
    name = digest([digest(text), _package_of(file, 1), sys.version, _own_text()])
    kept = user_cache_path("strebel") / "syntax" / name
    with suppress(OSError, ValueError):
        return tuple(json.loads(kept.read_bytes()))
    found = _syntax(ast.parse(text, file), file)
    with suppress(OSError):
        kept.parent.mkdir(parents=True, exist_ok=True)
        with replacing(kept) as partial:
            partial.write_text(json.dumps(found))
    return found


def _syntax(tree: ast.AST, file: Path) -> tuple[str, list[str]]:
    """Comments, docstrings, layout and imports for the type checker do not count."""
    names: set[str] = set()

    def tokens(node: Any) -> Any:
        if isinstance(node, list):
            return [tokens(child) for child in node if not _is_idle(child, file)]
        if not isinstance(node, ast.AST):
            return repr(node)
        names.update(_modules_named(node, file))
        return [type(node).__name__, *(tokens(getattr(node, name, None)) for name in node._fields)]

    return digest(tokens(tree)), sorted(names)


def _is_idle(node: ast.AST, file: Path) -> bool:
    if isinstance(node, ast.If):
        return getattr(node.test, "id", "") == "TYPE_CHECKING"
    if isinstance(node, ast.FunctionDef):  # or a change of style would draw all samples again
        return node.name == "plot" and file.is_relative_to(_PACKAGE)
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


@cache
def _own_text() -> str:
    return digest(Path(__file__).read_bytes())
