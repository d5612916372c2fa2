"""The arguments of a script of the workflow, which are those of its function `main`."""

import argparse
import inspect
import json
from collections.abc import Callable, Mapping
from pathlib import Path
from typing import Any


def call_with_flags(main: Callable[..., None]) -> None:
    """A parameter is a flag. Files and words are taken as they are, and all else is JSON."""
    parser = argparse.ArgumentParser(description=main.__globals__["__doc__"], allow_abbrev=False)
    for name, parameter in inspect.signature(main).parameters.items():
        kind, required = parameter.annotation, parameter.default is parameter.empty
        options: dict[str, Any] = {"type": kind if kind in (Path, str) else json.loads}
        if kind in (list[Path], tuple[Path, ...]):
            options = {"type": Path, "nargs": "*"}
        parser.add_argument(_flag(name), required=required, default=argparse.SUPPRESS, **options)
    main(**vars(parser.parse_args()))


def flags(files: Mapping[str, Any], arguments: Mapping[str, Any]) -> list[str]:
    words = []
    for name, paths in files.items():
        words += [_flag(name), *map(str, [paths] if isinstance(paths, str) else paths)]
    for name, value in arguments.items():
        words.append(f"{_flag(name)}={value if isinstance(value, str) else json.dumps(value)}")
    return words


def _flag(name: str) -> str:
    return "--" + name.replace("_", "-")
