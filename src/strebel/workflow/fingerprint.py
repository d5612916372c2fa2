"""A hash of the code that a rule runs. Snakemake itself does not look past the script."""

import ast
import hashlib
from functools import cache
from pathlib import Path

_PACKAGE = Path(__file__).parents[1]


def fingerprint(script: Path, *modules: str) -> str:
    """Hash a script, the named modules, and every module of the library that they import."""
    files = [script, *filter(None, map(_file_of, modules))]
    for file in files:
        files += [imported for imported in _imports(file) if imported not in files]
    digests = sorted(hashlib.sha256(file.read_bytes()).digest() for file in files)
    return hashlib.sha256(b"".join(digests)).hexdigest()[:16]


@cache
def _imports(file: Path) -> list[Path]:
    names = set()
    for node in ast.walk(ast.parse(file.read_bytes(), file)):
        if isinstance(node, ast.Import):
            names |= {alias.name for alias in node.names}
        elif isinstance(node, ast.ImportFrom) and node.module:
            names |= {node.module, *(f"{node.module}.{alias.name}" for alias in node.names)}
    return list(filter(None, map(_file_of, names)))


def _file_of(module: str) -> Path | None:
    package, *parts = module.split(".")
    if package != _PACKAGE.name or not parts:
        return None
    file = _PACKAGE.joinpath(*parts).with_suffix(".py")
    return file if file.is_file() else None
