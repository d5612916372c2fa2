"""An amplitude that is declared as data, as in the config's `processes` (docs/workflow.md)."""

import inspect
import sys
from collections.abc import Callable, Mapping, Sequence
from functools import cache
from importlib import import_module, util
from pathlib import Path
from typing import Any

import numpy as np

from strebel.amplitudes.backgrounds import Background, sampler_of
from strebel.moduli.charts.plumbing.training import NeckSampler

Point = dict[str, Any]  # the arguments of an amplitude, with a complex number as {re, im}


def sampler(module: str, points: Sequence[Point]) -> NeckSampler:
    return sampler_of(backgrounds(module, points), (len(points),))


def backgrounds(module: str, points: Sequence[Point]) -> list[Background]:
    """`module` has a function `background`, with the arguments of its amplitude."""
    function = import_module(module).background
    found = [_called(function, _with_matter(function, arguments(point))) for point in points]
    if len(spaces := sorted({(own.genus, own.punctures) for own in found})) > 1:
        raise ValueError(
            "a scan must keep the number of punctures, but has {} and {}".format(*spaces)
        )
    if spaces == [(0, 3)]:
        raise ValueError("three punctures on a sphere leave nothing to sample; call the function")
    for own in found:
        own.matter.require_sampling(contour=bool(own.contour))
    return found


def arguments(point: Point) -> dict[str, Any]:
    """A total `energy` scales the incoming and the outgoing ones, and keeps their phases."""
    own = {name: _numbers(value) for name, value in point.items()}
    if "energy" in own and {"incoming", "outgoing"} <= own.keys():
        total = own.pop("energy")
        for side in "incoming", "outgoing":
            size = abs(np.sum(own[side])) or 1
            own[side] = (total * np.divide(own[side], size, dtype=complex)).tolist()
    return own


def _numbers(value: Any) -> Any:
    if isinstance(value, Mapping):
        return complex(value["re"], value["im"])
    return list(map(_numbers, value)) if isinstance(value, list) else value


def _with_matter(function: Callable, given: dict[str, Any]) -> dict[str, Any]:
    """A user's function makes the matter, from the arguments that the amplitude does not take."""
    if "matter" not in given:
        return given
    file, _, name = given["matter"].rpartition(":")
    known = inspect.signature(function).parameters
    others = {key: value for key, value in given.items() if key not in known}
    if (found := getattr(_users_module(Path(file)), name, None)) is None:
        raise ValueError(f"{file} defines no {name}")
    matter = _called(found, others) if callable(found) or others else found
    return {key: given[key] for key in given if key in known} | {"matter": matter}


def _called(function: Callable, given: dict[str, Any]) -> Any:
    if not callable(function):
        raise ValueError(f"{function!r} is no function, so it cannot take {', '.join(given)}")
    signature = inspect.signature(function)
    try:
        signature.bind(**given)
    except TypeError as error:
        raise ValueError(f"{error}; the arguments are {', '.join(signature.parameters)}") from None
    return function(**given)


@cache
def _users_module(file: Path) -> Any:
    """Its neighbours can be imported, as they can from a script."""
    sys.path.append(str(file.parent))
    spec = util.spec_from_file_location(f"matter_in_{file.stem}", file)
    if not spec or not spec.loader:
        raise ValueError(f"{file} is not a Python file")
    sys.modules[spec.name] = module = util.module_from_spec(spec)
    spec.loader.exec_module(module)
    return module
