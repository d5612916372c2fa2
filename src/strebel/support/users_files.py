"""What a user's Python file defines, as named by file.py:name."""

import sys
from functools import cache
from importlib import invalidate_caches, util
from pathlib import Path
from types import ModuleType
from typing import Any

_entered: list[Path] = []  # the folder whose modules can be imported now, if there is one
_set_aside: dict[Path, dict[str, ModuleType]] = {}
_known_before: set[str] = set()


def checked_place(value: Any, key: str = "matter") -> str:
    name, _, function = str(value).rpartition(":")
    if not name or not function.strip().isidentifier():
        raise ValueError(
            f"{key} must name a file and a function, as in mine.py:{key}, not {value!r}"
        )
    if not (file := Path(name.strip()).expanduser()).is_file():
        raise ValueError(f"there is no file {file.absolute()}")
    return f"{file}:{function.strip()}"


def file_of(place: str) -> Path:
    return Path(place.rpartition(":")[0]).absolute()


def defined_at(place: str) -> Any:
    """The file's neighbours can be imported, as from a script, until another file is asked for."""
    file, name = file_of(place), place.rpartition(":")[2]
    if _entered != [file.parent]:
        leave_folder()
        _entered.append(file.parent)
        _known_before.update(sys.modules)
        sys.path.insert(0, str(file.parent))
        sys.modules.update(_set_aside.pop(file.parent, {}))
        invalidate_caches()
    if (found := getattr(_loaded(file), name, None)) is None:
        raise ValueError(f"{file} defines no {name}")
    return found


def leave_folder() -> None:
    """Forget what came from the last folder, since the next may have modules of the same names."""
    if not _entered:
        return
    folder = _entered.pop()
    new = {name: sys.modules[name] for name in sys.modules.keys() - _known_before}
    tops = {name for name, module in new.items() if _lies_in(module, folder)}
    _set_aside[folder] = {name: sys.modules.pop(name) for name in new if name.split(".")[0] in tops}
    sys.path.remove(str(folder))
    _known_before.clear()


def _lies_in(module: ModuleType, folder: Path) -> bool:
    places = vars(module).get("__path__") or [vars(module).get("__file__") or ""]
    return any(Path(place).parent == folder for place in places)


@cache
def _loaded(file: Path) -> ModuleType:
    spec = util.spec_from_file_location(f"matter_in_{file.stem}", file)
    if not spec or not spec.loader:
        raise ValueError(f"{file} is not a Python file")
    sys.modules[spec.name] = module = util.module_from_spec(spec)
    spec.loader.exec_module(module)
    return module
