"""An amplitude that is declared as data, as in the config's `processes` (docs/workflow.md)."""

import inspect
from collections.abc import Callable, Mapping
from functools import partial
from importlib import import_module
from typing import Any, NamedTuple

import numpy as np

from strebel.amplitudes.backgrounds import STRINGS, Background, Route
from strebel.amplitudes.registry import AMPLITUDES, Amplitude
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
        amplitude = AMPLITUDES[self.amplitude]
        found = [
            _called(function, _with_users_code(amplitude, arguments(point))) for point in points
        ]
        places = [point[amplitude.place] for point in points if amplitude.place in point]
        if len({file_of(place).parent for place in places}) > 1:
            leave_folder()  # a later import must fail, and not find the last folder's module
        if len(spaces := sorted({(point.genus, point.punctures) for point in found})) > 1:
            raise ValueError(
                "a scan must keep the number of punctures, but has {} and {}".format(*spaces)
            )
        moduli = 3 * found[0].genus - 3 + found[0].punctures
        if self.method == "quadrature" and moduli > 1:
            raise ValueError(f"the quadrature takes one modulus, and this space has {moduli}")
        if self.method == "sampler" and not moduli and not found[0].genus:
            raise ValueError(
                "three punctures on a sphere leave nothing to sample; say method: quadrature"
            )
        for background in found if self.method == "sampler" else ():
            background.require_sampling()
        if require_scan := getattr(self._module, "require_scan", None):
            require_scan(found, self.method)
        return found


def sampler(**declared: Any) -> Any:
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


def users_matter(place: str, given: dict[str, Any], others: tuple[str, ...] = ()) -> Any:
    """`place` is file:name, of a theory or of a function that returns one."""
    found = defined_at(place)
    return _called(found, given, others) if callable(found) or given else found


def _numbers(value: Any) -> Any:
    if isinstance(value, Mapping):
        return complex(value["re"], value["im"])
    return list(map(_numbers, value)) if isinstance(value, list) else value


def _with_users_code(amplitude: Amplitude, given: dict[str, Any]) -> dict[str, Any]:
    """A user's function gets the arguments that the amplitude does not take."""
    if (key := amplitude.place) not in given:
        return given
    extra = {name: value for name, value in given.items() if name not in amplitude.arguments}
    rest = {name: value for name, value in given.items() if name not in extra}
    if key == "matter":
        return rest | {key: users_matter(given[key], extra, amplitude.arguments)}
    if callable(function := defined_at(given[key])):
        _require_arguments(partial(function, None), extra, amplitude.arguments)
        function = partial(function, **extra)
    return rest | {key: function}


def _called(function: Callable, given: dict[str, Any], others: tuple[str, ...] = ()) -> Any:
    _require_arguments(function, given, others)
    return function(**given)


def _require_arguments(function: Callable, given: dict[str, Any], others: tuple[str, ...]) -> None:
    """A key that the function does not take may be a misspelling of one of the `others`."""
    parameters = inspect.signature(function).parameters if callable(function) else {}
    if not any(parameter.kind is parameter.VAR_KEYWORD for parameter in parameters.values()):
        for key in given:
            require_known("argument", key, [*parameters, *others])
    try:
        inspect.signature(function).bind(**given)
    except TypeError as error:
        raise ValueError(f"{error}; the arguments are {', '.join(parameters)}") from None
