"""`strebel amplitude`: an amplitude of any of the strings."""

import json
import sys
import warnings
from argparse import Namespace
from collections.abc import Callable
from typing import Any

import numpy as np

import strebel
from strebel.amplitudes.registry import AMPLITUDES
from strebel.montecarlo.estimate import Estimate, bracketed
from strebel.support.errors import AccuracyWarning
from strebel.support.users_files import checked_place, defined_at
from strebel.text.numbers import parse_complex, parse_complex_list, split_list

Report = tuple[dict[str, Any], list[str], Estimate]
Options = dict[str, Any]


def amplitude_command(arguments: Namespace) -> None:
    report = _REPORTS[arguments.string]
    for name in sorted(set().union(*map(_flags, _REPORTS)) - _flags(arguments.string)):
        if getattr(arguments, name, None) is not None:
            raise ValueError(
                f"--{name.replace('_', '-')} does not go with --string {arguments.string}"
            )
    if not float(samples := 2**17 if arguments.samples is None else arguments.samples).is_integer():
        raise ValueError(f"--samples must be a whole number, not {samples:g}")
    own_default = arguments.samples is None and arguments.string == "vertex"
    options: Options = {"samples": None if own_default else int(samples), "seed": arguments.seed}
    options |= {"workers": arguments.workers, "target_error": arguments.target_error}
    options |= {"method": arguments.method} if arguments.method else {}
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always", AccuracyWarning)
        record, labels, estimate = report(arguments, options)
    if arguments.json:
        names = "error", "systematic_error", "samples", "trusted", "doubts", "seed", "version"
        print(json.dumps(record | {n: np.asarray(getattr(estimate, n)).tolist() for n in names}))
    else:
        pairs = zip(np.ravel(estimate.value).tolist(), np.ravel(estimate.error), strict=True)
        for label, (value, error) in zip(labels, pairs, strict=True):
            print(f"{label} = {bracketed(value, error)}")
    for message in dict.fromkeys(str(warning.message) for warning in caught):
        print(f"strebel: warning: {message}", file=sys.stderr)


def _c1(arguments: Namespace, options: Options) -> Report:
    if (arguments.incoming, arguments.outgoing) == (None, None):
        return _vacuum(arguments, options)
    if None in (arguments.incoming, arguments.outgoing):
        raise ValueError("give both --incoming and --outgoing, or else only --radius")
    incoming, outgoing = map(parse_complex_list, (arguments.incoming, arguments.outgoing))
    genus = arguments.genus or 0
    circle = {"radius": _reals(arguments.radius)} if arguments.radius else {}
    estimate = strebel.c1_amplitude(incoming, outgoing, genus, **circle, **options)
    record = {"genus": genus, "incoming": _pairs(incoming), "outgoing": _pairs(outgoing)} | circle
    label = f"mu^{2 * genus - 2 + len(incoming) + len(outgoing)} A"
    return record | {"value": _pairs(estimate.value)}, [label], estimate


def _type0b(arguments: Namespace, options: Options) -> Report:
    if None in (arguments.incoming, arguments.outgoing):
        raise ValueError("the type 0B string needs both --incoming and --outgoing")
    if options.get("method") == "sampler":
        raise ValueError("the type 0B string is not sampled; it goes by quadrature")
    incoming, outgoing = map(parse_complex_list, (arguments.incoming, arguments.outgoing))
    genus, goal = arguments.genus or 0, options["target_error"]
    estimate = strebel.type0b_amplitude(incoming, outgoing, genus, target_error=goal)
    record = {"genus": genus, "incoming": _pairs(incoming), "outgoing": _pairs(outgoing)}
    label = f"mu^{len(incoming) + len(outgoing) - 2} A"
    return record | {"value": _pairs(estimate.value)}, [label], estimate


def _vacuum(arguments: Namespace, options: Options) -> Report:
    if options.pop("method", "sampler") != "sampler":
        raise ValueError("the quadrature takes one modulus, and a free energy has more")
    radius = _reals(arguments.radius or "1")
    genus = 2 if arguments.genus is None else arguments.genus
    estimate = strebel.c1_free_energy(genus, radius, **options)
    record = {"genus": genus, "radius": radius, "value": np.asarray(estimate.value).tolist()}
    return record, [f"mu^{2 * genus - 2} log Z(R = {r:g})" for r in np.ravel(radius)], estimate


def _minimal(arguments: Namespace, options: Options) -> Report:
    genus, momenta, c = arguments.genus or 0, _momenta(arguments), _reals(arguments.c or "25")
    estimate = strebel.minimal_string_volume(genus, momenta, c, **options)
    record = {"genus": genus, "momenta": _pairs(momenta), "c": c, "value": _pairs(estimate.value)}
    return record, [f"V(c = {charge:g})" for charge in np.ravel(c)], estimate


