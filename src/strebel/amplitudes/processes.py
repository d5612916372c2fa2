"""An amplitude that is declared as data, as in the config's `processes` (docs/workflow.md)."""

import inspect
from collections.abc import Callable, Mapping
from importlib import import_module
from typing import Any, NamedTuple

import numpy as np

from strebel.amplitudes.backgrounds import STRINGS, Background, Route
from strebel.amplitudes.registry import AMPLITUDES
from strebel.moduli.charts.plumbing.training import NeckSampler
from strebel.montecarlo.terms import require_few_entries
from strebel.support.errors import require_known
from strebel.support.users_files import defined_at, file_of, leave_folder


class Process(NamedTuple):
    """The arguments are as JSON holds them, with a complex number as {re, im}."""

    amplitude: str
    fixed: dict[str, Any]
    scan: dict[str, list]
    method: str

    @property
    def points(self) -> list[dict[str, Any]]:
        rows = [
            dict(zip(self.scan, row, strict=True)) for row in zip(*self.scan.values(), strict=True)
        ]
        return [{key: _numbers(x) for key, x in (self.fixed | row).items()} for row in rows or [{}]]

    @property
    def route(self) -> Route:
        return getattr(self._module, "ROUTE", STRINGS)

    @property
    def _module(self) -> Any:
        return import_module(f"strebel.amplitudes.{AMPLITUDES[self.amplitude].module}")

    def backgrounds(self) -> list[Background]:
        function, points = self._module.background, self.points
        require_few_entries((len(points) + 1,))
        found = [_called(function, _with_matter(function, arguments(point))) for point in points]
        if len({file_of(point["matter"]).parent for point in points if "matter" in point}) > 1:
            leave_folder()  # a later import must fail, and not find the last folder's module
        if len(spaces := sorted({(point.genus, point.punctures) for point in found})) > 1:
            raise ValueError(
                "a scan must keep the number of punctures, but has {} and {}".format(*spaces)
            )
        moduli = 3 * found[0].genus - 3 + found[0].punctures
        if self.method == "quadrature" and moduli > 1:
            raise ValueError(f"the quadrature takes one modulus, and this space has {moduli}")
        if self.method == "sampler" and not moduli:
            raise ValueError(
                "three punctures on a sphere leave nothing to sample; say method: quadrature"
            )
        for background in found if self.method == "sampler" else ():
            background.require_sampling()
        return found


def sampler(**declared: Any) -> NeckSampler:
    process = Process(**declared)
    return process.route.sampler(process.backgrounds(), (len(process.points),))


def arguments(point: dict[str, Any]) -> dict[str, Any]:
    """A total `energy` scales the incoming and the outgoing ones, and keeps their phases."""
    given = dict(point)
    if "energy" in given and {"incoming", "outgoing"} <= given.keys():
        total = given.pop("energy")
        for side in "incoming", "outgoing":
            size = abs(np.sum(given[side])) or 1
            given[side] = (total * np.divide(given[side], size, dtype=complex)).tolist()
    return given


def users_matter(place: str, given: dict[str, Any]) -> Any:
    """`place` is file:name, of a theory or of a function that returns one."""
    found = defined_at(place)
    return (
        _called(found, given, AMPLITUDES["string_amplitude"].numbers)
        if callable(found) or given
        else found
    )


def _numbers(value: Any) -> Any:
    if isinstance(value, Mapping):
        return complex(value["re"], value["im"])
    return list(map(_numbers, value)) if isinstance(value, list) else value


def _with_matter(function: Callable, given: dict[str, Any]) -> dict[str, Any]:
    """A user's function makes the matter, from the arguments that the amplitude does not take."""
    if "matter" not in given:
        return given
    known = inspect.signature(function).parameters
    matter = users_matter(given["matter"], {key: given[key] for key in given if key not in known})
    return {key: given[key] for key in given if key in known} | {"matter": matter}


def _called(function: Callable, given: dict[str, Any], others: tuple[str, ...] = ()) -> Any:
    """A key that the function does not take may be a misspelling of one of the `others`."""
    parameters = inspect.signature(function).parameters if callable(function) else {}
    if not any(parameter.kind is parameter.VAR_KEYWORD for parameter in parameters.values()):
        for key in given:
            require_known("argument", key, [*parameters, *others])
    try:
        inspect.signature(function).bind(**given)
    except TypeError as error:
        raise ValueError(f"{error}; the arguments are {', '.join(parameters)}") from None
    return function(**given)