def _complex(arguments: Namespace, options: Options) -> Report:
    if arguments.b is None:
        raise ValueError("the complex string needs --b, such as '1.1 e^(i pi/4)'")
    genus, momenta, b = arguments.genus or 0, _momenta(arguments), parse_complex(arguments.b)
    estimate = strebel.complex_liouville_amplitude(genus, momenta, b, **options)
    record = {"genus": genus, "momenta": _pairs(momenta), "b": _pairs(b)}
    return record | {"value": _pairs(estimate.value)}, ["A"], estimate


def _gravity(arguments: Namespace, options: Options) -> Report:
    model = _integers("--model", arguments.model or "2, 3")
    listed = split_list(arguments.operators or "")
    pairs = (
        listed
        if any(len(split_list(text)) > 1 for text in listed)
        else [arguments.operators] * bool(listed)
    )
    genus, operators = arguments.genus or 0, [_integers("--operators", pair) for pair in pairs]
    matter = strebel.MinimalModel(model[0], model[1], operators).dressed()
    estimate = strebel.string_amplitude(matter, genus, **options)
    record = {"genus": genus, "model": model, "operators": operators}
    return record | {"value": _pairs(estimate.value)}, ["A"], estimate


def _gravitons(arguments: Namespace, options: Options) -> Report:
    if options.pop("method", None):
        raise ValueError("--method does not go with --string gravitons")
    points = [parse_complex_list(text) for text in (arguments.mandelstam or "").split(";")]
    if any(len(point) != 2 for point in points):
        raise ValueError(
            'gravitons need --mandelstam with pairs s,t, such as "0.1,-0.03; 0.2,-0.1"'
        )
    genus, (s, t) = arguments.genus or 0, np.squeeze(points).T
    estimate = strebel.graviton_amplitude(s, t, genus, **options)
    record = {"genus": genus, "s": _pairs(s), "t": _pairs(t), "value": _pairs(estimate.value)}
    shown = np.real_if_close(points).tolist()
    return record, [f"A_{genus}(s = {point[0]:g}, t = {point[1]:g})" for point in shown], estimate


def _own(arguments: Namespace, options: Options) -> Report:
    from strebel.amplitudes.processes import users_matter

    matter, genus = users_matter(checked_place(arguments.matter), {}), arguments.genus or 0
    record = {"genus": genus, "matter": arguments.matter}
    if arguments.string == "own":
        estimate = strebel.string_amplitude(matter, genus, arguments.punctures, **options)
    elif arguments.boundary_length is None:
        raise ValueError("a vertex needs --boundary-length, such as 1.5 or inf")
    else:
        length = _reals(arguments.boundary_length)
        record["boundary_length"] = arguments.boundary_length
        estimate = strebel.string_vertex(matter, genus, length, arguments.punctures, **options)
    return record | {"value": _pairs(estimate.value)}, ["A"] * np.size(estimate.value), estimate


def _hyperbolic(arguments: Namespace, options: Options) -> Report:
    if options.pop("method", None):
        raise ValueError("--method does not go with --string hyperbolic")
    genus, ends = arguments.genus or 0, parse_complex_list(arguments.boundaries or "")
    function = arguments.function and defined_at(checked_place(arguments.function, "function"))
    estimate = strebel.hyperbolic_integral(function, genus, ends, **options)
    record = {"genus": genus, "boundaries": _pairs(ends), "value": _pairs(estimate.value)}
    return record, ["integral"] * np.size(estimate.value), estimate


def _momenta(arguments: Namespace) -> list[complex]:
    return parse_complex_list(arguments.momenta or "")


def _reals(text: str) -> Any:
    """Return one number, or a list of several."""
    numbers = np.real_if_close(parse_complex_list(text)).tolist()
    return numbers[0] if len(numbers) == 1 else numbers


def _integers(flag: str, text: str) -> list[int]:
    numbers = parse_complex_list(text)
    if len(numbers) != 2 or any(number != np.rint(number.real) for number in numbers):
        raise ValueError(f"{flag} needs pairs of integers, such as 1,2; not {text!r}")
    return [int(number.real) for number in numbers]


def _pairs(numbers: Any) -> list:
    return np.stack([np.real(numbers), np.imag(numbers)], axis=-1).tolist()


def _flags(string: str) -> set[str]:
    """Each argument in the registry is a flag, but s and t share one. Gravity makes its matter."""
    taken = [entry.arguments for entry in AMPLITUDES.values() if entry.string == string]
    names = {"genus"}.union(*taken or [("model", "operators")])
    return {"mandelstam" if name in ("s", "t") else name for name in names}


_REPORTS: dict[str, Callable[[Namespace, Options], Report]] = {
    "c1": _c1,
    "type0b": _type0b,
    "minimal": _minimal,
    "complex": _complex,
    "gravity": _gravity,
    "gravitons": _gravitons,
    "own": _own,
    "vertex": _own,
    "hyperbolic": _hyperbolic,
}
